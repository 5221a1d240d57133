"""What the rules that see only Eval and Cut share: oracles that count their queries."""

from typing import TYPE_CHECKING

from exactcake.model.instance import Instance
from exactcake.results.allocation import Allocation
from exactcake.rules.rule import Detail, DetailType

if TYPE_CHECKING:
    from exactcake.queries.recording import RecordingOracle

QUERIES = Detail("queries", DetailType.COUNT)


def counting_oracles(instance: Instance) -> dict[str, "RecordingOracle"]:
    """An oracle for each agent, by name, that counts the queries that it is asked."""
    from exactcake.queries.recording import RecordingOracle

    agents = zip(instance.names, instance.valuations)
    return {name: RecordingOracle(v, keep=False) for name, v in agents}


def query_notes(allocation: Allocation) -> list[str]:
    """Say how many queries were asked, if the result records that."""
    return [] if allocation.queries is None else [f"Queries used: {allocation.queries:,}."]
