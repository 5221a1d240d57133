"""What a drag or a key does to the widget's instance or plan.

The pointer's place is a float, and is rounded to a round position or height. From there on all is
exact. The value from which an edit started counts as round, so one can always go back to it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Self

from gmpy2 import mpq

from exactcake.model.closed import within
from exactcake.model.geometry import Piece
from exactcake.model.instance import Instance
from exactcake.model.rational import ONE
from exactcake.model.setting import ROWS, Setting
from exactcake.model.valuation import Valuation
from exactcake.plot.style import round_step

MOST_SEGMENTS = 200
"""A density with more segments than this cannot be dragged."""

# A density can rise a quarter above its first peak, in steps of a twentieth of that peak.
_HEADROOM = mpq(5, 4)
_HEIGHTS = [mpq(j, 25) for j in range(26)]
_MOST_CUT_STEPS = 200


@dataclass(frozen=True)
class Sketch:
    """What the user has made so far. With a `plan`, she has moved a cut, and that is judged.

    `source` has the edited densities, on the first shape; so a cake that becomes a whole day's pie
    can become that cake again. An agent's row is as high as her density in `tops`. `first` is the
    instance before any edit, and `first_plan` the plan before any cut was moved.
    """

    first: Instance
    source: Instance
    instance: Instance
    tops: tuple[mpq, ...]
    rule: str
    plan: tuple[Piece, ...] | None = None
    first_plan: tuple[Piece, ...] = ()

    @classmethod
    def of(cls, instance: Instance, rule: str) -> Self:
        """Start from an instance."""
        tops = tuple(max(v.densities) * _HEADROOM for v in instance.given)
        return cls(instance, instance, instance, tops, rule)

    def with_setting(self, separation: mpq, shape: str, rule: str) -> Self:
        """Let a rule divide again."""
        instance = self.source.replace(separation=separation, shape=shape)
        return replace(self, instance=instance, rule=rule, plan=None, first_plan=())

    def open_segments(self) -> Iterator[tuple[int, int, mpq]]:
        """Yield the agent, number and length of each segment whose density can be dragged."""
        setting = self.source.setting
        closed = list(within(setting, setting.constraints.closed))
        for agent, v in enumerate(self.source.given):
            if len(v.densities) > MOST_SEGMENTS:
                continue
            for segment, (start, end) in enumerate(pairwise(v.breakpoints)):
                if not any(closes <= start and end <= opens for closes, opens in closed):
                    yield agent, segment, end - start

    def height(self, agent: int, segment: int) -> mpq:
        """Return the height of a segment's density, as a part of its row."""
        return self.source.given[agent].densities[segment] / self.tops[agent]

    def with_height(self, agent: int, segment: int, height: mpq, steps: int = 0) -> Self:
        """Give a segment the round height that is nearest to this one, or the next by `steps`."""
        top = self.tops[agent]
        first = self.first.given[agent].densities[segment] / top
        old = self.source.given[agent]
        densities = list(old.densities)
        densities[segment] = _nearest_mark([first, *_HEIGHTS], height, steps) * top
        new = Valuation(old.breakpoints, densities)
        new = new.annotated(old.axis, old.tolerance).listing(old.listed)
        edited = replace(self, source=self.source.with_valuation(agent, new))
        return edited.with_setting(self.instance.separation, self.instance.shape, self.rule)

    def with_cut(self, agent: int, side: int | None, position: mpq, steps: int = 0) -> Self:
        """Move the start (`side` 0) or the end (1) of a piece in the plan to a round position.

        That is the one nearest to `position`, or the next beyond it in the direction of `steps`.
        With no `side`, the piece is empty, and grows towards the position.
        """
        assert self.plan is not None
        setting = self.instance.setting
        start, end = self.plan[agent]
        position = setting.turned(position)
        first = self.first_plan[agent][side or 0]
        marks = [_nearest_lap(first, position, setting), *self._marks_around(position)]
        x = _nearest_lap(_nearest_mark(marks, position, steps), end if side else start, setting)
        if side is None:
            side = 0 if x < start else 1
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


def _nearest_mark(marks: list[mpq], number: mpq, steps: int) -> mpq:
    """Return the nearest mark. With `steps`, only those beyond the number on that side count."""
    if steps:
        marks = [mark for mark in marks if (mark - number) * steps > 0]
    return min(marks, key=lambda mark: abs(mark - number), default=number)


def _nearest_lap(x: mpq, target: mpq, setting: Setting) -> mpq:
    """On a pie, turn the point by whole laps until it is nearest to the target."""
    return x + _nearest_multiple(target - x, setting.length) if setting.is_pie else x


def _nearest_multiple(number: mpq, step: mpq) -> mpq:
    return (number / step + ONE / 2) // 1 * step
