"""What `assess` and `protocol` share: their options, and how they print."""

from argparse import Namespace

from exactcake.api.assess import SEARCH_SECONDS
from exactcake.api.properties import KNOWN
from exactcake.cli.options import Parser, add_time_limit
from exactcake.cli.output import add_rota_output, emit
from exactcake.cli.pictures import add_plot, save_plot
from exactcake.io.result_json import result_to_json
from exactcake.model.errors import note
from exactcake.model.instance import Instance
from exactcake.results.assessment import Assessment
from exactcake.results.network import NetworkAssessment


def add_assessing(parser: Parser) -> None:
    """Add the options that say what to require, how long to search, and how to print."""
    about = f"exit with status 1 unless these hold: {KNOWN}"
    parser.add_argument("--require", metavar="P,P", default=(), help=about)
    add_time_limit(parser, f"a search is left undecided after at most {SEARCH_SECONDS}")
    parser.set_defaults(own_default_limit=True)
    add_plot(parser)
    add_rota_output(parser)


def search_limit(args: Namespace) -> int | None:
    """The seconds for each search. A limit that the user gave is already being watched."""
    return SEARCH_SECONDS if args.time_limit is None else None


def report_assessment(args: Namespace, instance: Instance, found: Assessment) -> int:
    """Print the assessment, and return the exit status: 1 if a required property is unmet."""
    emit(args, found, lambda: result_to_json(found), instance)
    save_plot(args, instance, found)
    return status_of(found)


def status_of(found: Assessment | NetworkAssessment) -> int:
    """Give a note for each required property that is unmet, and return the exit status."""
    for sentence in found.unmet:
        note(f"required, but not shown to be {sentence}")
    return 0 if found else 1
