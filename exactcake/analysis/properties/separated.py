"""Separated: all pieces lie on the cake, and any two lie at least s apart."""

from exactcake.analysis.subject import HOLDS, Subject, Verdict


def judge(subject: Subject) -> Verdict:
    setting, length = subject.setting, subject.instance.axis.length
    for owner, pieces in enumerate(subject.given):
        for piece in pieces:
            reach = piece.start if setting.is_pie else piece.end  # a piece may wrap round a pie
            if piece.start < setting.start or reach > setting.end:
                return Verdict(
                    False, f"{subject.describe(piece, owner)} leaves the {setting.shape}"
                )
    for gap, left, right in sorted(subject.gaps()):
        if gap < setting.separation:
            pair = f"{subject.describe(*left)} and {subject.describe(*right)}"
            if left == right:
                pair = f"the two ends of {subject.describe(*left)}"
            if gap < 0:
                return Verdict(False, f"{pair} overlap")
            return Verdict(
                False, f"{pair} are {length(gap)} apart, not {length(setting.separation)}"
            )
    return HOLDS
