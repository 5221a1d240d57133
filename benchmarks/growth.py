"""The jobs that are furthest from their limits, each at two sizes, so that growth shows."""

from collections.abc import Callable, Iterator
from functools import partial
from statistics import median
from typing import NamedTuple

import exactcake as ec
from benchmarks.instances import family, random_valuation, separation, sine_wave
from benchmarks.run import Record, Run, timed


class _Job(NamedTuple):
    """A `rule` at two `sizes`, each of agents and segments. The larger has a target in seconds."""

    name: str
    rule: str
    sizes: tuple[tuple[int, int], tuple[int, int]]
    most: float
    kind: str = "random"
    in_order: bool = False
    seeds: int = 1


_JOBS = (
    _Job("envy-free", "envy-free", ((20, 100), (30, 100)), 20, seeds=5),
    _Job("utilitarian, all orders", "utilitarian", ((10, 100), (12, 100)), 60, seeds=3),
    _Job("utilitarian, in order", "utilitarian", ((50, 500), (100, 1000)), 10, in_order=True),
    _Job("least-waste, in order", "least-waste", ((50, 500), (100, 1000)), 10, in_order=True),
    _Job("mms, near-tied", "mms", ((50, 100), (100, 100)), 1.5, kind="near-tied", seeds=3),
)


def measure(run: Run) -> Iterator[Record]:
    """Record the median and the worst of each job. Every time includes the result's check."""
    for parts, segments in run.size([(30, 3000), (100, 10_000)], [(4, 40)]):
        is_target = parts == 100
        rough = [random_valuation(seed, segments) for seed in run.seeds()]
        yield _pie_against_cake(run, "random", rough, parts, 10 if is_target else None)
        waves = [sine_wave(segments)]
        yield _pie_against_cake(run, "smooth", waves, parts, 40 if is_target else None)
    for job in _JOBS:
        for size in run.size(job.sizes, ((3, 5),)):
            seconds = [timed(_solver(job, seed, *size))[0] for seed in run.seeds(job.seeds)]
            most = job.most if size == job.sizes[1] else None
            yield _record(job.name, size, seconds, most, "seconds")
    day = ec.example(run.size("jfk", "street-fair"), shape="pie")
    for agents in (len(day.names) - 1, len(day.names)):
        fewer = ec.Instance(day.valuations[:agents], day.separation, "pie")
        seconds = run.fastest(partial(ec.allocate, fewer, "utilitarian"), repeats=3)
        size = agents, day.cumulatives[0].segments
        yield _record("utilitarian, JFK pie", size, seconds, 2 if agents == 5 else None, "seconds")


def _solver(job: _Job, seed: str, agents: int, segments: int) -> Callable[[], object]:
    instance = ec.Instance(family(job.kind, seed, agents, segments), segments * separation(agents))
    order = None
    if job.in_order:
        by_position = sorted(ec.allocate(instance), key=lambda portion: portion.piece)
        order = [portion.agent for portion in by_position]
    return partial(ec.allocate, instance, job.rule, order=order)


def _pie_against_cake(
    run: Run, kind: str, valuations: list[ec.Valuation], parts: int, most: float | None
) -> Record:
    ratios = []
    for v in valuations:
        cake = partial(ec.maximin_share, v, parts, v.length * separation(parts))
        pie_seconds, cake_seconds = run.fastest(partial(cake, "pie"), cake, repeats=5)
        ratios.append(pie_seconds / cake_seconds)
    size = parts, valuations[0].cumulative.segments
    return _record(f"pie share, {kind}", size, ratios, most, "times the cake share")


def _record(
    job: str, size: tuple[int, int], figures: list[float], most: float | None, unit: str
) -> Record:
    return {
        "job": job,
        "parts or agents": size[0],
        "segments": size[1],
        "measured": median(figures),
        "worst": max(figures),
        "most": most,
        "unit": unit,
    }
