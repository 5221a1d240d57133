"""The results that `prove` decides for all valuations, in cases that take only seconds."""

from collections.abc import Collection
from importlib.util import find_spec
from typing import NamedTuple

from exactcake.experiments.proving.prove import prove
from exactcake.model.progress import heed_time_limit
from exactcake.results.findings import ResultVerdict


class _ProvableCase(NamedTuple):
    """For so many `agents`, the result says that a `protocol` gives 1-out-of-`parts` shares."""

    id: str
    protocol: str
    shape: str
    agents: int
    parts: int
    separation: str | None = None


# The stepping knife divides by the separation and takes more steps as it shrinks, so it is fixed.
_CASES = (
    _ProvableCase("3.1", "moving-knife", "cake", agents=2, parts=2),
    _ProvableCase("3.1", "moving-knife", "cake", agents=3, parts=3),
    _ProvableCase("4.1", "moving-knife", "pie", agents=2, parts=3),
    _ProvableCase("4.1", "moving-knife", "pie", agents=3, parts=4),
    _ProvableCase("B.1", "stepping-knife", "cake", agents=2, parts=3, separation="1/5"),
    _ProvableCase("B.2", "stepping-knife", "pie", agents=2, parts=4, separation="1/5"),
)


def verdicts_on(ids: Collection[str]) -> tuple[ResultVerdict, ...] | None:
    """Decide those of the results that are about a protocol. None says that this needs z3."""
    cases = [case for case in _CASES if case.id in ids]
    if cases and find_spec("z3") is None:
        return None
    verdicts = []
    for id, protocol, shape, agents, parts, separation in cases:
        required = ["separated", "connected", f"1-out-of-{parts}"]
        verdict = prove(protocol, agents, required, separation=separation, shape=shape)
        heed_time_limit(f"the proof of {id}")
        verdicts.append(ResultVerdict(id, verdict))
    return tuple(verdicts)
