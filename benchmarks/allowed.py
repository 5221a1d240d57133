"""Allowed pieces on a grid, beside CP-SAT. Our times include laying out the grid, and the check."""

import json
import random
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from gmpy2 import mpq

import exactcake as ec
from benchmarks.run import Record, Run, confirm

RULES = ("mms", "balanced", "leximin", "utilitarian", "least-waste", "nash")
_QUARTERS_IN_A_YEAR = 365 * 96


def measure(run: Run) -> Iterator[Record]:
    """Time each rule on each week, and the knife on a year."""
    step = run.size("15min", "2h")
    week = _week(run, 0, step)
    for rule in RULES:
        yield _timed(run, f"lab week, {rule}", week, rule, 2 if rule == "nash" else 0.5)
    if find_spec("ortools"):
        yield _cp_sat(run, week)
    ten = _week(run, run.size(4, 1), step)
    for rule in RULES:
        yield _timed(run, f"ten groups, {rule}", ten, rule, 15)
    pie = _whole_week(run, step)
    for rule in RULES:
        yield _timed(run, f"whole week as a pie, {rule}", pie, rule, 30)
    yield _timed(run, "a year, 100 agents, mms", _year(run), "mms", 10)


def _timed(run: Run, job: str, instance: ec.Instance, rule: str, most: float) -> Record:
    def solve() -> ec.Allocation:
        return ec.allocate(instance.replace(), rule)  # A new instance has no grid laid out yet.

    (seconds,) = run.fastest(solve, repeats=3 if most < 5 else 1)
    return {"job": job, "measured": seconds, "most": most, "unit": "seconds"}


def _week(run: Run, further: int, step: str) -> ec.Instance:
    """The lab's week, with `further` groups whose rows are shuffles of the first groups' rows."""
    rng = random.Random(run.seed)
    header, *rows = (line.split(",") for line in _lab_week().read_text().splitlines())
    for j in range(further):
        header.append(f"Group {j + 7}")
        for row, cell in zip(rows, rng.sample([row[3 + j] for row in rows], len(rows))):
            row.append(cell)
    return _loaded(run, [header, *rows], "cake", grid=step, closed="unlisted")


def _whole_week(run: Run, step: str) -> ec.Instance:
    """Six groups who value all 84 stretches of two hours, with nothing closed."""
    rng = random.Random(run.seed)
    names = list("ABCDEF"[: run.size(6, 3)])
    rows = [
        [day, f"{hour:02}:00", f"{hour + 2:02}:00", *(str(rng.randint(0, 9)) for _ in names)]
        for day in ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
        for hour in range(0, 24, 2)
    ]
    return _loaded(run, [["day", "start", "end", *names], *rows], "pie", grid=step)


def _loaded(run: Run, rows: list[list[str]], shape: str, **constraints: Any) -> ec.Instance:
    path = run.scratch / "week.csv"
    path.write_text("\n".join(map(",".join, rows)))
    return ec.load(path, "30min", shape, **constraints)


def _lab_week() -> Path:
    return Path(ec.__file__).with_name("io") / "examples" / "lab-week.csv"


def _year(run: Run) -> ec.Instance:
    """Each agent values each quarter hour by itself."""
    rng = random.Random(run.seed)
    quarters = run.size(_QUARTERS_IN_A_YEAR, 200)
    agents = [rng.choices(range(10), k=quarters) for _ in range(run.size(100, 10))]
    return ec.Instance(agents, 2, grid=1)


def _cp_sat(run: Run, week: ec.Instance) -> Record:
    """CP-SAT finds only the least value, which is the first step of leximin."""
    problem = {
        "positions": list(map(int, week.slots.points)),
        "levels": [agent.levels for agent in week.slots.agents],
        "gap": int(week.separation),
        "seconds": run.time_limit,
    }
    path = run.scratch / "problem.json"
    path.write_text(json.dumps(problem))
    answer = json.loads(run.python(Path(__file__).with_name("cp_sat.py"), path))
    job = "lab week, the least value by CP-SAT"
    if answer["value"] is None:
        job += ", unfinished"
    else:
        ours = min(portion.value for portion in ec.allocate(week, "leximin", fair="none"))
        confirm(mpq(answer["value"]) == ours, "CP-SAT's least value")
    return {"job": job, "measured": answer["seconds"], "most": None, "unit": "seconds"}
