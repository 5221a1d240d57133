"""Proofs of the shipped protocols, in one process."""

from collections.abc import Iterator
from typing import NamedTuple

import exactcake as ec
from benchmarks.run import Record, Run, confirm, timed


class _Job(NamedTuple):
    """A proof, with the `most` seconds that it should take."""

    protocol: str
    agents: int
    require: str
    separation: int | None
    most: float


_JOBS: tuple[_Job, ...] = (
    _Job("selfridge-conway", 3, "envy-free", 0, most=2.5),
    _Job("moving-knife", 4, "separated,mms-fair", None, most=4),
    _Job("even-paz", 4, "proportional", 0, most=7),
    _Job("moving-knife", 5, "separated,mms-fair", None, most=30),
)
_QUICK_JOB = _Job("moving-knife", 2, "separated,mms-fair", None, most=1)


def measure(run: Run) -> Iterator[Record]:
    """Time each proof: the best of three runs, or one run of a long one."""
    for job in run.size(_JOBS, (_QUICK_JOB,)):
        yield min((_proved(job) for _ in range(3 if job.most < 10 else 1)), key=_seconds)


def _seconds(record: Record) -> float:
    return float(record["measured"])


def _proved(job: _Job) -> Record:
    seconds, verdict = timed(
        lambda: ec.prove(job.protocol, job.agents, job.require, separation=job.separation)
    )
    name = f"{job.protocol}, {job.agents} agents"
    confirm(verdict, f"the proof of {name}")
    figures = {"measured": seconds, "most": job.most, "unit": "seconds"}
    return {"job": name, "paths": verdict.paths, **figures}
