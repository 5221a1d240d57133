"""All the rules, in the order in which ``--help`` shows them."""

from exactcake.rules import approx_mms, balanced, envy_free, equitable, mms, ordinal
from exactcake.rules.rule import Detail, Option, Rule

_ALL: list[Rule] = [
    mms.Mms(),
    balanced.Balanced(),
    equitable.Equitable(),
    envy_free.EnvyFree(),
    approx_mms.ApproxMms(),
    ordinal.Ordinal(),
]

RULES: dict[str, Rule] = {rule.name: rule for rule in _ALL}
OPTIONS: dict[str, Option] = {option.name: option for rule in _ALL for option in rule.options}
DETAILS: dict[str, Detail] = {detail.name: detail for rule in _ALL for detail in rule.details}


def rules_with(option: str) -> list[str]:
    """The names of the rules that take this option."""
    return [name for name, rule in RULES.items() if any(o.name == option for o in rule.options)]
