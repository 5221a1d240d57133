"""``exactcake protocol``: run a query protocol, and assess its outcome."""

from argparse import Namespace
from collections.abc import Callable

from exactcake.api.run_protocol import run_protocol
from exactcake.cli.assessments import add_assessing, report_assessment, search_limit
from exactcake.cli.options import Commands, add_command, add_instance, read_instance
from exactcake.cli.output import add_explain, narrating
from exactcake.experiments.functions import UserFunction, names_a_function
from exactcake.model.errors import InputError, quoted
from exactcake.queries import classics

_CLASSICS: dict[str, Callable[..., object]] = {
    "cut-and-choose": classics.cut_and_choose,
    "last-diminisher": classics.last_diminisher,
    "even-paz": classics.even_paz,
    "selfridge-conway": classics.selfridge_conway,
}
_CHOICES = f"FILE.py:FUNCTION, or one of {', '.join(_CLASSICS)}"


def register(commands: Commands) -> None:
    """Add the command and its arguments."""
    parser = add_command(
        commands,
        "protocol",
        run,
        "run a query protocol, count its queries and judge its outcome",
        "even-paz --example street-fair --separation 0 --explain",
    )
    parser.add_argument("protocol", metavar="PROTOCOL", help=_CHOICES)
    add_instance(parser)
    add_explain(parser)
    add_assessing(parser)


def run(args: Namespace) -> int:
    """Run the protocol, print its assessment, and return the exit status."""
    protocol = _find_protocol(args.protocol)
    instance = read_instance(args)
    with narrating(args, instance.axis):
        assessment = run_protocol(instance, protocol, args.require, time_limit=search_limit(args))
    return report_assessment(args, instance, assessment)


def _find_protocol(name: str) -> Callable[..., object]:
    if names_a_function(name):
        return UserFunction(name)
    if name not in _CLASSICS:
        raise InputError(f"there is no protocol {quoted(name)}; give {_CHOICES}")
    return _CLASSICS[name]
