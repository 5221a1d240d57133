"""`sweep`: the paper's claims and users' conjectures, over generated instances."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from exactcake.api.functions import loaded
from exactcake.experiments.families import fixed_separation, require_rows
from exactcake.experiments.sweeps import SweepPlan, run_sweep
from exactcake.experiments.workers import as_workers
from exactcake.io.files import PathLike
from exactcake.model import limits
from exactcake.model.instance import Instance
from exactcake.model.progress import Progress, watch
from exactcake.model.rational import Number
from exactcake.model.rational import count as as_count
from exactcake.model.setting import as_shape
from exactcake.paper.claims import NUMBERED, Case, Claim, Conjecture, as_list, select
from exactcake.paper.claims.claim import Precondition
from exactcake.paper.claims.conjectures import pie_mms_exists
from exactcake.results.findings import NOT_APPLICABLE, Finding, Findings

_NO_GRID = Precondition("an instance with no grid", lambda case: not case.setting.has_grid)


def sweep(
    claims: str | Conjecture | Iterable[str | Conjecture] | None = None,
    count: int = 100,
    seed: int = 0,
    *,
    family: str | None = None,
    agents: int | None = None,
    shape: str | None = None,
    grid: str | None = None,
    separation: Number | None = None,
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
    grid : str, optional
        With "rows", each segment is an indivisible item. The paper's results then do not apply.
    separation : number, optional
        With 0, the separation stays 0. By default it varies.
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
        A finding for each claim, with its first counterexample shrunk. It is false under `bool` if
        a claim fails, or if nothing was tested.

    Raises
    ------
    InputError
        An argument is not valid, a user's function is at fault, or `out` is from another sweep.
    LimitError
        A number is past its limit.
    TimeLimitError
        The time limit ran out. If any instance was done, the error has the `findings` so far.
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
    shape = None if shape is None else as_shape(shape)
    require_rows(grid)
    plan = SweepPlan(
        _Claims(wanted, grid), seed, family, n, shape, grid, fixed_separation(separation)
    )
    total = as_count(count, "count", limits.SWEEP_INSTANCES)
    with watch(time_limit):
        return run_sweep(plan, total, as_workers(jobs, scheduler), out, progress)


@dataclass(frozen=True)
class _Claims:
    """Claims as the user named them, which is how they travel to a worker."""

    wanted: tuple[str | Conjecture, ...]
    grid: str | None

    def _selected(self) -> list[Claim]:
        """Return the claims. On a grid, each that cannot work there has that as a precondition."""
        claims = select(self.wanted)
        if self.grid is None:
            return claims
        for_items = {claim.id for claim in select(filter(callable, self.wanted))}
        for_items.add(pie_mms_exists.id)
        return [
            claim if claim.id in for_items else replace(claim, preconditions=(_NO_GRID,))
            for claim in claims
        ]

    def blank_findings(self) -> list[Finding]:
        return [
            Finding(claim.id, NOT_APPLICABLE, "", claim.statement, claim.needs)
            for claim in self._selected()
        ]

    def functions(self) -> list[object]:
        return [claim for claim in self.wanted if callable(claim)]

    def run(self, instance: Instance, only: str | None = None) -> list[Finding]:
        case = Case(instance)
        return [claim.run(case) for claim in self._selected() if only in (None, claim.id)]
