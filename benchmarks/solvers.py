"""The exact solvers on random instances, alone and against a yardstick."""

from collections.abc import Callable, Iterator
from functools import partial
from statistics import median
from typing import Any

from gmpy2 import mpq

from benchmarks.floor import Floor
from benchmarks.instances import random_valuation, separation
from benchmarks.run import Record, Run, confirm, timed
from exactcake import Instance, Valuation, allocate, check, maximin_share, share_curve


def measure(run: Run) -> Iterator[Record]:
    for job, size, plateaus in (
        ("cake share", (100, 10_000), False),
        ("large cake share", (1000, 100_000), False),
        ("cake share, plateaus", (100, 10_000), True),
    ):
        yield _against(
            run, job, "floor", partial(_cake_and_floor, plateaus), *run.size(size, (5, 50))
        )
    yield _against(run, "pie share", "cake share", _pie_and_cake, *run.size((100, 10_000), (5, 50)))
    jobs: list[tuple[str, int, int, Callable[[Valuation, int, mpq], Any]]] = [
        ("appendix A", 10, 100, partial(maximin_share, method="appendix-a")),
        ("large appendix A", 50, 1000, partial(maximin_share, method="appendix-a")),
        ("pie share, few parts", 10, 10_000, partial(maximin_share, shape="pie")),
        ("2-out-of-5, cake", 5, 10, partial(maximin_share, lowest=2)),
        ("2-out-of-5, pie", 5, 10, partial(maximin_share, shape="pie", lowest=2)),
        ("curve", 5, 50, lambda v, parts, _: share_curve(v, parts)),
    ]
    for job, parts, segments, solve in jobs:
        k, d = run.size((parts, segments), (5, 6))
        valuations = [random_valuation(seed, d) for seed in run.seeds(5)]
        yield _alone(job, k, d, [(v, partial(solve, v, k, separation(k))) for v in valuations])
    for job, rule, size in (
        ("equitable", "equitable", (100, 1000)),
        ("envy-free, 4 agents", "envy-free", (4, 30)),
        ("envy-free, 6 agents", "envy-free", (6, 10)),
        ("balanced", "balanced", (10, 100)),
    ):
        n, d = run.size(size, (3, 6))
        agents = ([random_valuation(f"{seed}/{i}", d) for i in range(n)] for seed in run.seeds(5))
        instances = [Instance(valuations, separation(n)) for valuations in agents]
        yield _alone(
            job, n, d, [(instance, partial(allocate, instance, rule)) for instance in instances]
        )


Pair = tuple[Callable[[], object], Callable[[], object]]


def _cake_and_floor(plateaus: bool, seed: str, parts: int, segments: int) -> Pair:
    v, s = random_valuation(seed, segments, plateaus), separation(parts)
    floor = partial(Floor(v).certifies, parts, s, maximin_share(v, parts, s).value)
    confirm(floor(), "the cake share")
    return partial(maximin_share, v, parts, s), floor


def _pie_and_cake(seed: str, parts: int, segments: int) -> Pair:
    v = random_valuation(seed, segments)
    cake = partial(maximin_share, v, parts, separation(parts))
    confirm(check(v, cake("pie")), "the pie share")
    return partial(cake, "pie"), cake


def _against(
    run: Run,
    job: str,
    yardstick: str,
    make: Callable[[str, int, int], Pair],
    parts: int,
    segments: int,
) -> Record:
    times = [run.fastest(*make(seed, parts, segments)) for seed in run.seeds()]
    ratios = [ours / theirs for ours, theirs in times]
    summary = _summary(job, parts, segments, [ours for ours, _ in times])
    return summary | {"against": yardstick, "ratio": median(ratios), "worst ratio": max(ratios)}


def _alone(
    job: str, parts: int, segments: int, cases: list[tuple[Any, Callable[[], Any]]]
) -> Record:
    times = []
    for subject, solve in cases:
        seconds, result = timed(solve)
        confirm(check(subject, result), job)
        times.append(seconds)
    return _summary(job, parts, segments, times)


def _summary(job: str, parts: int, segments: int, times: list[float]) -> Record:
    return {
        "job": job,
        "parts": parts,
        "segments": segments,
        "seconds": median(times),
        "worst": max(times),
    }
