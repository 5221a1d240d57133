"""The exact solvers on random instances, alone and against a yardstick."""

from collections.abc import Callable, Iterator
from functools import partial
from statistics import median
from typing import Any, NamedTuple

from gmpy2 import mpq

from benchmarks.greedy import Greedy
from benchmarks.instances import random_agents, random_valuation, separation
from benchmarks.run import Record, Run, confirm, timed
from exactcake import Instance, Valuation, allocate, check, maximin_share, share_curve

Pair = tuple[Callable[[], object], Callable[[], object]]
"""A job, and the yardstick to time it against."""


class Size(NamedTuple):
    """The number of parts, or of agents, and each valuation's number of segments."""

    parts: int
    segments: int


def measure(run: Run) -> Iterator[Record]:
    """Record each solver's median and worst time over several seeds."""
    yield from _against_yardsticks(run)
    yield from _shares(run)
    yield from _rules(run)


def _against_yardsticks(run: Run) -> Iterator[Record]:
    positive = partial(_cake_and_floor, False)
    plateaus = partial(_cake_and_floor, True)
    usual = run.size(Size(100, 10_000), Size(5, 50))
    large = run.size(Size(1000, 100_000), Size(5, 50))
    yield _against(run, "cake share", "floor", positive, usual)
    yield _against(run, "large cake share", "floor", positive, large)
    yield _against(run, "cake share, plateaus", "floor", plateaus, usual)


def _shares(run: Run) -> Iterator[Record]:
    jobs: list[tuple[str, Size, Callable[[Valuation, int, mpq], Any]]] = [
        ("appendix A", Size(10, 100), partial(maximin_share, method="appendix-a")),
        ("large appendix A", Size(50, 1000), partial(maximin_share, method="appendix-a")),
        ("pie share, few parts", Size(10, 10_000), partial(maximin_share, shape="pie")),
        ("2-out-of-5, cake", Size(5, 10), partial(maximin_share, lowest=2)),
        ("2-out-of-5, pie", Size(5, 10), partial(maximin_share, shape="pie", lowest=2)),
        ("curve", Size(5, 50), lambda v, parts, _: share_curve(v, parts)),
    ]
    for job, full, solve in jobs:
        size = run.size(full, Size(5, 6))
        s = separation(size.parts)
        valuations = [random_valuation(seed, size.segments) for seed in run.seeds(5)]
        yield _alone(job, size, [(v, partial(solve, v, size.parts, s)) for v in valuations])


def _rules(run: Run) -> Iterator[Record]:
    for job, rule, full in (
        ("equitable", "equitable", Size(100, 1000)),
        ("envy-free, 4 agents", "envy-free", Size(4, 30)),
        ("envy-free, 6 agents", "envy-free", Size(6, 10)),
        ("balanced", "balanced", Size(10, 100)),
    ):
        size = run.size(full, Size(3, 6))
        s = separation(size.parts)
        instances = [Instance(random_agents(seed, *size), s) for seed in run.seeds(5)]
        yield _alone(job, size, [(each, partial(allocate, each, rule)) for each in instances])


def _cake_and_floor(plateaus: bool, seed: str, parts: int, segments: int) -> Pair:
    v = random_valuation(seed, segments, plateaus)
    s = separation(parts)
    floor = partial(Greedy(v).certifies, parts, s, maximin_share(v, parts, s).value)
    confirm(floor(), "the cake share")
    return partial(maximin_share, v, parts, s), floor


def _against(
    run: Run, job: str, yardstick: str, make: Callable[[str, int, int], Pair], size: Size
) -> Record:
    """Time the pair that `make` gives for each seed, and compare the two."""
    times = [run.fastest(*make(seed, *size)) for seed in run.seeds()]
    ratios = [ours / theirs for ours, theirs in times]
    summary = _summary(job, size, [ours for ours, _ in times])
    return summary | {"against": yardstick, "ratio": median(ratios), "worst ratio": max(ratios)}


def _alone(job: str, size: Size, cases: list[tuple[Any, Callable[[], Any]]]) -> Record:
    """Time each case's solver, and check its result against the case's valuation or instance."""
    times = []
    for subject, solve in cases:
        seconds, result = timed(solve)
        confirm(check(subject, result), job)
        times.append(seconds)
    return _summary(job, size, times)


def _summary(job: str, size: Size, times: list[float]) -> Record:
    return {
        "job": job,
        "parts": size.parts,
        "segments": size.segments,
        "seconds": median(times),
        "worst": max(times),
    }
