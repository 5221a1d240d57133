"""``exactcake check``."""

from argparse import Namespace

from exactcake.checker import check
from exactcake.cli.options import Commands, add_command, add_instance, read_instance
from exactcake.cli.output import add_output, emit
from exactcake.io.calendars import tolerance_to_json
from exactcake.io.result_reader import load_result
from exactcake.results.curves import Curve, Curves
from exactcake.results.parts import describe_setting


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "check",
        run,
        "re-derive all that a saved result claims",
        "--example street-fair result.json",
    )
    add_instance(parser)
    parser.add_argument("result", metavar="RESULT", help="the JSON output of another command")
    add_output(parser, tables=False, out=False)


def run(args: Namespace) -> int:
    result = load_result(args.result)
    # The result records the options that made it; a curve holds for every separation.
    curve = isinstance(result, Curve | Curves)
    if args.tolerance is None:
        args.tolerance = result.tolerance
    instance = read_instance(
        args, getattr(result, "separation", 0), getattr(result, "shape", "cake")
    )
    report = check(instance, result)
    verdict = {
        "valid": report.valid,
        "reasons": list(report.reasons),
        "checked": list(report.checked) if report else [],
        "unchecked": list(report.unchecked),
        "shape": instance.shape,
        "separation": str(instance.separation),
        **tolerance_to_json(instance.tolerance),
    }
    where = f"Setting: {describe_setting(instance.shape, instance.separation, instance.axis)}.\n"
    emit(args, report, lambda: verdict, "" if curve else where)
    return 0 if report else 1
