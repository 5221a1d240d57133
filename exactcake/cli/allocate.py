"""``exactcake allocate``."""

from argparse import Namespace

from exactcake.cli.options import Commands, add_command, add_instance, listed, read_instance
from exactcake.cli.output import add_explain, add_output, emit, narrating
from exactcake.cli.pictures import add_plot, save_plot
from exactcake.cli.searches import add_search, searching
from exactcake.io.result_json import result_to_json
from exactcake.model.errors import InputError
from exactcake.model.rational import count
from exactcake.model.results import RULES
from exactcake.rules.allocation import allocate


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "allocate",
        run,
        "give each agent a fair piece",
        "--example street-fair --rule balanced",
        "--example street-fair --rule approx-mms --epsilon 1/32 --explain",
        "--example jfk --shape pie --rule envy-free --json",
    )
    add_instance(parser)
    parser.add_argument("--rule", choices=RULES, default="mms", help="default: mms")
    parser.add_argument("--order", metavar="A,B", help="equitable: the agents from left to right")
    parser.add_argument("--epsilon", metavar="E", help="approx-mms: the error allowed in a share")
    parser.add_argument("--lowest", metavar="L,L", help="mms: one l for all agents, or one each")
    add_explain(parser)
    add_search(parser)
    add_plot(parser)
    add_output(parser)


def run(args: Namespace) -> int:
    if args.explain and args.rule not in ("mms", "approx-mms", "ordinal"):
        raise InputError("--explain narrates the protocols: the rules mms, approx-mms and ordinal")
    instance, lowest = read_instance(args), listed(args.lowest)
    with searching(args) as search, narrating(args, instance.clock):
        allocation = allocate(
            instance,
            args.rule,
            order=listed(args.order),
            epsilon=args.epsilon,
            lowest=None if lowest is None else [count(word, "lowest") for word in lowest],
            **search,
        )
    emit(args, allocation, lambda: result_to_json(allocation))
    save_plot(args, instance, allocation)
    return 0
