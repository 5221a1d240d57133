"""What is to be proved, and the samples on which the protocol runs."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactcake.api.protocol_calls import InstanceOracle
from exactcake.experiments.proving.linear import Values
from exactcake.experiments.proving.paths import GivenShare, KnownPoint, PathStep
from exactcake.model.instance import Instance
from exactcake.model.rational import ONE, ZERO
from exactcake.model.setting import Shape
from exactcake.queries.adversaries.base import through

SEPARATION = "s"  # This is the name of its variable.


@dataclass(frozen=True)
class Theorem:
    """The `protocol` has the `required` properties. A `separation` of None stands for all."""

    protocol: Callable[..., Any]
    agents: int
    required: tuple[str, ...]
    separation: mpq | None
    shape: Shape


class Sample(NamedTuple):
    """An instance on [0, 1], with the `shares` that a solution has fixed, by agent and parts."""

    instance: Instance
    shares: dict[tuple[int, int], mpq]


class SampleOracle(InstanceOracle):
    """An agent of a sample. Where the sample states a share, she gives that."""

    def __init__(self, sample: Sample, agent: int) -> None:
        super().__init__(sample.instance, agent)
        self._stated = {parts: share for (i, parts), share in sample.shares.items() if i == agent}

    def share(self, parts: int) -> mpq:
        """Return the 1-out-of-`parts` share."""
        return self._stated[parts] if parts in self._stated else super().share(parts)


def first_sample(theorem: Theorem) -> Sample:
    """Return a sample to start from: all agents are uniform."""
    return sample_from(theorem, (), {SEPARATION: ONE / (4 * theorem.agents)})


def sample_from(theorem: Theorem, steps: Iterable[PathStep], values: Values) -> Sample:
    """Join each agent's known points by straight lines, with these values for the variables."""
    levels = [{ZERO: ZERO, ONE: ONE} for _ in range(theorem.agents)]
    shares = {}
    for step in steps:
        if isinstance(step, KnownPoint):
            levels[step.agent][step.position.at(values)] = step.level.at(values)
        elif isinstance(step, GivenShare):
            shares[step.agent, step.parts] = step.value.at(values)
    s = values.get(SEPARATION, ZERO) if theorem.separation is None else theorem.separation
    return Sample(Instance(list(map(through, levels)), s, theorem.shape), shares)
