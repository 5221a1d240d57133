"""``exactcake curve``."""

from argparse import Namespace

from exactcake.api.share_curve import share_curves
from exactcake.cli.options import (
    Commands,
    add_command,
    add_instance,
    add_share_options,
    read_instance,
)
from exactcake.cli.output import add_output, emit
from exactcake.cli.pictures import add_plot, save_plot
from exactcake.cli.searches import add_search
from exactcake.display.notation import printable
from exactcake.io.result_json import result_to_json


def register(commands: Commands) -> None:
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
    instance = read_instance(args, separation=0)
    curves = share_curves(instance, args.parts, agent=args.agent, proof=args.proof)
    shown: object = curves
    if args.formula and args.form == "latex":
        from exactcake.display.latex import to_latex

        shown = to_latex(curves.formulas())
    elif args.formula:
        import sympy

        formulas = (f"% {printable(c.agent or '')}\n{sympy.latex(c.to_sympy())}" for c in curves)
        caveat = curves.caveat()
        shown = "\n".join([f"% {caveat.sentence}", *formulas] if caveat else formulas)
    emit(args, shown, lambda: result_to_json(curves))
    save_plot(args, instance, curves)
    return 0
