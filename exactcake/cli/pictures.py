"""The --plot option."""

from argparse import Namespace
from typing import TYPE_CHECKING

from exactcake.cli.options import Parser
from exactcake.io.files import write_atomically
from exactcake.model.errors import InputError, quoted
from exactcake.model.instance import Instance

if TYPE_CHECKING:
    from exactcake.plot.drawing import Drawable


def add_plot(parser: Parser) -> None:
    parser.add_argument("--plot", metavar="FILE", help="also draw it, as .png, .svg or .pdf")
    parser.add_argument(
        "--no-title", dest="title", action="store_false", help="draw it with no title"
    )


def plot_form(args: Namespace) -> str | None:
    """The picture's format. Called before any work too, so that a bad request fails at once."""
    if getattr(args, "plot", None) is None:
        return None
    from exactcake.plot.drawing import FORMATS, require_matplotlib

    form: str = args.plot.rpartition(".")[2].lower()
    if form not in FORMATS:
        raise InputError(f"--plot: {quoted(args.plot)} must end in .png, .svg or .pdf")
    require_matplotlib()
    return form


def save_plot(args: Namespace, instance: Instance, result: "Drawable | None") -> None:
    if form := plot_form(args):
        from exactcake.plot.drawing import render

        write_atomically(args.plot, render(instance, result, form, args.title))
