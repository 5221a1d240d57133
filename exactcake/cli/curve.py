"""``exactcake curve``: compute a share as a function of the separation."""

from argparse import Namespace

from exactcake.api.share_curve import share_curves
from exactcake.cli.options import (
    Commands,
    add_command,
    add_instance,
    add_search,
    add_share_options,
    read_instance,
)
from exactcake.cli.output import add_output, emit
from exactcake.cli.pictures import add_plot, save_plot
from exactcake.display.notation import printable
from exactcake.display.units import units_of
from exactcake.io.result_json import result_to_json
from exactcake.model.errors import InputError
from exactcake.results.curves import Curves


def register(commands: Commands) -> None:
    """Add the command and its arguments."""
    parser = add_command(
        commands,
        "curve",
        run,
        "compute a cake share as a function of the separation",
        "--example plateau --agent Alice",
        "--example plateau --agent Alice --formula",
    )
    add_instance(parser)
    add_share_options(parser)
    about = "print formulas for amsmath; with --latex, their coefficients as a table"
    parser.add_argument("--formula", action="store_true", help=about)
    add_search(parser)
    add_plot(parser)
    add_output(parser)


def run(args: Namespace) -> int:
    """Compute and print the curves, and return the exit status."""
    if args.formula and args.form == "csv":
        raise InputError("--formula writes LaTeX, so it cannot go with --csv")
    instance = read_instance(args, separation=0)  # A curve covers every separation.
    curves = share_curves(instance, args.parts, agent=args.agent, proof=args.proof)
    shown: object = curves
    with units_of(instance if args.own_units else None):
        if args.formula and args.form == "latex":
            shown = _table_of_coefficients(curves, args.bare)
        elif args.formula:
            shown = _formulas(curves)
    emit(args, shown, lambda: result_to_json(curves), instance)
    save_plot(args, instance, curves)
    return 0


def _table_of_coefficients(curves: Curves, bare: bool) -> str:
    from exactcake.display.latex import to_latex, to_tabular

    return to_tabular(curves.formulas()) if bare else to_latex(curves.formulas())


def _formulas(curves: Curves) -> str:
    """Write each curve for amsmath, under a comment that names its agent."""
    import sympy

    lines = []
    if caveat := curves.caveat():
        lines.append(f"% {caveat.sentence}")
    for curve in curves:
        lines.append(f"% {printable(curve.agent or '')}")
        lines.append(sympy.latex(curve.as_shown().to_sympy()))
    return "\n".join(lines)
