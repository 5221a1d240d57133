"""Check who is served, and where the pieces lie."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from exactcake.checker.report import Audit
from exactcake.display.notation import brief
from exactcake.model.errors import quoted
from exactcake.model.geometry import Piece, left_to_right
from exactcake.model.setting import Setting


def check_agents(audit: Audit, expected: Sequence[str], listed: Sequence[str]) -> bool:
    """Check that each expected agent is listed once, and nobody else."""
    times = Counter(listed)
    faults = [f"{quoted(a)} is listed {times[a]} times" for a in expected if times[a] != 1]
    faults += [f"{quoted(a)} is not expected here" for a in sorted(times.keys() - set(expected))]
    audit.reasons += faults
    audit.checked.append("every agent is listed once")
    return not faults


def check_separated(
    audit: Audit, who: str, pieces: Sequence[Piece], setting: Setting, exactly: bool = False
) -> bool:
    """Check bounds and separation; with `exactly`, that only the separators are left out."""
    (start, end), s, shape = setting
    is_pie = setting.is_pie
    for a, b in pieces:
        inside = start <= a < end and a <= b if is_pie else start <= a <= b <= end
        if not inside:
            return audit.fail(f"{who}: {_name(Piece(a, b))} is not a piece of the {shape}")
    ordered = sorted(pieces, key=left_to_right)
    starts = [piece.start for piece in ordered[1:]]
    if is_pie:
        starts.append(ordered[0].start + setting.length)
    elif exactly and (ordered[0].start, ordered[-1].end) != setting.span:
        return audit.fail(f"{who}: the pieces do not reach both ends of the cake")
    for piece, following in zip(ordered, starts):
        clear = piece.end + s
        if following != clear and (exactly or following < clear):
            size = "short" if following < clear else "long"
            by = brief(abs(following - clear))
            return audit.fail(f"{who}: the gap after {_name(piece)} is {by} too {size}")
    how = "exactly" if exactly else "at least"
    audit.checked.append(f"the pieces lie on the {shape}, {how} s apart")
    return True


def fills(pieces: Sequence[Piece], cake: Setting) -> bool:
    """Whether the pieces, as listed, run from end to end with gaps of exactly the separation."""
    ends, s = (pieces[0].start, pieces[-1].end), cake.separation
    return ends == cake.span and all(a.end + s == b.start for a, b in pairwise(pieces))


def _name(piece: Piece) -> str:
    return f"[{brief(piece.start)}, {brief(piece.end)}]"
