"""A path: what one run of a protocol has learnt of the valuations, step by step."""

from collections import Counter
from typing import NamedTuple, Self, TypeAlias

from gmpy2 import mpq

from exactcake.experiments.proving.linear import ANY_SIGN, Linear, SignCondition, Signs, sign_of
from exactcake.experiments.proving.tracing import current_place
from exactcake.model import limits

Way: TypeAlias = tuple[SignCondition, ...]


class Fork(NamedTuple):
    """A valuation meets all the conditions of just one of the `ways`. The path has `taken` one."""

    ways: tuple[Way, ...]
    taken: Way


class Assumption(NamedTuple):
    """One of these `options` is true, for every valuation that takes the path this far."""

    options: tuple[SignCondition, ...]


class KnownPoint(NamedTuple):
    """The cake left of `position` is worth `level` to the `agent`.

    If the point answers a Cut from `cut_from`, every point between those two has a lower level.
    """

    agent: int
    position: Linear
    level: Linear
    cut_from: Linear | None = None


class GivenShare(NamedTuple):
    """The `agent`'s 1-out-of-`parts` share is `value`. The steps before this one say so."""

    agent: int
    parts: int
    value: Linear


PathStep: TypeAlias = Fork | Assumption | KnownPoint | GivenShare
PathSteps: TypeAlias = tuple[PathStep, ...]


def cake_ends(agent: int) -> list[KnownPoint]:
    """Return the two points that are known before any query."""
    return [KnownPoint(agent, Linear(end), Linear(end)) for end in (0, 1)]


class UndecidedError(Exception):
    """The claim cannot be decided, for the reason given."""


class PathTooLong(BaseException):
    """This ends a run whose path is past a limit. ``except Exception`` does not catch it."""


class ProtocolPath:
    """The `steps` of one run, up to its first `obstacle`: something that cannot be followed."""

    def __init__(self) -> None:
        self.steps: list[PathStep] = []
        self.obstacle: str | None = None
        self.is_too_long = False
        self._signs: dict[Linear, Signs] = {}  # These are the signs that each form may still have.
        self._variables: Counter[str] = Counter()
        self._points: Counter[int] = Counter()
        self._comparisons = 0

    def __deepcopy__(self, memo: object) -> Self:
        """Whatever is copied, its forks must be noted on the one path that is explored."""
        return self

    def variable(self, stem: str) -> Linear:
        """Return a new variable, whose name is the `stem` and a number."""
        self._variables[stem] += 1
        return Linear.variable(f"{stem}{self._variables[stem]}")

    def decide(self, form: Linear, signs: Signs, value: mpq) -> bool:
        """Say whether a form, which has this `value` on the sample, has one of these signs."""
        self._comparisons += 1
        if self._comparisons > limits.PATH_COMPARISONS:
            self._cut_off(f"{limits.PATH_COMPARISONS:,} comparisons")
        holds = sign_of(value) in signs
        if form.terms:
            condition = SignCondition(form, signs).normalised()
            yes, no = (condition,), (condition.negated(),)
            self.fork((yes, no), yes if holds else no)
        return holds

    def fork(self, ways: tuple[Way, ...], taken: Way) -> None:
        """Note which way the sample takes, unless the path has settled that already."""
        news = [condition for condition in taken if self._is_news(condition)]
        if news:
            self.add(Fork(ways, taken))

    def assume(self, form: Linear, signs: Signs) -> None:
        """Note that a form has one of these signs, whatever the valuations are."""
        condition = SignCondition(form, signs).normalised()
        if self._is_news(condition):
            self.add(Assumption((condition,)))

    def _is_news(self, condition: SignCondition) -> bool:
        """Remember the condition, and say whether it rules out a sign that was still possible."""
        possible = self._signs.get(condition.form, ANY_SIGN)
        self._signs[condition.form] = possible & condition.signs
        return not possible <= condition.signs

    def add(self, step: PathStep) -> None:
        """Take a step. After an obstacle, steps are no longer true of all who come this way."""
        if isinstance(step, KnownPoint):
            self._points[step.agent] += 1
            if self._points[step.agent] > limits.PATH_POINTS:
                self._cut_off(f"{limits.PATH_POINTS:,} points of one valuation")
        if len(self.steps) == limits.PATH_STEPS:
            self._cut_off(f"{limits.PATH_STEPS:,} steps")
        if self.obstacle is None:
            self.steps.append(step)

    def obstruct(self, deed: str) -> None:
        """Note that the running line does what cannot be followed. `deed` ends the sentence."""
        if self.obstacle is None:
            self.obstacle = f"{current_place()} {deed}"

    def _cut_off(self, limit: str) -> None:
        self.obstruct(f"may loop for ever: one run is past the limit of {limit}")
        self.is_too_long = True
        raise PathTooLong
