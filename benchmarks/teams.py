"""Best sums and products on rotas of an ordinary size: eight teams, and six airlines."""

import random
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path

import exactcake as ec
from benchmarks.run import Record, Run, timed

WEEK = Path(__file__).with_name("eight-teams.csv")
"""Eight invented teams, who value each quarter hour of a week from 0 to 5."""


def measure(run: Run) -> Iterator[Record]:
    """Time each job once, with its check."""
    week = run.size(WEEK, _days(run, 1))
    month = _days(run, run.size(30, 2))
    rota = partial(ec.load, separation="30min", closed="20:00-08:00")
    for job, instance, rule, most in (
        ("a week, utilitarian", rota(week), "utilitarian", None),
        ("a week as a pie, utilitarian", rota(week, shape="pie"), "utilitarian", 10),
        ("a week as a pie, on a grid, nash", rota(week, shape="pie", grid="15min"), "nash", 8),
        ("a month, on a grid, utilitarian", rota(month, grid="15min"), "utilitarian", 3),
        ("six airlines on a pie, utilitarian", airlines(run), "utilitarian", 2),
    ):
        seconds, _ = timed(partial(ec.allocate, instance, rule))
        yield {"job": job, "measured": seconds, "most": most, "unit": "seconds"}


def _days(run: Run, days: int) -> Path:
    """Write a table like the week's, in which a team draws a new value every fifth row or so."""
    rng = random.Random(run.seed)
    quarter = timedelta(minutes=15)
    values = [rng.randint(0, 5) for _ in range(run.size(8, 2))]
    lines = [["start", "end", *(f"Team {letter}" for letter, _ in zip("ABCDEFGH", values))]]
    for j in range(96 * days):
        start = datetime(2031, 3, 3) + j * quarter
        values = [rng.randint(0, 5) if rng.random() < 0.2 else value for value in values]
        lines.append([str(start), str(start + quarter), *map(str, values)])
    path = run.scratch / f"{days}-days.csv"
    path.write_text("\n".join(map(",".join, lines)))
    return path


def airlines(run: Run) -> ec.Instance:
    """JFK's five airlines, and a sixth that copies one of them, drawn anew for every two hours."""
    rng = random.Random(run.seed)
    day = ec.example("jfk", shape="pie")
    starts = [15 * j for j in range(96)]
    counts = [[v.eval(start, start + 15) for start in starts] for v in day.valuations]
    sixth = [count for j in range(0, 96, 8) for count in rng.choice(counts)[j : j + 8]]
    return ec.Instance([*counts, sixth][: run.size(6, 2)], day.separation / 15, "pie")
