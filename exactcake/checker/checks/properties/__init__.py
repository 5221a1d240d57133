"""The properties that a rule can promise, one module each."""

from collections.abc import Callable
from typing import NamedTuple

from exactcake.checker.report import Audit
from exactcake.model.instance import Instance
from exactcake.results.allocation import Allocation


class Property(NamedTuple):
    """`check` records in the audit what is wrong, or what it has confirmed.

    `covers` names the details of an allocation that it looks at. A detail that none of a rule's
    properties covers makes the allocation invalid, so nothing is stated unchecked.
    """

    check: Callable[[Audit, Instance, Allocation], object]
    covers: tuple[str, ...] = ()
