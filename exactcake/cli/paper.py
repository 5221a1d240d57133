"""``exactcake paper``."""

from argparse import Namespace

from exactcake.cli.findings import report
from exactcake.cli.options import Commands, add_command
from exactcake.cli.output import add_output


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "paper",
        run,
        "reproduce the paper's results, examples and Table 1",
        "",
        "3.8 D.1 --latex",
    )
    parser.add_argument("ids", nargs="*", metavar="ID", help="results such as 3.8 (default: all)")
    add_output(parser)


def run(args: Namespace) -> int:
    from exactcake.paper import reproduce

    return report(args, reproduce(args.ids))
