"""`hunt`: search for the instance that minimises a measure, and simplify it."""

from collections.abc import Callable
from contextlib import nullcontext
from typing import Any

from exactcake.api.certifying import require_instance
from exactcake.display.notation import decimal
from exactcake.display.status import status_line
from exactcake.experiments.climbing import (
    CLIMBERS,
    STEPS_EACH,
    Leg,
    Reached,
    Spot,
    Terrain,
    next_starts,
)
from exactcake.experiments.columns import Columns
from exactcake.experiments.families import require_seed
from exactcake.experiments.fingerprints import fingerprint
from exactcake.experiments.journal import Journal, journal_at
from exactcake.experiments.measures import MEASURES, as_measure
from exactcake.experiments.workers import Pool, Workers, as_workers, in_order, pool_of
from exactcake.io.files import PathLike
from exactcake.io.json_fields import FORMAT, Json
from exactcake.model import limits
from exactcake.model.constraints import refuse_constraints
from exactcake.model.errors import InputError, LimitError, located
from exactcake.model.instance import Instance
from exactcake.model.progress import tick, watch
from exactcake.model.rational import count, rational
from exactcake.model.setting import as_shape
from exactcake.results.findings import Hunt

STEPS = 2000
_ROUND = CLIMBERS * STEPS_EACH


def hunt(
    measure: str | Callable[[Instance], Any],
    agents: int | None = None,
    steps: int = STEPS,
    seed: int = 0,
    *,
    start: Instance | None = None,
    shape: str | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    out: PathLike | None = None,
    progress: bool = False,
) -> Hunt:
    """Try `steps` instances in search of the lowest `measure`, and simplify the best.

    `measure` is "pie-ratio", "two-piece-ratio", "price-of-mms", ``"FILE.py:FUNCTION"``, or a
    function from an instance to an exact number or None. The search begins at `start`, or at
    random instances with so many `agents` (by default 2) and this `shape` (by default a cake).

    `jobs`, `scheduler`, `out` and `progress` are as for a sweep. The result depends on none of
    them.

    >>> hunt("pie-ratio").value
    mpq(0,1)
    """
    require_seed(seed)
    terrain = _terrain(measure, agents, start, shape)
    total = count(steps, "steps", limits.SWEEP_INSTANCES)
    workers = as_workers(jobs, scheduler)
    display = status_line() if progress else nullcontext()
    with display as show, watch(progress=show):
        first = None if start is None else terrain.spot(Columns.of(start))
        expedition = _Expedition(terrain, seed, total, first)
        expedition.run(workers, out)
        assert expedition.best is not None
        best = terrain.simplified(expedition.best)
        value = best.value
        instance = terrain.instance(best.columns)
        if start is not None:  # A measure may depend on the scale, which `Columns` does not keep.
            unscaled = start.replace(shape=terrain.shape)
            own_value = terrain.measure.of(unscaled)
            if own_value is not None and (value is None or own_value < value):
                value = own_value
                instance = unscaled
    name = terrain.measure.name
    if value is None:
        with located(f"{name} has no value on any instance tried"):
            terrain.measure.function(instance)  # If this raises an error, that is the reason.
        raise InputError(f"{name} has no value on any of the {total:,} instances tried")
    return Hunt(name, value, instance, expedition.done, seed)


def _terrain(
    measure: Any, agents: int | None, start: Instance | None, shape: str | None
) -> Terrain:
    """Check a hunt's options against each other, and settle its agents and shape."""
    chosen = as_measure(measure)
    n = count(2 if agents is None else agents, "agents", limits.HUNT_AGENTS)
    if chosen.shape and shape not in (None, chosen.shape):
        raise InputError(f"{chosen.name} is a measure of a {chosen.shape}")
    if start is None:
        return Terrain(chosen, n, as_shape(chosen.shape or shape or "cake"), None)
    require_instance(start)
    refuse_constraints(start.setting, "a hunt")
    if agents is not None and n != len(start.names):
        raise InputError(f"agents is {n}, but the start has {len(start.names)}")
    kinks = {x for v in start.cumulatives for x in v.kinks}
    if len(kinks) > limits.HUNT_SEGMENTS + 1:
        raise LimitError(f"the start is past the limit of {limits.HUNT_SEGMENTS} segments")
    n = count(len(start.names), "the start's agents", limits.HUNT_AGENTS)
    return Terrain(chosen, n, as_shape(chosen.shape or shape or start.shape), start.names)


class _Expedition:
    """The climbers of one hunt, who walk in rounds. A journal has a line for each whole round."""

    def __init__(self, terrain: Terrain, seed: int, total: int, first: Spot | None) -> None:
        self.terrain = terrain
        self.seed = seed
        self.total = total
        self.first = first
        self.best = first
        self.done = 0
        self.starts: list[Spot | None] = [first] * CLIMBERS

    def run(self, workers: Workers, out: PathLike | None) -> None:
        """Take up the rounds that the journal at `out` has, and walk the rest."""
        measure = self.terrain.measure
        current = measure.name if measure in MEASURES.values() else fingerprint(measure.function)
        with journal_at(out, self.heading, "a hunt with this measure, seed and start") as journal:
            if journal:
                self.resume(journal, current)
            with pool_of(workers) as pool:
                self.walk_rounds(pool, journal, current)

    def walk_rounds(self, pool: Pool | None, journal: Journal | None, current: str | None) -> None:
        while legs := self.legs():
            reached = list(in_order(pool, self.terrain.walk, legs))
            is_whole_round = self.done + _ROUND <= self.total
            if journal and is_whole_round:
                climbers = [[_spot_to_json(leg.last), _spot_to_json(leg.best)] for leg in reached]
                heading = self.heading(self.done // _ROUND)
                journal.append(heading | {"fingerprint": current, "climbers": climbers})
            self.advance(reached)

    def resume(self, journal: Journal, current: str | None) -> None:
        """Replay the saved rounds. `current` is the measure's fingerprint, if it has one."""
        for index, record in enumerate(journal.earlier(self.total // _ROUND)):
            try:
                reached = [Reached(*map(self.saved_spot, leg)) for leg in record["climbers"]]
            except (KeyError, TypeError, ValueError):
                raise journal.refusal(index) from None
            # A function of the same name may be another one. Without proof, walk the round again.
            is_same_measure = current is not None and record.get("fingerprint") == current
            is_proved = is_same_measure and len(reached) == CLIMBERS
            if not is_proved and list(map(self.terrain.walk, self.legs())) != reached:
                raise journal.refusal(index, changed=True)
            self.advance(reached)
        # The value that is reported is never taken on trust.
        if self.best and self.done and self.terrain.spot(self.best.columns) != self.best:
            raise journal.refusal(self.done // _ROUND - 1)

    def saved_spot(self, data: Json) -> Spot:
        rows = tuple(tuple(map(int, row)) for row in data["rows"])
        columns = Columns(rows, int(data["separation"]))
        row_lengths = {len(row) for row in rows}
        if len(rows) != self.terrain.agents + 1 or len(row_lengths) != 1 or not columns.is_valid:
            raise ValueError("not an instance")
        value = None if data["value"] is None else rational(data["value"])
        return Spot(columns, value)

    def heading(self, index: int) -> Json:
        terrain = self.terrain
        start = None if self.first is None else self.first.columns
        return {
            "format": FORMAT,
            "measure": terrain.measure.name,
            "agents": terrain.agents,
            "shape": terrain.shape,
            "start": start,
            "seed": self.seed,
            "round": index,
        }

    def legs(self) -> list[Leg]:
        """Plan the next round. There is none if the steps are spent or nothing can be lower."""
        floor = self.terrain.measure.floor
        if floor is not None and self.best and self.best.value == floor:
            return []
        legs = []
        for j, start in enumerate(self.starts):
            steps_left = self.total - self.done - j * STEPS_EACH
            if steps_left > 0:
                legs.append(Leg(f"{self.seed}/{self.done}/{j}", start, min(steps_left, STEPS_EACH)))
        return legs

    def advance(self, reached: list[Reached]) -> None:
        """End a round: keep the best spot, and choose where the climbers start next."""
        spots = [leg.best for leg in reached]
        if self.best is not None:
            spots.append(self.best)
        best = min(spots, key=lambda spot: spot.rank)
        self.best = best
        self.starts = next_starts(reached, best)
        self.done = min(self.total, self.done + _ROUND)
        lowest = "none" if best.value is None else decimal(best.value, 4)
        tick(lambda: f"lowest {lowest}; {self.done:,} of {self.total:,} steps")


def _spot_to_json(spot: Spot) -> Json:
    value = None if spot.value is None else str(spot.value)
    return spot.columns._asdict() | {"value": value}
