"""Single instances that are hard for their size. Every time includes the result's check."""

import datetime
import json
import random
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from gmpy2 import mpq

import exactcake as ec
from benchmarks.instances import family, separation
from benchmarks.run import CHILD, Record, Run, confirm

_NEAR_TIES = Path(__file__).parents[1] / "tests" / "cases" / "hard"


class Case(NamedTuple):
    """A job that should take at `most` so many seconds."""

    name: str
    most: float
    solve: Callable[[], object]


def measure(run: Run) -> Iterator[Record]:
    """Time each case, and record its target beside the time."""
    for case in (*_shares_and_divisions(run), *_optima(run)):
        repeats = 3 if case.most <= 5 else 1
        (seconds,) = run.fastest(case.solve, repeats=repeats)
        yield {"job": case.name, "measured": seconds, "most": case.most, "unit": "seconds"}
    yield from _long_table(run)


def _shares_and_divisions(run: Run) -> Iterator[Case]:
    near_ties = sorted(_NEAR_TIES.glob("*.json"))
    for path in run.size(near_ties, near_ties[:1]):
        yield Case(path.stem, 10, partial(ec.allocate, ec.load(path), "envy-free"))

    eight = ec.Instance([[1]] * 8, "1/100", "pie")
    yield Case("feasible, 8 uniform agents on a pie", 1, partial(ec.feasible, eight, "1/8"))
    four = ec.Instance([[1]] * 4, "1/100")
    yield Case("feasible, 4 uniform agents, two pieces", 1, partial(ec.feasible, four, "1/4", 2))

    jetblue = ec.example("jfk")["JetBlue"]
    two_lowest = partial(ec.maximin_share, jetblue, run.size(11, 3), 20, "pie", lowest=2)
    yield Case("JetBlue's 2-out-of-11, pie", 5, two_lowest)

    crowd = _crowd(run.seed, run.size(1000, 100))
    yield Case("allocate, 1,000 agents with two segments", 5, partial(ec.allocate, crowd))


def _crowd(seed: int, agents: int) -> ec.Instance:
    """Return agents with two segments each, which seldom share a breakpoint."""
    rng = random.Random(seed)
    valuations = []
    for _ in range(agents):
        middle = mpq(rng.randint(1, 999), 1000)
        valuations.append(ec.Valuation([0, middle, 1], rng.choices(range(1, 101), k=2)))
    return ec.Instance(valuations, separation(agents))


def _random_instance(run: Run, agents: int, segments: int) -> ec.Instance:
    agents = run.size(agents, min(agents, 3))
    segments = run.size(segments, 5)
    return ec.Instance(family("random", run.seed, agents, segments), segments * separation(agents))


def _optima(run: Run) -> Iterator[Case]:
    day = ec.example(run.size("jfk", "street-fair"))
    four = _random_instance(run, 4, 10)
    eight = _random_instance(run, 8, 100)
    hundred = _random_instance(run, 100, 1000)
    by_position = sorted(ec.allocate(hundred), key=lambda portion: portion.piece)
    order = [portion.agent for portion in by_position]
    for rule in ("utilitarian", "leximin", "least-waste"):
        solve = partial(ec.allocate, rule=rule)
        yield Case(f"{rule}, JFK cake", 5, partial(solve, day))
        if rule != "utilitarian":  # The section growth has the rest of these jobs.
            yield Case(f"{rule}, JFK pie", 60, partial(solve, day.replace(shape="pie")))
        yield Case(f"{rule}, 8 on 100", 60, partial(solve, eight))
        yield Case(f"{rule}, envy-free, 4 on 10", 30, partial(solve, four, fair="envy-free"))
    in_order = partial(ec.allocate, hundred, "leximin", order=order)
    yield Case("leximin, 100 on 1,000 in order", 10, in_order)
    two = _random_instance(run, 2, 12)
    yield Case("best ratio, 2 agents, two pieces, on 12", 0.1, partial(ec.best_ratio, two, 2))
    sixteen = _random_instance(run, 16, 10)
    yield Case("balanced, 16 on 10", 30, partial(ec.allocate, sixteen, "balanced"))


def _long_table(run: Run) -> Iterator[Record]:
    """Time `mms` on a million rows, as a whole process, beside `pandas.read_csv`."""
    rng = random.Random(run.seed)
    rows = range(run.size(10**6, 10**3))
    new_year = datetime.datetime(2031, 1, 1)
    forms: dict[str, tuple[str, Callable[[int], object]]] = {
        "decimals": ("start,end", lambda j: f"{j},{j + 1}"),
        "timestamps": ("time", lambda j: new_year + datetime.timedelta(minutes=j)),
    }
    for name, (headings, position) in forms.items():
        table = run.scratch / "long.csv"
        with table.open("w") as file:
            file.write(f"{headings},Ada\n")
            file.writelines(f"{position(j)},{rng.random():.6f}\n" for j in rows)
        separation = "5/2" if name == "decimals" else "150s"
        yield from _beside_pandas(run, f"mms on a million rows of {name}", table, separation)


def _beside_pandas(run: Run, job: str, table: Path, separation: str) -> Iterator[Record]:
    saved = run.scratch / "long.json"
    words = ["mms", str(table), "--parts=100", f"--separation={separation}", f"--out={saved}"]
    ours = partial(run.python, CHILD, *words)
    theirs = partial(run.python, "-c", f"import pandas; pandas.read_csv({str(table)!r})")
    figures = json.loads(ours())
    confirm(ec.check(ec.load(table, separation), ec.load_result(saved)), "the long table")
    seconds, yardstick = run.fastest(ours, theirs, repeats=3)
    yield {"job": job, "measured": seconds / yardstick, "most": 3, "unit": "times pandas.read_csv"}
    yield {"job": job, "measured": figures["peak MB"], "most": 300, "unit": "MB"}
