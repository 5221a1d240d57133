"""The settings of a run, and how it times things and confirms answers."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from gmpy2 import mpq

from exactcake import Valuation

Record = dict[str, Any]
"""One row of a section's table."""

T = TypeVar("T")

CHILD = Path(__file__).with_name("child.py")
"""The script that runs one exactcake command, and prints its time and peak memory."""


class WrongAnswerError(Exception):
    """A method's answer was not confirmed, so its time is not reported."""


class Question(NamedTuple):
    """A request for a cake share, with a `name` for the tables."""

    name: str
    valuation: Valuation
    parts: int
    separation: mpq


@dataclass(frozen=True)
class Run:
    """The options of a run, a `scratch` folder, and a question for each of the user's `files`."""

    quick: bool
    seed: int
    time_limit: float
    scratch: Path
    files: tuple[Question, ...]
    streets: Path | None = None

    def size(self, full: T, quick: T) -> T:
        """Choose between the size for a full run and that for a quick one."""
        return quick if self.quick else full

    def seeds(self, number: int = 9) -> list[str]:
        """Return so many seeds, or only one in a quick run."""
        return [f"{self.seed}.{j}" for j in range(self.size(number, 1))]

    def fastest(self, *jobs: Callable[[], object], repeats: int = 7) -> list[float]:
        """Return each job's best time. The jobs take turns, so a busy machine slows them alike."""
        rounds = [[timed(job)[0] for job in jobs] for _ in range(self.size(repeats, 1))]
        return list(map(min, zip(*rounds)))

    def python(self, *words: str | Path) -> str:
        """Return the output of a fresh Python, whose bytecode is cached as after installation."""
        environment = os.environ | {
            "PYTHONPYCACHEPREFIX": str(self.scratch / "bytecode"),
            "PYTHONDONTWRITEBYTECODE": "",
        }
        command = [sys.executable, *words]
        done = subprocess.run(
            command, env=environment, cwd=self.scratch, capture_output=True, text=True
        )
        confirm(done.returncode == 0, done.stderr)
        return done.stdout


def timed(job: Callable[[], T]) -> tuple[float, T]:
    """Run a job, and return the seconds that it took and its answer."""
    began = time.perf_counter()
    answer = job()
    return time.perf_counter() - began, answer


def confirm(condition: object, what: str) -> None:
    """Stop the run with `WrongAnswerError` unless the condition holds."""
    if not condition:
        raise WrongAnswerError(what)
