"""The --plot option, which saves a picture beside the usual output."""

from argparse import Namespace
from typing import TYPE_CHECKING

from exactcake.cli.options import Parser
from exactcake.model.errors import InputError
from exactcake.model.instance import Instance
from exactcake.model.network import Network

if TYPE_CHECKING:
    from exactcake.plot.drawing import Drawable


def add_plot(parser: Parser) -> None:
    """Add the options that `save_plot` obeys."""
    about = "also draw it, as .png, .svg or .pdf, or a cake or a pie in TikZ as .tex"
    parser.add_argument("--plot", metavar="FILE", help=about)
    parser.add_argument(
        "--no-title", dest="has_title", action="store_false", help="draw it with no title"
    )


def plot_form(args: Namespace) -> str | None:
    """Return the picture's format, or None if none is wanted. Refuse one that cannot be drawn."""
    if getattr(args, "plot", None) is None:
        return None
    from exactcake.plot.drawing import NO_TIKZ, picture_form

    form = picture_form(args.plot, "--plot")
    if form == "tex" and args.command in ("curve", "compare"):
        raise InputError(NO_TIKZ)
    return form


def save_plot(args: Namespace, instance: Instance | Network, result: "Drawable | None") -> None:
    """With --plot, draw the instance and any result, and save the picture."""
    if args.plot is None:
        return
    from exactcake.plot.drawing import save_picture

    title = (args.title or True) if args.has_title else False
    save_picture(instance, result, args.plot, title=title, own_units=args.own_units)
