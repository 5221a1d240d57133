"""``exactcake protocol``."""

from argparse import Namespace
from collections.abc import Callable

from exactcake.api.run_protocol import run_protocol
from exactcake.cli.assessments import add_assessing, report, search_limit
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
    if names_a_function(args.protocol):
        protocol: Callable[..., object] = UserFunction(args.protocol)
    elif args.protocol in _CLASSICS:
        protocol = _CLASSICS[args.protocol]
    else:
        raise InputError(f"there is no protocol {quoted(args.protocol)}; give {_CHOICES}")
    instance = read_instance(args)
    with narrating(args, instance.axis):
        found = run_protocol(instance, protocol, args.require, time_limit=search_limit(args))
    return report(args, instance, found)
