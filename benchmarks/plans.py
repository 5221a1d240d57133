"""Markets of 25 and 100 stalls, beside CP-SAT. Our times include the grid, and the check."""

import json
import random
from collections.abc import Iterator, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from gmpy2 import mpq

import exactcake as ec
from benchmarks.run import Record, Run, confirm

_STALLS: dict[str, Any] = {"grid": 1, "unbroken": True, "shortest": 3, "longest": 6}
_KNOWN = {"leximin": mpq(4, 75), "balanced": mpq(2)}


def measure(run: Run) -> Iterator[Record]:
    """Time both rules on each market, and say how far the larger one is from its bound."""
    for rule, known in _KNOWN.items():
        market = ec.example("market", closed="unlisted", **_STALLS)
        seconds, plan = _timed(run, market, rule)
        confirm(_least(plan) == known and plan.orders == "all", f"the market's optimum by {rule}")
        yield {"job": f"market, {rule}", "measured": seconds, "most": 5, "unit": "seconds"}
        yield from _cp_sat(run, f"market, {rule}", market, plan)
    stalls = run.size(100, 25)
    for rule in _KNOWN:
        job = f"{stalls} stalls, {rule}"
        market = _market(stalls, run.seed)
        seconds, plan = _timed(run, market, rule)
        gap = float(100 * (plan.details["bound"] / _least(plan) - 1))
        yield {"job": job, "measured": seconds, "most": 60, "unit": "seconds"}
        yield {"job": f"{job}, bound above the plan", "measured": gap, "most": 5, "unit": "percent"}
        yield from _cp_sat(run, job, market, plan)


def _timed(run: Run, instance: ec.Instance, rule: str) -> tuple[float, ec.Allocation]:
    plans = []
    (seconds,) = run.fastest(lambda: plans.append(ec.allocate(instance, rule)), repeats=1)
    return seconds, plans[-1]


def _least(plan: ec.Allocation) -> mpq:
    return plan.ratio or min(portion.value for portion in plan)


def _market(stalls: int, seed: int) -> ec.Instance:
    """Three blocks for every 25 stalls, with crossings of 8 metres and fronts valued 0 to 5."""
    rng = random.Random(seed)
    points = [0]
    crossings = []
    for block in range(3 * stalls // 25):
        if block:
            crossings.append((points[-1], points[-1] + 8))
            points.append(points[-1] + 8)
        for _ in range(rng.choice([3, 3, 4])):
            points.append(points[-1] + rng.choice([12, 15, 18]))
    rows = [[rng.randint(0, 5) for _ in points[1:]] for _ in range(stalls)]
    agents = [ec.Valuation.from_values(row, points) for row in rows]
    return ec.Instance(agents, 1, closed=crossings, **_STALLS)


def _cp_sat(run: Run, job: str, market: ec.Instance, plan: ec.Allocation) -> Iterator[Record]:
    """CP-SAT gets the guarantees and every allowed piece, and finds only the least ratio."""
    if not find_spec("ortools"):
        return
    weights = [portion.guarantee if plan.ratio else 1 for portion in plan]
    choices = [_choices(market, i, plan[i].guarantee, w) for i, w in enumerate(weights)]
    # CP-SAT needs whole numbers, and only the order of the ratios matters.
    ratios = sorted({ratio for own in choices for _, _, ratio in own})
    ranks = {ratio: rank for rank, ratio in enumerate(ratios)}
    listed = [[(start, stop, ranks[ratio]) for start, stop, ratio in own] for own in choices]
    path = run.scratch / "problem.json"
    path.write_text(json.dumps({"choices": listed, "seconds": run.time_limit}))
    answer = json.loads(run.python(Path(__file__).with_name("cp_sat.py"), path))
    job += ", the least by CP-SAT"
    if answer["value"] is None:
        job += ", unfinished"
    else:
        best = ratios[answer["value"]]
        confirm(_least(plan) <= best <= plan.details["bound"], "CP-SAT's least ratio")
    yield {"job": job, "measured": answer["seconds"], "most": None, "unit": "seconds"}


def _choices(
    market: ec.Instance, agent: int, floor: mpq, weight: mpq | int
) -> Sequence[tuple[int, int, mpq]]:
    """The agent's allowed pieces that meet her floor, each with its gap and its ratio."""
    length = int(market.setting.length)
    closed = market.constraints.closed
    choices = []
    for start in range(length):
        for end in range(start + 3, min(start + 6, length) + 1):
            value = market.cumulatives[agent].value(ec.Piece(mpq(start), mpq(end)))
            if value >= floor and all(end <= a or b <= start for a, b in closed):
                choices.append((start, end + 1, value / weight if weight else mpq(length)))
    return choices
