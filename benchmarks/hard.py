"""Single instances that are hard for their size. Every time includes the result's check."""

import json
import random
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from gmpy2 import mpq

import exactcake as ec
from benchmarks.instances import family, separation, sine_wave
from benchmarks.run import Record, Run, confirm, timed
from benchmarks.scaling import python

_NEAR_TIES = Path(__file__).parents[1] / "tests" / "cases" / "hard"


def measure(run: Run) -> Iterator[Record]:
    for job, most, solve in (*_jobs(run), *_optima(run)):
        (seconds,) = run.fastest(solve, repeats=3 if most <= 5 else 1)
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


def _optima(run: Run) -> Iterator[tuple[str, float, Callable[[], object]]]:
    def random_instance(agents: int, segments: int, seed: object = run.seed) -> ec.Instance:
        agents, segments = run.size((agents, segments), (min(agents, 3), 5))
        return ec.Instance(family("random", seed, agents, segments), segments * separation(agents))

    day = run.size(ec.example("jfk"), ec.example("street-fair"))
    eight, hundred, four = (
        random_instance(8, 100),
        random_instance(100, 1000),
        random_instance(4, 10),
    )
    order = [portion.agent for portion in sorted(ec.allocate(hundred), key=lambda p: p.piece)]
    for rule in ("utilitarian", "leximin", "least-waste"):
        yield f"{rule}, JFK cake", 5, partial(ec.allocate, day, rule)
        yield f"{rule}, JFK pie", 60, partial(ec.allocate, day.replace(shape="pie"), rule)
        yield f"{rule}, 8 on 100", 60, partial(ec.allocate, eight, rule)
        yield f"{rule}, 100 on 1,000 in order", 10, partial(ec.allocate, hundred, rule, order=order)
        yield f"{rule}, envy-free, 4 on 10", 30, partial(ec.allocate, four, rule, fair="envy-free")
    yield (
        "best ratio, 2 agents, two pieces, on 12",
        0.1,
        partial(ec.best_ratio, random_instance(2, 12), 2),
    )
    yield "balanced, 16 on 10", 30, partial(ec.allocate, random_instance(16, 10), "balanced")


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
