"""Connected: nobody has more than one piece. Her pieces count as one where they touch."""

from exactcake.analysis.subject import HOLDS, Subject, Verdict


def judge(subject: Subject) -> Verdict:
    for name, bundle in zip(subject.names, subject.bundles):
        if len(bundle) > 1:
            return Verdict(False, f"{name} has {len(bundle)} pieces")
    return HOLDS
