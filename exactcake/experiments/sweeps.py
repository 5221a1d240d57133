"""Run a suite of claims over generated instances, and shrink the first failure of each."""

import time
from collections import Counter
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import dataclass, replace
from typing import Protocol

from exactcake.display.status import bar, status_line
from exactcake.experiments.families import family_of, generate, require_seed
from exactcake.experiments.fingerprints import fingerprint
from exactcake.experiments.journal import journal_at
from exactcake.experiments.shrinking import shrink
from exactcake.experiments.workers import Workers, in_order, pool_of
from exactcake.io.files import PathLike
from exactcake.io.instance_json import instance_to_json
from exactcake.io.json_fields import FORMAT, Json
from exactcake.model.instance import Instance
from exactcake.model.progress import tick, unheard, watch
from exactcake.results.findings import FAILS, HOLDS, NOT_APPLICABLE, RAISED, Finding, Findings

_BATCH = 5


class Suite(Protocol):
    """The claims of a sweep. It has to survive pickling."""

    def blank_findings(self) -> list[Finding]:
        """Each claim's id, statement and preconditions."""

    def functions(self) -> list[object]:
        """The claims that are a user's own functions."""

    def run(self, instance: Instance, only: str | None = None) -> list[Finding]:
        """Run every claim, or `only` the one with that id."""


@dataclass(frozen=True)
class Plan:
    """All that a worker needs in order to produce any instance's record."""

    suite: Suite
    seed: int
    family: str | None

    def __post_init__(self) -> None:
        require_seed(self.seed)
        family_of(0, self.family)

    def heading(self, index: int) -> Json:
        family = family_of(index, self.family)
        return {"format": FORMAT, "seed": self.seed, "index": index, "family": family}

    def records(self, indices: range) -> list[Json]:
        records = []
        for index in indices:
            instance = generate(self.seed, index, self.family)
            with unheard():
                results = {finding.id: finding.status for finding in self.suite.run(instance)}
            records.append(self.heading(index) | {"results": results})
            if FAILS in results.values():
                records[-1]["instance"] = instance_to_json(instance)
        return records


def run_sweep(
    plan: Plan, total: int, workers: Workers, out: PathLike | None, progress: bool
) -> Findings:
    blanks = plan.suite.blank_findings()
    counts = {blank.id: Counter[str]() for blank in blanks}
    first_failure: dict[str, int] = {}
    done, began = 0, time.monotonic()

    def status() -> str:
        return bar(done, total, time.monotonic() - began, "instance")

    with status_line() if progress else nullcontext() as show, watch(progress=show):
        for record in _records(plan, total, workers, out):
            for id, result in record["results"].items():
                counts[id][result] += 1
                if result == FAILS:
                    first_failure.setdefault(id, record["index"])
            done += 1
            tick(status)
        findings = [_finding(plan, b, counts[b.id], first_failure.get(b.id)) for b in blanks]
    instances = "instance" if total == 1 else "instances"
    return Findings(f"A sweep of {total:,} {instances} with seed {plan.seed}", tuple(findings))


def _finding(plan: Plan, blank: Finding, counts: Counter[str], failure: int | None) -> Finding:
    def run(instance: Instance) -> Finding:
        (finding,) = plan.suite.run(instance, blank.id)
        return finding

    tally = {status: counts[status] for status in (HOLDS, FAILS, NOT_APPLICABLE)}
    evidence = ", ".join(f"{status}: {number:,}" for status, number in tally.items())
    if failure is None:
        status = HOLDS if counts[HOLDS] else NOT_APPLICABLE
        return replace(blank, status=status, evidence=evidence, counts=tally)
    instance = generate(plan.seed, failure, plan.family)
    raised = run(instance).evidence.startswith(RAISED)

    def fails_alike(other: Instance) -> bool:
        """A smaller instance that only breaks the user's code, as one agent may, shows nothing."""
        try:
            finding = run(other)
        except Exception:
            return False
        return finding.status == FAILS and finding.evidence.startswith(RAISED) == raised

    small = shrink(instance, fails_alike)
    evidence += f". Instance {failure}, shrunk: {run(small).evidence}"
    return replace(blank, status=FAILS, evidence=evidence, counts=tally, counterexample=small)


def _records(plan: Plan, total: int, workers: Workers, out: PathLike | None) -> Iterator[Json]:
    """Every instance's record in order: first those already saved, then new ones."""
    functions, done = plan.suite.functions(), 0
    mark = fingerprint(functions) if functions and out is not None else None
    with journal_at(out, plan.heading, "a sweep with this seed, family and claims") as journal:
        if journal:
            ids = [blank.id for blank in plan.suite.blank_findings()]
            for record in journal.earlier(total):
                if not _has_results(record, ids):
                    raise journal.refusal(done)
                # A function of the same name may be another one. Without proof, ask it again.
                if functions and (mark is None or record.get("fingerprint") != mark):
                    (again,) = plan.records(range(done, done + 1))
                    if again["results"] != record["results"]:
                        raise journal.refusal(done, changed=True)
                done += 1
                yield record
        batches = (range(j, min(j + _BATCH, total)) for j in range(done, total, _BATCH))
        with pool_of(workers) as pool:
            for batch in in_order(pool, plan.records, batches):
                for record in batch:
                    if journal:
                        journal.append(record | {"fingerprint": mark} if mark else record)
                    yield record


def _has_results(record: Json, ids: list[str]) -> bool:
    results = record.get("results")
    if not isinstance(results, dict) or list(results) != ids:
        return False
    return all(status in (HOLDS, FAILS, NOT_APPLICABLE) for status in results.values())
