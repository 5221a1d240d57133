"""The openings of a pie from which pieces with exactly given values go exactly once round.

`claims.welfare` needs them for the vertices of its linear program at which no endpoint is on a
kink, and so all n pieces are tight.

Near such a vertex, each piece [x, y] obeys one equation, b y - a x = constant, where a and b are
its owner's densities at its start and its end. (For a value of 0 the piece is a point: a = b = 1.)
Each piece starts s after the one before, and the last is followed by the first. The determinant of
this cycle of equations is, up to sign, the product of the b's less the product of the a's. At a
vertex it is not 0.

Now follow the pieces from a first start x, and let lap(x) be where an (n + 1)-th would start. This
map is a rising polyline, the composition of one step for each agent. Near the vertex, it has the
slope (product of the a's) / (product of the b's). That is not 1, and it is upright if some b is 0.
So the vertex is a point at which an edge of the lap *crosses* the line x + length, and does not run
along it. This module lists all such crossings, for every order that the turns allow.

The composed lap is exact except where a flat edge meets a jump (see `polylines`), within one step
or between two. There some piece starts on a plateau and some piece ends on one. So both products
are 0, and that is no vertex.

Listing too many openings does no harm. It only leaves more for a certificate to cover.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from gmpy2 import mpq

from exactcake.checker.lemmas.polylines import Polyline, compose, flat_until
from exactcake.checker.lemmas.turns import Turns
from exactcake.model.cumulative import Cumulative
from exactcake.model.progress import tick
from exactcake.model.setting import Setting


def tight_openings(
    agents: Sequence[Cumulative], values: Sequence[mpq], pie: Setting, turns: Turns
) -> set[mpq]:
    """The crossings of the laps in which agent i gets exactly ``values[i]``.

    Any piece of a pie can be taken as the first, so only one agent is tried there.
    """
    steps = [_step(v, value * v.total, pie) for v, value in zip(agents, values)]
    anywhere = Polyline(pie.span, pie.span)
    first, served = next(turns.next_agents(0))
    unfinished = [(served, compose(anywhere, steps[first]))]
    found: set[mpq] = set()
    while unfinished:
        tick(lambda: "the orders in which every guarantee could be tight", len(unfinished) > 1)
        served, lap = unfinished.pop()
        if served == turns.everyone:
            found.update(map(pie.turned, _crossings(lap, pie.length)))
        for i, larger in turns.next_agents(served):
            unfinished.append((larger, compose(lap, steps[i])))
    return found


def _crossings(lap: Polyline, length: mpq) -> Iterator[mpq]:
    """The points at which an edge of the lap meets the line x + length, and leaves it again."""
    overshoots = [y - x - length for x, y in zip(lap.xs, lap.ys)]
    for (left, right), (at_left, at_right) in zip(pairwise(lap.xs), pairwise(overshoots)):
        if at_left != at_right and at_left * at_right <= 0:
            yield left + (right - left) * at_left / (at_left - at_right)


def _step(v: Cumulative, worth: mpq, pie: Setting) -> Polyline:
    """The map from the start of a piece with exactly this worth to the start of the next.

    A lap that matters ends within two turns of the pie. Further on the map is kept flat, so that
    it is defined wherever another step can lead.
    """
    s = pie.separation
    laps = v.two_laps
    if worth == 0:
        step = Polyline(laps.span, [laps.start + s, laps.end + s])
    else:
        to_level = Polyline(laps.points, laps.levels)
        to_start = Polyline([y - worth for y in laps.levels], [x + s for x in laps.points])
        step = compose(to_level, flat_until(to_start, laps.total))
    return flat_until(step, laps.end + s)
