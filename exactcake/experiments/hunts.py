"""`hunt`: search for the instance that minimises a measure, and simplify it."""

from collections.abc import Callable, Iterable, Sized
from typing import Any, NamedTuple

from exactcake.api.certifying import require_instance
from exactcake.display.status import shown_progress
from exactcake.experiments.climbing import (
    Terrain,
)
from exactcake.experiments.expeditions import Expedition
from exactcake.experiments.families import require_seed
from exactcake.experiments.measures import RATIO, as_measure, ratio_measure
from exactcake.experiments.workers import as_workers
from exactcake.io.files import PathLike
from exactcake.model import limits
from exactcake.model.axis import as_separation
from exactcake.model.constraints import refuse_constraints
from exactcake.model.errors import InputError, TimeLimitError, located, option, quoted
from exactcake.model.instance import Instance
from exactcake.model.progress import Progress, watch
from exactcake.model.rational import Number, count, rationals
from exactcake.model.setting import ROWS, Constraints, as_shape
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
    """Try `steps` instances in search of the lowest `measure`, and simplify the best.

    `measure` is "ratio", "pie-ratio", "two-piece-ratio", "price-of-mms", ``"FILE.py:FUNCTION"``,
    or a function from an instance to an exact number or None. "ratio" is that of `best_ratio`,
    with these `pieces` and `entitlements`. The search begins at `start`, or at random instances
    with so many `agents` (by default 2) and this `shape` (by default a cake). With ``grid="rows"``
    each segment is an indivisible item. The separation varies, unless `separation` is 0.

    `jobs`, `scheduler`, `out` and `progress` are as for a sweep. The result depends on none of
    them. After Ctrl-C, or `time_limit` seconds, it is the best so far, and says that it `stopped`.

    >>> hunt("pie-ratio").value
    mpq(0,1)
    """
    require_seed(seed)
    options = _HuntOptions(agents, start, shape, pieces, entitlements, grid, separation)
    terrain = _terrain(measure, options)
    total = count(steps, "steps", limits.SWEEP_INSTANCES)
    workers = as_workers(jobs, scheduler)
    if start is not None:
        start = Instance(
            start.given,
            start.separation,
            terrain.shape,
            names=start.names,
            clock=start.clock,
            grid=terrain.grid,
        )
    with shown_progress(progress) as show, watch(time_limit, show):
        expedition = Expedition(terrain, seed, total, start)
        stopped = None
        try:
            expedition.run(workers, out)
        except (KeyboardInterrupt, TimeLimitError) as stop:
            if expedition.lowest() is None:
                raise
            stopped = TIME_LIMIT if isinstance(stop, TimeLimitError) else INTERRUPT
    name = terrain.measure.name
    lowest = expedition.lowest()
    if lowest is None:
        assert expedition.best is not None
        with located(f"{name} has no value on any instance tried"):
            # If this raises an error, that is the reason.
            terrain.measure.function(terrain.instance(expedition.best.columns))
        raise InputError(f"{name} has no value on any of the {total:,} instances tried")
    undecided = expedition.undecided
    return Hunt(name, *lowest, expedition.done, seed, stopped=stopped, undecided=undecided)


class _HuntOptions(NamedTuple):
    """The arguments of `hunt` that say which instances are tried, and how they are measured."""

    agents: int | None
    start: Instance | None
    shape: str | None
    pieces: int
    entitlements: Iterable[Number] | None
    grid: str | None
    separation: Number | None


def _terrain(measure: Any, options: _HuntOptions) -> Terrain:
    """Check a hunt's options against each other, and settle its agents and shape."""
    start = options.start
    if start is not None:
        require_instance(start)
    weights = options.entitlements
    if weights is not None:
        weights = rationals(weights, "entitlements")
    has_bundles = count(options.pieces, "pieces") > 1 or weights is not None
    n = _agents(options.agents, start, weights)
    shape = as_shape(options.shape or (start.shape if start else "cake"))
    if measure == RATIO:
        chosen = ratio_measure(n, shape, options.pieces, weights)
    else:
        chosen = as_measure(measure)
    if has_bundles and measure != RATIO:
        raise InputError(f"pieces and entitlements belong to the measure {RATIO}")
    if chosen.shape and options.shape not in (None, chosen.shape):
        raise InputError(f"{chosen.name} is a measure of a {chosen.shape}")
    grid = _grid(options.grid, start)
    if grid and (has_bundles or measure == "two-piece-ratio"):
        raise InputError("a grid takes neither several pieces nor entitlements")
    names = start.names if start else None
    return Terrain(chosen, n, chosen.shape or shape, names, grid, _has_gaps(options))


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
    if grid not in (None, ROWS):
        raise InputError(f"grid: a hunt takes only {option('grid', ROWS)}, not {quoted(grid)}")
    if start is None:
        return grid
    if start.constraints == Constraints(ROWS):
        return ROWS
    refuse_constraints(start.setting, "a hunt")
    return grid


def _has_gaps(options: _HuntOptions) -> bool:
    if options.separation is None:
        return True
    if as_separation(options.separation) != 0 or (options.start and options.start.separation):
        raise InputError("separation: a hunt varies it, unless it is 0 and so is the start's")
    return False
