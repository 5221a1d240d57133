"""An instance: named agents on one cake or pie, and a separation."""

from collections.abc import Iterable, Iterator, Mapping
from copy import copy
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any, Literal, Self, TypeAlias

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.model import readers
from exactcake.model.axis import CLOCK, Axis, Length, as_separation, axis_of
from exactcake.model.closed import complement, within
from exactcake.model.constraints import (
    ConstraintOptions,
    as_constraints,
    given_options,
    without_closed,
)
from exactcake.model.cumulative import Cumulative
from exactcake.model.errors import InputError, located, option, quoted
from exactcake.model.geometry import Piece, Span
from exactcake.model.limits import require_room, size
from exactcake.model.names import agent_index, as_agent_names
from exactcake.model.progress import ticking
from exactcake.model.rational import Number
from exactcake.model.readers import is_series
from exactcake.model.setting import ROWS, Constraints, Setting, Shape, as_shape
from exactcake.model.slots import Slots, steps_from
from exactcake.model.valuation import Valuation, padded, round_the_period

ValuationLike: TypeAlias = Valuation | Iterable[Number]
Lengths: TypeAlias = Length | Iterable[Length] | Mapping[Any, Length]
"""One length for all agents, or one for each: in a list, or in a mapping by name or index."""
Pins: TypeAlias = str | Iterable[object] | Mapping[Any, object]
"""A stretch for each pinned agent: in a mapping by name or index, or as text."""


def as_valuation(valuation: ValuationLike) -> Valuation:
    """Convert to a valuation. A plain list holds the worths of 0-1, 1-2 and so on, as in fairpy."""
    if isinstance(valuation, Instance):
        raise InputError(
            "one valuation is needed here; take instance[name], or use the plural function"
        )
    return valuation if isinstance(valuation, Valuation) else Valuation.from_values(valuation)


@dataclass(frozen=True, init=False)
class Instance:
    """Agents who divide one cake or pie into pieces at least `separation` apart.

    ``instance[agent]`` is an agent's valuation, by her name or her index. An instance is not
    iterable: go through its `names` or its `valuations`. Where positions are times, any length may
    be a length of time, such as ``"30min"`` or a ``timedelta``.

    Parameters
    ----------
    agents : dict or list
        The valuations, by name or in order. A plain list holds the worths of 0-1, 1-2 and so on.
    separation : length
        The least distance between two pieces.
    shape : {"cake", "pie"}
        A line or a circle.
    names : list of str, optional
        The names for a list of valuations; by default "Agent 1", "Agent 2" and so on.
    clock : bool
        Whether positions are minutes that print as clock times. A pie is then the whole day.
    pad : bool
        Whether agents whose spans differ value the rest at 0.
    grid : length or "rows", optional
        Every start and end is a whole number of such steps from the cake's start, or with "rows"
        a breakpoint. The ends of the cake and of closed stretches count too.
    closed : str or list, optional
        Stretches that are worth nothing, and inside which no piece starts or ends. Each is a pair,
        or text such as ``"12:00-13:00"``, or ``"unlisted"`` for what no row of a table lists.
    unbroken : bool
        Whether no piece may pause over a closed stretch. It needs a grid.
    shortest, longest : length, list or dict, optional
        The least and the greatest open length: one for all, or one for each agent, in order or by
        her name or index. In a dict, the key None is for the others. They need a grid.
    pin : dict or str, optional
        For some agents, a stretch that her piece must contain, as in ``{"Fish": (4, 6)}`` or
        ``"Fish=4-6"``. It must be an allowed piece.
    keep : path, result or dict, optional
        An earlier plan, in any form that `assess` reads. Each agent is pinned to her piece in it,
        unless `pin` names her. Those who have left are passed over, with a warning.

    Raises
    ------
    InputError
        If a valuation, a name or a constraint is faulty, or the agents' cakes differ.

    Examples
    --------
    >>> instance = Instance({"Ann": [3, 1], "Ben": [1, 1]}, separation="1/2")
    >>> instance.names, instance["Ann"].eval(0, 1), instance[1].eval(0, 1)
    (('Ann', 'Ben'), mpq(3,4), mpq(1,2))
    """

    names: tuple[str, ...]
    valuations: tuple[Valuation, ...]
    separation: mpq
    shape: Shape
    clock: bool
    calendar: Axis | None = field(repr=False)  #: :meta private:
    constraints: Constraints = field(repr=False)  #: :meta private:
    # These are the valuations before closed stretches were made worthless.
    given: tuple[Valuation, ...] = field(repr=False, compare=False)  #: :meta private:
    _options: ConstraintOptions = field(repr=False, compare=False)

    def __init__(
        self,
        agents: Mapping[str, ValuationLike] | Iterable[ValuationLike],
        separation: Length,
        shape: str = "cake",
        *,
        names: Iterable[str] | None = None,
        clock: bool = False,
        pad: bool = False,
        grid: Length | None = None,
        closed: str | Iterable[object] | None = None,
        unbroken: bool = False,
        shortest: Lengths | None = None,
        longest: Lengths | None = None,
        pin: Pins | None = None,
        keep: object = None,
    ) -> None:
        if isinstance(agents, Mapping):
            if names is None:
                names = agents.keys()
            agents = agents.values()
        given = _listed(agents)
        labels = as_agent_names(names, len(given))
        valuations = _valuations(labels, given)
        calendar = _shared_calendar(valuations)
        series_axes = (v.axis for v, agent in zip(valuations, given) if is_series(agent))
        clock = clock or CLOCK in series_axes
        axis = axis_of(clock, calendar)
        as_read = valuations
        if shape == "pie" and axis.period is not None:
            valuations = [round_the_period(v, axis.period) for v in valuations]
        if pad:
            valuations = _padded_alike(valuations)
        else:
            _require_one_cake(labels, valuations)
        valuations = list(map(_listing_like, valuations, as_read))
        # Positions that print as plain numbers may still have been read in a unit of time.
        separation_axis = axis if axis.unit else valuations[0].axis
        vars(self).update(  # The class is frozen, so plain assignment is refused.
            names=labels,
            valuations=tuple(valuations),
            separation=as_separation(separation, separation_axis),
            shape=as_shape(shape),
            clock=clock,
            calendar=calendar,
            constraints=Constraints(),
            given=tuple(valuations),
        )
        wanted: dict[str, object] = {
            "grid": grid,
            "closed": closed,
            "shortest": shortest,
            "longest": longest,
        }
        wanted |= {"pin": pin, "keep": keep}
        options = given_options(wanted | {"unbroken": None if unbroken is False else unbroken})
        self._constrain(options, separation_axis)

    def _constrain(self, options: Any, axis: Axis) -> None:
        """Finish the constructor's work: read the constraints, and apply them to the valuations."""
        options = {name: list(x) if isinstance(x, Iterator) else x for name, x in options.items()}
        vars(self).update(_options=options)
        if not options:
            return
        constraints = as_constraints(options, self.setting, axis, self.names, self.unlisted)
        if constraints.grid == ROWS and self.tolerance:
            raise InputError("grid: the steps of a sloped density are not rows; give a step")
        vars(self).update(constraints=constraints)
        valuations = []
        for name, v in ticking(zip(self.names, self.given), "closing the stretches"):
            with located(f"agent {quoted(name)}"):
                valuations.append(without_closed(v, self.setting))
        vars(self).update(valuations=tuple(valuations))
        if "pin" in options or "keep" in options:
            self._pin(options.get("pin", ()), options.pop("keep", None))

    def _pin(self, pin: object, keep: object) -> None:
        """Read the pins, and remember them as they are: the plan's file may soon be replaced."""
        vars(self).update(constraints=self.constraints._replace(pin=()))
        pins = readers.read_pins(self, pin, keep)
        vars(self).update(constraints=self.constraints._replace(pin=pins))
        vars(self).update(_options={**self._options, "pin": pins})

    def keeping(self, plan: object) -> Self:
        """Do as ``replace(keep=plan)`` does, without reading the other constraints again.

        :meta private:
        """
        pinned = self.with_fewer_constraints(self.constraints)
        pinned._pin(self.constraints.pin, plan)
        return pinned

    @property
    def tolerance(self) -> mpq | None:
        """How far an interval's value can be off, if steps stand in for sloped densities."""
        return max((v.tolerance for v in self.valuations if v.tolerance), default=None)

    @property
    def axis(self) -> Axis:
        """What the positions stand for.

        :meta private:
        """
        return axis_of(self.clock, self.calendar)

    @property
    def span(self) -> Span:
        """The start and the end of the cake."""
        return self.valuations[0].span

    @property
    def setting(self) -> Setting:
        """The cake or pie, with its separation and constraints, but without the agents.

        :meta private:
        """
        return Setting(self.span, self.separation, self.shape, self.constraints)

    @cached_property
    def unlisted(self) -> list[Span]:
        """The stretches that no row of the instance's table lists.

        :meta private:
        """
        listings = {id(v.listed): v.listed or [self.span] for v in self.given}
        listed = within(self.setting, (span for spans in listings.values() for span in spans))
        return complement(self.span, listed)

    @cached_property
    def row_ends(self) -> set[mpq]:
        """The breakpoints of all the agents.

        :meta private:
        """
        distinct = {id(v.cumulative.points): v.cumulative.points for v in self.given}
        return {x for points in distinct.values() for x in points}

    @cached_property
    def slots(self) -> Slots:
        """The instance on its grid, which it must have.

        :meta private:
        """
        step = self.constraints.grid
        marks = steps_from(*self.span, step) if isinstance(step, mpq) else self.row_ends
        return Slots(self.setting, self.cumulatives, marks)

    def with_fewer_constraints(self, constraints: Constraints) -> Self:
        """Return the instance with only some of its constraints, which include what is closed.

        :meta private:
        """
        looser = copy(self)
        vars(looser).pop("slots", None)
        vars(looser).update(constraints=constraints)
        return looser

    @property
    def cumulatives(self) -> list[Cumulative]:
        """Each agent's cumulative function, on which the algorithms work.

        :meta private:
        """
        return [valuation.cumulative for valuation in self.valuations]

    @property
    def totals(self) -> list[mpq]:
        """What the whole is worth to each agent, on her own scale.

        :meta private:
        """
        return [valuation.total for valuation in self.valuations]

    def stretches(self) -> list[tuple[Piece, list[mpq]]]:
        """Return each stretch between the agents' breakpoints, with its worth to each agent.

        :meta private:
        """
        points = sorted({x for v in self.valuations for x in v.breakpoints})
        cumulatives = self.cumulatives
        stretches = []
        for start, end in pairwise(points):
            worths = [v.level(end) - v.level(start) for v in cumulatives]
            stretches.append((Piece(start, end), worths))
        return stretches

    def index(self, name: str | int) -> int:
        """Return an agent's index, counted from 0.

        Parameters
        ----------
        name : str or int
            Her name, or her index. Text is always a name, and -1 is the last agent.

        Returns
        -------
        int
            Her place in `names` and in `valuations`.

        Raises
        ------
        InputError
            If there is no such agent.

        Examples
        --------
        >>> instance = Instance({"Ann": [3, 1], "Ben": [1, 1]}, separation=0)
        >>> instance.index("Ben"), instance.index(-1)
        (1, 1)
        """
        return agent_index(self.names, name)

    def __getitem__(self, name: str | int) -> Valuation:
        return self.valuations[self.index(name)]

    # Otherwise Python would iterate by index, and an instance could pass for a list of valuations.
    __iter__ = None

    def replace(
        self,
        *,
        separation: Length | None = None,
        shape: str | None = None,
        grid: Length | Literal[False] | None = None,
        closed: str | Iterable[object] | Literal[False] | None = None,
        unbroken: bool | None = None,
        shortest: Lengths | Literal[False] | None = None,
        longest: Lengths | Literal[False] | None = None,
        pin: Pins | Literal[False] | None = None,
        keep: object = None,
    ) -> Self:
        """Return the same agents with another separation, shape or constraints.

        What is not given stays as it is. ``False`` removes a constraint.

        Parameters
        ----------
        separation : length, optional
            The least distance between two pieces.
        shape : {"cake", "pie"}, optional
            A line or a circle.
        grid : length, "rows" or False, optional
            The step on which pieces start and end.
        closed : str, list or False, optional
            All the closed stretches. One that is no longer closed gets its worth back.
        unbroken : bool, optional
            Whether no piece may pause over a closed stretch.
        shortest, longest : length, list, dict or False, optional
            The least and the greatest open length, for all agents or for each.
        pin : dict, str or False, optional
            For some agents, a stretch that her piece must contain.
        keep : path, result or dict, optional
            An earlier plan, to whose pieces the agents are pinned.

        Returns
        -------
        Instance
            A new instance. This one does not change.

        Raises
        ------
        InputError
            If a constraint is faulty, or is left without the grid that it needs.

        Examples
        --------
        >>> lunch = Instance({"Ann": [1, 2, 1]}, separation=0).replace(grid=1, closed="1-2")
        >>> lunch["Ann"].eval(0, 1), lunch.replace(closed=False)["Ann"].eval(0, 1)
        (mpq(1,2), mpq(1,4))
        """
        options = self._options | given_options(locals())
        kept = {name: given for name, given in options.items() if given is not False}
        if separation is None:
            separation = self.separation
        shape = shape or self.shape
        return type(self)(self.given, separation, shape, names=self.names, clock=self.clock, **kept)

    def with_valuation(self, agent: int, valuation: Valuation) -> Self:
        """Return the instance in which the agent with this number has another valuation.

        :meta private:
        """
        given = list(self.given)
        given[agent] = valuation
        return type(self)(
            given, self.separation, self.shape, names=self.names, clock=self.clock, **self._options
        )


def _listing_like(v: Valuation, as_read: Valuation) -> Valuation:
    """What has been added to a valuation, to pad it or to make it a whole day, is not listed."""
    return v if v is as_read else v.listing(as_read.listed or [as_read.span])


def within_memory(valuations: Iterable[Valuation]) -> list[Valuation]:
    """Collect valuations as they are made, while the digits of all their levels fit the limit."""
    found = []
    used = 0
    for v in ticking(valuations, "reading the agents"):
        levels = v.cumulative.levels
        typical = levels[len(levels) // 2]
        used += size(typical) * len(levels)
        require_room(used)
        found.append(v)
    return found


def _listed(agents: Iterable[ValuationLike]) -> list[ValuationLike]:
    if not isinstance(agents, Iterable):
        raise InputError("agents must be a list of valuations, or a dict of them by name")
    given = list(agents)
    if not given:
        raise InputError("agents: there are none")
    return given


def _valuations(names: tuple[str, ...], agents: list[ValuationLike]) -> list[Valuation]:
    """Convert the agents. Memory is watched only if some valuation is still to be made."""
    valuations = map(_valuation_of, names, agents)
    if all(isinstance(agent, Valuation) for agent in agents):
        return list(valuations)
    return within_memory(valuations)


def _valuation_of(name: str, agent: ValuationLike) -> Valuation:
    with located(f"agent {quoted(name)}"):
        return as_valuation(agent)


def _shared_calendar(valuations: list[Valuation]) -> Axis | None:
    """Return the axis of dates or weekdays that all the agents use, or None if none uses one."""
    calendars = {v.axis if v.axis.is_calendar else None for v in valuations}
    if len(calendars) > 1:
        raise InputError("the agents' dates or days differ; put them in one table or frame")
    return calendars.pop()


def _padded_alike(valuations: list[Valuation]) -> list[Valuation]:
    """Put all the agents on the shortest cake that contains each of theirs."""
    starts, ends = zip(*(v.span for v in valuations))
    whole = (min(starts), max(ends))
    return [padded(v, whole) for v in valuations]


def _require_one_cake(names: tuple[str, ...], valuations: list[Valuation]) -> None:
    first_span = valuations[0].span
    for name, valuation in zip(names, valuations):
        if valuation.span != first_span:
            here = " to ".join(map(brief, valuation.span))
            there = " to ".join(map(brief, first_span))
            raise InputError(
                f"agent {quoted(name)}: breakpoints run from {here}, but those of "
                f"{quoted(names[0])} run from {there}; all agents must be on the same cake, or "
                f"use {option('pad')} to let each value the rest at 0"
            )
