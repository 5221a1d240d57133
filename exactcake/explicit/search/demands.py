"""Is there an s-separated allocation that gives agent i at least r_i?"""

from collections.abc import Iterator, Sequence

from gmpy2 import mpq

from exactcake.explicit.optimum import Optimum
from exactcake.explicit.orders.subsets import Need, Served, soonest_order
from exactcake.explicit.search.branch_and_bound import maximise
from exactcake.explicit.search.relaxation import Goal, Layout
from exactcake.model.instance import Instance
from exactcake.model.progress import tick
from exactcake.model.rational import ONE, ZERO


def meet_demands(instance: Instance, demands: Sequence[mpq], most_pieces: int) -> Served | None:
    """Return pieces with their owners, at most `most_pieces` each; None if there are none."""
    agents, setting = instance.cumulatives, instance.setting
    if max(demands) > 1:
        return None
    needs, cake = list(map(Need, agents, demands)), setting.cut_open()
    served = soonest_order(needs, cake, greedy=True) or soonest_order(needs, cake)
    if served or (most_pieces == 1 and not setting.is_pie):
        return served
    for number, owners in enumerate(_owner_sequences(instance, most_pieces), 1):
        layout = Layout([agents[i] for i in owners], setting)
        goal, task = _goal(owners, demands), f"order {number:,} of the owners"
        slack, pieces = maximise(layout, goal, Optimum(-ONE, ()), task, enough=ZERO)
        if slack >= 0:
            return Served(owners, pieces)
    return None


def _goal(owners: Sequence[int], demands: Sequence[mpq]) -> Goal:
    """The least that any agent has to spare."""
    bundles = [[j for j, owner in enumerate(owners) if owner == i] for i in range(len(demands))]

    def score(values: Sequence[mpq]) -> mpq:
        return min(sum((values[j] for j in b), ZERO) - r for b, r in zip(bundles, demands))

    rows = [(dict.fromkeys(b, -ONE), {0: ONE}, -r) for b, r in zip(bundles, demands)]
    return Goal(score, 1, {0: ONE}, rows)


def _owner_sequences(instance: Instance, most_pieces: int) -> Iterator[tuple[int, ...]]:
    """Every left-to-right sequence of owners that fits, shortest first.

    Neighbouring pieces of one owner are worth more as one piece, so they are left out.
    """
    n = len(instance.names)

    def extend(owners: tuple[int, ...], length: int) -> Iterator[tuple[int, ...]]:
        tick(lambda: f"orders of the owners of {length} pieces")
        if n - len(set(owners)) > length - len(owners):
            return
        if len(owners) < length:
            for i in range(n):
                if owners[-1:] != (i,) and owners.count(i) < most_pieces:
                    yield from extend((*owners, i), length)
        elif not instance.setting.is_pie or length == 1 or owners[0] != owners[-1]:
            yield owners

    for length in range(n, n * most_pieces + 1):
        if instance.setting.fits(length):
            yield from extend((), length)
