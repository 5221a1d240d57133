"""Check who is served, and where the pieces lie.

Pieces lie at least s apart if each is that far from the next one to its right. On a pie, the piece
after the last is the first, a lap later. So even a single piece must leave a gap there.

Pieces count as exactly separated if they would be with some of the closed time that they touch.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise

from gmpy2 import mpq

from exactcake.checker.lemmas.turns import rotations
from exactcake.checker.report import Audit, Rejected
from exactcake.display.notation import brief
from exactcake.model.closed import closed_at
from exactcake.model.errors import quoted
from exactcake.model.geometry import Piece, Span
from exactcake.model.instance import Instance
from exactcake.model.rational import key_for
from exactcake.model.setting import Setting


def check_agents(audit: Audit, expected: Sequence[str], listed: Sequence[str]) -> None:
    """Each expected agent is listed once, and nobody else is."""
    times = Counter(listed)
    miscounted = [name for name in expected if times[name] != 1]
    strangers = sorted(times.keys() - set(expected))
    reasons = [f"{quoted(name)} is listed {times[name]} times" for name in miscounted]
    reasons += [f"{quoted(name)} is not expected here" for name in strangers]
    if reasons:
        raise Rejected(*reasons)
    audit.checked.append("every agent is listed once")


def check_separated(audit: Audit, who: str, pieces: Sequence[Piece], setting: Setting) -> None:
    """The pieces lie on the cake or the pie, at least s apart. There must be at least one."""
    require_separated(who, pieces, setting)
    audit.checked.append(f"the pieces lie on the {setting.shape}, at least s apart")


def check_exactly_separated(
    audit: Audit, who: str, pieces: Sequence[Piece], setting: Setting
) -> None:
    """Nothing but gaps of exactly s is left out (section 5). There must be at least one piece."""
    require_separated(who, pieces, setting, exactly=True)
    audit.checked.append(f"the pieces lie on the {setting.shape}, exactly s apart")


def require_separated(
    who: str, pieces: Sequence[Piece], setting: Setting, exactly: bool = False
) -> None:
    """Raise `Rejected` unless the pieces are separated; or, with `exactly`, exactly separated."""
    key = key_for([piece.start for piece in pieces])  # This makes long numbers quick to compare.
    low, high = setting.span
    is_pie = setting.is_pie
    for piece in pieces:
        start, end = piece
        stays_inside = start < high if is_pie else end <= high  # On a pie, a piece may wrap round.
        if not (low <= start and key(start) <= key(end) and stays_inside):
            raise Rejected(f"{who}: {_shown(piece)} is not a piece of the {setting.shape}")

    ordered = sorted(pieces, key=lambda piece: (key(piece.start), piece.end))
    next_starts = [piece.start for piece in ordered[1:]]
    if is_pie:
        next_starts.append(ordered[0].start + setting.length)
    elif exactly and _reach(setting, ordered[0].start, ordered[-1].end) != setting.span:
        raise Rejected(f"{who}: the pieces do not reach both ends of the cake")
    s = setting.separation
    for piece, next_start in zip(ordered, next_starts):
        clear = piece.end + s
        if next_start == clear:  # This is the usual case, and quick to see even in long numbers.
            continue
        error = brief(abs(next_start - clear))
        if next_start < clear:
            raise Rejected(f"{who}: the gap after {_shown(piece)} is {error} too short")
        if exactly and _least_gap(setting, piece.end, next_start) > s:
            raise Rejected(f"{who}: the gap after {_shown(piece)} is {error} too long")


def _reach(setting: Setting, start: mpq, end: mpq) -> Span:
    """How far two ends reach outward, if they take in the closed stretches that they touch."""
    closes, _ = closed_at(setting, start)
    _, opens = closed_at(setting, end)
    return closes, opens


def _least_gap(setting: Setting, end: mpq, next_start: mpq) -> mpq:
    closes, opens = _reach(setting, next_start, end)
    return closes - opens


def distance(setting: Setting, first: Piece, second: Piece) -> mpq:
    """The gap between two pieces, on a pie the shorter way round; negative if they overlap."""
    first, second = sorted(map(setting.place, (first, second)))
    gap = second.start - first.end
    return min(gap, first.start + setting.length - second.end) if setting.is_pie else gap


def fills(pieces: Sequence[Piece], cake: Setting) -> bool:
    """Whether the pieces, as listed, run from end to end with gaps of exactly the separation."""
    if (pieces[0].start, pieces[-1].end) != cake.span:
        return False
    s = cake.separation
    return all(left.end + s == right.start for left, right in pairwise(pieces))


def check_order(
    audit: Audit, instance: Instance, pieces: Mapping[str, Piece], order: Sequence[str]
) -> None:
    """From left to right, the agents' pieces lie in this order. A pie has no first piece."""
    check_agents(audit, instance.names, order)
    if not is_in_order(instance.setting, pieces, order):
        raise Rejected("the pieces are not in the stated order")
    audit.checked.append("the pieces are in the stated order")


def is_in_order(setting: Setting, pieces: Mapping[str, Piece], order: Sequence[str]) -> bool:
    """Whether the pieces lie in this order, which lists each agent once."""
    numbers = range(len(order))
    readings = rotations(numbers) if setting.is_pie else [tuple(numbers)]
    true = sorted(pieces.values())
    return any([pieces[order[j]] for j in reading] == true for reading in readings)


def _shown(piece: Piece) -> str:
    return f"[{brief(piece.start)}, {brief(piece.end)}]"
