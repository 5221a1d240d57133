"""``exactcake assess``."""

from argparse import Namespace

from exactcake.api.assess import assess
from exactcake.api.properties import as_properties
from exactcake.cli.assessments import add_assessing, report_assessment, search_limit
from exactcake.cli.options import (
    Commands,
    add_command,
    add_instance,
    add_proof,
    plan_reading,
    read_source,
)
from exactcake.io.pieces import PieceTable, read_pieces
from exactcake.model.errors import note
from exactcake.model.instance import Instance
from exactcake.results.parts import InSetting, describe_setting


def register(commands: Commands) -> None:
    """Add the command and its options."""
    parser = add_command(
        commands,
        "assess",
        run,
        "judge anyone's allocation",
        "--example street-fair result.json --require mms-fair",
    )
    add_instance(parser)
    about = "a table with the columns agent, start and end; a calendar; or a saved result"
    parser.add_argument("result", metavar="PIECES", help=about)
    add_assessing(parser)
    add_proof(parser)


def run(args: Namespace) -> int:
    """Print the assessment, and return the exit status."""
    required = as_properties(args.require)
    given = read_pieces(args.result, plan_reading(args))
    pieces: object = given
    if isinstance(given, PieceTable):
        instance, stated = read_source(args, separation=None, shape=None)
        pieces = given.pieces(instance, args.ends, stated.layout)
    else:
        instance = _instance_for(args, given)
    found = assess(instance, pieces, required, time_limit=search_limit(args), proof=args.proof)
    return report_assessment(args, instance, found)


def _instance_for(args: Namespace, result: InSetting) -> Instance:
    """As in ``check``, a saved result brings its own setting."""
    args.tolerance = args.tolerance or result.tolerance
    instance, stated = read_source(
        args, result.separation, result.shape, result.setting.constraints
    )
    other_gap = args.separation is None and stated.separation not in (None, result.separation)
    other_shape = args.shape is None and stated.shape not in (None, result.shape)
    for name in stated.overridden:
        if getattr(args, name) is None:
            note(f"{name}: this is as the result states; the instance states otherwise")
    if other_gap or other_shape:
        setting = describe_setting(instance.setting, instance.axis)
        note(f"this is for {setting}, as the result states; the instance states otherwise")
    return instance
