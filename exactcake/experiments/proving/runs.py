"""One path: the protocol runs on a sample twice, with unknown numbers and with plain ones.

The two runs must carry out the same instructions, and come to the same pieces. So code that tells
an unknown from a rational, as by catching an error that only the unknown causes, is found out.
A user's code runs a third time, to see whether it uses the order of a set.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.api.protocol_calls import Caller, ShareOracle, bundles_returned, oracles_for
from exactcake.checker.checks.fairness import OwnProperty
from exactcake.display.notation import whole_fractions
from exactcake.experiments.proving.environment import Environment
from exactcake.experiments.proving.linear import NOT_NEGATIVE, Linear
from exactcake.experiments.proving.oracles import UnknownOracle
from exactcake.experiments.proving.paths import PathTooLong, ProtocolPath, UndecidedError
from exactcake.experiments.proving.properties import UnknownPlan, has_property
from exactcake.experiments.proving.samples import SEPARATION, Sample, SampleOracle, Theorem
from exactcake.experiments.proving.set_order import SetWatch
from exactcake.experiments.proving.sources import bare_function
from exactcake.experiments.proving.tracing import TracedRun, place_of_error, run_traced
from exactcake.experiments.proving.unknowns import number, value_of
from exactcake.model import limits
from exactcake.model.geometry import Partition, Piece
from exactcake.model.instance import Instance
from exactcake.model.progress import Status

_DIFFERS = "behaves differently from run to run, or treats an unknown number unlike a rational"
_WATCHED_LENGTH = 20  # Watching the sets makes a run longer, by less than this factor.


class Returned(NamedTuple):
    """Each agent's pieces, and the number of queries that it took to find them."""

    bundles: list[Partition]
    queries: int


@dataclass(frozen=True)
class FollowedPath:
    """A `path` to its end, with the `oracles` that answered on it.

    If it `fails`, the protocol raises an error there, or a required property does not hold.
    The `pieces` are those of all the agents.
    """

    path: ProtocolPath
    oracles: list[UnknownOracle]
    queries: int
    fails: bool
    pieces: Sequence[Piece] = ()


class ProtocolRunner:
    """Runs the protocol of a `theorem`. `status` says how far the whole search has come."""

    def __init__(self, theorem: Theorem, status: Status) -> None:
        self.theorem = theorem
        function = bare_function(theorem.protocol)
        self._caller = Caller(function)
        self._status = status
        self.environment = Environment(function)
        own = [name.function for name in theorem.required if isinstance(name, OwnProperty)]
        self._of_properties = [Environment(bare_function(judge)) for judge in own]
        self._sets = SetWatch(function, self.environment.functions)

    def plain_run(self, sample: Sample, most: int) -> TracedRun[Returned]:
        """Run the protocol as `run_protocol` does, for at `most` so many instructions."""
        oracles = [SampleOracle(sample, i) for i in range(self.theorem.agents)]
        return self._run(sample.instance, oracles, sample.instance.separation, most)

    def _run(
        self, instance: Instance, oracles: Sequence[ShareOracle], s: mpq, most: int
    ) -> TracedRun[Returned]:
        def call() -> Returned:
            counted = oracles_for(instance, oracles)
            bundles = bundles_returned(self._caller.run(counted, s, instance.shape), instance)
            return Returned(bundles, sum(oracle.count for oracle in counted))

        return run_traced(call, self._status, most)

    def follow(self, sample: Sample) -> FollowedPath:
        """Follow the sample's path. Raise `UndecidedError` if that cannot be done exactly."""
        instance = sample.instance
        path = ProtocolPath()
        setting = instance.setting
        if self.theorem.separation is None:  # It may be anything at which the pieces fit.
            s = Linear.variable(SEPARATION)
            path.assume(s, NOT_NEGATIVE)
            separators = setting.separators(self.theorem.agents)
            path.assume(Linear(1).minus(s.times(separators)), NOT_NEGATIVE)
            setting = setting._replace(separation=number(path, s, instance.separation))
        oracles = [
            UnknownOracle(path, setting, i, SampleOracle(sample, i))
            for i in range(self.theorem.agents)
        ]
        run = self._run(instance, oracles, setting.separation, limits.PATH_INSTRUCTIONS)
        self._require_regular(run, path)
        plain = self.plain_run(sample, limits.PATH_INSTRUCTIONS)
        self._require_regular(plain, path)
        if plain.error is not None and run.error is not None:
            # The wording of an error may well be an obstacle, but the error is real all the same.
            return FollowedPath(path, oracles, 0, fails=True)
        if path.obstacle is not None:
            raise UndecidedError(path.obstacle)
        if self.environment.functions:
            self._require_no_set_order(sample, plain)
        bundles, queries = _agreed(run, plain)
        try:
            plan = UnknownPlan(instance.names, setting, oracles, bundles, path)
            with whole_fractions():  # A witness cannot round an unknown number to a decimal.
                holds = all(has_property(plan, name) for name in self.theorem.required)
        except PathTooLong:
            raise UndecidedError(f"the pieces are too many to judge: {path.obstacle}") from None
        assert path.obstacle is None or not holds  # Only the wording of a witness is an obstacle.
        pieces = [piece for bundle in plan.bundles for piece in bundle]
        return FollowedPath(path, oracles, queries, fails=not holds, pieces=pieces)

    def _require_no_set_order(self, sample: Sample, plain: TracedRun[Returned]) -> None:
        """With its sets watched, the `plain` run uses the order of none, and ends as it did."""
        with self._sets.watching():
            watched = self.plain_run(sample, _WATCHED_LENGTH * len(plain.instructions))
        if self._sets.doubt is not None:
            raise UndecidedError(self._sets.doubt)
        if watched.returned != plain.returned:
            doubt = self.environment.doubt()
            raise UndecidedError(doubt or f"{self.environment.place} {_DIFFERS}")

    def _require_regular(self, run: TracedRun[Returned], path: ProtocolPath) -> None:
        """The run has ended by itself, and has left nothing behind for the next."""
        if path.is_too_long:
            raise UndecidedError(path.obstacle)
        if run.is_endless:
            limit = f"{limits.PATH_INSTRUCTIONS:,} instructions"
            endless = f"may loop for ever: one run is past the limit of {limit}"
            raise UndecidedError(path.obstacle or f"{run.instructions[-1].place} {endless}")
        for environment in (self.environment, *self._of_properties):
            if change := environment.change():
                raise UndecidedError(path.obstacle or change)


def _agreed(run: TracedRun[Returned], plain: TracedRun[Returned]) -> Returned:
    """Return what the run with unknowns returned, if the plain run went just the same way."""
    if run.error is not None:
        problem = f"{type(run.error).__name__}: {run.error}"
        hint = "; an unknown number is exact already" if "mpq()" in problem else ""
        raise UndecidedError(f"{place_of_error(run.error)} {_DIFFERS} ({problem}){hint}")
    assert run.returned is not None
    bundles, queries = run.returned
    on_sample = [tuple(Piece(*map(value_of, piece)) for piece in bundle) for bundle in bundles]
    is_alike = run.instructions == plain.instructions and plain.returned == (on_sample, queries)
    if not (is_alike and run.is_traced and plain.is_traced):
        pairs = zip(run.instructions, plain.instructions)
        common = [one for one, _ in takewhile(lambda pair: pair[0] == pair[1], pairs)]
        raise UndecidedError(f"{common[-1].place if common else 'the protocol'} {_DIFFERS}")
    return run.returned
