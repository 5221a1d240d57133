"""Explore every path.

An *offshoot* is where some valuations leave a path that has been followed, and so is work still to
be done. A *stint* is a batch of that work, for one solver in one process. The stints are the same
with any number of workers, and so is the verdict.
"""

import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from exactcake.experiments.proving.counterexamples import Counterexample, confirmed
from exactcake.experiments.proving.paths import Fork, PathStep, PathSteps
from exactcake.experiments.proving.runs import ProtocolRunner, UndecidedError
from exactcake.experiments.proving.samples import Sample, Theorem, sample_from
from exactcake.experiments.proving.smtlib import all_of, formula
from exactcake.experiments.proving.solver import PathSolver, path_solver
from exactcake.model.errors import InputWarning
from exactcake.model.progress import Status
from exactcake.queries.narration import quietly

_PATHS_IN_A_STINT = 60


class Offshoot(NamedTuple):
    """The paths that begin with these `steps` are still to be explored. The `sample` takes one."""

    steps: PathSteps
    sample: Sample


@dataclass
class Stint:
    """What came of exploring some `paths`, on which at most so many `queries` were asked.

    It may end with a `counterexample`, with a `reason` to give up, or with offshoots still `open`.
    """

    open: list[Offshoot]
    paths: int = 0
    queries: int = 0
    counterexample: Counterexample | None = None
    reason: str | None = None
    script: str = ""
    variables: set[str] = field(default_factory=set)


@contextmanager
def hushed() -> Iterator[None]:
    """Drop what a protocol prints, narrates or is warned of, since it runs so many times."""
    no_notes = warnings.catch_warnings(action="ignore", category=InputWarning)
    with open(os.devnull, "w") as nowhere, redirect_stdout(nowhere), quietly(), no_notes:
        yield


def explore(theorem: Theorem, stint: Stint, status: Status, keeps_script: bool) -> Stint:
    """Go on with the stint, depth first, until it has its number of paths or has an answer."""
    with hushed(), path_solver(status) as solver:
        runner = ProtocolRunner(theorem, status)
        try:
            while stint.open and stint.paths < _PATHS_IN_A_STINT and not stint.counterexample:
                _explore_one(runner, solver, stint)
        except UndecidedError as error:
            stint.reason = str(error)
        if keeps_script:
            solver.release()
            stint.script = "".join(solver.script)
            stint.variables = solver.variables
    return stint


def _explore_one(runner: ProtocolRunner, solver: PathSolver, stint: Stint) -> None:
    """Follow one offshoot's sample to the end of its path, and open the offshoots of that path."""
    start, sample = stint.open.pop()
    walked = runner.walk(sample)
    stint.paths += 1
    stint.queries = max(stint.queries, walked.queries)
    if tuple(walked.path.steps[: len(start)]) != start:
        doubt = f"{runner.surroundings.place} behaves differently from run to run"
        raise UndecidedError(runner.surroundings.doubt() or doubt)
    # The solver holds these very objects, and Python is quick to find that they equal themselves.
    steps = (*start, *walked.path.steps[len(start) :])
    if walked.fails:
        stint.counterexample = confirmed(runner, solver, walked, sample)
    if stint.counterexample is None:
        for first, forks in _forks_in_a_row(steps, len(start)):
            stint.open += _offshoots(runner.theorem, solver, steps[:first], forks)


def _forks_in_a_row(steps: PathSteps, start: int) -> Iterator[tuple[int, list[Fork]]]:
    """Yield each unbroken row of forks from `start` on, with the number of its first step."""
    first = start
    for _, alike in groupby(steps[start:], key=lambda step: isinstance(step, Fork)):
        row: list[PathStep] = list(alike)
        forks = [step for step in row if isinstance(step, Fork)]
        if forks:
            yield first, forks
        first += len(row)


def _offshoots(
    theorem: Theorem, solver: PathSolver, before: PathSteps, forks: Sequence[Fork]
) -> list[Offshoot]:
    """Find, for each fork in a row, a sample that leaves the path there, if there is one.

    Most forks can go only one way. So z3 is asked to leave the row anywhere but where it has been
    left already, until it cannot.
    """
    solver.hold(before)
    taken = [formula(fork.condition) for fork in forks]
    question = [f"(not {all_of(taken)})"]
    offshoots: dict[int, Offshoot] = {}
    while len(offshoots) < len(forks) and (values := solver.solve(question)) is not None:
        j = next(j for j, fork in enumerate(forks) if not fork.condition.holds_at(values))
        other_way = forks[j].condition.negated()
        steps = (*before, *forks[:j], Fork(other_way))
        offshoots[j] = Offshoot(steps, sample_from(theorem, steps, values))
        question.append(f"(not {all_of([*taken[:j], formula(other_way)])})")
    return [offshoots[j] for j in sorted(offshoots)]
