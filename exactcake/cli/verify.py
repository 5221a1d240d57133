"""``exactcake verify``: check the paper's results on the user's instance."""

from argparse import Namespace

from exactcake.cli.findings import report_findings
from exactcake.cli.options import (
    PARTS_HELP,
    Commands,
    add_command,
    add_instance,
    add_time_limit,
    read_instance,
)
from exactcake.cli.output import add_output

_SECONDS = 20


def register(commands: Commands) -> None:
    """Add the command and its arguments."""
    parser = add_command(
        commands,
        "verify",
        run,
        "check the paper's results on your instance",
        "--example jfk 3.5 3.8",
    )
    add_instance(parser)
    parser.add_argument("ids", nargs="*", metavar="ID", help="results such as 3.8 (default: all)")
    parser.add_argument("--parts", metavar="K", help=PARTS_HELP)
    add_time_limit(parser, f"each claim's search stops after {_SECONDS}")
    parser.set_defaults(own_default_limit=True)
    add_output(parser)


def run(args: Namespace) -> int:
    """Run the claims, print the findings, and return the exit status."""
    from exactcake.paper.running import run_claims

    if args.example is not None and args.file is not None:
        # An example needs no file, so the word that was parsed as one is the first ID.
        args.ids = [args.file, *args.ids]
        args.file = None
    instance = read_instance(args)
    seconds_per_claim = None if args.time_limit else _SECONDS
    findings = run_claims(instance, args.ids, args.parts, seconds_per_claim)
    return report_findings(args, findings)
