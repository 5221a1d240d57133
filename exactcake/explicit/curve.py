"""A cake share as an exact piecewise linear function of the separation."""

from gmpy2 import mpq

from exactcake.explicit.chain import Chain
from exactcake.explicit.deadline import Deadline
from exactcake.explicit.maxmin import max_min
from exactcake.explicit.parametric import follow
from exactcake.model.notation import decimal
from exactcake.model.rational import ONE, ZERO
from exactcake.model.valuation import Valuation


def corners(v: Valuation, parts: int, deadline: Deadline) -> list[tuple[mpq, mpq]]:
    """The corners (s, share), from s = 0 to the largest s that fits.

    A slope is guessed from a nearby exact share. The two passes, run along that line, then
    prove it up to the first point at which either changes segment.
    """
    if parts == 1:
        return [(ZERO, ONE), (v.length, ONE)]
    largest = v.length / (parts - 1)
    s, share, slope, probe = ZERO, ONE / parts, None, largest
    points, pace = [(s, share)], 8

    def chain(separation: mpq) -> Chain:
        return Chain.of([v] * parts, separation, v.span)

    def proved_for(rate: mpq) -> mpq | None:
        weak = follow(chain(s), share, rate, ONE)
        if weak.room < 0:
            return None
        strict = follow(chain(s), share, rate, ONE, rightmost=True)
        if strict.room > 0:
            return None
        return min(h for h in (weak.horizon, strict.horizon, largest - s) if h is not None)

    def status() -> str:
        return f"curve: {len(points):,} corners, up to s = {decimal(s)} of {decimal(largest)}"

    while share > 0:
        deadline.tick(status)
        stretch = None if slope is None else proved_for(slope)
        if stretch is not None:
            points.pop()  # the line goes straight on, so that was no corner
        while slope is None or stretch is None:
            deadline.tick(status)
            step = min(probe, largest - s)
            slope = (max_min(chain(s + step)).value - share) / step
            stretch = proved_for(slope)
            # Closing in ever faster copes with corners that are very close together.
            probe, pace = (step / pace, 2 * pace) if stretch is None else (2 * step, 8)
        s, share = s + stretch, share + slope * stretch
        points.append((s, share))
    return points if s == largest else [*points, (largest, ZERO)]
