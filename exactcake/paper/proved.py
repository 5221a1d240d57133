"""The results that `prove` decides for all valuations, in cases that take only seconds."""

from collections.abc import Collection
from importlib.util import find_spec

from exactcake.experiments.proving.prove import prove
from exactcake.model.progress import heed_time_limit
from exactcake.results.findings import ResultVerdict

# A row has a result, its protocol, the shape, the agents, the k of their 1-out-of-k shares, and s.
# The stepping knife divides by the separation and takes more steps as it shrinks, so it is fixed.
_CASES = (
    ("3.1", "moving-knife", "cake", 2, 2, None),
    ("3.1", "moving-knife", "cake", 3, 3, None),
    ("4.1", "moving-knife", "pie", 2, 3, None),
    ("4.1", "moving-knife", "pie", 3, 4, None),
    ("B.1", "stepping-knife", "cake", 2, 3, "1/5"),
    ("B.2", "stepping-knife", "pie", 2, 4, "1/5"),
)


def verdicts_on(ids: Collection[str]) -> tuple[ResultVerdict, ...] | None:
    """Decide those of the results that are about a protocol. None says that this needs z3."""
    cases = [case for case in _CASES if case[0] in ids]
    if cases and find_spec("z3") is None:
        return None
    verdicts = []
    for id, protocol, shape, agents, parts, separation in cases:
        required = ["separated", "connected", f"1-out-of-{parts}"]
        verdict = prove(protocol, agents, required, separation=separation, shape=shape)
        heed_time_limit(f"the proof of {id}")
        verdicts.append(ResultVerdict(id, verdict))
    return tuple(verdicts)
