"""`sweep`: the paper's claims and users' conjectures, over generated instances."""

from collections.abc import Iterable
from dataclasses import dataclass

from exactcake.api.functions import loaded
from exactcake.experiments.sweeps import SweepPlan, run_sweep
from exactcake.experiments.workers import as_workers
from exactcake.io.files import PathLike
from exactcake.model import limits
from exactcake.model.instance import Instance
from exactcake.model.progress import Progress, watch
from exactcake.model.rational import Number
from exactcake.model.rational import count as as_count
from exactcake.model.setting import as_shape
from exactcake.paper.claims import NUMBERED, Case, Conjecture, as_list, select
from exactcake.results.findings import NOT_APPLICABLE, Finding, Findings


def sweep(
    claims: str | Conjecture | Iterable[str | Conjecture] | None = None,
    count: int = 100,
    seed: int = 0,
    *,
    family: str | None = None,
    agents: int | None = None,
    shape: str | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    out: PathLike | None = None,
    time_limit: Number | None = None,
    progress: bool | Progress = False,
) -> Findings:
    """Check claims on the instances ``generate(seed, 0)`` to ``generate(seed, count - 1)``.

    Parameters
    ----------
    claims : str, callable or iterable of them, optional
        Each is the id of a result, or a function of an instance that returns True, False, or None
        where it does not apply; ``"FILE.py:FUNCTION"`` names one in a file. The default is every
        result that takes polynomial time.
    count : int
        The number of instances.
    seed : int
        The seed of the random choices.
    family : str, optional
        One of smooth, plateaus, spikes, aligned, near-ties and identical. By default they take
        turns.
    agents : int, optional
        The number of agents. By default there are 2 to 4.
    shape : {"cake", "pie"}, optional
        By default, the instances with even numbers are cakes, and the others pies.
    jobs : int
        The number of local processes. The result does not depend on it.
    scheduler : str, optional
        The address of a Dask cluster to use instead, with the same result.
    out : path, optional
        A JSON Lines journal that grows as the work goes, and from which the same call resumes.
    time_limit : number, optional
        The seconds allowed in all.
    progress : bool or callable
        True shows a bar. A function is called with the bar's text instead.

    Returns
    -------
    Findings
        A finding for each claim, with its first counterexample shrunk.

    Raises
    ------
    InputError
        An argument is not valid, a user's function is at fault, or `out` is from another sweep.
    LimitError
        A number is past its limit.
    TimeLimitError
        The time limit ran out.
    ExactCakeError
        The workers were lost.

    Examples
    --------
    >>> def has_two_agents(instance):
    ...     return len(instance.names) == 2
    >>> finding = sweep(has_two_agents, count=10)["has_two_agents"]
    >>> finding.status, finding.counterexample.valuations[0]
    ('fails', Valuation(['0', '1'], ['1']))
    """
    if not claims:
        claims = [id for id, claim in NUMBERED.items() if claim.polynomial]
    wanted = tuple(map(loaded, as_list(claims)))
    n = None if agents is None else as_count(agents, "agents", limits.SWEEP_AGENTS)
    plan = SweepPlan(_Claims(wanted), seed, family, n, None if shape is None else as_shape(shape))
    total = as_count(count, "count", limits.SWEEP_INSTANCES)
    with watch(time_limit):
        return run_sweep(plan, total, as_workers(jobs, scheduler), out, progress)


@dataclass(frozen=True)
class _Claims:
    """Claims as the user named them, which is how they travel to a worker."""

    wanted: tuple[str | Conjecture, ...]

    def blank_findings(self) -> list[Finding]:
        return [
            Finding(claim.id, NOT_APPLICABLE, "", claim.statement, claim.needs)
            for claim in select(self.wanted)
        ]

    def functions(self) -> list[object]:
        return [claim for claim in self.wanted if callable(claim)]

    def run(self, instance: Instance, only: str | None = None) -> list[Finding]:
        case = Case(instance)
        return [claim.run(case) for claim in select(self.wanted) if only in (None, claim.id)]
