"""Line charts: the share against the separation, and the error against the queries."""

import math
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.display.notation import decimal
from exactcake.display.units import shows_own_units
from exactcake.model.axis import PLAIN, Axis
from exactcake.model.rational import ONE, ZERO
from exactcake.plot.style import colour, round_positions
from exactcake.plot.web.markup import StagePoint, layer, legend, line, stage, words
from exactcake.plot.web.stops import separation_label
from exactcake.results.comparison import Trial

Points: TypeAlias = Sequence[tuple[float, float]]

_DASHES = ("none", "8 4", "2 3", "10 3 2 3")
_PIXELS = 300
# The lines keep within these fractions of the stage.
_LEFT, _RIGHT, _TOP, _BOTTOM = 0.08, 0.98, 0.12, 0.82


class Scale(NamedTuple):
    """One direction of a chart, from `low` to `high`. The `ticks` have their labels."""

    name: str
    low: float
    high: float
    ticks: Mapping[float, str]

    def fraction(self, value: float) -> float:
        """Say how far along the scale a value lies."""
        return (value - self.low) / (self.high - self.low)


class LineChart(NamedTuple):
    """Named `lines` on two scales."""

    across: Scale
    up: Scale
    lines: Mapping[str, Points]

    def whole(self, more_layers: str = "") -> str:
        """Write the chart and its legend. Each line has its own colour, dashes and number."""
        shapes, labels = self._scales()
        entries = []
        for i, (name, points) in enumerate(self.lines.items()):
            dashes = _DASHES[i % len(_DASHES)]
            spots = [self._spot(x, y) for x, y in points]
            shapes.append(line(spots, colour(i), 2, dashes))
            if len(spots) > 1:
                labels.append(words(str(i + 1), self._spot_for_number(i, points), "number"))
            style = f'stroke="{colour(i)}" stroke-width="2" stroke-dasharray="{dashes}"'
            entries.append((f'<path d="M0 7H28" {style}/>', f"{i + 1} {name}"))
        description = f"A chart of the {self.up.name} against the {self.across.name}"
        return stage(layer(shapes, labels) + more_layers, _PIXELS, description) + legend(entries)

    def marker(self, x: float) -> str:
        """Write a layer with an upright line at `x`."""
        return layer([line([self._spot(x, self.up.low), self._spot(x, self.up.high)], "black")])

    def _spot(self, x: float, y: float) -> StagePoint:
        return StagePoint(
            _LEFT + (_RIGHT - _LEFT) * self.across.fraction(x),
            _BOTTOM - (_BOTTOM - _TOP) * self.up.fraction(y),
        )

    def _spot_for_number(self, i: int, points: Points) -> StagePoint:
        """Put each line's number at another distance along it, so that equal lines show both."""
        first, last = points[0][0], points[-1][0]
        x = first + (last - first) * (i + 1) / (len(self.lines) + 2)
        for (x0, y0), (x1, y1) in zip(points, points[1:]):
            if x0 <= x < x1:
                return self._spot(x, y0 + (y1 - y0) * (x - x0) / (x1 - x0))
        return self._spot(*points[0])

    def _scales(self) -> tuple[list[str], list[str]]:
        across, up, _ = self
        shapes = []
        labels = [
            words(up.name, StagePoint(0, 0.08), "name"),
            words(across.name, StagePoint(0.5, 0.96), "tick"),
        ]
        for y, text in up.ticks.items():
            left = self._spot(across.low, y)
            shapes.append(line([left, self._spot(across.high, y)], "#DDDDDD"))
            labels.append(words(text, left, "level"))
        for x, text in across.ticks.items():
            labels.append(words(text, self._spot(x, up.low)._replace(y=_BOTTOM + 0.05), "tick"))
        return shapes, labels


def share_chart(
    curves: Mapping[str, Sequence[tuple[mpq, mpq]]], parts: int, axis: Axis
) -> LineChart:
    """Chart each agent's 1-out-of-`parts` share, given as pairs of a separation and a share."""
    pairs = [pair for curve in curves.values() for pair in curve]
    widest = max((s for s, _ in pairs), default=ZERO) or ONE
    highest = max((share for _, share in pairs), default=ZERO) or ONE
    gaps = {float(s): separation_label(s, axis) for s in round_positions(axis, ZERO, widest, 6)}
    lines = {name: [(float(s), float(c)) for s, c in curve] for name, curve in curves.items()}
    units = ", in own units" if shows_own_units() else ""
    up = _plain_scale(f"1-out-of-{parts} maximin share{units}", highest)
    return LineChart(Scale("separation", 0, float(widest), gaps), up, lines)


def error_chart(series: Mapping[str, Sequence[Trial]], epsilons: Sequence[mpq]) -> LineChart:
    """Chart each agent's error by its logarithm, and the paper's bound for each epsilon."""
    lines = {}
    for name, own in series.items():  # An error of 0 has no logarithm, and is left out.
        lines[name] = [(float(each.queries or 0), _log10(each.error)) for each in own if each.error]
    trials = next(iter(series.values()))  # The bounds are the same for every agent.
    bounds = [(float(trial.bound or 0), _log10(e)) for trial, e in zip(trials, epsilons)]
    lines[f"the paper's bound (result {trials[0].id})"] = bounds
    queries, logarithms = zip(*chain.from_iterable(lines.values()))
    across = _plain_scale("queries", mpq(max(queries)) or ONE)
    low = math.floor(min(logarithms))
    high = math.floor(max(logarithms)) + 1
    powers = {float(k): f"1e{k}" for k in range(low, high + 1, 1 + (high - low) // 6)}
    up = Scale("exact share less the estimate (whole = 1)", low, high, powers)
    return LineChart(across, up, lines)


def _plain_scale(name: str, high: mpq) -> Scale:
    ticks = {float(x): decimal(x) for x in round_positions(PLAIN, ZERO, high, 6)}
    return Scale(name, 0, float(high), ticks)


def _log10(number: mpq) -> float:
    """This works also for a number that is too small for a float."""
    return math.log10(int(number.numerator)) - math.log10(int(number.denominator))
