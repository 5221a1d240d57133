"""The separations at which a slider stops, and the checked division at each."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactcake.api.allocate import allocate
from exactcake.api.maximin_share import maximin_shares
from exactcake.display.notation import decimal
from exactcake.model import limits
from exactcake.model.axis import Axis, as_length
from exactcake.model.errors import InputError, NoRoomError, collecting_notes, holding_notes
from exactcake.model.instance import Instance
from exactcake.model.progress import ticking
from exactcake.model.rational import count
from exactcake.plot.style import require_drawable, round_step
from exactcake.results.allocation import Allocation
from exactcake.results.shares import Shares
from exactcake.solvers.fitting import require_fit

USUAL_STOPS = 50


class SliderStop(NamedTuple):
    """The division at one `separation`. Where there is no `allocation`, the `refusal` says why.

    The `shares` are those that can be guaranteed on its shape, if so many pieces fit. The
    `instance` has this separation wherever there is an allocation; elsewhere its pins may clash.
    """

    separation: mpq
    instance: Instance
    allocation: Allocation | None
    refusal: str
    shares: Shares | None


def separations_for(
    instance: Instance, up_to: object = None, most: object = USUAL_STOPS
) -> list[mpq]:
    """Return round separations from 0 on, with the instance's own among them.

    They go `up_to` a length in at `most` so many steps, by default for as long as the shares and
    the allowed pieces fit.
    """
    require_drawable(*instance.span)
    setting = instance.setting
    largest = setting.length / max(setting.separators(guaranteed_parts(instance)), 1)
    if up_to is not None:
        # Positions that print as plain numbers may still have been read in some unit.
        axis = instance.axis if instance.axis.unit else instance.valuations[0].axis
        largest = min(largest, as_length(up_to, axis, "up to"))
    if largest < setting.length / 10**12:
        raise InputError("up to: the largest separation is too small for a slider")
    steps = count(most, "stops", limits.PAGE_SEPARATIONS)
    stops = _round_separations(instance.axis, largest, steps, with_last=up_to is not None)
    fitting = _count_fitting(instance, stops)
    if fitting < len(stops):
        # The shorter range may have room for finer steps.
        stops = _round_separations(instance.axis, stops[max(fitting, 1)], steps, with_last=True)
        # A slider needs two stops, even if the second can only say why nothing fits.
        stops = stops[: max(_count_fitting(instance, stops), 2)]
    return sorted({instance.separation, *stops})


def _round_separations(axis: Axis, largest: mpq, most: int, with_last: bool) -> list[mpq]:
    step = round_step(axis, largest, most)
    steps = {j * step for j in range(int(largest // step) + 1)}
    last = {largest} if with_last or len(steps) == 1 else set()
    return sorted(steps | last)


def _count_fitting(instance: Instance, separations: Sequence[mpq]) -> int:
    """Count the rising separations at which everyone can have an allowed piece."""

    def is_too_wide(separation: mpq) -> bool:
        try:
            moved = instance.replace(separation=separation)
        except InputError:  # The pins are too near each other.
            return True
        try:
            require_fit(moved)
        except NoRoomError:
            return True
        return False

    with collecting_notes():  # They were given when the instance was made.
        return bisect_left(separations, True, key=is_too_wide)


def divide_at(
    separations: Sequence[mpq], instance: Instance, rule: str, options: Mapping[str, Any]
) -> list[SliderStop]:
    """Run the rule at each separation. If it runs at none, raise its first error."""
    stops = []
    errors = []
    with holding_notes():
        for separation in ticking(separations, "separations"):
            try:
                moved = instance.replace(separation=separation)
                allocation = allocate(moved, rule, **options)
            except InputError as error:
                errors.append(error)
                stops.append(SliderStop(separation, instance, None, str(error), None))
            else:
                stops.append(
                    SliderStop(separation, moved, allocation, "", guaranteed_shares(moved))
                )
        if len(errors) == len(stops):
            raise errors[0]
    return stops


def guaranteed_parts(instance: Instance) -> int:
    """Return the k of the 1-out-of-k share that all the agents can have at once."""
    return instance.setting.guaranteed_share(len(instance.names)).parts


def guaranteed_shares(instance: Instance) -> Shares | None:
    """Return the shares that all can have at once, or None if that many pieces do not fit."""
    try:
        return maximin_shares(instance, guaranteed_parts(instance))
    except NoRoomError:
        return None


def separation_label(separation: mpq, axis: Axis) -> str:
    """Write a separation as a slider or a chart shows it."""
    return decimal(separation) if axis.kind == "number" else axis.length(separation)
