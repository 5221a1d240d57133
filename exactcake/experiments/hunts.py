"""`hunt`: search for the instance that minimises a measure, and simplify it."""

from collections.abc import Callable, Iterable, Sized
from typing import Any

from exactcake.api.certifying import require_instance
from exactcake.display.status import shown_progress
from exactcake.experiments.annealing import SearchSpace
from exactcake.experiments.families import require_rows, require_seed
from exactcake.experiments.local_search import LocalSearch
from exactcake.experiments.measures import RATIO, as_measure, ratio_measure
from exactcake.experiments.workers import as_workers
from exactcake.io.files import PathLike
from exactcake.model import limits
from exactcake.model.axis import as_separation
from exactcake.model.errors import InputError, TimeLimitError, located
from exactcake.model.instance import Instance
from exactcake.model.progress import Progress, watch
from exactcake.model.rational import Number, count, rationals
from exactcake.model.setting import ROWS, Constraints, as_shape
from exactcake.model.support import (
    Question,
    require_support,
)
from exactcake.results.findings import INTERRUPT, TIME_LIMIT, Hunt

STEPS = 2000


def hunt(
    measure: str | Callable[[Instance], Any],
    agents: int | None = None,
    steps: int = STEPS,
    seed: int = 0,
    *,
    start: Instance | None = None,
    shape: str | None = None,
    pieces: int = 1,
    entitlements: Iterable[Number] | None = None,
    grid: str | None = None,
    separation: Number | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    out: PathLike | None = None,
    time_limit: Number | None = None,
    progress: bool | Progress = False,
) -> Hunt:
    """Search for the instance with the lowest `measure`, and simplify the best that is found.

    Parameters
    ----------
    measure : str or callable
        "ratio", which is that of `best_ratio`, "pie-ratio", "two-piece-ratio", "price-of-mms",
        ``"FILE.py:FUNCTION"``, or a function from an instance to an exact number or None.
    agents : int, optional
        The number of agents. By default it is that of `start` or of `entitlements`, or else 2.
    steps : int
        The number of instances to try.
    seed : int
        The seed of the random choices.
    start : Instance, optional
        Where the search begins. By default it begins at random instances.
    shape : {"cake", "pie"}, optional
        By default it is the measure's shape, or the start's, or else a cake.
    pieces : int
        The pieces that each agent may have, for the measure "ratio".
    entitlements : iterable of numbers, optional
        The agents' entitlements, for the measure "ratio".
    grid : str, optional
        With "rows", each segment is an indivisible item.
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
        True shows the progress. A function is called with its text instead.

    Returns
    -------
    Hunt
        The lowest value and its instance. After Ctrl-C or the time limit, it is the best so far,
        and says that it `stopped`.

    Raises
    ------
    InputError
        The options do not go together, the measure has no value on any instance tried, or `out` is
        from another hunt.
    LimitError
        A number is past its limit.
    TimeLimitError
        The time limit ran out before any value was found.
    ExactCakeError
        The workers were lost.

    Examples
    --------
    >>> hunt("pie-ratio").value
    mpq(0,1)
    """
    require_seed(seed)
    space = _search_space(measure, agents, start, shape, pieces, entitlements, grid, separation)
    total = count(steps, "steps", limits.SWEEP_INSTANCES)
    workers = as_workers(jobs, scheduler)
    if start is not None:
        start = Instance(
            start.given,
            start.separation,
            space.shape,
            names=start.names,
            clock=start.clock,
            grid=space.grid,
        )
    with shown_progress(progress) as show, watch(time_limit, show):
        search = LocalSearch(space, seed, total, start)
        stopped = None
        try:
            search.run(workers, out)
        except (KeyboardInterrupt, TimeLimitError) as stop:
            if search.lowest() is None:
                raise
            stopped = TIME_LIMIT if isinstance(stop, TimeLimitError) else INTERRUPT
    name = space.measure.name
    lowest = search.lowest()
    if lowest is None:
        assert search.best is not None
        with located(f"{name} has no value on any instance tried"):
            # If this raises an error, that is the reason.
            space.measure.function(space.instance(search.best.columns))
        raise InputError(f"{name} has no value on any of the {total:,} instances tried")
    return Hunt(name, *lowest, search.done, seed, stopped=stopped, undecided=search.undecided)


def _search_space(
    measure: str | Callable[[Instance], Any],
    agents: int | None,
    start: Instance | None,
    shape: str | None,
    pieces: int,
    entitlements: Iterable[Number] | None,
    grid: str | None,
    separation: Number | None,
) -> SearchSpace:
    """Check a hunt's options against each other, and settle its agents and shape."""
    if start is not None:
        require_instance(start)
    weights = None if entitlements is None else rationals(entitlements, "entitlements")
    has_bundles = count(pieces, "pieces") > 1 or weights is not None
    n = _agents(agents, start, weights)
    wanted_shape = as_shape(shape or (start.shape if start else "cake"))
    if measure == RATIO:
        chosen = ratio_measure(n, wanted_shape, pieces, weights)
    else:
        chosen = as_measure(measure)
    if has_bundles and measure != RATIO:
        raise InputError(f"pieces and entitlements belong to the measure {RATIO}")
    if chosen.shape and shape not in (None, chosen.shape):
        raise InputError(f"{chosen.name} is a measure of a {chosen.shape}")
    grid = _grid(grid, start)
    if grid and (has_bundles or measure == "two-piece-ratio"):
        raise InputError("a grid takes neither several pieces nor entitlements")
    has_gaps = separation is None
    if not has_gaps and (as_separation(separation) != 0 or (start and start.separation)):
        raise InputError("separation: a hunt varies it, unless it is 0 and so is the start's")
    names = start.names if start else None
    return SearchSpace(chosen, n, chosen.shape or wanted_shape, names, grid, has_gaps)


def _agents(agents: int | None, start: Instance | None, weights: Sized | None) -> int:
    """Settle the number of agents: that which is given, or the start's, or the entitlements'."""
    if agents is not None:
        n = count(agents, "agents", limits.HUNT_AGENTS)
        if start is not None and n != len(start.names):
            raise InputError(f"agents is {n}, but the start has {len(start.names)}")
        return n
    if start is not None:
        return count(len(start.names), "the start's agents", limits.HUNT_AGENTS)
    return count(len(weights), "agents", limits.HUNT_AGENTS) if weights else 2


def _grid(grid: str | None, start: Instance | None) -> str | None:
    """Settle the grid. A hunt moves the breakpoints, so of all constraints it keeps only rows."""
    require_rows(grid)
    if start is None:
        return grid
    if start.constraints == Constraints(ROWS):
        return ROWS
    require_support(start.setting, Question("hunt"))
    return grid
