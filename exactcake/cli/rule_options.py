"""The options that choose a rule, and those that belong to one."""

import textwrap
from argparse import Namespace
from typing import Any

from exactcake.cli.options import Parser, flag_for, listed
from exactcake.rules.catalogue import OPTIONS, RULES, rules_with


def add_rule(parser: Parser) -> None:
    """Add --rule, and the options that `rule_options` collects."""
    group = parser.add_argument_group("rules", _rule_summaries())
    group.add_argument("--rule", choices=RULES, default="mms", metavar="RULE", help="default: mms")
    for option in OPTIONS.values():
        about = f"{', '.join(rules_with(option.name))}: {option.help}"
        group.add_argument(flag_for(option.name), metavar=option.metavar, help=about)


def _rule_summaries() -> str:
    """List the rules for the help, with each one's summary beside its name."""
    width = max(map(len, RULES)) + 2
    return "\n".join(
        textwrap.fill(name.ljust(width) + rule.summary, 76, subsequent_indent=" " * width)
        for name, rule in RULES.items()
    )


def rule_options(args: Namespace) -> dict[str, Any]:
    """Collect the options of all the rules. Those that were not given are None."""
    options = {}
    for name, option in OPTIONS.items():
        given = getattr(args, name)
        options[name] = listed(given) if option.is_list else given
    return options
