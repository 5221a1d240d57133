"""Separated: all pieces lie on the cake, and any two lie at least s apart."""

from collections.abc import Iterator

from exactcake.analysis.subject import Subject, Verdict

_MOST_SHOWN = 3


def judge(subject: Subject) -> Verdict:
    faults = list(_faults(subject))
    if len(faults) > _MOST_SHOWN:
        faults[_MOST_SHOWN:] = [f"and {len(faults) - _MOST_SHOWN} more"]
    return Verdict(not faults, "; ".join(faults))


def _faults(subject: Subject) -> Iterator[str]:
    setting, length = subject.setting, subject.instance.axis.length
    for owner, pieces in enumerate(subject.given):
        for piece in pieces:
            reach = piece.start if setting.is_pie else piece.end  # a piece may wrap round a pie
            if piece.start < setting.start or reach > setting.end:
                yield f"{subject.describe(piece, owner)} leaves the {setting.shape}"
    for gap, left, right in sorted(subject.gaps()):
        if gap < setting.separation:
            pair = f"{subject.describe(*left)} and {subject.describe(*right)}"
            if left == right:
                pair = f"the two ends of {subject.describe(*left)}"
            apart = f"are {length(abs(gap))} apart, not {length(setting.separation)}"
            yield f"{pair} {'overlap' if gap < 0 else apart}"
