"""`allocate`: one entry point for every rule."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from gmpy2 import mpq

from exactcake.explicit.balanced import balanced
from exactcake.explicit.deadline import Deadline, Progress
from exactcake.explicit.equitable import equitable
from exactcake.explicit.maxmin import Optimum
from exactcake.model import limits
from exactcake.model.errors import InputError, quoted
from exactcake.model.geometry import Partition, by_agent, cut_open, fits, on_pie, require_fit
from exactcake.model.instance import Instance
from exactcake.model.rational import ONE, ZERO, Number, count
from exactcake.model.results import (
    ALL_ORDERS,
    KNIFE_ORDER,
    RULES,
    Allocation,
    Portion,
    benchmark_parts,
)
from exactcake.queries import RecordingOracle, allocate_approximately, allocate_ordinally
from exactcake.queries.knife import moving_knife
from exactcake.queries.narration import quietly
from exactcake.queries.oracle import Agent
from exactcake.queries.shares import as_epsilon
from exactcake.rules.certify import certified, require_instance
from exactcake.rules.options import per_agent, permutation
from exactcake.rules.shares import solve_share


def allocate(
    instance: Instance,
    rule: str = "mms",
    *,
    order: Iterable[str] | None = None,
    epsilon: Number | None = None,
    lowest: int | Iterable[int] | Mapping[str, int] | None = None,
    time_limit: Number | None = None,
    progress: Progress | None = None,
) -> Allocation:
    """Give each agent one piece, with all pieces at least the separation apart.

    The rules are:

    - "mms": each agent gets her 1-out-of-n share of a cake, or 1-out-of-(n+1) share of a pie
      (Theorems 3.1, 4.1). With `lowest`, one l for all or one each, her l-out-of-ln or
      l-out-of-(ln+1) share (Theorem D.1).
    - "balanced": the same guarantees, with the smallest ratio of value to guarantee maximised.
    - "equitable": equal values, with the pieces in `order` (Theorem 5.5).
    - "envy-free": nobody prefers another's piece (Theorem 5.4).
    - "approx-mms": the "mms" guarantee less `epsilon`, from queries alone (3.7, 4.11).
    - "ordinal": the 1-out-of-(2n-1) or 1-out-of-2n share, from queries alone (B.1, B.2).

    "envy-free" and `lowest` above 1 can take exponential time: they pass a line of text to
    `progress` now and then, and raise `TimeLimitError` after `time_limit` seconds.

    >>> allocate(Instance({"Ann": [3, 1], "Ben": [1, 1]}, "1/2"))["Ann"].guarantee
    mpq(5,16)
    """
    require_instance(instance)
    if rule not in RULES:
        raise InputError(f"rule must be one of {', '.join(RULES)}, not {quoted(rule)}")
    for name, given, owner in (
        ("order", order, "equitable"),
        ("epsilon", epsilon, "approx-mms"),
        ("lowest", lowest, "mms"),
    ):
        if given is not None and rule != owner:
            raise InputError(f"{name} belongs to the rule {owner}, not to {rule}")
    n = count(len(instance.names), "the number of agents")
    require_fit(instance.span, n, instance.separation, instance.shape)
    task = _Task(instance, rule, Deadline(time_limit, progress))
    if rule == "mms":
        result = task.mms(per_agent(instance, 1 if lowest is None else lowest, "lowest"))
    elif rule == "equitable":
        result = task.equitable(
            permutation(instance, instance.names if order is None else order, "order")
        )
    elif rule == "balanced":
        result = task.balanced()
    elif rule == "envy-free":
        result = task.envy_free()
    else:
        result = task.approx_mms(as_epsilon(epsilon)) if rule == "approx-mms" else task.ordinal()
    return certified(instance, result)


class _Task:
    """One call of `allocate`, with a method for each rule."""

    def __init__(self, instance: Instance, rule: str, deadline: Deadline) -> None:
        self.instance, self.rule, self.deadline = instance, rule, deadline
        self.valuations, self.s, self.shape = (
            instance.valuations,
            instance.separation,
            instance.shape,
        )
        self.span = cut_open(instance.span, self.s, self.shape)
        self.lowest = [1] * len(instance.names)

    def mms(self, lowest: Sequence[object]) -> Allocation:
        self.lowest = [count(entry, "lowest") for entry in lowest]
        shares = self.shares()
        return self.result(self.knife(shares), shares)

    def balanced(self) -> Allocation:
        n, shares = len(self.valuations), self.shares()
        with quietly():
            order = _knife_order(self.knife(shares))
        scaled, all_orders = any(share.value for share in shares), n <= limits.BALANCED_AGENTS
        weights = [share.value if scaled else ONE for share in shares]
        ratio, pieces = balanced(self.valuations, weights, self.s, self.span, order, all_orders)
        orders = ALL_ORDERS if all_orders else KNIFE_ORDER
        return replace(self.result(pieces, shares), ratio=ratio if scaled else None, orders=orders)

    def equitable(self, order: list[int]) -> Allocation:
        value, pieces = equitable([self.valuations[i] for i in order], self.s, self.span)
        result = self.result(by_agent(order, pieces), [Optimum(value, ())] * len(order))
        return replace(result, order=tuple(self.instance.names[i] for i in order))

    def envy_free(self) -> Allocation:
        from exactcake.explicit.envy import envy_free

        count(len(self.valuations), "the number of agents for envy-free", limits.SEARCH_PARTS)
        pieces = envy_free(self.valuations, self.s, self.span, self.deadline)
        matrix = tuple(tuple(v._value(piece) for piece in pieces) for v in self.valuations)
        return replace(self.result(pieces, self.shares()), matrix=matrix)

    def approx_mms(self, epsilon: mpq) -> Allocation:
        oracles = self.oracles()
        division = allocate_approximately(oracles, self.s, epsilon, self.shape)
        result = self.result(division.pieces, [Optimum(r, ()) for r in division.promised or ()])
        return replace(result, epsilon=epsilon, queries=sum(o.count for o in oracles.values()))

    def ordinal(self) -> Allocation:
        oracles = self.oracles()
        result = self.result(allocate_ordinally(oracles, self.s, self.shape).pieces, self.shares())
        return replace(result, queries=sum(o.count for o in oracles.values()))

    def oracles(self) -> dict[str, RecordingOracle]:
        agents = zip(self.instance.names, self.valuations)
        return {name: RecordingOracle(v, keep=False) for name, v in agents}

    def shares(self) -> list[Optimum]:
        """Each agent's guarantee, with a partition where the checker needs one."""
        shares = []
        for v, lowest in zip(self.valuations, self.lowest):
            parts = benchmark_parts(self.rule, self.shape, len(self.valuations), lowest)
            if not fits(v.span, parts, self.s, self.shape):
                shares.append(Optimum(ZERO, ()))
                continue
            value, pieces = solve_share(v, parts, self.s, self.shape, lowest, self.deadline)
            shares.append(Optimum(value, pieces if self.shape == "pie" or lowest > 1 else ()))
        return shares

    def knife(self, shares: Sequence[Optimum]) -> Partition:
        agents = list(map(Agent, self.valuations, self.instance.names))
        return moving_knife(agents, [share.value for share in shares], self.s, self.shape)

    def result(self, pieces: Partition, shares: Sequence[Optimum]) -> Allocation:
        instance, portions = self.instance, []
        for i, (name, piece, share) in enumerate(zip(instance.names, pieces, shares)):
            piece = on_pie(piece, instance.span) if self.shape == "pie" else piece
            value = self.valuations[i]._value(piece)
            portions.append(Portion(name, *piece, value, share.value, self.lowest[i], share.pieces))
        return Allocation(tuple(portions), self.rule, self.s, self.shape, instance.clock)


def _knife_order(pieces: Partition) -> list[int]:
    return sorted(range(len(pieces)), key=pieces.__getitem__)
