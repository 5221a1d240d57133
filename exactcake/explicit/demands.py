"""Is there an s-separated allocation that gives agent i at least r_i?"""

from collections.abc import Iterator, Sequence

from gmpy2 import mpq

from exactcake.explicit.branching import maximise
from exactcake.explicit.deadline import Deadline
from exactcake.explicit.maxmin import Optimum
from exactcake.explicit.orders import Served, soonest_order
from exactcake.explicit.relaxation import Goal, Layout
from exactcake.model.geometry import cut_open, fits
from exactcake.model.instance import Instance
from exactcake.model.rational import ONE, ZERO


def meet_demands(
    instance: Instance, demands: Sequence[mpq], most_pieces: int, deadline: Deadline
) -> Served | None:
    """Return pieces with their owners, at most `most_pieces` each; None if there are none."""
    valuations, s, shape = instance.valuations, instance.separation, instance.shape
    if max(demands) > 1:
        return None
    question = valuations, demands, s, cut_open(instance.span, s, shape), deadline
    served = soonest_order(*question, greedy=True) or soonest_order(*question)
    if served or (shape, most_pieces) == ("cake", 1):
        return served
    for number, owners in enumerate(_owner_sequences(instance, most_pieces, deadline), 1):
        layout = Layout([valuations[i] for i in owners], s, instance.span, shape)
        goal, task = _goal(owners, demands), f"order {number:,} of the owners"
        slack, pieces = maximise(layout, goal, Optimum(-ONE, ()), deadline, task, enough=ZERO)
        if slack >= 0:
            return tuple(zip(owners, pieces))
    return None


def _goal(owners: Sequence[int], demands: Sequence[mpq]) -> Goal:
    """The least that any agent has to spare."""
    bundles = [[j for j, owner in enumerate(owners) if owner == i] for i in range(len(demands))]

    def score(values: Sequence[mpq]) -> mpq:
        return min(sum((values[j] for j in b), ZERO) - r for b, r in zip(bundles, demands))

    rows = [(dict.fromkeys(b, -ONE), {0: ONE}, -r) for b, r in zip(bundles, demands)]
    return Goal(score, 1, {0: ONE}, rows)


def _owner_sequences(
    instance: Instance, most_pieces: int, deadline: Deadline
) -> Iterator[tuple[int, ...]]:
    """Every left-to-right sequence of owners that fits, shortest first.

    Neighbouring pieces of one owner are worth more as one piece, so they are left out.
    """
    n = len(instance.names)

    def extend(owners: tuple[int, ...], length: int) -> Iterator[tuple[int, ...]]:
        deadline.tick(lambda: f"orders of the owners of {length} pieces")
        if n - len(set(owners)) > length - len(owners):
            return
        if len(owners) < length:
            for i in range(n):
                if owners[-1:] != (i,) and owners.count(i) < most_pieces:
                    yield from extend((*owners, i), length)
        elif instance.shape == "cake" or length == 1 or owners[0] != owners[-1]:
            yield owners

    for length in range(n, n * most_pieces + 1):
        if fits(instance.span, length, instance.separation, instance.shape):
            yield from extend((), length)
