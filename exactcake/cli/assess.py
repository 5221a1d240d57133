"""``exactcake assess``."""

from argparse import Namespace

from exactcake.api.assess import assess
from exactcake.api.properties import as_properties
from exactcake.cli.assessments import add_assessing, report_assessment, search_limit, status_of
from exactcake.cli.networks import report_on_network
from exactcake.cli.options import (
    Commands,
    add_command,
    add_instance,
    add_proof,
    plan_reading,
    read_any_source,
)
from exactcake.io.files import label, read_bytes
from exactcake.io.networks.pieces import NOT_PIECES, network_plan
from exactcake.io.pieces import PieceTable, read_pieces
from exactcake.model.errors import InputError, located, note
from exactcake.model.instance import Instance
from exactcake.model.network import NETWORK, Network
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
    with located(label(args.result)):
        content = read_bytes(args.result)
        plan = network_plan(content)
    if plan is not None:
        return _assess_on_network(args, plan, required)
    given = read_pieces(args.result, plan_reading(args), content)
    pieces: object = given
    if isinstance(given, PieceTable):
        instance, stated = read_any_source(args)
        if isinstance(instance, Network):
            raise InputError(f"{label(args.result)}: {NOT_PIECES}")
        pieces = given.pieces(instance, args.ends, stated.layout)
    else:
        instance = _instance_for(args, given)
    found = assess(instance, pieces, required, time_limit=search_limit(args), proof=args.proof)
    return report_assessment(args, instance, found)


def _assess_on_network(args: Namespace, plan: object, required: tuple[str, ...]) -> int:
    """A saved result brings its own separation."""
    separation = getattr(plan, "separation", None)
    network, stated = read_any_source(args, separation, NETWORK)
    if not isinstance(network, Network):
        raise InputError(f"{label(args.result)}: these are pieces of a network")
    if args.separation is None and stated.separation not in (None, network.separation):
        note(f"this is for the result's separation, {separation}; the network states otherwise")
    found = assess(network, plan, required, proof=args.proof)
    report_on_network(args, network, found)
    return status_of(found)


def _instance_for(args: Namespace, result: InSetting) -> Instance:
    """As in ``check``, a saved result brings its own setting."""
    args.tolerance = args.tolerance or result.tolerance
    instance, stated = read_any_source(
        args, result.separation, result.shape, result.setting.constraints
    )
    if isinstance(instance, Network):
        raise InputError(f"{label(args.result)}: {NOT_PIECES}")
    other_gap = args.separation is None and stated.separation not in (None, result.separation)
    other_shape = args.shape is None and stated.shape not in (None, result.shape)
    for name in stated.overridden:
        if getattr(args, name) is None:
            note(f"{name}: this is as the result states; the instance states otherwise")
    if other_gap or other_shape:
        setting = describe_setting(instance.setting, instance.axis)
        note(f"this is for {setting}, as the result states; the instance states otherwise")
    return instance
