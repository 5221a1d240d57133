"""``exactcake sweep``: check claims over generated instances."""

import sys
from argparse import Namespace
from pathlib import Path

from exactcake.cli.findings import report_findings
from exactcake.cli.options import Commands, add_command, add_experiment
from exactcake.cli.output import add_output
from exactcake.display.status import line_cleared
from exactcake.io.files import make_folder, write_atomically
from exactcake.io.instance_json import instance_to_json
from exactcake.io.json_fields import write_json
from exactcake.model.instance import Instance
from exactcake.model.progress import unwatched
from exactcake.results.findings import Findings


def register(commands: Commands) -> None:
    """Add the command and its arguments."""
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
    parser.add_argument("--agents", metavar="N", help="default: from 2 to 4")
    parser.add_argument("--shape", choices=["cake", "pie"], help="default: each in turn")
    parser.add_argument("--separation", metavar="S", help="only 0, which keeps it at 0")
    parser.add_argument("--grid", metavar="rows", help="make each segment an indivisible item")
    add_experiment(parser)
    parser.add_argument(
        "--counterexamples", metavar="DIR", default=".", help="where to save them (default: here)"
    )
    add_output(parser, out=False)


def run(args: Namespace) -> int:
    """Run the sweep, save any counterexamples, and return the exit status."""
    from exactcake.experiments.sweeps import StoppedSweepError
    from exactcake.paper import sweep

    folder = make_folder(args.counterexamples)
    try:
        findings = sweep(
            args.ids,
            args.count,
            args.seed,
            family=args.family,
            agents=args.agents,
            shape=args.shape,
            grid=args.grid,
            separation=args.separation,
            jobs=args.jobs,
            scheduler=args.scheduler,
            out=args.out,
        )
    except StoppedSweepError as error:
        _report(args, error.findings, folder)
        raise
    return _report(args, findings, folder)


@unwatched()
def _report(args: Namespace, findings: Findings, folder: Path) -> int:
    """Save the counterexamples and print the findings, even if the time is up."""
    saved = {}
    for finding in findings:
        if finding.counterexample:
            saved[finding.id] = _save_counterexample(finding.counterexample, folder, finding.id)
    status = report_findings(args, findings)
    for claim_id, path in saved.items():
        with line_cleared():
            print(f"The counterexample to {claim_id} is saved in {path}.", file=sys.stderr)
    return status


def _save_counterexample(instance: Instance, folder: Path, claim_id: str) -> Path:
    """Save a counterexample without overwriting a different one, and return its path."""
    content = write_json(instance_to_json(instance)).encode()
    path = folder / f"counterexample-{claim_id}.json"
    copies = 1
    while path.exists() and path.read_bytes() != content:
        copies += 1
        path = folder / f"counterexample-{claim_id}-{copies}.json"
    write_atomically(path, content)
    return path
