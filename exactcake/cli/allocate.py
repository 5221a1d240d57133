"""``exactcake allocate``: give each agent a piece, by one of the rules."""

from argparse import Namespace

from exactcake.api.allocate import allocate, apply_rule
from exactcake.cli.networks import report_on_network
from exactcake.cli.options import (
    Commands,
    add_command,
    add_instance,
    add_search,
    read_any_source,
)
from exactcake.cli.output import (
    add_explain,
    add_rota_output,
    emit,
    narrating,
    require_calendar_times,
)
from exactcake.cli.pictures import add_plot, save_plot
from exactcake.cli.rule_options import add_rule, rule_options
from exactcake.io.result_json import result_to_json
from exactcake.model.errors import InputError
from exactcake.model.network import Network
from exactcake.rules.catalogue import RULES


def register(commands: Commands) -> None:
    """Add the command and its arguments."""
    parser = add_command(
        commands,
        "allocate",
        run,
        "give each agent a fair piece",
        "--example street-fair --rule leximin",
        "--example lab-week --grid 15min --closed unlisted --rule leximin",
        "--example plateau --rule approx-mms --epsilon 1/32 --explain",
        "--example harbour --rule leximin",
        "--example jfk --shape pie --rule envy-free --json",
    )
    add_instance(parser)
    add_rule(parser)
    add_explain(parser)
    add_search(parser)
    add_plot(parser)
    add_rota_output(parser)


def run(args: Namespace) -> int:
    """Run the rule, print the allocation, and return the exit status."""
    if args.explain and not RULES[args.rule].narrates:
        protocols = ", ".join(name for name, rule in RULES.items() if rule.narrates)
        raise InputError(f"--explain narrates the protocols: the rules {protocols}")
    instance, _ = read_any_source(args)
    options = rule_options(args)
    if isinstance(instance, Network):
        report_on_network(
            args, instance, allocate(instance, args.rule, proof=args.proof, **options)
        )
        return 0
    require_calendar_times(args, instance.axis)
    with narrating(args, instance.axis):
        allocation = apply_rule(instance, args.rule, options, proof=args.proof)
    emit(args, allocation, lambda: result_to_json(allocation), instance)
    save_plot(args, instance, allocation)
    return 0
