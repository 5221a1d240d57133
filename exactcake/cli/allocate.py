"""``exactcake allocate``."""

from argparse import Namespace

from exactcake.cli.options import Commands, add_command, add_instance, read_instance
from exactcake.cli.output import add_output, emit
from exactcake.io.result_json import result_to_json
from exactcake.rules.allocation import allocate


def register(commands: Commands) -> None:
    parser = add_command(
        commands, "allocate", run, "give each agent a fair piece", "--example street-fair"
    )
    add_instance(parser)
    parser.add_argument("--rule", choices=["mms"], default="mms")
    add_output(parser)


def run(args: Namespace) -> int:
    allocation = allocate(read_instance(args), args.rule)
    emit(args, allocation, lambda: result_to_json(allocation))
    return 0
