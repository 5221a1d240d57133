"""Every solver on random, smooth, near-tied and identical valuations, with its own check."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from gmpy2 import mpq

import exactcake as ec
from benchmarks.instances import KINDS, family, separation
from benchmarks.run import Record, Run, timed


class Job(NamedTuple):
    """A solver, and the size of its instances.

    The separation is such that the gaps between so many `pieces` take about a quarter of the cake.
    """

    name: str
    agents: int
    segments: int
    pieces: int
    shape: str
    solve: Callable[..., Any]


def _just_too_much(instance: ec.Instance, pieces: int, **limit: Any) -> ec.Feasibility:
    """Ask for a twentieth more than rule balanced gives, which is hard to decide."""
    demands = [portion.value * mpq(21, 20) for portion in ec.allocate(instance, "balanced")]
    return ec.feasible(instance, demands, pieces, **limit)


def _shares(parts: int, **options: Any) -> Callable[..., Any]:
    return partial(ec.maximin_shares, parts=parts, **options)


def _rule(name: str, **options: Any) -> Callable[..., Any]:
    return partial(ec.allocate, rule=name, **options)


def _jobs(run: Run) -> list[Job]:
    k = run.size(100, 5)
    few = run.size(10, 3)
    return [
        Job("cake share", 1, 10_000, k, "cake", _shares(k)),
        Job("pie share", 1, 10_000, k, "pie", _shares(k)),
        Job("appendix A", 1, 100, few, "cake", _shares(few, method="appendix-a")),
        Job("2-out-of-7, cake", 1, 50, 7, "cake", _shares(7, lowest=2)),
        Job("2-out-of-7, pie", 1, 50, 7, "pie", _shares(7, lowest=2)),
        Job("curve", 1, 50, 5, "cake", partial(ec.share_curves, parts=5)),
        Job("mms", 100, 100, 100, "cake", _rule("mms")),
        Job("mms, pie", 30, 100, 30, "pie", _rule("mms")),
        Job("equitable", 100, 1000, 100, "cake", _rule("equitable")),
        Job("envy-free", 8, 30, 8, "cake", _rule("envy-free")),
        Job("balanced", 10, 100, 10, "cake", _rule("balanced")),
        Job("balanced, best opening", 6, 20, 6, "pie", _rule("balanced", opening="best")),
        Job("utilitarian", 6, 50, 6, "cake", _rule("utilitarian")),
        Job("utilitarian, pie", 4, 30, 4, "pie", _rule("utilitarian")),
        Job("least-waste", 6, 50, 6, "cake", _rule("least-waste")),
        Job("least-waste, pie", 4, 30, 4, "pie", _rule("least-waste")),
        Job("leximin", 6, 50, 6, "cake", _rule("leximin")),
        Job("leximin, pie", 4, 30, 4, "pie", _rule("leximin")),
        Job("envy-free optimum", 4, 10, 4, "cake", _rule("utilitarian", fair="envy-free")),
        Job("best ratio, two pieces", 3, 12, 3, "cake", partial(ec.best_ratio, pieces=2)),
        Job("feasible, pie", 8, 20, 8, "pie", partial(_just_too_much, pieces=1)),
        Job("feasible, two pieces", 3, 12, 3, "cake", partial(_just_too_much, pieces=2)),
    ]


def measure(run: Run) -> Iterator[Record]:
    """Time each job once on each kind of valuation."""
    for job in _jobs(run):
        agents = run.size(job.agents, min(job.agents, 2))
        segments = run.size(job.segments, 6)
        record: Record = {"job": job.name, "agents": agents, "segments": segments}
        for kind in KINDS:
            valuations = family(kind, run.seed, agents, segments)
            instance = ec.Instance(valuations, segments * separation(job.pieces), job.shape)
            try:
                record[kind], _ = timed(partial(job.solve, instance, time_limit=run.time_limit))
            except ec.TimeLimitError:
                record[kind] = "no answer"
        yield record
