"""``exactcake compare``."""

from argparse import Namespace

from gmpy2 import mpq

from exactcake.api.compare import compare
from exactcake.cli.options import (
    Commands,
    add_command,
    add_instance,
    add_optional_time_limit,
    add_share_options,
    read_instance,
)
from exactcake.cli.output import add_explain, add_output, emit, narrating
from exactcake.cli.pictures import add_plot, save_plot
from exactcake.io.json_fields import Json
from exactcake.io.result_fields import instance_fields_to_json, setting_to_json
from exactcake.results.comparison import Comparison, Trial


def register(commands: Commands) -> None:
    """Add the command and its options."""
    parser = add_command(
        commands,
        "compare",
        run,
        "run each query algorithm beside the exact answer",
        "--example jfk --epsilon 0.001",
        "--example plateau --epsilon 1/8 --agent Alice --explain",
    )
    add_instance(parser)
    parser.add_argument(
        "--epsilon", metavar="E", required=True, help="the error allowed in a share"
    )
    add_share_options(parser)
    add_explain(parser)
    add_plot(parser)
    add_optional_time_limit(parser)
    add_output(parser)


def run(args: Namespace) -> int:
    """Print the comparison, and return the exit status."""
    instance = read_instance(args)
    with narrating(args, instance.axis):
        comparison = compare(instance, args.epsilon, args.parts, agent=args.agent)
    emit(args, comparison, lambda: _as_json(comparison), instance)
    save_plot(args, instance, comparison)
    return 0


def _as_json(comparison: Comparison) -> Json:
    return {
        "kind": "comparison",
        "parts": comparison.parts,
        "epsilon": str(comparison.epsilon),
        **setting_to_json(comparison.setting),
        **instance_fields_to_json(comparison),
        "results": list(map(_trial_to_json, comparison)),
    }


def _trial_to_json(trial: Trial) -> Json:
    return {key: str(x) if isinstance(x, mpq) else x for key, x in vars(trial).items()}
