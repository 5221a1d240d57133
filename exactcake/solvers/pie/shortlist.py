"""Narrow down the candidate openings of a pie in floating point. This decides nothing.

Floats seldom leave a single winner. Far from the bottleneck a cut hardly affects the share, so
near-ties are the rule. An opening is dropped only if it is worse than the best by a clear margin.
"""

from collections.abc import Sequence
from typing import NamedTuple

from exactcake.model.cumulative import Cumulative
from exactcake.solvers.chain.float_passes import ArrayLink, FloatChain, in_doubles
from exactcake.solvers.chain.greedy import Chain
from exactcake.solvers.chain.newton import approach_best_target
from exactcake.solvers.pie.laps import OpeningSieve

# Laps in floats are cheap, so they may go on for as long as they rule something out.
_FURTHER_LAPS = 1000
# Once more than this many openings tie with the best, floats have done what they can.
_MOST_TIES = 4
# The laps may cut about this many pieces for each candidate, and a few more on a small pie.
_CUTS_PER_CANDIDATE = 8
_FREE_CUTS = 20_000
# If so many cuts leave most openings alive, the density is too smooth for laps.
_TRIAL_CUTS = 8_000
# So many rivals are always few enough to go through in rationals.
_FEW_RIVALS = 40


class Shortlist(NamedTuple):
    """The candidate that looks best, and the `rivals` that floats could not rule out.

    `is_short` says that the rivals are few enough to go through in rationals. If they are not,
    there may be a `likely` best start, with its share.
    """

    favourite: int
    rivals: Sequence[int]
    is_short: bool
    likely: tuple[float, float] | None = None


NO_SHORTLIST = Shortlist(favourite=0, rivals=(), is_short=True)
"""What is left when floats are no help: any candidate will do to begin with."""


def shortlist(v: Cumulative, chain: Chain) -> Shortlist:
    """Return the candidates that may be the best openings of the pie with the valuation `v`.

    `chain` has the links of the share, on two laps of the pie. With d segments, candidate j is
    breakpoint j, and candidate d + j lies one separation after it.
    """
    floats = in_doubles(chain)
    if floats is None or v.rounded is None:
        return NO_SHORTLIST
    link = floats.links[0]
    one_lap = ArrayLink(tuple(v.rounded.points), tuple(v.rounded.levels), link.weight, link.gap)
    parts = len(chain.links)
    positions = _candidate_positions(one_lap)
    candidates = sorted(range(len(positions)), key=positions.__getitem__)
    sieve = OpeningSieve([positions[j] for j in candidates], one_lap, parts, _FURTHER_LAPS)

    leaders, best = _leaders(sieve, floats, length=one_lap.points[-1] - one_lap.points[0])
    untried = sieve.alive()
    if not leaders and not untried:
        return NO_SHORTLIST
    favourite, *rivals = [candidates[index] for index in leaders + untried]
    is_short = len(rivals) <= _FEW_RIVALS or _are_mostly_gone(len(untried), len(positions), parts)
    if is_short or len(untried) < len(positions) / 2:
        return Shortlist(favourite, rivals, is_short)
    from exactcake.solvers.pie.composing import likely_best_start

    return Shortlist(favourite, rivals, is_short, likely_best_start(floats, best))


def _candidate_positions(one_lap: ArrayLink) -> list[float]:
    """Return where each candidate lies, in the order of their numbers."""
    *breakpoints, end = one_lap.points
    length = end - breakpoints[0]
    shifted = [x + one_lap.gap for x in breakpoints]
    wrapped = [x if x < end else x - length for x in shifted]
    return breakpoints + wrapped


def _leaders(sieve: OpeningSieve, chain: FloatChain, length: float) -> tuple[list[int], float]:
    """Draw openings while that pays, and return those that nearly tie for best, and that share."""
    link = chain.links[0]
    parts = len(chain.links)
    most_cuts = _FREE_CUTS + _CUTS_PER_CANDIDATE * len(sieve.positions)
    margin = 4 * chain.noise
    best = 2 * margin
    leaders: list[int] = []
    for index in sieve.draws():
        if sieve.beats(index, best - margin):
            start = sieve.positions[index]
            end = min(start + length - link.gap, link.points[-1])
            reached = approach_best_target(chain._replace(start=start, end=end), best)
            if reached is not None and reached.r > best + margin:
                best = reached.r
                leaders = []
            leaders.append(index)
        cuts = sieve.laps * parts
        is_smooth = cuts > _TRIAL_CUTS and 2 * sieve.living() > len(sieve.positions)
        if len(leaders) > _MOST_TIES or cuts > most_cuts or is_smooth:
            break
    return leaders, best


def _are_mostly_gone(untried: int, candidates: int, parts: int) -> bool:
    """Say whether floats ruled out so many candidates that exact laps should finish the rest.

    That is the sign of a rough density, on which each exact lap rules out many more.
    """
    laps_are_cheap = untried * parts <= _FREE_CUTS
    reduction = 4 if laps_are_cheap else 10
    return untried < candidates / reduction
