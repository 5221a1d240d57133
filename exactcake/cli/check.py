"""``exactcake check``."""

from argparse import Namespace

from exactcake.api.check import check
from exactcake.checker.report import Report
from exactcake.cli.options import (
    Commands,
    add_command,
    add_instance,
    add_time_limit,
    read_any_source,
)
from exactcake.cli.output import add_output, emit
from exactcake.display.notation import brief
from exactcake.display.text import paragraph
from exactcake.io.instances import Stated
from exactcake.io.json_fields import Json
from exactcake.io.result_fields import setting_to_json, tolerance_to_json
from exactcake.io.result_json import load_result
from exactcake.model.errors import TimeLimitError, note
from exactcake.model.instance import Instance
from exactcake.model.network import NETWORK
from exactcake.results.curves import Curve, Curves
from exactcake.results.network import NetworkResult
from exactcake.results.parts import constraint_notes, describe_setting

VALID = 0
NOT_VALID = 1
UNDECIDED = 3


def register(commands: Commands) -> None:
    """Add the command and its options."""
    parser = add_command(
        commands,
        "check",
        run,
        "prove or refute all that a saved result or assessment claims",
        "--example street-fair result.json",
    )
    add_instance(parser)
    parser.add_argument("result", metavar="RESULT", help="the JSON output of another command")
    about = "its saved proof (default: make one now)"
    parser.add_argument("--proof", dest="saved_proof", metavar="FILE", help=about)
    add_time_limit(parser)
    add_output(parser, tables=False, out=False)


def run(args: Namespace) -> int:
    """Print the verdict, and return the exit status."""
    try:
        return _check(args)
    except TimeLimitError as error:  # The time ran out while the files were being read.
        report = Report((), (), (f"anything, as {error}",), complete=False)
        emit(args, report, lambda: _as_json(report))
        return UNDECIDED


def _as_json(report: Report) -> Json:
    return {
        "valid": report.valid,
        "complete": report.complete,
        "reasons": list(report.reasons),
        "checked": [] if report.reasons else list(report.checked),
        "unchecked": list(report.unchecked),
    }


def _check(args: Namespace) -> int:
    """The result records the options that made it, so the instance is read with those."""
    result = load_result(args.result)
    if isinstance(result, NetworkResult):
        return _check_on_network(args, result)
    if args.tolerance is None:
        args.tolerance = result.tolerance
    _, separation, shape, constraints = result.setting
    instance, stated = read_any_source(args, separation, shape, constraints)
    report = check(instance, result, proof=args.saved_proof)
    assert isinstance(instance, Instance)  # Otherwise check has refused it.
    for_any_separation = isinstance(result, Curve | Curves)
    differences = _differences(instance, stated, for_any_separation)
    lines = str(report).splitlines()
    if not for_any_separation:
        lines.append(f"Setting: {describe_setting(instance.setting, instance.axis)}.")
    lines += constraint_notes(instance.setting, instance.axis)
    setting = {
        **{key: x for key, x in setting_to_json(instance.setting).items() if key != "format"},
        **tolerance_to_json(instance.tolerance),
    }
    return _verdict(args, report, lines, setting, differences)


def _check_on_network(args: Namespace, result: NetworkResult) -> int:
    network, stated = read_any_source(args, result.separation, NETWORK)
    report = check(network, result, proof=args.saved_proof)
    ours = brief(network.separation)
    differences = []
    if stated.separation is not None and stated.separation != network.separation:
        theirs = brief(stated.separation)
        differences.append(f"this is for the separation {ours}, but the network states {theirs}")
    lines = [*str(report).splitlines(), f"Setting: a network with separation {ours}."]
    setting = {"shape": NETWORK, "separation": str(network.separation)}
    return _verdict(args, report, lines, setting, differences)


def _verdict(
    args: Namespace, report: Report, lines: list[str], setting: Json, differences: list[str]
) -> int:
    """Print the verdict, and return the exit status."""
    for difference in differences:
        lines.append(f"Note: {difference}.")
        note(difference)
    verdict = {"kind": "check", **_as_json(report), **setting, "differences": differences}
    emit(args, "\n".join(map(paragraph, lines)), lambda: verdict)
    if not report.complete:
        return UNDECIDED
    return VALID if report else NOT_VALID


def _differences(instance: Instance, stated: Stated, for_any_separation: bool) -> list[str]:
    """How the setting of this verdict differs from the one in the instance's file."""
    found = []
    if stated.shape not in (None, instance.shape):
        found.append(
            f"this is for a {instance.shape}, but the instance states the shape {stated.shape}"
        )
    if stated.overridden:
        found.append(
            f"this is for another {' and '.join(stated.overridden)} than the instance states"
        )
    if for_any_separation or stated.separation is None:
        return found
    if stated.separation != instance.separation:
        ours = instance.axis.length(instance.separation)
        theirs = instance.axis.length(stated.separation)
        found.append(f"this is for the separation {ours}, but the instance states {theirs}")
    return found
