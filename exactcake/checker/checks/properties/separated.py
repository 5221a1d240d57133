"""The pieces lie at least s apart; or exactly, with only the separators left out (section 5)."""

from functools import partial

from exactcake.checker.checks.pieces import check_separated
from exactcake.checker.checks.properties import Property
from exactcake.checker.report import Audit
from exactcake.model.instance import Instance
from exactcake.results.allocation import Allocation


def _check(audit: Audit, instance: Instance, allocation: Allocation, exactly: bool) -> None:
    pieces = [portion.piece for portion in allocation]
    check_separated(audit, "allocation", pieces, instance.setting, exactly)


SEPARATED = Property(partial(_check, exactly=False))
EXACTLY_SEPARATED = Property(partial(_check, exactly=True))
