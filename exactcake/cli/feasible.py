"""``exactcake feasible``: decide whether every demand can be met."""

from argparse import Namespace

from exactcake.api.feasible import feasible
from exactcake.cli.options import (
    Commands,
    add_command,
    add_instance,
    add_pieces,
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
        "feasible",
        run,
        "decide whether every agent can get the value she demands",
        "--example figure-4 --demands 1/2,1/2 --pieces 2",
    )
    add_instance(parser)
    parser.add_argument("--demands", metavar="R,R", required=True, help="one for all, or one each")
    add_pieces(parser)
    add_search(parser)
    add_plot(parser)
    add_rota_output(parser)


def run(args: Namespace) -> int:
    """Print whether the demands can be met, and return the exit status."""
    instance = read_instance(args)
    require_calendar_times(args, instance.axis)
    demands = listed(args.demands) or []
    answer = feasible(instance, demands, args.pieces, proof=args.proof)
    emit(args, answer, lambda: result_to_json(answer), instance)
    save_plot(args, instance, answer)
    return 0
