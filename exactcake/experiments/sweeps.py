"""Run a suite of claims over generated instances, and shrink the first failure of each."""

import time
from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Protocol

from exactcake.display.status import bar, shown_progress
from exactcake.experiments.families import family_of, generate, require_seed
from exactcake.experiments.fingerprints import fingerprint
from exactcake.experiments.journal import journal_at
from exactcake.experiments.shrinking import shrink
from exactcake.experiments.workers import Workers, in_order, pool_of
from exactcake.io.files import PathLike
from exactcake.io.instance_json import instance_to_json
from exactcake.io.json_fields import FORMAT, Json
from exactcake.model.errors import TimeLimitError, located, option
from exactcake.model.instance import Instance
from exactcake.model.progress import (
    Progress,
    Status,
    heed_time_limit,
    tick,
    unheard,
    unwatched,
    watch,
)
from exactcake.results.findings import (
    FAILS,
    HOLDS,
    NEVER_APPLIED,
    NOT_APPLICABLE,
    NOT_DECIDED,
    RAISED,
    TIME_LIMIT,
    Finding,
    Findings,
)

_BATCH = 5  # A worker takes so many instances at a time.
_UNDECIDED = "undecided"
_STATUSES = (HOLDS, FAILS, NOT_APPLICABLE)


class StoppedSweepError(TimeLimitError):
    """A sweep ran out of time. It has the `findings` on the instances that were done."""

    findings: Findings


class Suite(Protocol):
    """The claims of a sweep. It has to survive pickling."""

    def blank_findings(self) -> list[Finding]:
        """Return a finding for each claim, with only its id, statement and preconditions."""

    def functions(self) -> list[object]:
        """Return the claims that are a user's own functions."""

    def run(self, instance: Instance, only: str | None = None) -> list[Finding]:
        """Run every claim, or `only` the one with that id."""


@dataclass(frozen=True)
class SweepPlan:
    """All that a worker needs in order to produce any instance's record."""

    suite: Suite
    seed: int
    family: str | None
    agents: int | None = None
    shape: str | None = None
    grid: str | None = None
    separation: int | None = None

    def __post_init__(self) -> None:
        require_seed(self.seed)
        family_of(0, self.family)

    def instance(self, index: int) -> Instance:
        """Return the instance with this number."""
        return generate(
            self.seed,
            index,
            self.family,
            agents=self.agents,
            shape=self.shape,
            grid=self.grid,
            separation=self.separation,
        )

    def heading(self, index: int) -> Json:
        """Return the fields that open an instance's record and tie it to this sweep."""
        family = family_of(index, self.family)
        fixed: Json = {"agents": self.agents, "shape": self.shape}
        fixed |= {"grid": self.grid, "separation": self.separation}
        fixed = {name: value for name, value in fixed.items() if value is not None}
        return {"format": FORMAT, "seed": self.seed, **fixed, "index": index, "family": family}

    def record(self, index: int) -> Json:
        """Run the claims on one instance. The record holds the instance too if a claim fails.

        A claim that reaches a limit is listed as not applicable, and under "undecided" with why.
        """
        instance = self.instance(index)
        described = f"a {instance.shape} with {len(instance.names)} agents"
        with unheard(), located(f"instance {index}, {described}"):
            findings = self.suite.run(instance)
        heed_time_limit("a sweep")  # The sweep's own time limit is no result of a claim's.
        results = {finding.id: finding.status for finding in findings}
        record = self.heading(index) | {"results": results}
        undecided = {f.id: f.evidence.removeprefix(NOT_DECIDED) for f in findings if f.is_undecided}
        if undecided:
            record[_UNDECIDED] = undecided
        if FAILS in results.values():
            record["instance"] = instance_to_json(instance)
        return record

    def records(self, indices: range) -> list[Json]:
        """Return the records of a batch of instances."""
        return [self.record(index) for index in indices]


def run_sweep(
    plan: SweepPlan, total: int, workers: Workers, out: PathLike | None, progress: bool | Progress
) -> Findings:
    """Run the plan on `total` instances, and return one finding for each claim.

    `out` is the journal, if there is one, and `progress` is as for `shown_progress`.
    """
    blanks = plan.suite.blank_findings()
    with shown_progress(progress) as show, watch(progress=show):
        tallies, done = _tally(plan, [blank.id for blank in blanks], total, workers, out)
        findings = [_finding(plan, blank, tallies[blank.id]) for blank in blanks]
    instances = "instance" if done == 1 else "instances"
    title = f"A sweep of {done:,} {instances} with seed {plan.seed}"
    if done == total:
        return Findings(title, tuple(findings))
    error = StoppedSweepError(
        f"the time limit ran out after {done:,} of {total:,} instances; "
        f"with {option('out', ...)}, the same call resumes"
    )
    error.findings = Findings(title, tuple(findings), stopped=TIME_LIMIT)
    raise error


class _Tally:
    """How often one claim had each status, and where it first failed or was left undecided."""

    def __init__(self) -> None:
        self.counts = Counter(dict.fromkeys(_STATUSES, 0))
        self.first_failure: int | None = None
        self.first_limit: str | None = None

    def add(self, record: Json, id: str) -> None:
        status = record["results"][id]
        reason = record.get(_UNDECIDED, {}).get(id)
        self.counts[status if reason is None else _UNDECIDED] += 1
        if status == FAILS and self.first_failure is None:
            self.first_failure = record["index"]
        if reason is not None and self.first_limit is None:
            self.first_limit = f"instance {record['index']}: {reason}"


def _tally(
    plan: SweepPlan, ids: list[str], total: int, workers: Workers, out: PathLike | None
) -> tuple[dict[str, _Tally], int]:
    """Count how the claims with these `ids` fare, and the instances done within the time limit."""
    tallies = {id: _Tally() for id in ids}
    done = 0
    began = time.monotonic()

    def progress_bar() -> str:
        return bar(done, total, time.monotonic() - began, "instance")

    try:
        for record in _records(plan, total, workers, out, progress_bar):
            for id, tally in tallies.items():
                tally.add(record, id)
            done += 1
            tick(progress_bar)
    except TimeLimitError:
        if not done:
            raise
    return tallies, done


def _finding(plan: SweepPlan, blank: Finding, tally: _Tally) -> Finding:
    """Fill in a claim's finding, with its first counterexample shrunk."""

    def run(instance: Instance) -> Finding:
        (finding,) = plan.suite.run(instance, blank.id)
        return finding

    counts = dict(tally.counts)
    evidence = ", ".join(f"{status}: {number:,}" for status, number in counts.items())
    if tally.first_limit is not None:
        evidence += f". The first to reach a limit is {tally.first_limit}"
    if counts[NOT_APPLICABLE] == tally.counts.total():
        needs = f"; it needs {blank.preconditions}" if blank.preconditions else ""
        evidence = f"{NEVER_APPLIED}{needs}"
    if tally.first_failure is None:
        status = HOLDS if counts[HOLDS] else NOT_APPLICABLE
        return replace(blank, status=status, evidence=evidence, counts=counts)
    instance = plan.instance(tally.first_failure)
    with unwatched():
        first = run(instance)

    def failure_on(other: Instance) -> Finding | None:
        """A smaller instance that only breaks the user's code, as one agent may, shows nothing."""
        tick(lambda: f"shrinking a counterexample to {blank.id}")
        if plan.agents not in (None, len(other.names)):
            return None
        try:
            finding = run(other)
        except Exception:
            return None
        is_alike = finding.evidence.startswith(RAISED) == first.evidence.startswith(RAISED)
        return finding if finding.status == FAILS and is_alike else None

    small, last = shrink(instance, first, failure_on)
    shrunk = "" if small is instance else ", shrunk"
    evidence += f". Instance {tally.first_failure}{shrunk}: {last.evidence}"
    return replace(blank, status=FAILS, evidence=evidence, counts=counts, counterexample=small)


def _records(
    plan: SweepPlan, total: int, workers: Workers, out: PathLike | None, status: Status
) -> Iterator[Json]:
    """Yield every instance's record in order: first those already saved, then new ones."""
    with journal_at(out, plan.heading, "a sweep with these options and claims") as journal:
        if journal is None:
            yield from _new_records(plan, range(total), workers, status)
            return
        functions = plan.suite.functions()
        current = fingerprint(functions) if functions else None
        is_comparable = current is not None or not functions
        ids = [blank.id for blank in plan.suite.blank_findings()]
        done = 0
        for record in journal.earlier(total):
            if not _has_results(record, ids):
                raise journal.refusal(done)
            # A function of the same name may be another one. So unless the fingerprints prove
            # that it is the same, the record is computed again, and has to agree.
            is_unchanged = is_comparable and record.get("fingerprint") == current
            if not is_unchanged and plan.record(done)["results"] != record["results"]:
                raise journal.refusal(done, changed=True)
            done += 1
            yield record
        stamp = {"fingerprint": current} if current else {}
        with closing(_new_records(plan, range(done, total), workers, status)) as records:
            for record in records:
                journal.append(record | stamp)
                yield record


def _new_records(
    plan: SweepPlan, indices: range, workers: Workers, status: Status
) -> Generator[Json, None, None]:
    with pool_of(workers) as pool:
        size = _BATCH if pool else 1  # The time limit loses the batch that it cuts short.
        batches = (indices[j : j + size] for j in range(0, len(indices), size))
        for batch in in_order(pool, plan.records, batches, status):
            yield from batch


def _has_results(record: Json, ids: list[str]) -> bool:
    results = record.get("results")
    if not isinstance(results, dict) or list(results) != ids:
        return False
    if not isinstance(record.get(_UNDECIDED, {}), dict):
        return False
    return all(status in _STATUSES for status in results.values())
