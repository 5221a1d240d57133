"""``exactcake sweep``."""

import sys
from argparse import Namespace
from pathlib import Path

from exactcake.cli.findings import report
from exactcake.cli.options import Commands, add_command, add_experiment
from exactcake.cli.output import add_output
from exactcake.display.status import line_cleared
from exactcake.io.files import make_folder, write_atomically
from exactcake.io.instance_json import instance_to_json
from exactcake.io.json_fields import write_json
from exactcake.model.instance import Instance


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "sweep",
        run,
        "check claims over generated instances",
        "3.8 4.6 --count 200 --seed 1",
        "equitable-is-mms --count 20 --out sweep.jsonl",
    )
    parser.add_argument(
        "ids",
        nargs="*",
        metavar="ID",
        help="FILE.py:FUNCTION, results, or the false pie-mms-exists and equitable-is-mms "
        "(default: the results that take polynomial time)",
    )
    parser.add_argument("--count", metavar="N", default=100, help="instances (default: 100)")
    parser.add_argument(
        "--family", help="smooth, plateaus, spikes, aligned, near-ties or identical"
    )
    add_experiment(parser)
    parser.add_argument(
        "--counterexamples", metavar="DIR", default=".", help="where to save them (default: here)"
    )
    add_output(parser, out=False)


def run(args: Namespace) -> int:
    from exactcake.paper import sweep

    folder = make_folder(args.counterexamples)
    findings = sweep(
        args.ids,
        args.count,
        args.seed,
        family=args.family,
        jobs=args.jobs,
        scheduler=args.scheduler,
        out=args.out,
    )
    files = {f.id: _keep(f.counterexample, folder, f.id) for f in findings if f.counterexample}
    status = report(args, findings)
    for id, path in files.items():
        with line_cleared():
            print(f"The counterexample to {id} is saved in {path}.", file=sys.stderr)
    return status


def _keep(instance: Instance, folder: Path, id: str) -> Path:
    """Save a counterexample, without overwriting a different one."""
    content = write_json(instance_to_json(instance)).encode()
    path, copies = folder / f"counterexample-{id}.json", 1
    while path.exists() and path.read_bytes() != content:
        copies += 1
        path = folder / f"counterexample-{id}-{copies}.json"
    write_atomically(path, content)
    return path
