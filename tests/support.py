"""Known cases and seeded random instances."""

import json
from pathlib import Path

from gmpy2 import mpq

from exactcake import Instance, Valuation
from exactcake.checker.lemmas.line import ContinuousLine
from exactcake.io.draft import Reading
from exactcake.io.instance_json import draft_from_json
from exactcake.model.demand import Demand
from exactcake.rules.efficient import Problem

TINY = mpq(1, 10**30)
KINDS = ["plain", "plateaus", "on-grid", "wide-range", "near-tie", "units"]


def cases(name, **wanted):
    lines = (Path(__file__).parent / "cases" / f"{name}.jsonl").read_text().splitlines()
    found = [c for c in map(json.loads, lines) if all(c[k] == v for k, v in wanted.items())]
    assert found
    return found


def case_valuation(case):
    return Valuation(case["breakpoints"], case["densities"])


def case_instance(case):
    draft = draft_from_json(case["instance"], Reading())
    return Instance(draft.valuations, draft.separation, draft.shape, names=draft.names)


def random_valuation(rng, kind, segments=6):
    grid = 12 if kind in ("on-grid", "near-tie") else 120
    inner = sorted(rng.sample(range(1, grid), rng.randint(0, segments - 1)))
    points = [mpq(i, grid) for i in inner]
    if kind == "near-tie":
        points = [p + rng.choice([-1, 0, 1]) * mpq(1, 10**25) for p in points]
    draw = {
        "plateaus": lambda: rng.choice([0, rng.randint(1, 99)]),
        "on-grid": lambda: rng.randint(0, 3),
        "wide-range": lambda: rng.randint(1, 99) * mpq(10) ** rng.randint(-20, 20),
        "near-tie": lambda: rng.randint(0, 3) + mpq(rng.randint(0, 2), 10**20),
    }.get(kind, lambda: rng.randint(1, 99))
    densities = [draw() for _ in range(len(points) + 1)]
    if not any(densities):
        densities[rng.randrange(len(densities))] = 1
    points = [0, *points, 1]
    return Valuation([360 * p - 45 for p in points] if kind == "units" else points, densities)


def random_separation(rng, kind, gaps):
    grid = 12 if kind in ("on-grid", "near-tie") else 120
    most = grid // max(gaps, 1)
    s = mpq(min(rng.randint(0, most), rng.randint(0, most)), grid)
    return 360 * s if kind == "units" else s


def random_instance(rng, shape="cake", agents=4, segments=6, kind=None):
    kind, n = kind or rng.choice(KINDS), rng.randint(1, agents)
    valuations = [random_valuation(rng, kind, segments) for _ in range(n)]
    return Instance(valuations, random_separation(rng, kind, n - (shape == "cake")), shape)


def unweighted(instance):
    return Problem(instance, None, [mpq(1)] * len(instance.names))


def integral(v, a, b):
    """The value of [a, b] by plain summation, wrapping once round a pie."""
    total = inside = mpq(0)
    for left, right, density in zip(v.breakpoints, v.breakpoints[1:], v.densities):
        total += (right - left) * density
        for lap in (0, v.length):
            inside += max(0, min(b, right + lap) - max(a, left + lap)) * density
    return inside / total


def stepwise(v, value, strict, times, cake):
    """What `repeatedly` decides, by one step of the checker's line for each piece."""
    return ContinuousLine([v], cake).can_meet([Demand(0, value, strict)] * times, range(times))
