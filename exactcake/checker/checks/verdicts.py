"""x"""

from collections.abc import Iterator

from exactcake.checker.checks.plans import HOLDS, Subject, Verdict
from exactcake.display.notation import brief

_MOST_SHOWN = 3


def separated(subject: Subject) -> Verdict:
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


def exactly_separated(subject: Subject) -> Verdict:
    setting, axis = subject.setting, subject.instance.axis
    if not separated(subject).holds:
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


def connected(subject: Subject) -> Verdict:
    for name, bundle in zip(subject.names, subject.bundles):
        if len(bundle) > 1:
            return Verdict(False, f"{name} has {len(bundle)} pieces")
    return HOLDS


def mms_fair(subject: Subject) -> Verdict:
    for name, value, share in zip(subject.names, subject.values, subject.shares):
        if value < share:
            short = f"{brief(share - value)} short of her share {brief(share)}"
            return Verdict(False, f"{name} has {brief(value)}, which is {short}")
    return HOLDS


def proportional(subject: Subject) -> Verdict:
    n, (least, name) = len(subject.names), min(zip(subject.values, subject.names))
    if n * least < 1:
        return Verdict(False, f"{name} has {brief(least)}, less than 1/{n}")
    return HOLDS


def envy_free(subject: Subject) -> Verdict:
    envy, agent, other = max(
        (best - own, i, j)
        for i, (own, (best, j)) in enumerate(zip(subject.values, subject.favourites))
    )
    if envy > 0:
        return Verdict(
            False, f"{subject.names[agent]} envies {subject.names[other]} by {brief(envy)}"
        )
    return HOLDS


def equitable(subject: Subject) -> Verdict:
    ranked = sorted(zip(subject.values, subject.names))
    (least, poorest), (most, richest) = ranked[0], ranked[-1]
    if least < most:
        return Verdict(False, f"{richest} has {brief(most - least)} more than {poorest}")
    return HOLDS
