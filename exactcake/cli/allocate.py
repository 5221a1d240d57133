"""``exactcake allocate``: give each agent a piece, by one of the rules."""

import textwrap
from argparse import Namespace
from typing import Any

from exactcake.api.allocate import allocate
from exactcake.cli.options import (
    Commands,
    add_command,
    add_instance,
    add_search,
    flag_for,
    listed,
    read_instance,
)
from exactcake.cli.output import (
    add_explain,
    add_rota_output,
    emit,
    narrating,
    require_calendar_times,
)
from exactcake.cli.pictures import add_plot, save_plot
from exactcake.io.result_json import result_to_json
from exactcake.model.errors import InputError
from exactcake.rules.catalogue import OPTIONS, RULES, rules_with


def register(commands: Commands) -> None:
    """Add the command and its arguments."""
    parser = add_command(
        commands,
        "allocate",
        run,
        "give each agent a fair piece",
        "--example street-fair --rule balanced",
        "--example lab-week --grid 15min --closed unlisted --rule leximin",
        "--example plateau --rule approx-mms --epsilon 1/32 --explain",
        "--example jfk --shape pie --rule envy-free --json",
    )
    add_instance(parser)
    group = parser.add_argument_group("rules", _rule_summaries())
    group.add_argument("--rule", choices=RULES, default="mms", metavar="RULE", help="default: mms")
    for option in OPTIONS.values():
        about = f"{', '.join(rules_with(option.name))}: {option.help}"
        group.add_argument(flag_for(option.name), metavar=option.metavar, help=about)
    add_explain(parser)
    add_search(parser)
    add_plot(parser)
    add_rota_output(parser)


def _rule_summaries() -> str:
    """List the rules for the help, with each one's summary beside its name."""
    width = max(map(len, RULES)) + 2
    return "\n".join(
        textwrap.fill(name.ljust(width) + rule.summary, 76, subsequent_indent=" " * width)
        for name, rule in RULES.items()
    )


def run(args: Namespace) -> int:
    """Run the rule, print the allocation, and return the exit status."""
    if args.explain and not RULES[args.rule].narrates:
        protocols = ", ".join(name for name, rule in RULES.items() if rule.narrates)
        raise InputError(f"--explain narrates the protocols: the rules {protocols}")
    instance = read_instance(args)
    require_calendar_times(args, instance.axis)
    options = _rule_options(args)
    with narrating(args, instance.axis):
        allocation = allocate(instance, args.rule, **options, proof=args.proof)
    emit(args, allocation, lambda: result_to_json(allocation))
    save_plot(args, instance, allocation)
    return 0


def _rule_options(args: Namespace) -> dict[str, Any]:
    """Collect the options of all the rules. Those that were not given are None."""
    options = {}
    for name, option in OPTIONS.items():
        given = getattr(args, name)
        options[name] = listed(given) if option.is_list else given
    return options
