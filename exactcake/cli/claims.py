"""``exactcake paper``, ``verify`` and ``sweep``."""

import sys
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from exactcake.cli.options import Commands, add_command, add_instance, read_instance
from exactcake.cli.output import add_output, emit
from exactcake.cli.searches import add_search, searching
from exactcake.io.fields import FORMAT, Json, write_json
from exactcake.io.files import make_folder, write_atomically
from exactcake.io.instance_json import instance_to_json
from exactcake.model.instance import Instance

if TYPE_CHECKING:
    from exactcake.paper.findings import Finding, Findings


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "paper",
        run_paper,
        "reproduce the paper's results, examples and Table 1",
        "",
        "3.8 D.1 --latex",
    )
    parser.add_argument("ids", nargs="*", metavar="ID", help="results such as 3.8 (default: all)")
    add_output(parser)

    parser = add_command(
        commands,
        "verify",
        run_verify,
        "check the paper's results on your instance",
        "--example jfk 3.5 3.8",
    )
    add_instance(parser)
    parser.add_argument("ids", nargs="*", metavar="ID", help="results such as 3.8 (default: all)")
    parser.add_argument("--parts", metavar="K", help="pieces (default: the number of agents)")
    add_search(parser, seconds=20)
    add_output(parser)

    parser = add_command(
        commands,
        "sweep",
        run_sweep,
        "check claims over generated instances",
        "3.8 4.6 --count 200 --seed 1",
        "equitable-is-mms --count 20 --out sweep.jsonl",
    )
    parser.add_argument(
        "ids",
        nargs="*",
        metavar="ID",
        help="results, or the false pie-mms-exists and equitable-is-mms "
        "(default: the results that take polynomial time)",
    )
    parser.add_argument("--count", metavar="N", default=100, help="instances (default: 100)")
    parser.add_argument("--seed", metavar="S", type=int, default=0, help="default: 0")
    parser.add_argument(
        "--family", help="smooth, plateaus, spikes, aligned, near-ties or identical"
    )
    parser.add_argument("--jobs", metavar="J", default=1, help="local processes (default: 1)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    parser.add_argument(
        "--out", metavar="FILE", help="append JSON Lines to FILE, and resume from it"
    )
    parser.add_argument(
        "--counterexamples", metavar="DIR", default=".", help="where to save them (default: here)"
    )
    add_output(parser, out=False)


def run_paper(args: Namespace) -> int:
    from exactcake.paper import reproduce

    return _report(args, reproduce(args.ids), {})


def run_verify(args: Namespace) -> int:
    from exactcake.paper import verify

    if args.example is not None and args.file is not None:  # that was the first ID
        args.file, args.ids = None, [args.file, *args.ids]
    instance = read_instance(args)
    with searching(args) as search:
        findings = verify(instance, args.ids, parts=args.parts, **search)
    return _report(args, findings, {})


def run_sweep(args: Namespace) -> int:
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
        progress=sys.stderr.isatty(),
    )
    files = {f.id: _keep(f.counterexample, folder, f.id) for f in findings if f.counterexample}
    return _report(args, findings, files)


def _keep(instance: Instance, folder: Path, id: str) -> Path:
    """Save a counterexample, without overwriting a different one."""
    content = write_json(instance_to_json(instance)).encode()
    path, copies = folder / f"counterexample-{id}.json", 1
    while path.exists() and path.read_bytes() != content:
        copies += 1
        path = folder / f"counterexample-{id}-{copies}.json"
    write_atomically(path, content)
    return path


def _report(args: Namespace, findings: "Findings", files: dict[str, Path]) -> int:
    from exactcake.paper.findings import CAVEAT

    def as_json() -> Json:
        data = {"format": FORMAT, "note": CAVEAT, "results": list(map(_finding, findings))}
        for key, figures in (("examples", findings.examples), ("table_1", findings.table_1)):
            if figures:
                data[key] = [dict(zip(figure._fields, map(str, figure))) for figure in figures]
        return data

    emit(args, findings, as_json)
    for id, path in files.items():
        print(f"The counterexample to {id} is saved in {path}.", file=sys.stderr)
    return 0 if findings else 1


def _finding(finding: "Finding") -> Json:
    fields = {key: value for key, value in vars(finding).items() if value is not None}
    if finding.counterexample:
        fields["counterexample"] = instance_to_json(finding.counterexample)
    return fields
