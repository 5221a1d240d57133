"""The leximin allocation with one piece each, on a cake or a pie.

`exactcake.solvers.welfare.ladder` solves a cake. On a pie, some optimum has an endpoint on a kink
of its owner, so the pie is cut open at each of finitely many places, and the best cake is taken.
"""

import random
from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.checker.lemmas.openings import openings
from exactcake.checker.lemmas.turns import Turns
from exactcake.model.cumulative import Cumulative
from exactcake.model.geometry import Partition
from exactcake.model.rational import ZERO
from exactcake.model.setting import Setting
from exactcake.solvers.orders.subsets import soonest_order
from exactcake.solvers.welfare.ladder import Claimant, Ladder


def leximin(
    agents: Sequence[Cumulative],
    floors: Sequence[mpq],
    setting: Setting,
    order: Sequence[int] | None,
) -> Partition | None:
    """Return each agent's piece, or None if the floors cannot be met.

    The least value is as high as the floors allow, then the next, and so on. The pieces lie in the
    given `order`, or in the best one if that is None.
    """
    claimants = []
    for v, floor in zip(agents, floors):
        lapped = v.two_laps if setting.is_pie else v
        claimants.append(Claimant(lapped, v.total, floor))
    best = None
    best_values = [ZERO]
    for turns, cake in _cakes(agents, floors, setting, order):
        # One pass dismisses a cake that cannot match even the least of the best values so far.
        least = best_values[0]
        needs = [claimant.at_least(least) for claimant in claimants]
        if soonest_order(needs, cake, turns) is None:
            continue
        pieces = Ladder(claimants, cake, turns).climb(least)
        values = sorted(v.value(piece) for v, piece in zip(agents, pieces))
        if best is None or values > best_values:
            best = pieces
            best_values = values
    return best


def _cakes(
    agents: Sequence[Cumulative],
    floors: Sequence[mpq],
    setting: Setting,
    order: Sequence[int] | None,
) -> list[tuple[Turns, Setting]]:
    """Return the cake, or all the cakes that a pie has to be opened into, each with its orders."""
    kinds = [(v.signature, floor) for v, floor in zip(agents, floors)]
    cakes = []
    for turns, starts in openings([[v] for v in agents], setting, order, kinds):
        cakes += [(turns, setting.opened_at(x)) for x in starts]
    # In a random order, few cakes beat all those before them, so most are dismissed.
    random.Random(0).shuffle(cakes)
    return cakes
