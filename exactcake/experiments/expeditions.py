"""The course of a hunt: its climbers, its rounds and its journal."""

from gmpy2 import mpq

from exactcake.display.notation import decimal
from exactcake.experiments.climbing import (
    CLIMBERS,
    STEPS_EACH,
    Leg,
    Reached,
    Spot,
    Terrain,
    next_starts,
)
from exactcake.experiments.columns import Columns, column_ends
from exactcake.experiments.fingerprints import fingerprint
from exactcake.experiments.journal import Journal, journal_at
from exactcake.experiments.workers import Pool, Workers, in_order, pool_of
from exactcake.io.files import PathLike
from exactcake.io.json_fields import FORMAT, Json
from exactcake.model import limits
from exactcake.model.errors import LimitError, TimeLimitError
from exactcake.model.instance import Instance
from exactcake.model.progress import tick
from exactcake.model.rational import rational

_ROUND = CLIMBERS * STEPS_EACH


class Expedition:
    """The climbers of one hunt, who walk in rounds. A journal has a line for each whole round."""

    def __init__(self, terrain: Terrain, seed: int, total: int, start: Instance | None) -> None:
        if start is not None and len(column_ends(start)) > limits.HUNT_SEGMENTS + 1:
            raise LimitError(f"the start is past the limit of {limits.HUNT_SEGMENTS} segments")
        self.terrain = terrain
        self.seed = seed
        self.total = total
        self.start = start
        self.start_value, _ = (None, False) if start is None else terrain.measured(start)
        self.first = None if start is None else terrain.spot(Columns.of(start))
        self.best = self.first
        self.done = 0
        self.undecided = 0
        self.starts: list[Spot | None] = [self.first] * CLIMBERS

    def lowest(self) -> tuple[mpq, Instance] | None:
        """Return the lowest value so far, with its instance."""
        found = []
        if self.best is not None and self.best.value is not None:
            found.append((self.best.value, self.terrain.instance(self.best.columns)))
        # A measure may depend on the start's scale, which `Columns` does not keep.
        if self.start is not None and self.start_value is not None:
            found.append((self.start_value, self.start))
        return min(found, key=lambda pair: pair[0], default=None)

    def status(self) -> str:
        value = self.best.value if self.best else None
        lowest = "none" if value is None else decimal(value, 4)
        return f"lowest {lowest}; {self.done:,} of {self.total:,} steps"

    def run(self, workers: Workers, out: PathLike | None) -> None:
        """Take up the rounds that the journal at `out` has, walk the rest, and simplify."""
        measure = self.terrain.measure
        current = fingerprint(measure.function) if measure.terms is None else measure.name
        with journal_at(out, self.heading, "a hunt with these options") as journal:
            if journal:
                self.resume(journal, current)
            with pool_of(workers) as pool:
                self.walk_rounds(pool, journal, current)
        assert self.best is not None
        for simpler in self.terrain.simplifications(self.best):
            self.best = simpler

    def walk_rounds(self, pool: Pool | None, journal: Journal | None, current: str | None) -> None:
        """Walk the remaining rounds. If one is cut short, keep the best that it has reached."""
        while legs := self.legs():
            reached = []
            try:
                for leg in in_order(pool, self.terrain.walk, legs, self.status):
                    reached.append(leg)
            except (KeyboardInterrupt, TimeLimitError):
                self.keep_best(reached)
                raise
            is_whole_round = self.done + _ROUND <= self.total
            if journal and is_whole_round:
                journal.append(self._record(reached, current))
            self.advance(reached)

    def _record(self, reached: list[Reached], current: str | None) -> Json:
        """The journal's line for the round that has just been walked."""
        climbers = [[_spot_to_json(leg.last), _spot_to_json(leg.best)] for leg in reached]
        record = self.heading(self.done // _ROUND) | {"fingerprint": current, "climbers": climbers}
        undecided = sum(leg.undecided for leg in reached)
        if undecided:
            record["undecided"] = undecided
        return record

    def resume(self, journal: Journal, current: str | None) -> None:
        """Replay the saved rounds. `current` is the measure's fingerprint, if it has one."""
        for index, record in enumerate(journal.earlier(self.total // _ROUND)):
            try:
                reached = [
                    Reached(self.saved_spot(last), self.saved_spot(best))
                    for last, best in record["climbers"]
                ]
                self.undecided += int(record.get("undecided", 0))
            except (KeyError, TypeError, ValueError):
                raise journal.refusal(index) from None
            # A function of the same name may be another one. Without proof, walk the round again.
            is_same_measure = current is not None and record.get("fingerprint") == current
            is_unchanged = is_same_measure and len(reached) == CLIMBERS
            if not is_unchanged and self.walked_again() != reached:
                raise journal.refusal(index, changed=True)
            self.advance(reached)
        # The value that is reported is never taken on trust.
        if self.best and self.done and self.terrain.spot(self.best.columns) != self.best:
            raise journal.refusal(self.done // _ROUND - 1)

    def walked_again(self) -> list[Reached]:
        """Walk the next round, and return what a journal would give back of it."""
        return [self.terrain.walk(leg)._replace(undecided=0) for leg in self.legs()]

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
        options = {"grid": terrain.grid} if terrain.grid else {}
        if not terrain.has_gaps:
            options["separation"] = "0"
        return {
            "format": FORMAT,
            "measure": terrain.measure.name,
            **(terrain.measure.terms or {}),
            **options,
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

    def keep_best(self, reached: list[Reached]) -> None:
        """Count the steps of these legs, and keep the best spot of all."""
        spots = [leg.best for leg in reached]
        if self.best is not None:
            spots.append(self.best)
        self.best = min(spots, key=lambda spot: spot.rank, default=None)
        self.done = min(self.total, self.done + STEPS_EACH * len(reached))
        self.undecided += sum(leg.undecided for leg in reached)

    def advance(self, reached: list[Reached]) -> None:
        """End a round, and choose where the climbers start next."""
        self.keep_best(reached)
        assert self.best is not None
        self.starts = next_starts(reached, self.best)
        tick(self.status)


def _spot_to_json(spot: Spot) -> Json:
    value = None if spot.value is None else str(spot.value)
    return spot.columns._asdict() | {"value": value}
