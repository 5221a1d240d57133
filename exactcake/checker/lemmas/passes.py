"""The greedy pass on a cake with no constraints (Theorems 3.5 and 3.8).

A piece that ends further left can only help those who come later. So demands can be met in a given
order exactly if they are met when each piece starts as early as it can and is as short as it can.

A *strict* demand asks for more than some worth. It has no shortest piece: the piece must pass the
last point at which it has exactly that worth, but by as little as one likes. So a pass keeps, with
each position, a flag that says "a little beyond". There are finitely many pieces and densities, so
the little amounts can be chosen small enough for all of them at once.
"""

from typing import TypeAlias

from gmpy2 import mpq

from exactcake.checker.lemmas.long_passes import start_after
from exactcake.model.cumulative import Cumulative
from exactcake.model.progress import tick
from exactcake.model.setting import Setting

Point: TypeAlias = tuple[mpq, bool]
"""A position, and whether a point a little beyond it is meant. These compare as the points do."""

# With fewer pieces than this for each segment, `repeatedly` gains nothing by skipping.
_PIECES_PER_SEGMENT = 4


def on_laps(v: Cumulative, setting: Setting) -> Cumulative:
    """The function that a pass needs: on a pie it runs for two laps, so that pieces can wrap."""
    return v.two_laps if setting.is_pie else v


def cut(v: Cumulative, worth: mpq, strict: bool, start: Point) -> Point | None:
    """The end of the shortest piece from `start` with this worth, or if `strict` with more.

    Return None if the agent's function ends first.
    """
    x, beyond = start
    if x > v.end:
        return None
    if not (worth or strict):
        return start
    # Starting a little later costs a little worth, unless the density there is 0.
    beyond = strict or (beyond and v.densities[v.segment(x)] > 0)
    y = v.point(v.level(x) + worth, rightmost=beyond)
    return None if y is None else (y, beyond)


def earliest_end(v: Cumulative, worth: mpq, x: mpq, last: mpq) -> mpq | None:
    """The first point, up to `last`, at which a piece from `x` has this worth."""
    end = cut(v, worth, False, (x, False))
    return None if end is None or end[0] > last else end[0]


def latest_start(v: Cumulative, worth: mpq, y: mpq) -> mpq | None:
    """The last point from which a piece that ends at `y` has this worth."""
    if y < v.start:
        return None
    if not worth:
        return y
    level = v.level(y) - worth
    return None if level < 0 else v.point(level, rightmost=True)


def repeatedly(v: Cumulative, value: mpq, strict: bool, times: int, cake: Setting) -> bool:
    """Whether so many pieces can each have this value, or if `strict` more."""
    worth = value * v.total
    s = cake.separation
    last_end = cake.end, False
    x = cake.start
    if (last_start := start_after(v, worth, times - 1, cake)) is not None:
        x = last_start
        times = 1
    may_skip = times >= _PIECES_PER_SEGMENT * v.segments
    while times > 0:
        if times % 64 == 0:
            tick(lambda: "checking a greedy pass")
        if may_skip:
            skipped, x = _skip(v, worth, x, s, times - 1)
            times -= skipped
        # No flag is carried on: a strict demand sets its own, and any other never has one.
        end = cut(v, worth, strict, (x, False))
        if end is None or end > last_end:
            return False
        x = end[0] + s
        times -= 1
    return True


def _skip(v: Cumulative, worth: mpq, x: mpq, s: mpq, most: int) -> tuple[int, mpq]:
    """Within a segment the pieces are equally long, so up to `most` of them can be cut at once.

    Return their number and the next start, which is still in that segment.
    """
    j = v.segment(x)
    if v.densities[j] == 0:
        return 0, x
    stride = worth / v.densities[j] + s
    if stride == 0:
        return 0, x
    fitting = int((v.points[j + 1] - x) // stride)
    skipped = max(0, min(most, fitting - 1))
    return skipped, x + skipped * stride
