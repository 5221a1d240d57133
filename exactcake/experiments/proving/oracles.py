"""An agent of whom nothing is known but that her valuation is additive.

She is a rising function from positions to levels, which is known at finitely many points. Eval is
a difference of two levels, and Cut makes a new point. Straight lines through the points of any
solution are a valuation that gives the same answers, so nothing is lost.
"""

from itertools import pairwise

from gmpy2 import mpq

from exactcake.api.protocol_calls import ShareOracle
from exactcake.experiments.proving.linear import NIL, NOT_NEGATIVE, Linear, SignCondition
from exactcake.experiments.proving.paths import (
    Assumption,
    GivenShare,
    KnownPoint,
    ProtocolPath,
    cake_ends,
)
from exactcake.experiments.proving.unknowns import form_of, number, value_of
from exactcake.model.rational import ONE, ZERO
from exactcake.model.setting import Setting

_START = Linear(0)
_WHOLE = Linear(1)


class UnknownOracle:
    """Answers with unknown numbers. Their values are the answers of `on_sample`."""

    def __init__(
        self, path: ProtocolPath, setting: Setting, agent: int, on_sample: ShareOracle
    ) -> None:
        self._path = path
        self._setting = setting
        self._agent = agent
        self._on_sample = on_sample
        self._levels = {point.position: point.level for point in cake_ends(agent)}
        self._shares: dict[int, Linear] = {}
        self._cuts: dict[tuple[Linear, Linear], Linear] = {}
        self.separation = form_of(setting.separation)

    def eval(self, x: mpq, y: mpq) -> mpq:
        """Return the value of [x, y]."""
        self._expect(x <= y and self._is_on_cake(x) and self._is_on_cake(y))
        value = self._on_sample.eval(value_of(x), value_of(y))
        low = self._level(form_of(x))
        worth = self._level(form_of(y)).minus(low)
        self._path.assume(worth, NOT_NEGATIVE)
        return number(self._path, worth, value)

    def cut(self, x: mpq, value: mpq) -> mpq | None:
        """Return the leftmost y for which [x, y] is worth `value`, or None."""
        self._expect(self._is_on_cake(x) and value >= 0)
        y = self._on_sample.cut(value_of(x), value_of(value))
        if value > self.eval(x, ONE):
            return None
        assert y is not None
        start = form_of(x)
        query = start, form_of(value)
        if query not in self._cuts:
            position = self._path.variable("x")
            level = self._level(start).plus(form_of(value))
            self._levels[position] = level
            self._path.add(KnownPoint(self._agent, position, level, cut_from=start))
            self._assume_in_order(_START, position, _WHOLE)
            self._assume_in_order(start, position)
            self._cuts[query] = position
        return number(self._path, self._cuts[query], y)

    def _expect(self, is_sensible: bool) -> None:
        """A query that makes no sense raises an error, whose wording tells of the sample."""
        if not is_sensible:
            self._path.obstruct("asks an impossible query, and catches the error")

    def _is_on_cake(self, x: mpq) -> bool:
        return form_of(x) in self._levels or 0 <= x <= 1

    def share(self, parts: int) -> mpq:
        """Return the 1-out-of-`parts` share.

        On a cake, some exactly separated partition has parts of equal value (Theorem 5.5), and
        that value is the share (Lemma 5.6). So this says all that there is to say. On a pie, the
        share is that value for the best opening. All that is said here is that it is the value
        for some opening, so a solution may understate it.
        """
        if not self._setting.fits(parts):
            return ZERO
        if parts not in self._shares:
            share = self._path.variable("share")
            opening = self._path.variable("x") if self._setting.is_pie else _START
            self._assume_in_order(_START, opening, _WHOLE)
            self._assume_equal_parts(opening, parts, share)
            for other_parts, other in self._shares.items():  # Shares fall as the parts grow.
                self._assume_in_order(*((share, other) if parts > other_parts else (other, share)))
            self._shares[parts] = share
            self._path.add(GivenShare(self._agent, parts, share))
        return number(self._path, self._shares[parts], self._on_sample.share(parts))

    def assume_no_better_opening(self, opening: Linear, parts: int) -> None:
        """Say more of a pie's share: it is at least that of the cake which starts at `opening`."""
        cake_share = self._path.variable("share")
        self._assume_equal_parts(opening, parts, cake_share)
        self._assume_in_order(cake_share, self._shares[parts])

    def _assume_equal_parts(self, opening: Linear, parts: int, value: Linear) -> None:
        """Assume that exactly separated parts, from `opening` on, are each worth `value`."""
        last_end = opening.plus(form_of(self._setting.cut_open().length))
        ends = [*(self._path.variable("x") for _ in range(parts - 1)), last_end]
        self._path.assume(value, NOT_NEGATIVE)
        start = opening
        for end in ends:
            self._assume_in_order(start, end)
            low = self._lap_level(start)
            self._path.assume(self._lap_level(end).minus(low).minus(value), NIL)
            start = end.plus(self.separation)

    def _assume_in_order(self, *forms: Linear) -> None:
        for low, high in pairwise(forms):
            self._path.assume(high.minus(low), NOT_NEGATIVE)

    def _level(self, position: Linear) -> Linear:
        """Return the level of a position on [0, 1], and make it a known point if it is new."""
        if position not in self._levels:
            self._levels[position] = self._path.variable(f"F{self._agent + 1}_")
            self._path.add(KnownPoint(self._agent, position, self._levels[position]))
        return self._levels[position]

    def _lap_level(self, position: Linear) -> Linear:
        """Return the level of a position that may lie on a pie's second lap."""
        if not self._setting.is_pie or position in self._levels:
            return self._level(position)
        laps = self._path.variable("lap")
        self._path.add(
            Assumption((SignCondition(laps, NIL), SignCondition(laps.minus(_WHOLE), NIL)))
        )
        turned = position.minus(laps)
        self._assume_in_order(_START, turned, _WHOLE)
        return self._level(turned).plus(laps)
