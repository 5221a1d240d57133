"""``exactcake best-ratio``: find how much of their shares all agents can have at once."""

from argparse import Namespace

from exactcake.api.best_ratio import best_ratio
from exactcake.cli.options import (
    Commands,
    add_bundle_options,
    add_command,
    add_instance,
    add_search,
    listed,
    read_instance,
)
from exactcake.cli.output import add_rota_output, emit, require_calendar_times
from exactcake.cli.pictures import add_plot, save_plot
from exactcake.io.result_json import result_to_json


def register(commands: Commands) -> None:
    """Add the command and its arguments."""
    parser = add_command(
        commands,
        "best-ratio",
        run,
        "find how much of their shares all agents can have at once",
        "--example figure-4 --pieces 2",
        "--example street-fair --entitlements 2,1,1",
    )
    add_instance(parser)
    add_bundle_options(parser)
    add_search(parser)
    add_plot(parser)
    add_rota_output(parser)


def run(args: Namespace) -> int:
    """Compute and print the best ratio, and return the exit status."""
    instance = read_instance(args)
    require_calendar_times(args, instance.axis)
    result = best_ratio(instance, args.pieces, listed(args.entitlements), proof=args.proof)
    emit(args, result, lambda: result_to_json(result), instance)
    save_plot(args, instance, result)
    return 0
