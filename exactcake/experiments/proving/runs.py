"""One path: the protocol runs on a sample twice, with unknown numbers and with plain ones.

The two runs must carry out the same instructions, and come to the same pieces. So code that tells
an unknown from a rational, as by catching an error that only the unknown causes, is found out.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.api.protocol_calls import Caller, Respondent, bundles_returned, oracles_for
from exactcake.experiments.functions import UserFunction
from exactcake.experiments.proving.linear import NOT_NEGATIVE, Linear
from exactcake.experiments.proving.paths import PathTooLong, ProtocolPath
from exactcake.experiments.proving.properties import UnknownPlan, has_property
from exactcake.experiments.proving.respondents import UnknownRespondent
from exactcake.experiments.proving.samples import SEPARATION, Sample, SampleRespondent, Theorem
from exactcake.experiments.proving.surroundings import Surroundings
from exactcake.experiments.proving.unknowns import number, value_of
from exactcake.experiments.proving.watching import Watched, place_of_error, watched
from exactcake.model import limits
from exactcake.model.geometry import Partition, Piece
from exactcake.model.instance import Instance
from exactcake.model.progress import Status
from exactcake.model.setting import Setting

_DIFFERS = "behaves differently from run to run, or treats an unknown number unlike a rational"


class UndecidedError(Exception):
    """The protocol cannot be decided, for the reason given."""


class Returned(NamedTuple):
    """Each agent's pieces, and the number of queries that it took to find them."""

    bundles: list[Partition]
    queries: int


@dataclass(frozen=True)
class Walked:
    """A `path` to its end, with the `respondents` who answered on it.

    If it `fails`, the protocol raises an error there, or a required property does not hold.
    """

    path: ProtocolPath
    respondents: list[UnknownRespondent]
    queries: int
    fails: bool


class ProtocolRunner:
    """Runs the protocol of a `theorem`. `status` says how far the whole search has come."""

    def __init__(self, theorem: Theorem, status: Status) -> None:
        self.theorem = theorem
        protocol = theorem.protocol
        function = protocol.function if isinstance(protocol, UserFunction) else protocol
        self._caller = Caller(function)
        self._status = status
        self.surroundings = Surroundings(function)

    def plain_run(self, sample: Sample, most: int) -> Watched[Returned]:
        """Run the protocol as `run_protocol` does, for at `most` so many instructions."""
        respondents = [SampleRespondent(sample, i) for i in range(self.theorem.agents)]
        return self._run(sample.instance, respondents, sample.instance.separation, most)

    def _run(
        self, instance: Instance, respondents: Sequence[Respondent], s: mpq, most: int
    ) -> Watched[Returned]:
        def call() -> Returned:
            oracles = oracles_for(instance, respondents)
            bundles = bundles_returned(self._caller.run(oracles, s, instance.shape), instance)
            return Returned(bundles, sum(oracle.count for oracle in oracles))

        return watched(call, self._status, most)

    def walk(self, sample: Sample) -> Walked:
        """Follow the sample's path. Raise `UndecidedError` if that cannot be done exactly."""
        instance = sample.instance
        path = ProtocolPath()
        setting = self._unknown_setting(path, instance)
        respondents = [
            UnknownRespondent(path, setting, i, SampleRespondent(sample, i))
            for i in range(self.theorem.agents)
        ]
        run = self._run(instance, respondents, setting.separation, limits.PATH_INSTRUCTIONS)
        self._require_regular(run, path)
        plain = self.plain_run(sample, limits.PATH_INSTRUCTIONS)
        self._require_regular(plain, path)
        if plain.error is not None and run.error is not None:
            # The wording of an error may well be an obstacle, but the error is real all the same.
            return Walked(path, respondents, 0, fails=True)
        if path.obstacle is not None:
            raise UndecidedError(path.obstacle)
        bundles, queries = _agreed(run, plain)
        try:
            plan = UnknownPlan(instance.names, setting, respondents, bundles)
            holds = all(has_property(plan, name) for name in self.theorem.required)
        except PathTooLong:
            raise UndecidedError(f"the pieces are too many to judge: {path.obstacle}") from None
        assert path.obstacle is None or not holds  # Only the wording of a witness is an obstacle.
        return Walked(path, respondents, queries, fails=not holds)

    def _unknown_setting(self, path: ProtocolPath, instance: Instance) -> Setting:
        """Return the sample's setting, with an unknown separation unless the theorem fixes it."""
        if self.theorem.separation is not None:
            return instance.setting
        s = Linear.variable(SEPARATION)
        room = Linear(1).minus(s.times(self.theorem.separators))
        path.assume(s, NOT_NEGATIVE)
        path.assume(room, NOT_NEGATIVE)
        return instance.setting._replace(separation=number(path, s, instance.separation))

    def _require_regular(self, run: Watched[Returned], path: ProtocolPath) -> None:
        """The run has ended by itself, and has left nothing behind for the next."""
        if path.is_too_long:
            raise UndecidedError(path.obstacle)
        if run.is_endless:
            limit = f"{limits.PATH_INSTRUCTIONS:,} instructions"
            endless = f"may loop for ever: one run is past the limit of {limit}"
            raise UndecidedError(path.obstacle or f"{run.instructions[-1].place} {endless}")
        if change := self.surroundings.change():
            raise UndecidedError(path.obstacle or change)


def _agreed(run: Watched[Returned], plain: Watched[Returned]) -> Returned:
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
        raise UndecidedError(f"{_parting(run, plain)} {_DIFFERS}")
    return run.returned


def _parting(one: Watched[Returned], other: Watched[Returned]) -> str:
    """Name the last line that two runs have in common."""
    pairs = zip(one.instructions, other.instructions)
    common = list(takewhile(lambda pair: pair[0] == pair[1], pairs))
    return common[-1][0].place if common else "the protocol"
