"""Run the benchmarks, and write their figures and plots to a folder."""

import argparse
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import counts, families, hard, report, scaling, side_by_side, solvers, targets
from benchmarks.run import Run, WrongAnswerError
from exactcake import ExactCakeError, load, maximin_share
from exactcake.display.text import to_text

SECTIONS = {
    "peers": side_by_side.measure,
    "solvers": solvers.measure,
    "families": families.measure,
    "hard": hard.measure,
    "scaling": scaling.measure,
    "startup": scaling.measure_startup,
    "queries": counts.measure_queries,
    "repairs": counts.measure_repairs,
}


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "files", nargs="*", metavar="FILE", help="also run the peers on its first agent"
    )
    parser.add_argument("--parts", type=int, default=4, help="for each FILE (default: 4)")
    parser.add_argument("--separation", help="for each FILE; overrides the file")
    parser.add_argument("--quick", action="store_true", help="tiny sizes: confirms answers only")
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=list(SECTIONS))
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--time-limit", type=float, default=60, help="for z3 and the MILP (default: 60)"
    )
    parser.add_argument("--out", type=Path, default=Path("benchmark-results"), metavar="DIR")
    return parser.parse_args()


def main(args: argparse.Namespace) -> None:
    files = []
    for path in args.files:
        instance = load(path, args.separation)
        question = instance.valuations[0], args.parts, instance.separation
        maximin_share(*question)  # refuse now what would be refused minutes in
        files.append((Path(path).name, *question))
    args.out.mkdir(parents=True, exist_ok=True)
    header, results = {"seed": args.seed, "quick": args.quick, "machine": report.machine()}, {}
    print(header)
    with TemporaryDirectory() as scratch:
        run = Run(args.quick, args.seed, args.time_limit, Path(scratch), tuple(files))
        for section in args.only:
            results[section] = list(SECTIONS[section](run))
            print("\n" + to_text([report.table(section, results[section])]), flush=True)
    if not args.quick and (verdicts := list(targets.judge(results))):
        results["targets"] = verdicts
        print("\n" + to_text([report.table("targets", verdicts)]))
    report.write(args.out, header, results)


if __name__ == "__main__":
    try:
        main(arguments())
    except WrongAnswerError as error:
        sys.exit(f"benchmarks: an answer was not confirmed: {error}")
    except (ExactCakeError, OSError) as error:
        print(f"benchmarks: {error}", file=sys.stderr)
        sys.exit(2)
