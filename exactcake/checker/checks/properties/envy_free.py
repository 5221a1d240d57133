"""Nobody prefers another agent's piece to her own."""

from exactcake.checker.checks.properties import Property
from exactcake.checker.report import Audit
from exactcake.display.notation import brief
from exactcake.model.errors import quoted
from exactcake.model.instance import Instance
from exactcake.results.allocation import Allocation


def _check(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    pieces = [portion.piece for portion in allocation]
    matrix = tuple(tuple(map(instance[p.agent].cumulative.value, pieces)) for p in allocation)
    audit.require(allocation.matrix == matrix, "the matrix of values is wrong")
    for portion, row in zip(allocation, matrix):
        envy = max(row) - portion.value
        audit.require(envy == 0, f"{quoted(portion.agent)} envies another piece by {brief(envy)}")
    audit.checked.append("the matrix of values is right, and nobody envies anybody")


ENVY_FREE = Property(_check, covers=("matrix",))
