"""Exact candidates for a chain's best level, for the caller to certify.

Just below the best level, the floating point passes name the segment of every endpoint. One exact
linear equation then gives the level. Positions and levels are pairs (a, b) that stand for a + b r.
"""

from collections.abc import Iterator

import gmpy2
from gmpy2 import mpq

from exactcake.explicit.chain import Chain, Link
from exactcake.explicit.meeting import Meeting, Sketch, Step, best_level, in_doubles, in_mpfr
from exactcake.model.rational import ZERO

_WIDER = (128, 512)


def guesses(chain: Chain) -> Iterator[mpq]:
    """Yield candidates for the best level, from ever more precise arithmetic."""
    if doubles := in_doubles(chain):
        yield _guess(chain, doubles)
    for bits in _WIDER:
        with gmpy2.context(precision=bits):
            level = _guess(chain, in_mpfr(chain, bits))
        yield level


def _guess(chain: Chain, sketch: Sketch) -> mpq:
    """The level at which the tight piece has no slack; or, failing that, at which a cut jumps."""
    meeting = best_level(sketch)
    if meeting is None:
        return ZERO
    if meeting.slack <= 8 * sketch.margin * meeting.slope:
        piece = meeting.tight
        high, high_slope = _end_level(chain, meeting.right, piece)
    else:  # several pieces share the slack, and lose it at once as their cuts cross plateaus
        piece = _next_to_leave(sketch, meeting)
        high, high_slope = chain.links[piece].valuation._levels[meeting.left[piece][3] + 1], ZERO
    low, low_slope = _start_level(chain, meeting.left, piece)
    return max(ZERO, (high - low) / (chain.links[piece].weight + low_slope - high_slope))


def _next_to_leave(sketch: Sketch, meeting: Meeting) -> int:
    """The piece whose cut, in the pass from the left, is first to leave its segment."""
    waits = [
        abs(ys[j + 1] - level - meeting.r * weight) / (speed + weight)
        for (level, speed, _, j), (_, ys, weight, _) in zip(meeting.left, sketch.lanes)
    ]
    return waits.index(min(waits))


def _start_level(chain: Chain, left: list[Step], piece: int) -> tuple[mpq, mpq]:
    a, b = chain.start, ZERO
    for link, step in zip(chain.links[:piece], left):
        a, b = _across(link, step, a, b, link.weight)
        a += link.gap
    return _level(chain.links[piece], left[piece][2], a, b)


def _end_level(chain: Chain, right: list[Step], piece: int) -> tuple[mpq, mpq]:
    links, a, b = chain.links, chain.end, ZERO
    for k in range(len(links) - 1, piece, -1):
        a, b = _across(links[k], right[k], a, b, -links[k].weight)
        a -= links[k - 1].gap
    return _level(links[piece], right[piece][2], a, b)


def _level(link: Link, segment: int, a: mpq, b: mpq) -> tuple[mpq, mpq]:
    v = link.valuation
    density = v.densities[segment]
    return v._levels[segment] + (a - v.breakpoints[segment]) * density, b * density


def _across(link: Link, step: Step, a: mpq, b: mpq, weight: mpq) -> tuple[mpq, mpq]:
    v, (_, _, i, j) = link.valuation, step
    a, b = _level(link, i, a, b)
    return v.breakpoints[j] + (a - v._levels[j]) / v.densities[j], (b + weight) / v.densities[j]
