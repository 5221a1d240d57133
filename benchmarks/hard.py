"""Single instances that are hard for their size. Every time includes the result's check."""

import json
import random
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from gmpy2 import mpq

import exactcake as ec
from benchmarks.instances import separation, sine_wave
from benchmarks.run import Record, Run, confirm, timed
from benchmarks.scaling import python

_NEAR_TIES = Path(__file__).parents[1] / "tests" / "cases" / "hard"


def measure(run: Run) -> Iterator[Record]:
    for job, most, solve in _jobs(run):
        (seconds,) = run.fastest(solve, repeats=3)
        yield {"job": job, "measured": seconds, "most": most, "unit": "seconds"}
    yield from _long_table(run)


def _jobs(run: Run) -> Iterator[tuple[str, float, Callable[[], object]]]:
    wave, parts = sine_wave(run.size(10_000, 200)), run.size(100, 4)
    yield "pie share of a sine wave", 3, partial(ec.maximin_share, wave, parts, 25, "pie")
    for path in sorted(_NEAR_TIES.glob("*.json"))[: run.size(None, 1)]:
        yield path.stem, 10, partial(ec.allocate, ec.load(path), "envy-free")
    eight, four = ec.Instance([[1]] * 8, "1/100", "pie"), ec.Instance([[1]] * 4, "1/100")
    yield "feasible, 8 uniform agents on a pie", 1, partial(ec.feasible, eight, "1/8")
    yield "feasible, 4 uniform agents, two pieces", 1, partial(ec.feasible, four, "1/4", 2)
    jetblue, parts = ec.example("jfk")["JetBlue"], run.size(11, 3)
    yield "JetBlue's 2-out-of-11, pie", 5, partial(ec.maximin_share, jetblue, parts, 20, "pie", 2)
    rng, agents = random.Random(run.seed), run.size(1000, 100)
    crowd = [
        ec.Valuation([0, mpq(rng.randint(1, 999), 1000), 1], rng.choices(range(1, 101), k=2))
        for _ in range(agents)
    ]
    instance = ec.Instance(crowd, separation(agents))
    yield "allocate, 1,000 agents with two segments", 5, partial(ec.allocate, instance)


def _long_table(run: Run) -> Iterator[Record]:
    """`mms` on a million rows of decimals, as a whole process, beside `pandas.read_csv`."""
    table, saved, rng = run.scratch / "long.csv", run.scratch / "long.json", random.Random(run.seed)
    with table.open("w") as file:
        file.write("start,end,Ada\n")
        file.writelines(f"{j},{j + 1},{rng.random():.6f}\n" for j in range(run.size(10**6, 10**3)))
    words = "mms", str(table), "--parts=100", "--separation=5/2", f"--out={saved}"
    ours = partial(python, run, Path(__file__).with_name("child.py"), *words)
    theirs = partial(python, run, "-c", f"import pandas; pandas.read_csv({str(table)!r})")
    _, figures = timed(ours)
    confirm(ec.check(ec.load(table, "5/2"), ec.load_result(saved)), "the long table")
    seconds, yardstick = run.fastest(ours, theirs, repeats=3)
    job = "mms on a million rows"
    yield {"job": job, "measured": seconds / yardstick, "most": 3, "unit": "times pandas.read_csv"}
    yield {"job": job, "measured": json.loads(figures)["peak MB"], "most": 300, "unit": "MB"}
