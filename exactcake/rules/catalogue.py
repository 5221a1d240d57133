"""All the rules, in the order in which ``--help`` shows them."""

from collections.abc import Iterable
from typing import TypeVar

from exactcake.rules import (
    approx_mms,
    balanced,
    envy_free,
    equitable,
    least_waste,
    leximin,
    mms,
    nash,
    ordinal,
    utilitarian,
)
from exactcake.rules.rule import Detail, Option, Rule

_ALL: list[Rule] = [
    mms.Mms(),
    balanced.Balanced(),
    equitable.Equitable(),
    envy_free.EnvyFree(),
    utilitarian.Utilitarian(),
    leximin.Leximin(),
    least_waste.LeastWaste(),
    nash.Nash(),
    approx_mms.ApproxMms(),
    ordinal.Ordinal(),
]

_Named = TypeVar("_Named", Rule, Option, Detail)


def _by_name(items: Iterable[_Named]) -> dict[str, _Named]:
    """Rules may share an option or a detail, but not give one name two meanings."""
    found: dict[str, _Named] = {}
    for item in items:
        if found.setdefault(item.name, item) != item:
            raise TypeError(f"two rules give the name {item.name!r} different meanings")
    return found


RULES = _by_name(_ALL)
OPTIONS = _by_name(option for rule in _ALL for option in rule.options)
DETAILS = _by_name(detail for rule in _ALL for detail in rule.details)


def rules_with(option: str) -> list[str]:
    """The names of the rules that take this option."""
    return [name for name, rule in RULES.items() if any(o.name == option for o in rule.options)]
