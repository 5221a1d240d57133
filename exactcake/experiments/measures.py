"""What a hunt minimises: an exact number for an instance, or None where there is none."""

import numbers
from collections.abc import Callable
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactcake.api.allocate import allocate
from exactcake.api.best_ratio import best_ratio
from exactcake.experiments.functions import UserFunction, names_a_function
from exactcake.model.errors import InputError, TimeLimitError, UsageError, quoted
from exactcake.model.instance import Instance
from exactcake.model.progress import unheard
from exactcake.model.rational import ZERO, rational
from exactcake.model.setting import Shape


class Measure(NamedTuple):
    """A named function of an instance, for a hunt to minimise.

    It may be for one `shape` only, and may be known never to go below a `floor`.
    """

    name: str
    function: Callable[[Instance], Any]
    shape: Shape | None = None
    floor: mpq | None = None

    def of(self, instance: Instance) -> mpq | None:
        """Measure an instance. One that is refused, as when the pieces do not fit, gives None."""
        try:
            with unheard():
                value = self.function(instance)
        except UsageError:
            raise
        except (InputError, TimeLimitError):
            return None
        if value is None:
            return None
        if isinstance(value, bool) or not isinstance(value, numbers.Rational):
            raise UsageError(
                f"{self.name} must return an exact number, such as a Fraction, or None; "
                f"got {type(value).__name__}"
            )
        return rational(value)


def _pie_ratio(instance: Instance) -> mpq | None:
    return best_ratio(instance).ratio


def _two_piece_ratio(instance: Instance) -> mpq | None:
    return best_ratio(instance, pieces=2).ratio


def _price_of_mms(instance: Instance) -> mpq | None:
    """Divide the best MMS-fair sum of values by the best sum of all."""
    fair = allocate(instance, "utilitarian")
    if not fair.unconstrained:
        return None
    return mpq(fair.objective / fair.unconstrained)


MEASURES = {
    measure.name: measure
    for measure in (
        Measure("pie-ratio", _pie_ratio, "pie", ZERO),
        Measure("two-piece-ratio", _two_piece_ratio, "cake", mpq(1, 2)),
        Measure("price-of-mms", _price_of_mms),
    )
}


def as_measure(measure: str | Callable[[Instance], Any]) -> Measure:
    """Read a measure, given as a built-in one's name, ``FILE.py:FUNCTION``, or a function."""
    if isinstance(measure, str) and names_a_function(measure):
        measure = UserFunction(measure)
    if callable(measure):
        return Measure(getattr(measure, "__name__", "measure"), measure)
    if not isinstance(measure, str) or measure not in MEASURES:
        known = ", ".join(MEASURES)
        raise InputError(
            f"there is no measure {quoted(measure)}; give FILE.py:FUNCTION, or one of {known}"
        )
    return MEASURES[measure]
