"""Put a valuation on a longer cake, or round a whole day or week."""

from gmpy2 import mpq

from exactcake.model.geometry import Span
from exactcake.model.rational import ZERO
from exactcake.model.valuation import Valuation


def padded(v: Valuation, span: Span) -> Valuation:
    """The valuation on a cake that contains its own. What is added is worthless."""
    if v.span == span:
        return v
    (start, end), points, densities = span, list(v.breakpoints), list(v.densities)
    if start < points[0]:
        points, densities = [start, *points], [ZERO, *densities]
    if end > points[-1]:
        points, densities = [*points, end], [*densities, ZERO]
    return Valuation(points, densities).annotated(v.axis, v.tolerance)


def round_the_period(v: Valuation, period: mpq) -> Valuation:
    """The valuation on a pie that is the whole day or week, if it is shorter than that."""
    start, end = v.span
    if not 0 <= start < period or v.length >= period:
        return v
    if end <= period:
        return padded(v, (ZERO, period))
    # What lies past the period's end goes to its start.
    j = v.cumulative.segment(period)
    late = [x - period for x in v.breakpoints[j + 1 :]]
    early = [x for x in v.breakpoints if x < period]
    densities = [*v.densities[j:], ZERO, *v.densities[: len(early)]]
    return Valuation([ZERO, *late, *early, period], densities).annotated(v.axis, v.tolerance)
