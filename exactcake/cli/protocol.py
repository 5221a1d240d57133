"""``exactcake protocol``: run a query protocol, and assess its outcome."""

from argparse import Namespace

from exactcake.api.functions import find_protocol
from exactcake.api.run_protocol import run_protocol
from exactcake.cli.assessments import add_assessing, report_assessment, search_limit
from exactcake.cli.options import Commands, add_command, add_instance, read_instance
from exactcake.cli.output import add_explain, narrating
from exactcake.queries.named import PROTOCOLS

PROTOCOL_HELP = f"FILE.py:FUNCTION, or one of {', '.join(PROTOCOLS)}"


def register(commands: Commands) -> None:
    """Add the command and its arguments."""
    parser = add_command(
        commands,
        "protocol",
        run,
        "run a query protocol, count its queries and judge its outcome",
        "even-paz --example street-fair --separation 0 --explain",
    )
    parser.add_argument("protocol", metavar="PROTOCOL", help=PROTOCOL_HELP)
    add_instance(parser)
    add_explain(parser)
    add_assessing(parser)


def run(args: Namespace) -> int:
    """Run the protocol, print its assessment, and return the exit status."""
    protocol = find_protocol(args.protocol)
    instance = read_instance(args)
    with narrating(args, instance.axis):
        assessment = run_protocol(instance, protocol, args.require, time_limit=search_limit(args))
    return report_assessment(args, instance, assessment)
