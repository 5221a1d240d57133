"""The settings of a run, and how it times things and confirms answers."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from exactcake import Valuation

Record = dict[str, Any]
T = TypeVar("T")


class WrongAnswerError(Exception):
    """A method's answer was not confirmed, so its time is not reported."""


@dataclass(frozen=True)
class Run:
    """`files` holds the valuations passed in, each with its name, parts and separation."""

    quick: bool
    seed: int
    time_limit: float
    scratch: Path
    files: tuple[tuple[str, Valuation, int, Any], ...]

    def size(self, full: T, quick: T) -> T:
        return quick if self.quick else full

    def seeds(self, number: int = 9) -> list[str]:
        return [f"{self.seed}.{j}" for j in range(self.size(number, 1))]

    def fastest(self, *jobs: Callable[[], object], repeats: int = 7) -> list[float]:
        """Each job's best time. The jobs take turns, so that a busy machine slows them alike."""
        rounds = [[timed(job)[0] for job in jobs] for _ in range(self.size(repeats, 1))]
        return list(map(min, zip(*rounds)))


def timed(job: Callable[[], T]) -> tuple[float, T]:
    began = time.perf_counter()
    answer = job()
    return time.perf_counter() - began, answer


def confirm(condition: object, what: str) -> None:
    if not condition:
        raise WrongAnswerError(what)
