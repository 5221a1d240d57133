"""The local search of a hunt: its climbers, their restarts, and its journal."""

from gmpy2 import mpq

from exactcake.display.notation import decimal
from exactcake.experiments.annealing import Candidate, SearchSpace, Walk, WalkResult
from exactcake.experiments.columns import Columns, column_ends
from exactcake.experiments.fingerprints import fingerprint
from exactcake.experiments.journal import Journal, journal_at
from exactcake.experiments.workers import Pool, Workers, in_order, pool_of
from exactcake.io.files import PathLike
from exactcake.io.json_fields import FORMAT, Json
from exactcake.model import limits
from exactcake.model.errors import LimitError, TimeLimitError
from exactcake.model.instance import Instance
from exactcake.model.progress import tick, unwatched
from exactcake.model.rational import rational

_CLIMBERS = 8
_STEPS_EACH = 10  # Each climber takes so many steps in a round.
_ROUND = _CLIMBERS * _STEPS_EACH


class LocalSearch:
    """The climbers of one hunt, who walk in rounds. A journal has a line for each whole round."""

    def __init__(self, space: SearchSpace, seed: int, total: int, start: Instance | None) -> None:
        if start is not None and len(column_ends(start)) > limits.HUNT_SEGMENTS + 1:
            raise LimitError(f"the start is past the limit of {limits.HUNT_SEGMENTS} segments")
        self.space = space
        self.seed = seed
        self.total = total
        self.start = start
        self.start_value, _ = (None, False) if start is None else space.measured(start)
        self.first = None if start is None else space.candidate(Columns.of(start))
        self.best = self.first
        self.done = 0
        self.undecided = 0
        self.starts: list[Candidate | None] = [self.first] * _CLIMBERS

    def run(self, workers: Workers, out: PathLike | None) -> None:
        """Take up the rounds that the journal at `out` has, walk the rest, and simplify."""
        measure = self.space.measure
        current = fingerprint(measure.function) if measure.terms is None else measure.name
        with journal_at(out, self._heading, "a hunt with these options") as journal:
            if journal:
                self._resume(journal, current)
            with pool_of(workers) as pool:
                self._walk_rounds(pool, journal, current)
        assert self.best is not None
        for simpler in self.space.simplifications(self.best):
            self.best = simpler

    @unwatched()
    def lowest(self) -> tuple[mpq, Instance] | None:
        """Return the lowest value so far, with its instance, even if the time is up."""
        found = []
        if self.best is not None and self.best.value is not None:
            found.append((self.best.value, self.space.instance(self.best.columns)))
        # A measure may depend on the start's scale, which `Columns` does not keep.
        if self.start is not None and self.start_value is not None:
            found.append((self.start_value, self.start))
        return min(found, key=lambda pair: pair[0], default=None)

    def _next_walks(self) -> list[Walk]:
        """Plan the next round. There is none if the steps are spent or nothing can be lower."""
        floor = self.space.measure.floor
        if floor is not None and self.best and self.best.value == floor:
            return []
        walks = []
        for j, start in enumerate(self.starts):
            steps = min(self.total - self.done - j * _STEPS_EACH, _STEPS_EACH)
            if steps > 0:
                walks.append(Walk(f"{self.seed}/{self.done}/{j}", start, steps))
        return walks

    def _walk_rounds(self, pool: Pool | None, journal: Journal | None, current: str | None) -> None:
        """Walk the remaining rounds. If one is cut short, keep the best that it has reached."""
        while walks := self._next_walks():
            results = []
            try:
                for result in in_order(pool, self.space.anneal, walks, self._status):
                    results.append(result)
            except (KeyboardInterrupt, TimeLimitError):
                self._keep_best(results)
                raise
            is_whole_round = self.done + _ROUND <= self.total
            if journal and is_whole_round:
                journal.append(self._record(results, current))
            self._end_round(results)

    def _keep_best(self, results: list[WalkResult]) -> None:
        """Count the steps of these walks, and keep the best candidate of all."""
        candidates = [*(result.best for result in results), self.best]
        self.best = min(filter(None, candidates), key=Candidate.rank, default=None)
        self.done = min(self.total, self.done + _STEPS_EACH * len(results))
        self.undecided += sum(result.undecided for result in results)

    def _end_round(self, results: list[WalkResult]) -> None:
        """Choose where the climbers start the next round. None stands for a restart.

        The better climbers go on, two start from the best so far, and one restarts. If most have
        come to the same value, they are on a plateau, and most restart. Agents who are alike make
        one: their ratio is exactly 1, with no slope to follow.
        """
        self._keep_best(results)
        best = self.best
        assert best is not None
        ranked = sorted((result.last for result in results), key=Candidate.rank)
        level_with_best = sum(candidate.value == best.value for candidate in ranked)
        if best.value is None or level_with_best > _CLIMBERS // 2:
            self.starts = [*ranked[:2], *[None] * (_CLIMBERS - 2)]
        else:
            self.starts = [*ranked[: _CLIMBERS - 3], best, best, None]
        tick(self._status)

    def _status(self) -> str:
        value = self.best.value if self.best else None
        lowest = "none" if value is None else decimal(value, 4)
        return f"lowest {lowest}; {self.done:,} of {self.total:,} steps"

    def _heading(self, index: int) -> Json:
        """Return the fields that open a round's line in the journal, and tie it to this hunt."""
        space = self.space
        heading = {"format": FORMAT, "measure": space.measure.name, **(space.measure.terms or {})}
        if space.grid:
            heading["grid"] = space.grid
        if not space.has_gaps:
            heading["separation"] = "0"
        start = None if self.first is None else self.first.columns
        heading |= {"agents": space.agents, "shape": space.shape, "start": start}
        return heading | {"seed": self.seed, "round": index}

    def _record(self, results: list[WalkResult], current: str | None) -> Json:
        """Return the journal's line for the round that has just been walked."""
        climbers = [[_to_json(result.last), _to_json(result.best)] for result in results]
        record = self._heading(self.done // _ROUND) | {"fingerprint": current, "climbers": climbers}
        undecided = sum(result.undecided for result in results)
        if undecided:
            record["undecided"] = undecided
        return record

    def _resume(self, journal: Journal, current: str | None) -> None:
        """Replay the saved rounds. `current` is the measure's fingerprint, if it has one."""
        for index, record in enumerate(journal.earlier(self.total // _ROUND)):
            try:
                results = [
                    WalkResult(self._from_json(last), self._from_json(best))
                    for last, best in record["climbers"]
                ]
                self.undecided += int(record.get("undecided", 0))
            except (KeyError, TypeError, ValueError):
                raise journal.refusal(index) from None
            # A function of the same name may be another one. Without proof, walk the round again.
            is_same_measure = current is not None and record.get("fingerprint") == current
            if not (is_same_measure and len(results) == _CLIMBERS):
                again = map(self.space.anneal, self._next_walks())
                if [result._replace(undecided=0) for result in again] != results:
                    raise journal.refusal(index, changed=True)
            self._end_round(results)
        # The value that is reported is never taken on trust.
        if self.best and self.done and self.space.candidate(self.best.columns) != self.best:
            raise journal.refusal(self.done // _ROUND - 1)

    def _from_json(self, data: Json) -> Candidate:
        rows = tuple(tuple(map(int, row)) for row in data["rows"])
        columns = Columns(rows, int(data["separation"]))
        row_lengths = {len(row) for row in rows}
        if len(rows) != self.space.agents + 1 or len(row_lengths) != 1 or not columns.is_valid:
            raise ValueError("not an instance")
        return Candidate(columns, None if data["value"] is None else rational(data["value"]))


def _to_json(candidate: Candidate) -> Json:
    value = None if candidate.value is None else str(candidate.value)
    return candidate.columns._asdict() | {"value": value}
