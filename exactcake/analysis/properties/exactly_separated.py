"""Exactly separated: nothing is left out but gaps of exactly s between the pieces (section 5)."""

from exactcake.analysis.properties import separated
from exactcake.analysis.subject import HOLDS, Subject, Verdict


def judge(subject: Subject) -> Verdict:
    setting, axis = subject.setting, subject.instance.axis
    if not separated.judge(subject).holds:
        return Verdict(False, "it is not separated")
    if not subject.in_order:
        return Verdict(False, "there are no pieces")
    for gap, left, right in subject.gaps():
        if gap > setting.separation:
            pair = f"{subject.describe(*left)} to {subject.describe(*right)}"
            return Verdict(False, f"the gap from {pair} is {axis.length(gap)}")
    (first, _), (last, _) = subject.in_order[0], subject.in_order[-1]
    for low, high in (
        () if setting.is_pie else ((setting.start, first.start), (last.end, setting.end))
    ):
        if low < high:
            return Verdict(False, f"nobody has the end [{axis.brief(low)}, {axis.brief(high)}]")
    return HOLDS
