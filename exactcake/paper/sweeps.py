"""Check claims over generated instances."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, replace

from exactcake.io.fields import FORMAT, Json
from exactcake.io.files import PathLike, label
from exactcake.io.instance_json import instance_to_json
from exactcake.model import limits
from exactcake.model.errors import InputError, quoted
from exactcake.model.rational import count as as_count
from exactcake.paper.claims import NUMBERED, Case, Claim, Conjecture, as_list, select
from exactcake.paper.families import family_of, generate
from exactcake.paper.findings import FAILS, HOLDS, NOT_APPLICABLE, Finding, Findings
from exactcake.paper.journal import Journal
from exactcake.paper.shrinking import shrink
from exactcake.paper.workers import executor_for, in_order

_BATCH = 5


def sweep(
    claims: str | Conjecture | Iterable[str | Conjecture] | None = None,
    count: int = 100,
    seed: int = 0,
    *,
    family: str | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    out: PathLike | None = None,
    progress: bool = False,
) -> Findings:
    """Check claims on the instances ``generate(seed, 0)`` to ``generate(seed, count - 1)``.

    A claim is the id of a result, or a function of an instance that returns True, False, or None
    where it does not apply. The default is every result that takes polynomial time. The first
    counterexample to each claim is shrunk.

    `jobs` local processes, or the Dask cluster at `scheduler`, give the same findings as one
    process. `out` is a JSON Lines file that grows as the sweep goes, and from which the same
    call resumes. `progress` shows a bar.

    >>> def has_two_agents(instance):
    ...     return len(instance.names) == 2
    >>> finding = sweep(has_two_agents, count=10)["has_two_agents"]
    >>> finding.status, finding.counterexample.valuations[0]
    ('fails', Valuation(['0', '1'], ['1']))
    """
    from tqdm import tqdm

    wanted = tuple(as_list(claims or (id for id, claim in NUMBERED.items() if claim.polynomial)))
    chosen, total = select(wanted), as_count(count, "count", limits.SWEEP_INSTANCES)
    jobs = as_count(jobs, "jobs", limits.JOBS)
    if not isinstance(seed, int):
        raise InputError(f"seed must be a whole number, not {quoted(seed)}")
    if jobs > 1 and scheduler is not None:
        raise InputError("give either jobs or a scheduler, not both")
    family_of(0, family)
    plan = _Plan(wanted, seed, family)
    counts = {claim.id: Counter[str]() for claim in chosen}
    first_failure: dict[str, int] = {}
    records = _records(plan, total, jobs, scheduler, out)
    for record in tqdm(records, total=total, unit="instance", disable=not progress, leave=False):
        for id, status in record["results"].items():
            counts[id][status] += 1
            if status == FAILS:
                first_failure.setdefault(id, record["index"])
    findings = (plan.finding(c, counts[c.id], first_failure.get(c.id)) for c in chosen)
    return Findings(
        f"A sweep of {total:,} instance{'s' * (total > 1)} with seed {seed}", tuple(findings)
    )


@dataclass(frozen=True)
class _Plan:
    """All that a worker needs in order to produce any record."""

    claims: tuple[str | Conjecture, ...]
    seed: int
    family: str | None

    def heading(self, index: int) -> Json:
        family = family_of(index, self.family)
        return {"format": FORMAT, "seed": self.seed, "index": index, "family": family}

    def __call__(self, indices: range) -> list[Json]:
        claims, records = select(self.claims), []
        for index in indices:
            case = Case(generate(self.seed, index, self.family))
            results = {claim.id: claim.run(case).status for claim in claims}
            records.append(self.heading(index) | {"results": results})
            if FAILS in results.values():
                records[-1]["instance"] = instance_to_json(case.instance)
        return records

    def finding(self, claim: Claim, counts: Counter[str], failure: int | None) -> Finding:
        tally = {status: counts[status] for status in (HOLDS, FAILS, NOT_APPLICABLE)}
        evidence = ", ".join(f"{status}: {number:,}" for status, number in tally.items())
        if failure is None:
            status = HOLDS if counts[HOLDS] else NOT_APPLICABLE
            return Finding(claim.id, status, evidence, claim.statement, claim.needs, tally)
        instance = generate(self.seed, failure, self.family)
        small = shrink(instance, lambda other: claim.run(Case(other)).status == FAILS)
        finding = claim.run(Case(small))
        evidence += f". Instance {failure}, shrunk: {finding.evidence}"
        return replace(finding, status=FAILS, evidence=evidence, counts=tally, counterexample=small)


def _records(
    plan: _Plan, total: int, jobs: int, scheduler: str | None, out: PathLike | None
) -> Iterator[Json]:
    """Every instance's record in order: first those already saved, then new ones."""
    with ExitStack() as stack:
        journal, done = None, 0
        if out is not None:
            try:
                file = stack.enter_context(open(out, "a+b"))
            except OSError as error:
                raise InputError(
                    f"{label(out)}: cannot be written: {error.strerror or error}"
                ) from None
            journal = Journal(file, plan.heading, [claim.id for claim in select(plan.claims)])
            for record in journal.earlier(total):
                done += 1
                yield record
        batches = (range(j, min(j + _BATCH, total)) for j in range(done, total, _BATCH))
        for batch in in_order(*stack.enter_context(executor_for(jobs, scheduler)), plan, batches):
            for record in batch:
                if journal:
                    journal.append(record)
                yield record
