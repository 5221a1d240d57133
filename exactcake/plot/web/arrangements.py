"""Where things lie on the stage: in a row for each agent of a cake, or in a ring of a pie.

A point of track i has a position on the cake and a *height*, which is 0 on the track's baseline
and 1 at its top.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

from exactcake.model.setting import Setting
from exactcake.plot.web.markup import StagePoint

# These are in pixels.
_ROW = 88
_PEAK = 46
_UNDER_ROW = 16
_TICKS = 40
# These are in fractions of the stage.
_HOLE = 0.12
_RIM = 0.42
# A ring's density takes this part of its width.
_RING_PEAK = 0.68
_CORNERS_IN_A_LAP = 120


@dataclass(frozen=True)
class Arrangement(ABC):
    """The places of so many `tracks` over a cake or pie that runs from `start` for `length`."""

    start: float
    length: float
    tracks: int

    @property
    @abstractmethod
    def pixels(self) -> float | None:
        """The height of the stage, or None if it is square."""

    @abstractmethod
    def spot(self, track: int, position: float, height: float) -> StagePoint:
        """Return the place of a point."""

    @abstractmethod
    def locate(self, track: int, spot: StagePoint) -> tuple[float, float]:
        """Return the position and the height that a place has in this track."""

    @abstractmethod
    def along(self, track: int, start: float, end: float, height: float) -> list[StagePoint]:
        """Return the line from `start` to `end` at one height."""

    @abstractmethod
    def tick(self, position: float) -> StagePoint:
        """Return the place of a position's label."""

    def band(
        self, track: int, start: float, end: float, low: float, high: float
    ) -> list[StagePoint]:
        """Return the outline of all that lies between two positions and two heights."""
        return self.along(track, start, end, low) + self.along(track, end, start, high)


class CakeRows(Arrangement):
    """Rows from the top down, with room for a name above each."""

    @property
    def pixels(self) -> float:
        return _ROW * self.tracks + _TICKS

    def spot(self, track: int, position: float, height: float) -> StagePoint:
        y = self._baseline(track) - _PEAK * height
        return StagePoint((position - self.start) / self.length, y / self.pixels)

    def locate(self, track: int, spot: StagePoint) -> tuple[float, float]:
        height = (self._baseline(track) - spot.y * self.pixels) / _PEAK
        return self.start + spot.x * self.length, height

    def along(self, track: int, start: float, end: float, height: float) -> list[StagePoint]:
        return [self.spot(track, start, height), self.spot(track, end, height)]

    def tick(self, position: float) -> StagePoint:
        return self.spot(self.tracks - 1, position, -0.75)

    def _baseline(self, track: int) -> float:
        return _ROW * (track + 1) - _UNDER_ROW


class PieRings(Arrangement):
    """Rings from the rim inwards. Positions run clockwise from the top."""

    @property
    def pixels(self) -> None:
        return None

    def spot(self, track: int, position: float, height: float) -> StagePoint:
        radius = self._baseline(track) + self._peak * height
        return self._polar(position, radius)

    def locate(self, track: int, spot: StagePoint) -> tuple[float, float]:
        east = spot.x - 0.5
        north = 0.5 - spot.y
        turn = math.atan2(east, north) / math.tau % 1
        height = (math.hypot(east, north) - self._baseline(track)) / self._peak
        return self.start + turn * self.length, height

    def along(self, track: int, start: float, end: float, height: float) -> list[StagePoint]:
        steps = 1 + int(_CORNERS_IN_A_LAP * abs(end - start) / self.length)
        positions = (start + (end - start) * j / steps for j in range(steps + 1))
        return [self.spot(track, position, height) for position in positions]

    def tick(self, position: float) -> StagePoint:
        return self._polar(position, _RIM + 0.055)

    @property
    def _peak(self) -> float:
        return _RING_PEAK * (_RIM - _HOLE) / self.tracks

    def _baseline(self, track: int) -> float:
        return _RIM - (_RIM - _HOLE) * track / self.tracks - self._peak

    def _polar(self, position: float, radius: float) -> StagePoint:
        angle = math.tau * (position - self.start) / self.length
        return StagePoint(0.5 + radius * math.sin(angle), 0.5 - radius * math.cos(angle))


def arrangement_for(setting: Setting, tracks: int) -> Arrangement:
    """Return rings for a pie, and rows for a cake."""
    kind = PieRings if setting.is_pie else CakeRows
    return kind(float(setting.start), float(setting.length), tracks)
