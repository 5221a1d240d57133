"""Narrow down the candidate openings of a pie in floating point. This decides nothing.

Each round runs the greedy pass from the left and from the right, for a sample of the openings at
once. An opening fails the target if its two passes cross, and then so does every start between
them, as its pass would end no sooner. The opening with the most slack has its cake solved, which
raises the target for the next round.
"""

from typing import NamedTuple

import numpy

from exactcake.model.progress import tick
from exactcake.solvers.chain.float_passes import FloatChain
from exactcake.solvers.pie.composing import likely_best_start
from exactcake.solvers.pie.float_pie import FloatPie
from exactcake.solvers.pie.near_ties import best_of_ties

_SAMPLE = 48
# A round takes all the openings that are left, if their passes cut no more pieces than this.
_FEW_CUTS = 40_000
# Once a sample finds nothing better and rules out less than this part, a round may cut more.
_HEADWAY = 0.1
_MOST_CUTS = 500_000


class Shortlist(NamedTuple):
    """The candidates that floats could not rule out, and the one among them that looks best.

    If they are too many to compare, there may be a `likely` best start, with its share.
    """

    rivals: list[int]
    favourite: int
    likely: tuple[float, float] | None = None


def shortlist(chain: FloatChain) -> Shortlist:
    """Return the candidates that may be the best openings. The chain's links run for two laps.

    With d segments, candidate j is breakpoint j, and candidate d + j lies one separation after it.
    """
    pie = FloatPie(chain)
    parts = len(chain.links)
    openings = pie.turned(numpy.concatenate([pie.breakpoints, pie.breakpoints + pie.gap]))
    alive = numpy.argsort(openings, kind="stable")
    favourite = 0
    best = pie.share_from(openings[favourite], 0)
    most_cuts = _FEW_CUTS
    while best and len(alive):
        tick(lambda: "a shortlist of the starts on a pie")
        takes_all = len(alive) <= max(_SAMPLE, most_cuts // parts)
        sample = alive if takes_all else alive[:: len(alive) // _SAMPLE + 1]
        left, right = pie.passes(openings[sample], best - chain.noise)
        slacks = right - left
        fails = slacks.sum(axis=0) < 0  # But for rounding, an opening's slacks have one sign.
        is_out = pie.covered(openings[alive], right[:, fails], left[:, fails])
        alive = alive[~is_out]

        leader = sample[slacks.min(axis=0).argmax()]
        if better := pie.share_from(openings[leader], best + chain.noise):
            favourite = leader
            best = better
        elif takes_all:
            if not fails.all():
                favourite = sample[~fails][best_of_ties(pie, left[:, ~fails], right[:, ~fails])]
            break
        elif is_out.mean() < _HEADWAY:
            if len(alive) * parts > _MOST_CUTS:
                break
            most_cuts = _MOST_CUTS

    is_smooth = best and len(alive) > len(openings) / 2
    likely = likely_best_start(pie, best) if is_smooth else None
    return Shortlist(alive.tolist(), int(favourite), likely)
