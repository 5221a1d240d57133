"""``exactcake paper``: reproduce the paper's results."""

from argparse import Namespace

from exactcake.cli.findings import report_findings
from exactcake.cli.options import Commands, add_command, add_optional_time_limit
from exactcake.cli.output import add_output


def register(commands: Commands) -> None:
    """Add the command and its arguments."""
    parser = add_command(
        commands,
        "paper",
        run,
        "reproduce the paper's results, examples and Table 1",
        "",
        "3.8 D.1 --latex",
    )
    parser.add_argument("ids", nargs="*", metavar="ID", help="results such as 3.8 (default: all)")
    add_optional_time_limit(parser)
    add_output(parser)


def run(args: Namespace) -> int:
    """Run the claims, print the findings, and return the exit status."""
    from exactcake.paper import reproduce

    return report_findings(args, reproduce(args.ids))
