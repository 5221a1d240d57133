"""Explore every path.

A *branch* is where some valuations leave a path that has been followed, and so is work still to be
done. A *batch* is some of that work, for one solver in one process. The batches are the same with
any number of workers, and so is the verdict.
"""

import os
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass, field
from itertools import combinations, groupby, product
from typing import NamedTuple

from exactcake.experiments.proving.counterexamples import Counterexample, confirmed
from exactcake.experiments.proving.linear import POSITIVE, SignCondition
from exactcake.experiments.proving.paths import Fork, PathSteps, UndecidedError
from exactcake.experiments.proving.runs import ProtocolRunner
from exactcake.experiments.proving.samples import Sample, Theorem, sample_from
from exactcake.experiments.proving.smtlib import all_of, any_of, formula
from exactcake.experiments.proving.solver import PathSolver
from exactcake.experiments.proving.unknowns import form_of
from exactcake.model.errors import InputWarning
from exactcake.model.geometry import Piece
from exactcake.model.progress import Status
from exactcake.queries.narration import quietly

_PATHS_IN_A_BATCH = 60


class Branch(NamedTuple):
    """The paths that begin with these `steps` are still to be explored. The `sample` takes one."""

    steps: PathSteps
    sample: Sample


@dataclass
class Batch:
    """What came of exploring some `paths`, on which at most so many `queries` were asked.

    It may end with a `counterexample`, with a `reason` to give up, or with branches still `open`.
    It `overlaps` if two pieces can do so on one of the paths.
    """

    open: list[Branch]
    paths: int = 0
    queries: int = 0
    counterexample: Counterexample | None = None
    reason: str | None = None
    overlaps: bool = False
    script: str = ""
    variables: set[str] = field(default_factory=set)


@contextmanager
def silenced() -> Iterator[None]:
    """Drop what a protocol prints, narrates or is warned of, since it runs so many times."""
    no_notes = warnings.catch_warnings(action="ignore", category=InputWarning)
    with open(os.devnull, "w") as nowhere, redirect_stdout(nowhere), quietly(), no_notes:
        yield


def explore(theorem: Theorem, batch: Batch, status: Status, keeps_script: bool) -> Batch:
    """Go on with the batch, depth first, until it has its number of paths or has an answer."""
    with silenced(), ThreadPoolExecutor(1) as thread:
        solver = PathSolver(thread, status)
        runner = ProtocolRunner(theorem, status)
        try:
            while batch.open and batch.paths < _PATHS_IN_A_BATCH and not batch.counterexample:
                _explore_one(runner, solver, batch)
        except UndecidedError as error:
            batch.reason = str(error)
        if keeps_script:
            solver.hold(())  # With all steps taken back, another script can follow this one.
            batch.script = "".join(solver.script)
            batch.variables = solver.variables
    return batch


def _explore_one(runner: ProtocolRunner, solver: PathSolver, batch: Batch) -> None:
    """Follow one branch's sample to the end of its path, and open the branches of that path."""
    start, sample = batch.open.pop()
    followed = runner.follow(sample)
    batch.paths += 1
    batch.queries = max(batch.queries, followed.queries)
    if tuple(followed.path.steps[: len(start)]) != start:
        doubt = f"{runner.environment.place} behaves differently from run to run"
        raise UndecidedError(runner.environment.doubt() or doubt)
    # The solver holds these very objects, and Python is quick to find that they equal themselves.
    steps = (*start, *followed.path.steps[len(start) :])
    if followed.fails:
        batch.counterexample = confirmed(runner, solver, followed, sample)
    if batch.counterexample is not None:
        return
    first = len(start)
    for _, alike in groupby(steps[first:], key=lambda step: isinstance(step, Fork)):
        row = list(alike)
        forks = [step for step in row if isinstance(step, Fork)]
        if forks:  # An unbroken row of forks goes to z3 together.
            batch.open += _branches(runner.theorem, solver, steps[:first], forks)
        first += len(row)
    if not (batch.overlaps or followed.fails):
        batch.overlaps = _can_overlap(runner.theorem, solver, steps, followed.pieces)


def _can_overlap(
    theorem: Theorem, solver: PathSolver, steps: PathSteps, pieces: Sequence[Piece]
) -> bool:
    """Say whether two of the pieces have a stretch in common, for some valuations on the path."""
    if len(pieces) < 2 or {"separated", "exactly-separated"}.intersection(theorem.required):
        return False
    laps = (-1, 0, 1) if theorem.shape == "pie" else (0,)
    ways = []
    for (one, other), lap in product(combinations(pieces, 2), laps):
        starts = one.start, other.start + lap
        ends = one.end, other.end + lap
        lengths = [form_of(end - start) for start, end in product(starts, ends)]
        ways.append(all_of(formula(SignCondition(length, POSITIVE)) for length in lengths))
    solver.hold(steps)
    return solver.solve([any_of(ways)]) is not None


def _branches(
    theorem: Theorem, solver: PathSolver, before: PathSteps, forks: Sequence[Fork]
) -> list[Branch]:
    """Find, for each other way of each fork in a row, a sample that takes it, if there is one.

    Most forks can go only one way. So z3 is asked to leave the row anywhere but where it has been
    left already, until it cannot.
    """
    solver.hold(before)
    taken = [all_of(map(formula, fork.taken)) for fork in forks]
    other_ways = sum(len(fork.ways) - 1 for fork in forks)
    question = [f"(not {all_of(taken)})"]
    branches: list[Branch] = []
    while len(branches) < other_ways and (values := solver.solve(question)) is not None:
        j, way = next(
            (j, way)
            for j, fork in enumerate(forks)
            for way in fork.ways
            if way != fork.taken and all(condition.holds_at(values) for condition in way)
        )
        steps = (*before, *forks[:j], Fork(forks[j].ways, way))
        branches.append(Branch(steps, sample_from(theorem, steps, values)))
        question.append(f"(not {all_of([*taken[:j], *map(formula, way)])})")
    return sorted(branches, key=lambda branch: len(branch.steps))
