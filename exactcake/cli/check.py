"""``exactcake check``."""

from argparse import Namespace

from exactcake.api.check import check
from exactcake.checker.report import Report
from exactcake.cli.options import Commands, add_command, add_instance, read_source
from exactcake.cli.output import add_output, emit
from exactcake.cli.searches import add_time_limit
from exactcake.display.text import paragraph
from exactcake.io.calendars import tolerance_to_json
from exactcake.io.instances import Stated
from exactcake.io.json_fields import Json
from exactcake.io.result_reader import load_result
from exactcake.model.errors import TimeLimitError, note
from exactcake.model.instance import Instance
from exactcake.results.curves import Curve, Curves
from exactcake.results.parts import describe_setting

VALID, NOT_VALID, UNDECIDED = 0, 1, 3


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "check",
        run,
        "prove or refute all that a saved result claims",
        "--example street-fair result.json",
    )
    add_instance(parser)
    parser.add_argument("result", metavar="RESULT", help="the JSON output of another command")
    parser.add_argument("--proof", metavar="FILE", help="its saved proof (default: make one now)")
    add_time_limit(parser)
    add_output(parser, tables=False, out=False)


def run(args: Namespace) -> int:
    try:
        return _check(args)
    except TimeLimitError as error:  # while the files were being read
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
    result = load_result(args.result)
    # The result records the options that made it; a curve holds for every separation.
    curve = isinstance(result, Curve | Curves)
    if args.tolerance is None:
        args.tolerance = result.tolerance
    instance, stated = read_source(
        args, getattr(result, "separation", 0), getattr(result, "shape", "cake")
    )
    report, differences = (
        check(instance, result, proof=args.proof),
        _differences(instance, stated, curve),
    )
    verdict = {
        **_as_json(report),
        "shape": instance.shape,
        "separation": str(instance.separation),
        "differences": differences,
        **tolerance_to_json(instance.tolerance),
    }
    where = describe_setting(instance.setting, instance.axis)
    lines = [] if curve else [f"Setting: {where}."]
    for difference in differences:
        lines.append(f"Note: {difference}.")
        note(difference)
    emit(args, "\n".join(map(paragraph, [*str(report).splitlines(), *lines])), lambda: verdict)
    if not report.complete:
        return UNDECIDED
    return VALID if report else NOT_VALID


def _differences(instance: Instance, stated: Stated, any_separation: bool) -> list[str]:
    """How the setting of this verdict differs from the one in the instance's file."""
    found, length = [], instance.axis.length
    if stated.shape not in (None, instance.shape):
        found.append(
            f"this is for a {instance.shape}, but the instance states the shape {stated.shape}"
        )
    if (
        stated.separation is not None
        and stated.separation != instance.separation
        and not any_separation
    ):
        found.append(
            f"this is for the separation {length(instance.separation)}, but the instance states "
            + length(stated.separation)
        )
    return found
