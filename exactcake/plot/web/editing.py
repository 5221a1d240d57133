"""What a drag or a key does to the widget's instance or plan.

The pointer's place is a float, and is rounded to a round position or height. From there on all is
exact.
"""

from dataclasses import dataclass, replace
from typing import Self

from gmpy2 import mpq

from exactcake.model.geometry import Piece
from exactcake.model.instance import Instance
from exactcake.model.rational import ONE, ZERO
from exactcake.model.setting import ROWS
from exactcake.model.valuation import Valuation
from exactcake.plot.style import round_step

MOST_SEGMENTS = 200
"""A density with more segments than this cannot be dragged."""

# A density can rise a quarter above its first peak, in steps of a twentieth of that peak.
_HEADROOM = mpq(5, 4)
_HEIGHT_STEP = mpq(1, 25)
_MOST_CUT_STEPS = 200


@dataclass(frozen=True)
class Sketch:
    """What the user has made so far. With a `plan`, she has moved a cut, and that is judged.

    `source` has the edited densities, on the first shape; so a cake that becomes a whole day's pie
    can become that cake again. An agent's row is as high as her density in `tops`.
    """

    source: Instance
    instance: Instance
    tops: tuple[mpq, ...]
    rule: str
    plan: tuple[Piece, ...] | None = None

    @classmethod
    def of(cls, instance: Instance, rule: str) -> Self:
        """Start from an instance."""
        tops = tuple(max(v.densities) * _HEADROOM for v in instance.given)
        return cls(instance, instance, tops, rule)

    def with_setting(self, separation: mpq, shape: str, rule: str) -> Self:
        """Let a rule divide again."""
        instance = self.source.replace(separation=separation, shape=shape)
        return replace(self, instance=instance, rule=rule, plan=None)

    def height(self, agent: int, segment: int) -> mpq:
        """Return the height of a segment's density, as a part of its row."""
        return self.source.given[agent].densities[segment] / self.tops[agent]

    def with_height(self, agent: int, segment: int, height: mpq, steps: int = 0) -> Self:
        """Give a segment the round height that is nearest to this one, raised by some `steps`."""
        rounded = _nearest_multiple(height, _HEIGHT_STEP) + steps * _HEIGHT_STEP
        old = self.source.given[agent]
        densities = list(old.densities)
        densities[segment] = min(max(rounded, ZERO), ONE) * self.tops[agent]
        new = Valuation(old.breakpoints, densities)
        new = new.annotated(old.axis, old.tolerance).listing(old.listed)
        edited = replace(self, source=self.source.with_valuation(agent, new))
        return edited.with_setting(self.instance.separation, self.instance.shape, self.rule)

    def with_cut(self, agent: int, side: int, position: mpq, steps: int = 0) -> Self:
        """Move the start (`side` 0) or the end (1) of a piece in the plan to a round position.

        That is the one nearest to `position`, or the next beyond it in the direction of `steps`.
        """
        assert self.plan is not None
        setting = self.instance.setting
        start, end = self.plan[agent]
        position = setting.turned(position)
        marks = self._marks_around(position)
        if steps:
            marks = [mark for mark in marks if (mark - position) * steps > 0]
        x = min(marks, key=lambda mark: abs(mark - position), default=position)
        if setting.is_pie:  # Of the point's laps, take the one that is nearest to the cut.
            x += _nearest_multiple(self.plan[agent][side] - x, setting.length)
        if side == 0:
            earliest = end - setting.length if setting.is_pie else setting.start
            start = min(max(x, earliest), end)
        else:
            latest = start + setting.length if setting.is_pie else setting.end
            end = max(min(x, latest), start)
        plan = list(self.plan)
        plan[agent] = setting.place(Piece(start, end))
        return replace(self, plan=tuple(plan))

    def _marks_around(self, position: mpq) -> list[mpq]:
        """List round positions, among which are the nearest on each side of this one."""
        setting = self.instance.setting
        grid = setting.constraints.grid
        if grid == ROWS:
            laps = (-1, 0, 1) if setting.is_pie else (0,)
            return [x + lap * setting.length for x in self.instance.row_ends for lap in laps]
        step = round_step(self.instance.axis, setting.length, _MOST_CUT_STEPS)
        if isinstance(grid, mpq):
            step = grid
        nearest = setting.start + _nearest_multiple(position - setting.start, step)
        return [nearest - step, nearest, nearest + step]


def _nearest_multiple(number: mpq, step: mpq) -> mpq:
    return (number / step + ONE / 2) // 1 * step
