"""Read the constraints that a user gives, and make closed stretches worthless."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from typing import Any, TypedDict

from gmpy2 import mpq

from exactcake.model import limits, readers
from exactcake.model.axis import Axis, as_length
from exactcake.model.closed import within
from exactcake.model.errors import InputError, LimitError, located, note, option, quoted
from exactcake.model.geometry import Span
from exactcake.model.names import entries_of, per_agent
from exactcake.model.rational import ZERO
from exactcake.model.setting import ROWS, Constraints, Setting
from exactcake.model.valuation import Valuation

UNLISTED = "unlisted"


class ConstraintOptions(TypedDict, total=False):
    """The constraints as a user or a file gives them. `Instance` describes each."""

    grid: Any
    closed: Any
    unbroken: Any
    shortest: Any
    longest: Any
    pin: Any
    keep: Any


OPTION_NAMES = tuple(ConstraintOptions.__annotations__)


def given_options(options: Mapping[str, Any]) -> Any:
    """Pick from any options the constraints that are set, as `ConstraintOptions`."""
    return {name: options[name] for name in OPTION_NAMES if options.get(name) is not None}


def as_constraints(
    options: ConstraintOptions,
    setting: Setting,
    axis: Axis,
    names: Sequence[str],
    unlisted: Sequence[Span],
) -> Constraints:
    """Check and convert the constraints, for a setting that has none yet. Pins are read later."""
    unbroken = options.get("unbroken", False)
    if not isinstance(unbroken, bool):
        raise InputError(f"unbroken must be true or false, not {quoted(unbroken)}")
    with located("closed"):
        closed = _as_closed(options.get("closed", ()), setting, axis, unlisted)
    lengths = {}
    for bound, default in (("shortest", ZERO), ("longest", setting.length)):
        entries = per_agent(names, options.get(bound, default), bound, default)
        lengths[bound] = tuple(as_length(entry, axis, bound) for entry in entries)
    shortest = lengths["shortest"] if len(set(lengths["shortest"])) > 1 else lengths["shortest"][0]
    constraints = Constraints(
        grid=_as_grid(options["grid"], setting, axis) if "grid" in options else None,
        closed=closed,
        unbroken=unbroken,
        shortest=shortest,
        longest=lengths["longest"] if "longest" in options else (),
    )
    for name in ("unbroken", "shortest", "longest"):
        if getattr(constraints, name) and constraints.grid is None:
            raise InputError(f"{option(name, ...)} needs a grid, such as {grid_advice(axis)}")
    if unbroken and not closed:
        note(f"nothing is closed, so {option('unbroken')} changes nothing")
    for name, least, longest in zip(names, lengths["shortest"], constraints.longest):
        if longest < least:
            raise InputError(
                f"longest: {axis.length(longest)} for {quoted(name)} is less than the shortest "
                f"piece, {axis.length(least)}"
            )
    return constraints


def grid_advice(axis: Axis) -> str:
    """The option for a grid that would suit these positions."""
    steps = {mpq(1): "15min", mpq(1440): "1d"}
    step = "1" if axis.kind == "number" else steps.get(axis.unit or ZERO, "1")
    return f"{option('grid', step)} or {option('grid', ROWS)}"


def _as_grid(given: object, setting: Setting, axis: Axis) -> mpq | str:
    if isinstance(given, str) and given.strip().lower() == ROWS:
        return ROWS
    if isinstance(given, str) and given.strip().isalpha():
        raise InputError(f"grid: {quoted(given)} is not a step; use {grid_advice(axis)}")
    step = as_length(given, axis, "grid")
    if step == 0:
        raise InputError(f"grid: the step must be more than 0, as in {grid_advice(axis)}")
    steps = setting.length / step
    if setting.is_pie and steps.denominator != 1:
        raise InputError(
            f"grid: a step of {axis.length(step)} does not divide the pie, whose length is "
            f"{axis.length(setting.length)}"
        )
    if steps > limits.GRID_SLOTS:
        raise LimitError(
            f"grid: a step of {axis.length(step)} is past the limit of {limits.GRID_SLOTS:,} "
            "slots; use a longer one"
        )
    _question_round_times(step, setting, axis)
    return step


def _question_round_times(step: mpq, setting: Setting, axis: Axis) -> None:
    """Say why the cuts will not fall on the times that a step suggests."""
    if axis.kind == "number" or axis.unit is None:
        return
    minutes = step * axis.unit
    if (60 / minutes).denominator == 1 and axis.local_minutes(setting.start) % minutes != 0:
        note(
            f"the grid's steps count from the {setting.shape}'s start, {axis.brief(setting.start)}"
        )
    if any((offset.minutes - axis.offsets[0].minutes) % minutes for offset in axis.offsets):
        note("the grid's steps are all equally long, so its clock times shift when the clocks do")


def _as_closed(
    given: object, setting: Setting, axis: Axis, unlisted: Sequence[Span]
) -> tuple[Span, ...]:
    spans: list[Span] = []
    for entry in entries_of(given):
        if not isinstance(entry, str) or entry.strip().lower() != UNLISTED:
            spans += readers.read_closed(entry, setting, axis)
        elif unlisted:
            spans += unlisted
        else:
            note(f"every stretch is listed, so {option('closed', UNLISTED)} closes nothing")
    closed = within(setting, spans)
    if closed == [setting.span]:
        raise InputError(f"the whole {setting.shape} is closed")
    meets_itself = len(closed) > 1 and (closed[0][0], closed[-1][1]) == setting.span
    if setting.is_pie and meets_itself:  # Then the last stretch wraps round, as a piece would.
        _, end = closed.pop(0)
        start, _ = closed.pop()
        closed.append((start, end + setting.length))
    return tuple(closed)


def without_closed(v: Valuation, setting: Setting) -> Valuation:
    """Return the valuation with the closed stretches made worthless."""
    cumulative = v.cumulative
    closed = within(setting, setting.constraints.closed)
    valued = [span for span in closed if cumulative.value(span)]
    if not valued:
        return v
    if v.tolerance:
        raise InputError("closing a part of a sloped density would spoil the bound on its error")
    if cumulative.bundle_value(valued) == 1:
        raise InputError("she values nothing outside the closed stretches")
    points = sorted({*v.breakpoints, *(x for span in valued for x in span)})
    densities = [cumulative.densities[cumulative.segment(x)] for x in points[:-1]]
    for start, end in valued:
        first = bisect_left(points, start)
        past = bisect_left(points, end)
        densities[first:past] = [ZERO] * (past - first)
    return Valuation(points, densities).annotated(v.axis, None)
