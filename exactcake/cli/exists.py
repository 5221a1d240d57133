"""``exactcake exists``: is there an allocation with these properties?"""

from argparse import Namespace

from exactcake.api.properties import KNOWN
from exactcake.cli.options import (
    Commands,
    add_command,
    add_instance,
    add_time_limit,
    read_instance,
    refuse_instance_options,
)
from exactcake.cli.output import add_output, emit
from exactcake.cli.pictures import add_plot, save_plot
from exactcake.cli.prove import EXIT_STATUS
from exactcake.io.verdict_json import existence_to_json
from exactcake.model.errors import note


def register(commands: Commands) -> None:
    """Add the command and its arguments."""
    parser = add_command(
        commands,
        "exists",
        run,
        "decide whether a fair allocation exists: for an instance, or for all valuations",
        "--example street-fair --grid 10 --require mms-fair,envy-at-most-1/10",
        "--agents 3 --items 9 --shape pie --require mms-fair --save nine.json",
    )
    add_instance(parser)
    parser.add_argument("--require", metavar="P,P", required=True, help=f"any of {KNOWN}")
    about = "in place of FILE, ask about all valuations; --separation then counts items"
    parser.add_argument("--agents", metavar="N", help=about)
    parser.add_argument("--items", metavar="M", help="the number of items, with --agents")
    about = "save the counterexample or the allocation, as JSON"
    parser.add_argument("--save", metavar="FILE", help=about)
    parser.add_argument("--smt", metavar="FILE", help="with --agents, write the formula as SMT-LIB")
    add_plot(parser)
    add_time_limit(parser)
    add_output(parser)


def run(args: Namespace) -> int:
    """Print the verdict, and return the exit status."""
    from exactcake.experiments.proving.exists import exists

    options = {name: getattr(args, name) for name in ("agents", "items", "save", "smt")}
    instance = None
    if args.file is None and args.example is None:
        refuse_instance_options(args)
        options |= {"separation": args.separation, "shape": args.shape}
    else:
        instance = read_instance(args)
    found = exists(instance, args.require, **options)
    drawn = instance or found.counterexample
    emit(args, found, lambda: existence_to_json(found), drawn)
    if drawn is not None:
        save_plot(args, drawn, found.assessment)
    elif args.plot:
        note("there is no counterexample to draw")
    return EXIT_STATUS[found.verdict]
