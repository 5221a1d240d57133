"""What a hunt minimises: an exact number for an instance, or None where there is none."""

import numbers
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactcake.api.allocate import allocate
from exactcake.api.best_ratio import best_ratio
from exactcake.api.functions import loaded
from exactcake.io.json_fields import Json
from exactcake.model import limits
from exactcake.model.errors import InputError, LimitError, UsageError, quoted
from exactcake.model.instance import Instance
from exactcake.model.progress import unheard
from exactcake.model.rational import ONE, ZERO, count, rational, rationals
from exactcake.model.setting import Shape, as_share_kind
from exactcake.results.findings import PRICE_OF_MMS


class Measure(NamedTuple):
    """A named function of an instance, for a hunt to minimise.

    It may be for one `shape` only, and may be known never to go below a `floor`. One that is ours
    has `terms`, which with its name tell it from all others.
    """

    name: str
    function: Callable[[Instance], Any]
    shape: Shape | None = None
    floor: mpq | None = None
    terms: Json | None = None

    def of(self, instance: Instance) -> mpq | None:
        """Measure an instance. One that is refused, as when the pieces do not fit, gives None.

        One on which the measure reaches a limit raises that error.
        """
        try:
            with unheard():
                value = self.function(instance)
        except (UsageError, LimitError):
            raise
        except InputError:
            return None
        if value is None:
            return None
        if isinstance(value, bool) or not isinstance(value, numbers.Rational):
            raise UsageError(
                f"{self.name} must return an exact number, such as a Fraction, or None; "
                f"got {type(value).__name__}"
            )
        return rational(value)


def _price_of_mms(instance: Instance) -> mpq | None:
    """Divide the best MMS-fair sum of values by the best sum of all."""
    fair = allocate(instance, "utilitarian")
    if not fair.unconstrained:
        return None
    return mpq(fair.objective / fair.unconstrained)


def ratio_measure(agents: int, shape: Shape, pieces: object, entitlements: object) -> Measure:
    """Make the measure that `best_ratio` gives, for so many `pieces` and these `entitlements`."""
    weights = () if entitlements is None else rationals(entitlements, "entitlements")
    kind = as_share_kind(agents, 1, pieces, weights)
    count(agents * kind.pieces, "agents times pieces", limits.BUNDLE_PIECES)
    floor = ZERO
    if shape == "cake":  # docs/bundles.rst proves that so much can always be given.
        floor = min(weights, default=ONE) / max(weights, default=ONE) / min(kind.pieces, agents)
    terms = {"pieces": kind.pieces, "entitlements": list(map(str, weights))}
    return Measure(RATIO, partial(_ratio, kind.pieces, weights or None), None, floor, terms)


def _ratio(pieces: int, entitlements: tuple[mpq, ...] | None, instance: Instance) -> mpq | None:
    return best_ratio(instance, pieces, entitlements).ratio


RATIO = "ratio"
MEASURES = {
    measure.name: measure
    for measure in (
        Measure("pie-ratio", partial(_ratio, 1, None), "pie", ZERO, terms={}),
        Measure("two-piece-ratio", partial(_ratio, 2, None), "cake", mpq(1, 2), terms={}),
        Measure(PRICE_OF_MMS, _price_of_mms, terms={}),
    )
}


def as_measure(measure: str | Callable[[Instance], Any]) -> Measure:
    """Read a measure, given as a built-in one's name, ``FILE.py:FUNCTION``, or a function."""
    measure = loaded(measure)
    if callable(measure):
        return Measure(getattr(measure, "__name__", "measure"), measure)
    if not isinstance(measure, str) or measure not in MEASURES:
        known = ", ".join([RATIO, *MEASURES])
        raise InputError(
            f"there is no measure {quoted(measure)}; give FILE.py:FUNCTION, or one of {known}"
        )
    return MEASURES[measure]
