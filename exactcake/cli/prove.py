"""``exactcake prove``: decide a protocol for all valuations."""

from argparse import Namespace

from exactcake.cli.options import Commands, add_command, add_jobs, add_time_limit
from exactcake.cli.output import add_output, emit
from exactcake.cli.pictures import add_plot, save_plot
from exactcake.cli.protocol import PROTOCOL_HELP
from exactcake.io.verdict_json import verdict_to_json
from exactcake.model.errors import note
from exactcake.results.verdicts import PROVED, REFUTED, UNDECIDED

EXIT_STATUS = {PROVED: 0, REFUTED: 1, UNDECIDED: 3}


def register(commands: Commands) -> None:
    """Add the command and its arguments."""
    parser = add_command(
        commands,
        "prove",
        run,
        "prove a protocol for all valuations, or find a counterexample",
        "moving-knife --agents 3 --require separated,mms-fair",
        "cut-and-choose --agents 2 --require envy-free --separation 0 --smt proof.smt2",
    )
    parser.add_argument("protocol", metavar="PROTOCOL", help=PROTOCOL_HELP)
    parser.add_argument("--agents", metavar="N", required=True, help="the number of agents")
    about = "any properties of assess but pareto-optimal, allowed, ef1 and efx"
    parser.add_argument("--require", metavar="P,P", required=True, help=about)
    about = "as a fraction of the whole (default: every one at which the pieces fit)"
    parser.add_argument("--separation", metavar="S", help=about)
    parser.add_argument("--shape", choices=["cake", "pie"], default="cake", help="default: cake")
    parser.add_argument("--save", metavar="FILE", help="save a counterexample, as JSON")
    add_plot(parser)
    parser.add_argument("--smt", metavar="FILE", help="write a proof's obligations as SMT-LIB")
    add_jobs(parser)
    add_time_limit(parser)
    add_output(parser)


def run(args: Namespace) -> int:
    """Print the verdict, and return the exit status."""
    from exactcake.experiments.proving.prove import prove

    found = prove(
        args.protocol,
        args.agents,
        args.require,
        separation=args.separation,
        shape=args.shape,
        save=args.save,
        smt=args.smt,
        jobs=args.jobs,
    )
    emit(args, found, lambda: verdict_to_json(found), found.counterexample)
    if found.counterexample is not None:
        save_plot(args, found.counterexample, found.assessment)
    elif args.save or args.plot:
        note("there is no counterexample to save or draw")
    return EXIT_STATUS[found.verdict]
