"""Run the benchmarks, and write their figures and plots to a folder."""

import argparse
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import (
    allowed,
    counts,
    existence,
    families,
    growth,
    hard,
    networks,
    plans,
    proofs,
    report,
    scaling,
    side_by_side,
    solvers,
    targets,
    teams,
)
from benchmarks.run import Question, Record, Run, WrongAnswerError
from exactcake import ExactCakeError, load, maximin_share
from exactcake.display.text import to_text

SECTIONS = {
    "peers": side_by_side.measure,
    "solvers": solvers.measure,
    "families": families.measure,
    "hard": hard.measure,
    "growth": growth.measure,
    "allowed": allowed.measure,
    "teams": teams.measure,
    "plans": plans.measure,
    "networks": networks.measure,
    "proofs": proofs.measure,
    "existence": existence.measure,
    "scaling": scaling.measure,
    "startup": scaling.measure_startup,
    "queries": counts.measure_queries,
    "repairs": counts.measure_repairs,
}


def arguments() -> argparse.Namespace:
    """Read the command line."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "files", nargs="*", metavar="FILE", help="also run the peers on its first agent"
    )
    parser.add_argument("--parts", type=int, default=4, help="for each FILE (default: 4)")
    parser.add_argument("--separation", help="for each FILE; overrides the file")
    parser.add_argument("--streets", type=Path, metavar="FILE", help="GeoJSON to divide, 50 apart")
    parser.add_argument("--quick", action="store_true", help="tiny sizes: confirms answers only")
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=list(SECTIONS))
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--time-limit", type=float, default=60, help="for z3 and the MILP (default: 60)"
    )
    parser.add_argument("--out", type=Path, default=Path("benchmark-results"), metavar="DIR")
    return parser.parse_args()


def main(args: argparse.Namespace) -> None:
    """Run the chosen sections, print each as it ends, and save them all."""
    files = tuple(_question(path, args.parts, args.separation) for path in args.files)
    args.out.mkdir(parents=True, exist_ok=True)
    header = {"seed": args.seed, "quick": args.quick, "machine": report.machine()}
    print(header)
    results = {}
    with TemporaryDirectory() as scratch:
        run = Run(args.quick, args.seed, args.time_limit, Path(scratch), files, args.streets)
        for section in args.only:
            results[section] = list(SECTIONS[section](run))
            _show(section, results[section])
    verdicts = [] if args.quick else list(targets.judge(results))
    if verdicts:
        results["targets"] = verdicts
        _show("targets", verdicts)
    report.write(args.out, header, results)


def _question(path: str, parts: int, separation: str | None) -> Question:
    """Ask for the share of a file's first agent."""
    instance = load(path, separation)
    first = instance.valuations[0]
    maximin_share(first, parts, instance.separation)  # Bad input should fail now, not minutes in.
    return Question(Path(path).name, first, parts, instance.separation)


def _show(section: str, records: list[Record]) -> None:
    print("\n" + to_text([report.table(section, records)]), flush=True)


if __name__ == "__main__":
    try:
        main(arguments())
    except WrongAnswerError as error:
        sys.exit(f"benchmarks: an answer was not confirmed: {error}")
    except (ExactCakeError, OSError) as error:
        print(f"benchmarks: {error}", file=sys.stderr)
        sys.exit(2)
