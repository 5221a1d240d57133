"""``exactcake explore``: write a page with a slider for the separation."""

from argparse import Namespace

from exactcake.cli.options import Commands, add_command, add_instance, add_time_limit, read_source
from exactcake.cli.output import OWN_UNITS_HELP, set_output_defaults
from exactcake.cli.rule_options import add_rule, rule_options
from exactcake.display.units import units_of
from exactcake.io.files import write_atomically
from exactcake.model.errors import InputError
from exactcake.plot.web.pages import explorer_page
from exactcake.plot.web.stops import USUAL_STOPS, divide_at, separations_for


def register(commands: Commands) -> None:
    """Add the command and its arguments."""
    parser = add_command(
        commands,
        "explore",
        run,
        "write a page on which the separation can be moved",
        "--example street-fair --rule balanced --out street.html",
        "--example jfk --shape pie --up-to 1h --stops 12 --out jfk.html",
    )
    add_instance(parser)
    parser.add_argument("--out", dest="target", metavar="PAGE.html", required=True, help="the page")
    about = "the slider's largest separation (default: the largest that fits)"
    parser.add_argument("--up-to", metavar="S", help=about)
    about = f"the most steps on the slider (default: {USUAL_STOPS})"
    parser.add_argument("--stops", metavar="N", default=USUAL_STOPS, help=about)
    parser.add_argument("--title", metavar="TEXT", help="the page's heading")
    parser.add_argument("--own-units", action="store_true", help=OWN_UNITS_HELP)
    add_rule(parser)
    add_time_limit(parser)
    set_output_defaults(parser)


def run(args: Namespace) -> int:
    """Divide the instance at each separation, write the page, and return the exit status."""
    if not args.target.lower().endswith(".html"):
        raise InputError(f"{args.target}: explore writes a page, whose name must end in .html")
    # No separation is needed. If there is one, the slider starts on it.
    instance, stated = read_source(args, separation=0, shape=None)
    if args.separation is None and stated.separation is not None:
        instance = instance.replace(separation=stated.separation)
    separations = separations_for(instance, args.up_to, args.stops)
    stops = divide_at(separations, instance, args.rule, rule_options(args))
    with units_of(instance if args.own_units else None):
        page = explorer_page(instance, stops, args.reading_line, args.title)
    write_atomically(args.target, page)
    return 0
