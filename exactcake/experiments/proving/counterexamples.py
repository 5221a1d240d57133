"""Turn a path that fails into a counterexample, which counts only if an ordinary run fails."""

from typing import NamedTuple

from gmpy2 import mpq

from exactcake.api.assess import assess_without_searches
from exactcake.api.certifying import Certifier
from exactcake.checker.checks.plans import Plan
from exactcake.experiments.proving.linear import Values
from exactcake.experiments.proving.paths import (
    GivenShare,
    KnownPoint,
    PathTooLong,
    UndecidedError,
    cake_ends,
)
from exactcake.experiments.proving.runs import FollowedPath, ProtocolRunner
from exactcake.experiments.proving.samples import Sample, sample_from
from exactcake.experiments.proving.solver import PathSolver
from exactcake.experiments.proving.tracing import place_of_error
from exactcake.experiments.shrinking import shrink
from exactcake.model import limits
from exactcake.model.errors import ExactCakeError, LimitError, TimeLimitError, UsageError
from exactcake.model.instance import Instance
from exactcake.results.assessment import Assessment
from exactcake.solvers.chain.max_min import cake_share_value

_REFINEMENTS = 12


class Counterexample(NamedTuple):
    """An ordinary run fails on the `instance`, in so many `instructions`, as the `witness` says.

    The `cause` is a property or a kind of error. After an error there is no `assessment`.
    """

    instance: Instance
    cause: str
    witness: str
    assessment: Assessment | None
    instructions: int


def failure_on(
    runner: ProtocolRunner, instance: Instance, most: int = limits.PATH_INSTRUCTIONS
) -> Counterexample | None:
    """Run the protocol in the ordinary way, and have the checker confirm any failure.

    A limit, a wrong name, or a call that is wrong on any instance refutes nothing, and raises
    `UndecidedError`.
    """
    run = runner.plain_run(Sample(instance, {}), most)
    length = len(run.instructions)
    if run.error is not None:
        kind = type(run.error).__name__
        place = place_of_error(run.error)
        problem = (
            str(run.error) if isinstance(run.error, ExactCakeError) else f"{kind}: {run.error}"
        )
        witness = f"an error is raised at {place}: {problem.removesuffix(': ')}"
        if isinstance(run.error, NameError | AttributeError | ImportError | SystemError):
            raise UndecidedError(f"the code has a mistake, since {witness}")
        if isinstance(run.error, LimitError | TimeLimitError | UsageError):
            raise UndecidedError(witness)
        return Counterexample(instance, f"{kind} at {place}", witness, None, length)
    if run.returned is None:
        return None
    plan = Plan(instance, run.returned.bundles)
    found = assess_without_searches(plan, runner.theorem.required, Certifier())
    for name in found.required:
        if not found.properties[name]:
            return Counterexample(instance, name, found.witnesses[name], found, length)
    return None


def confirmed(
    runner: ProtocolRunner, solver: PathSolver, followed: FollowedPath, sample: Sample
) -> Counterexample | None:
    """Find an instance on which a failing path really fails, or show that none takes that path.

    On a cake the sample itself will do. On a pie, z3 knows only that a share can be reached, so it
    may choose one below the true share, and the path may fail for that reason alone. Each round
    then adds a true fact that rules this choice out, and asks z3 again.
    """
    found = failure_on(runner, sample.instance)
    if found is not None:
        return found
    if not sample.shares or sample.instance.shape == "cake":
        raise UndecidedError(f"{runner.environment.place} behaves differently from run to run")
    for _ in range(_REFINEMENTS):
        solver.hold(followed.path.steps)
        values = solver.solve([])
        if values is None:
            return None
        instance = sample_from(runner.theorem, followed.path.steps, values).instance
        found = failure_on(runner, instance)
        if found is not None:
            return found
        try:
            _correct_shares(followed, instance, values)
        except PathTooLong:
            break
    raise UndecidedError(
        "on one path the protocol fails if a pie's share is understated, "
        "and it could not be settled whether it fails with the true shares"
    )


def _correct_shares(followed: FollowedPath, instance: Instance, values: Values) -> None:
    """Where the `values` understate a share, assume that it is at least the best opening's.

    Some best partition has a separator that starts or ends at a breakpoint, so at a known point.
    """
    steps = list(followed.path.steps)
    # What is added now is true of every valuation. It may use a level whose steps were dropped
    # after an obstacle, but that only leaves the level free, and so rules out less.
    followed.path.obstacle = None
    for agent, parts, share in (step for step in steps if isinstance(step, GivenShare)):
        oracle = followed.oracles[agent]
        points = [*cake_ends(agent), *(s for s in steps if isinstance(s, KnownPoint))]
        positions = [point.position for point in points if point.agent == agent]
        openings = [*positions, *(x.plus(oracle.separation) for x in positions)]
        worth = {x: _share_from(x.at(values), instance, agent, parts) for x in openings}
        best = max(openings, key=worth.__getitem__)
        if worth[best] > share.at(values):
            oracle.assume_no_better_opening(best, parts)


def _share_from(opening: mpq, instance: Instance, agent: int, parts: int) -> mpq:
    """Return the agent's share of the cake that is left when a separator ends at `opening`."""
    start = instance.setting.turned(opening)
    lap = instance.cumulatives[agent].from_start(start)
    return cake_share_value(lap, instance.setting.opened_at(start), parts)


def simplified(runner: ProtocolRunner, found: Counterexample) -> Counterexample:
    """Shrink a counterexample, for as long as it fails for the same cause and there is time."""
    theorem = runner.theorem
    # A smaller instance may send the protocol into a loop, which is not worth waiting for.
    most = 10 * found.instructions + 10_000

    def fails_alike(other: Instance) -> Counterexample | None:
        if len(other.names) != theorem.agents or theorem.separation not in (None, other.separation):
            return None
        try:
            failure = failure_on(runner, other, most)
        except UndecidedError:
            return None
        return failure if failure and failure.cause == found.cause else None

    _, smallest = shrink(found.instance, found, fails_alike)
    return smallest
