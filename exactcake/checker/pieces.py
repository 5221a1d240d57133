"""Check who is served, and where the pieces lie."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from gmpy2 import mpq

from exactcake.checker.report import Audit
from exactcake.model.errors import quoted
from exactcake.model.geometry import Piece, Shape, Span, left_to_right
from exactcake.model.notation import brief


def check_roll(audit: Audit, expected: tuple[str, ...], listed: list[str]) -> bool:
    """Check that each expected agent is listed once, and nobody else."""
    times = Counter(listed)
    faults = [f"{quoted(a)} is listed {times[a]} times" for a in expected if times[a] != 1]
    faults += [f"{quoted(a)} is not expected here" for a in sorted(times.keys() - set(expected))]
    audit.reasons += faults
    audit.checked.append("every agent is listed once")
    return not faults


def check_layout(
    audit: Audit, who: str, pieces: Sequence[Piece], span: Span, s: mpq, shape: Shape, exact: bool
) -> bool:
    """Check bounds and separation; with `exact`, that only the separators are left out."""
    start, end = span
    for a, b in pieces:
        inside = start <= a < end and a <= b if shape == "pie" else start <= a <= b <= end
        if not inside:
            return audit.require(
                False, f"{who}: {_name(Piece(a, b))} is not a piece of the {shape}"
            )
    ordered = sorted(pieces, key=left_to_right)
    starts = [piece.start for piece in ordered[1:]]
    if shape == "pie":
        starts.append(ordered[0].start + end - start)
    elif exact and (ordered[0].start, ordered[-1].end) != span:
        return audit.require(False, f"{who}: the pieces do not reach both ends of the cake")
    for piece, following in zip(ordered, starts):
        clear = piece.end + s
        if following != clear and (exact or following < clear):
            size = "short" if following < clear else "long"
            by = brief(abs(following - clear))
            return audit.require(False, f"{who}: the gap after {_name(piece)} is {by} too {size}")
    audit.checked.append(
        f"the pieces lie on the {shape}, {'exactly' if exact else 'at least'} s apart"
    )
    return True


def fills(pieces: Sequence[Piece], span: Span, s: mpq) -> bool:
    """Whether the pieces, as listed, run from end to end of a cake with gaps of exactly `s`."""
    ends = pieces[0].start, pieces[-1].end
    return ends == span and all(a.end + s == b.start for a, b in pairwise(pieces))


def _name(piece: Piece) -> str:
    return f"[{brief(piece.start)}, {brief(piece.end)}]"
