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
from exactcake.experiments.workers import Workers, as_workers, in_order, pool_of
from exactcake.io.files import PathLike
from exactcake.io.json_fields import FORMAT, Json
from exactcake.model import limits
from exactcake.model.errors import InputError, LimitError, located
from exactcake.model.instance import Instance
from exactcake.model.progress import tick, watch
from exactcake.model.rational import count, rational
from exactcake.model.setting import as_shape
from exactcake.results.hunts import Hunt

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
    total, workers = count(steps, "steps", limits.SWEEP_INSTANCES), as_workers(jobs, scheduler)
    with status_line() if progress else nullcontext() as show, watch(progress=show):
        first = None if start is None else terrain.spot(Columns.of(start))
        search = _Search(terrain, seed, total, first)
        search.run(workers, out)
        best = search.best and terrain.simplified(search.best)
        found = [(best.value, terrain.instance(best.columns))] if best else []
        if start is not None:  # a measure may depend on the scale, which `Columns` does not keep
            own = start.replace(shape=terrain.shape)
            found.append((terrain.measure.of(own), own))
    valued = [(value, instance) for value, instance in found if value is not None]
    if not valued:
        with located(f"{terrain.measure.name} has no value on any instance tried"):
            terrain.measure.function(found[0][1])  # if it raises an error, that is the reason
        raise InputError(
            f"{terrain.measure.name} has no value on any of the {total:,} instances tried"
        )
    value, instance = min(valued, key=lambda pair: pair[0])
    return Hunt(terrain.measure.name, value, instance, search.done, seed)


def _terrain(
    measure: Any, agents: int | None, start: Instance | None, shape: str | None
) -> Terrain:
    chosen = as_measure(measure)
    n = count(2 if agents is None else agents, "agents", limits.HUNT_AGENTS)
    if chosen.shape and shape not in (None, chosen.shape):
        raise InputError(f"{chosen.name} is a measure of a {chosen.shape}")
    if start is None:
        return Terrain(chosen, n, as_shape(chosen.shape or shape or "cake"), None)
    require_instance(start)
    if agents is not None and n != len(start.names):
        raise InputError(f"agents is {n}, but the start has {len(start.names)}")
    if len({x for v in start.cumulatives for x in v.kinks}) > limits.HUNT_SEGMENTS + 1:
        raise LimitError(f"the start is past the limit of {limits.HUNT_SEGMENTS} segments")
    n = count(len(start.names), "the start's agents", limits.HUNT_AGENTS)
    return Terrain(chosen, n, as_shape(chosen.shape or shape or start.shape), start.names)


class _Search:
    """The climbers walk in rounds. A journal has a line for each whole round."""

    def __init__(self, terrain: Terrain, seed: int, total: int, first: Spot | None) -> None:
        self.terrain, self.seed, self.total, self.first = terrain, seed, total, first
        self.best, self.done = first, 0
        self.starts: list[Spot | None] = [first] * CLIMBERS

    def run(self, workers: Workers, out: PathLike | None) -> None:
        measure = self.terrain.measure
        mark = measure.name if measure in MEASURES.values() else fingerprint(measure.function)
        with journal_at(out, self.heading, "a hunt with this measure, seed and start") as journal:
            if journal:
                self.resume(journal, mark)
            with pool_of(workers) as pool:
                while legs := self.legs():
                    index = self.done // _ROUND
                    reached = list(in_order(pool, self.terrain.walk, legs))
                    if journal and self.done + _ROUND <= self.total:
                        lines = [list(map(_spot_to_json, leg)) for leg in reached]
                        journal.append(
                            self.heading(index) | {"fingerprint": mark, "climbers": lines}
                        )
                    self.advance(reached)

    def resume(self, journal: Journal, mark: str | None) -> None:
        for index, record in enumerate(journal.earlier(self.total // _ROUND)):
            try:
                reached = [Reached(*map(self.saved_spot, leg)) for leg in record["climbers"]]
            except (KeyError, TypeError, ValueError):
                raise journal.refusal(index) from None
            # A function of the same name may be another one. Without proof, walk the round again.
            is_sure = (
                mark is not None and record.get("fingerprint") == mark and len(reached) == CLIMBERS
            )
            if not is_sure and list(map(self.terrain.walk, self.legs())) != reached:
                raise journal.refusal(index, changed=True)
            self.advance(reached)
        # The value that is reported is never taken on trust.
        if self.best and self.done and self.terrain.spot(self.best.columns) != self.best:
            raise journal.refusal(self.done // _ROUND - 1)

    def saved_spot(self, data: Json) -> Spot:
        columns = Columns(
            tuple(tuple(map(int, row)) for row in data["rows"]), int(data["separation"])
        )
        is_table = (
            len(columns.rows) == self.terrain.agents + 1 and len(set(map(len, columns.rows))) == 1
        )
        if not is_table or not columns.is_valid:
            raise ValueError("not an instance")
        return Spot(columns, None if data["value"] is None else rational(data["value"]))

    def heading(self, index: int) -> Json:
        terrain = self.terrain
        return {
            "format": FORMAT,
            "measure": terrain.measure.name,
            "agents": terrain.agents,
            "shape": terrain.shape,
            "start": self.first and self.first.columns,
            "seed": self.seed,
            "round": index,
        }

    def legs(self) -> list[Leg]:
        """The next round's work; none if the steps are spent or nothing can be lower."""
        floor = self.terrain.measure.floor
        if floor is not None and self.best and self.best.value == floor:
            return []
        left = (self.total - self.done - j * STEPS_EACH for j in range(CLIMBERS))
        return [
            Leg(f"{self.seed}/{self.done}/{j}", start, min(steps, STEPS_EACH))
            for j, (start, steps) in enumerate(zip(self.starts, left))
            if steps > 0
        ]

    def advance(self, reached: list[Reached]) -> None:
        spots = [leg.best for leg in reached] + ([self.best] if self.best else [])
        self.best = best = min(spots, key=lambda spot: spot.rank)
        self.starts, self.done = next_starts(reached, best), min(self.total, self.done + _ROUND)
        lowest = "none" if best.value is None else decimal(best.value, 4)
        tick(lambda: f"lowest {lowest}; {self.done:,} of {self.total:,} steps")


def _spot_to_json(spot: Spot) -> Json:
    return spot.columns._asdict() | {"value": None if spot.value is None else str(spot.value)}
