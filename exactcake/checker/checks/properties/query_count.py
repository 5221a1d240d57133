"""The number of queries. It is a record of a run, which no instance can confirm."""

from exactcake.checker.checks.properties import Property
from exactcake.checker.report import Audit
from exactcake.model.instance import Instance
from exactcake.results.allocation import Allocation


def _check(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    if allocation.queries is not None:
        audit.require(allocation.queries >= 0, "the number of queries is negative")
        audit.unchecked.append("the number of queries")


QUERY_COUNT = Property(_check, covers=("queries",))
