"""``exactcake hunt``: search for the instance that minimises a measure."""

from argparse import Namespace
from pathlib import Path

from exactcake.api.certifying import require_instance
from exactcake.cli import INTERRUPTED
from exactcake.cli.options import Commands, add_bundle_options, add_command, add_experiment, listed
from exactcake.cli.output import add_output, emit
from exactcake.cli.pictures import add_plot, save_plot
from exactcake.experiments.hunts import STEPS, hunt
from exactcake.experiments.measures import MEASURES, RATIO
from exactcake.io.instance_json import instance_to_json
from exactcake.io.instances import EXAMPLES, example, load
from exactcake.io.json_fields import FORMAT, Json
from exactcake.io.saving import require_json_path, save
from exactcake.model.axis import as_separation
from exactcake.model.errors import InputError
from exactcake.model.instance import Instance
from exactcake.model.progress import unwatched
from exactcake.results.findings import INTERRUPT, Hunt


def register(commands: Commands) -> None:
    """Add the command and its arguments."""
    parser = add_command(
        commands,
        "hunt",
        run,
        "search for the instance that minimises a measure",
        "pie-ratio --save worst.json",
        "ratio --entitlements 2,1 --steps 160",
        "price-of-mms --steps 160 --seed 1 --out hunt.jsonl",
    )
    about = f"FILE.py:FUNCTION, or one of {', '.join([RATIO, *MEASURES])}"
    about += "; price-of-mms is fair over best, the inverse of the price of fairness"
    parser.add_argument("measure", metavar="MEASURE", help=about)
    parser.add_argument("--agents", metavar="N", help="default: 2, or as many as the start has")
    parser.add_argument(
        "--steps", metavar="K", default=STEPS, help=f"instances to try (default: {STEPS})"
    )
    parser.add_argument(
        "--start", dest="file", metavar="FILE", help="begin at this instance or example"
    )
    about = "with --start, where the separation begins; without it, only 0, which keeps it at 0"
    parser.add_argument("--separation", metavar="S", help=about)
    parser.add_argument("--shape", choices=["cake", "pie"], help="default: the start's, or cake")
    add_bundle_options(parser)
    parser.add_argument("--grid", metavar="rows", help="make each segment an indivisible item")
    add_experiment(parser)
    parser.add_argument("--save", metavar="FILE", help="save the instance found, as JSON")
    add_plot(parser)
    add_output(parser, out=False)


def run(args: Namespace) -> int:
    """Run the hunt, print what it found, and return the exit status."""
    require_json_path(args.save)
    start = _starting_instance(args)
    found = hunt(
        args.measure,
        args.agents,
        args.steps,
        args.seed,
        start=start,
        shape=args.shape,
        pieces=args.pieces,
        entitlements=listed(args.entitlements),
        grid=args.grid,
        separation=None if start else args.separation,
        jobs=args.jobs,
        scheduler=args.scheduler,
        out=args.out,
    )
    with unwatched():
        emit(args, found, lambda: _hunt_to_json(found))
        if args.save:
            save(found.instance, args.save)
        save_plot(args, found.instance, None)
    return INTERRUPTED if found.stopped == INTERRUPT else 0


def _starting_instance(args: Namespace) -> Instance | None:
    """Load what --start names. A file comes before an example of the same name."""
    if args.file is None:
        if args.separation is not None and as_separation(args.separation) != 0:
            raise InputError("--separation belongs to --start; a hunt varies the separation itself")
        return None
    is_example = args.file in EXAMPLES and not Path(args.file).exists()
    start = example(args.file, args.separation) if is_example else load(args.file, args.separation)
    require_instance(start, "hunt")
    return start


def _hunt_to_json(found: Hunt) -> Json:
    data = {"format": FORMAT, "kind": "hunt", **vars(found)}
    for name in ("stopped", "undecided"):
        if not data[name]:
            del data[name]
    data["value"] = str(found.value)
    data["instance"] = instance_to_json(found.instance)
    return data
