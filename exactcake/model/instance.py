"""An instance: named agents on one cake or pie, and a separation."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Self, TypeAlias

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.model.clock import DAY
from exactcake.model.cumulative import Cumulative
from exactcake.model.errors import InputError, located, quoted
from exactcake.model.geometry import Span
from exactcake.model.rational import ZERO, Number
from exactcake.model.setting import Setting, Shape, as_separation, as_shape
from exactcake.model.valuation import Valuation

ValuationLike: TypeAlias = Valuation | Iterable[Number]


def as_valuation(valuation: ValuationLike) -> Valuation:
    """A plain list holds the values of the segments 0-1, 1-2 and so on, as in fairpy."""
    if isinstance(valuation, Instance):
        raise InputError(
            "one valuation is needed here; take instance[name], or use the plural function"
        )
    return valuation if isinstance(valuation, Valuation) else Valuation.from_values(valuation)


@dataclass(frozen=True, init=False)
class Instance:
    """Agents who divide one cake or pie into pieces at least `separation` apart.

    `agents` maps names to valuations, or lists the valuations, whose names are then `names` or
    "Agent 1", "Agent 2" and so on. With `clock`, positions are minutes and print as clock times,
    and a pie is the whole day.

    >>> instance = Instance({"Ann": [3, 1], "Ben": [1, 1]}, separation="1/2")
    >>> instance.names, instance["Ann"].eval(0, 1)
    (('Ann', 'Ben'), mpq(3,4))
    """

    names: tuple[str, ...]
    valuations: tuple[Valuation, ...]
    separation: mpq
    shape: Shape
    clock: bool

    def __init__(
        self,
        agents: Mapping[str, ValuationLike] | Iterable[ValuationLike],
        separation: Number,
        shape: str = "cake",
        *,
        names: Iterable[str] | None = None,
        clock: bool = False,
    ) -> None:
        if isinstance(agents, Mapping):
            names, agents = (agents.keys() if names is None else names), agents.values()
        if not isinstance(agents, Iterable):
            raise InputError("agents must be a list of valuations, or a dict of them by name")
        given = list(agents)
        if not given:
            raise InputError("agents: there are none")
        labels = _names(names, len(given))
        valuations: list[Valuation] = []
        for name, agent in zip(labels, given):
            with located(f"agent {quoted(name)}"):
                valuations.append(as_valuation(agent))
                _require_same_cake(valuations[-1], valuations[0], labels[0])
        if clock and shape == "pie":
            valuations = list(map(_whole_day, valuations))
        vars(self).update(
            names=labels,
            valuations=tuple(valuations),
            separation=as_separation(separation),
            shape=as_shape(shape),
            clock=clock,
        )

    @property
    def span(self) -> Span:
        """The start and the end of the cake."""
        return self.valuations[0].span

    @property
    def setting(self) -> Setting:
        """:meta private:"""
        return Setting(self.span, self.separation, self.shape)

    @property
    def cumulatives(self) -> list[Cumulative]:
        """:meta private:"""
        return [valuation.cumulative for valuation in self.valuations]

    def index(self, name: str) -> int:
        """Return the position of the agent with this name."""
        if name not in self.names:
            known = ", ".join(map(quoted, self.names[:12]))
            if len(self.names) > 12:
                known += ", ..."
            raise InputError(f"no agent is named {quoted(name)}; the agents are {known}")
        return self.names.index(name)

    def __getitem__(self, name: str) -> Valuation:
        return self.valuations[self.index(name)]

    def replace(self, *, separation: Number | None = None, shape: str | None = None) -> Self:
        """Return the same agents with another separation or shape."""
        return type(self)(
            self.valuations,
            self.separation if separation is None else separation,
            shape or self.shape,
            names=self.names,
            clock=self.clock,
        )


def _whole_day(v: Valuation) -> Valuation:
    """Add the worthless hours before and after a valuation that lies within one day."""
    start, end = v.span
    if start < 0 or end > DAY or v.length == DAY:
        return v
    points, densities = list(v.breakpoints), list(v.densities)
    if start > 0:
        points, densities = [ZERO, *points], [ZERO, *densities]
    if end < DAY:
        points, densities = [*points, DAY], [*densities, ZERO]
    return Valuation(points, densities)


def _names(names: Iterable[str] | None, agents: int) -> tuple[str, ...]:
    if names is None:
        return tuple(f"Agent {i}" for i in range(1, agents + 1))
    labels = tuple(names)
    if len(labels) != agents:
        raise InputError(f"names: {agents} agents have {len(labels)} names")
    seen: dict[str, int] = {}
    for i, name in enumerate(labels, 1):
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"agent {i}: the name must be text, not {quoted(name)}")
        if seen.setdefault(name, i) != i:
            raise InputError(f"duplicate name: agents {seen[name]} and {i} are both {quoted(name)}")
    return labels


def _require_same_cake(valuation: Valuation, first: Valuation, first_name: str) -> None:
    if valuation.span != first.span:
        here, there = (" to ".join(map(brief, v.span)) for v in (valuation, first))
        raise InputError(
            f"breakpoints run from {here}, but those of {quoted(first_name)} run from {there}; "
            "all agents must be on the same cake"
        )
