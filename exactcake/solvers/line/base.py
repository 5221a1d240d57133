"""A *line*: a cake or a pie with its constraints, reduced to one monotone step.

From a point, a demand's *step* gives the earliest end of an allowed piece that starts there or
later, and meets the demand. That end never falls as the point moves right, or as the demand rises.
So a piece that ends further left can only help those who come later, which is all that the greedy
arguments of Theorems 3.1, 3.5 and 3.8 use. Beside the step, a line lists a pie's openings, and
finds the best ratio in one order.
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.checker.lemmas.turns import Turns, pinned_in_order
from exactcake.model.cumulative import Cumulative
from exactcake.model.demand import Demand
from exactcake.model.geometry import Partition
from exactcake.model.setting import Setting
from exactcake.solvers.optimum import Optimum

Point: TypeAlias = Any
"""A place on a line. Each line has its own kind, and they compare from left to right."""

Step: TypeAlias = Callable[[Point], Point | None]
"""From a point to the earliest end of a piece; None if the line ends first."""


class Served(NamedTuple):
    """From the `opening` on, the demands with the numbers in `order` get pieces with these `ends`.

    Each piece starts as soon after the one before as its constraints allow.
    """

    opening: Point
    order: Sequence[int]
    ends: Sequence[Point]


class MaxMin(NamedTuple):
    """The best least ratio of value to weight, and a way to serve everyone that reaches it."""

    ratio: mpq
    served: Served


class Line(ABC):
    """A cake, or two laps of a pie, with its constraints and the valuations of its `agents`."""

    setting: Setting
    agents: Sequence[Cumulative]
    usual_opening: mpq | None
    """Where a rule's first piece starts unless the user says. None means wherever is best."""
    most_agents: int
    """The most agents for whom an optimum is sought over all orders."""

    # These methods are the geometry.

    @abstractmethod
    def step(self, demand: Demand) -> Step:
        """Return the step for this demand."""

    @abstractmethod
    def latest_start(self, demand: Demand, end: Point) -> Point | None:
        """Return a point after which no piece starts that meets the demand by `end`.

        None means that there is no such piece. The bound serves only to prune a search.
        """

    @abstractmethod
    def point(self, x: mpq) -> Point:
        """Return the first point from the position `x` on."""

    @abstractmethod
    def position(self, point: Point) -> mpq:
        """Return the position of a point."""

    @abstractmethod
    def after(self, end: Point) -> Point:
        """Return the first point at which a piece may start, after one that has this end."""

    @abstractmethod
    def before(self, start: Point) -> Point:
        """Return the last point at which a piece may end, before one that has this start."""

    @abstractmethod
    def last_end(self, opening: Point) -> Point:
        """Return the last point at which a piece may end, if the first one starts at `opening`."""

    @abstractmethod
    def openings(
        self, demands: Sequence[Demand], kinds: Sequence[Hashable], order: Sequence[int] | None
    ) -> Iterator[tuple[Turns, Sequence[Point]]]:
        """Yield the orders to try, each with the sorted points at which it may have to open.

        They are enough for these demands, and for any higher ones of the same kinds.
        """

    @abstractmethod
    def signature(self, agent: int) -> Hashable:
        """Return a key that is equal for two agents only if they give each piece the same value."""

    def pinned(self, demands: Sequence[Demand]) -> list[int]:
        """Return the numbers of the pinned agents' demands, from the leftmost pin on."""
        return pinned_in_order(self.setting, [demand.agent for demand in demands])

    def steps(self, demands: Sequence[Demand]) -> list[Step]:
        """Return the step for each demand."""
        step_for = {demand: self.step(demand) for demand in set(demands)}
        return [step_for[demand] for demand in demands]

    def kinds(self, demands: Sequence[Demand]) -> list[Hashable]:
        """Return a key for each demand. Two keys are equal only if the same pieces meet both."""
        # A signature is slow to compute, and is needless for a value that nobody else demands.
        holders = Counter(demand.value for demand in set(demands))
        kinds: dict[Demand, Hashable] = {}
        for demand in set(demands):
            agent, value, strict = demand
            is_needed = demand.is_positive and holders[value] > 1
            valuation = self.signature(agent) if is_needed else None
            kinds[demand] = self.setting.constraints.own(agent), valuation, value, strict
        return [kinds[demand] for demand in demands]

    # These turn points into pieces, which are listed as the demands are.

    @abstractmethod
    def pieces(self, demands: Sequence[Demand], served: Served) -> Partition:
        """Return the pieces, without closed time at their ends."""

    @abstractmethod
    def with_rest(self, demands: Sequence[Demand], served: Served) -> Served:
        """Let the last agent take her best allowed piece of all that is left."""

    def tidied(
        self, demands: Sequence[Demand], served: Served, in_order: bool = False
    ) -> Partition:
        """Return the pieces, grown into any idle slots. With `in_order`, none passes another."""
        return self.pieces(demands, served)

    # These have answers that a step alone would give only in the limit, or slowly.

    @abstractmethod
    def best_in_order(
        self, floors: Sequence[Demand], weights: Sequence[mpq], served: Served, low: mpq
    ) -> MaxMin:
        """Return the highest ratio r at which each floor can be raised to r times its weight.

        The order and the opening are those of `served`, which reaches the ratio `low`. Some weight
        must be positive.
        """

    @abstractmethod
    def share(self, agent: int, parts: int) -> Optimum:
        """Return a 1-out-of-`parts` share with its partition; 0 with none if that cannot fit.

        A pinned agent's share is the value of her pin.
        """

    def all_points(self, opening: Point) -> range | None:
        """Return every point at which a piece may start from an opening on, if they are finite."""
        return None

    def lowest_alike(self, weights: Sequence[mpq], ratio: mpq) -> mpq:
        """Return a ratio, as low as can be, that is beaten by just the same pieces as this one."""
        return ratio

    def share_guesses(self, agent: int, parts: int) -> Iterator[Optimum]:
        """Yield partitions for the checker to judge, of which the last is sure to be the share."""
        yield self.share(agent, parts)

    def guarantee(self, agent: int, parts: int) -> Optimum:
        """Return the share, with its partition only if the checker would be slow to find one."""
        return Optimum(self.share(agent, parts).value, ())

    def likely_order(self, demands: Sequence[Demand], opening: Point) -> Sequence[int] | None:
        """Guess an order that meets the demands, if a guess is much quicker than a search."""
        return None

    def contenders(self, demands: Sequence[Demand]) -> Callable[[list[int], Point], list[int]]:
        """Return a filter that keeps those of some demands whose step from a point may be least."""
        return lambda waiting, start: waiting
