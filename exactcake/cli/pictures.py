"""The --plot option, which saves a picture beside the usual output."""

from argparse import Namespace
from typing import TYPE_CHECKING

from exactcake.cli.options import Parser
from exactcake.io.files import write_atomically
from exactcake.model.instance import Instance
from exactcake.model.network import Network

if TYPE_CHECKING:
    from exactcake.plot.drawing import Drawable


def add_plot(parser: Parser) -> None:
    """Add the options that `save_plot` obeys."""
    parser.add_argument("--plot", metavar="FILE", help="also draw it, as .png, .svg or .pdf")
    parser.add_argument(
        "--no-title", dest="has_title", action="store_false", help="draw it with no title"
    )


def plot_form(args: Namespace) -> str | None:
    """Return the picture's format, or None if none is wanted. Refuse one that cannot be drawn."""
    if getattr(args, "plot", None) is None:
        return None
    from exactcake.plot.drawing import picture_form

    return picture_form(args.plot, "--plot")


def save_plot(args: Namespace, instance: Instance | Network, result: "Drawable | None") -> None:
    """With --plot, draw the instance and any result, and save the picture."""
    form = plot_form(args)
    if form is None:
        return
    from exactcake.plot.drawing import render

    title = (args.title or True) if args.has_title else False
    write_atomically(args.plot, render(instance, result, form, title))
