"""The pieces lie in a stated order; and on a pie, one of them starts at a stated opening."""

from collections.abc import Mapping, Sequence

from exactcake.checker.checks.pieces import check_agents
from exactcake.checker.checks.properties import Property
from exactcake.checker.report import Audit
from exactcake.model.geometry import Piece
from exactcake.model.instance import Instance
from exactcake.results.allocation import Allocation


def check_order(
    audit: Audit, instance: Instance, pieces: Mapping[str, Piece], order: Sequence[str]
) -> None:
    if check_agents(audit, instance.names, order):
        listed = [pieces[name] for name in order]
        firsts = range(len(listed)) if instance.setting.is_pie else [0]  # a pie has no first piece
        rotations = (listed[j:] + listed[:j] for j in firsts)
        audit.require(sorted(listed) in rotations, "the pieces are not in the stated order")
    audit.checked.append("the pieces are in the stated order")


def _check_opening(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    if (opening := allocation.details.get("opening")) is not None:
        opened = instance.setting.is_pie and any(portion.start == opening for portion in allocation)
        audit.require(opened, "no piece starts at the stated opening of a pie")


OPENED = Property(_check_opening, covers=("opening",))
