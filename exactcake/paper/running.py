"""Run the claims on one instance, or on the paper's own."""

from collections.abc import Iterable
from dataclasses import replace

from exactcake.api.certifying import require_instance
from exactcake.io.instances import example
from exactcake.model.instance import Instance
from exactcake.model.progress import Progress, watch
from exactcake.model.rational import Number
from exactcake.paper.claims import FURTHER, NUMBERED, Case, Claim, select
from exactcake.paper.tight import tight_cases
from exactcake.paper.worked import table_1, worked_examples
from exactcake.results.findings import FAILS, HOLDS, Finding, Findings

# The paper's examples have wide separations, so a narrow one joins them, as cake and as pie.
_EXAMPLES = ("street-fair", "plateau", "figure-4", "figure-1", "appendix-d", "one-half")


def verify(
    instance: Instance,
    ids: Iterable[str] | None = None,
    *,
    parts: int | None = None,
    time_limit: Number | None = None,
    progress: Progress | None = None,
) -> Findings:
    """Check the paper's results, or those in `ids`, on an instance.

    A claim whose precondition is unmet, or that is not decided within `time_limit` seconds in all,
    is "not-applicable". `parts` is the k of the claims about one agent; by default it is n.

    >>> findings = verify(example("plateau"), ["3.8", "4.6"])
    >>> [finding.status for finding in findings]
    ['holds', 'not-applicable']
    """
    require_instance(instance)
    with watch(time_limit, progress):
        return run_claims(instance, ids, parts)


def run_claims(
    instance: Instance,
    ids: Iterable[str] | None,
    parts: int | None,
    search_limit: int | None = None,
) -> Findings:
    """The claims that can take exponential time go last, and each may search for so long."""
    case, claims, found = Case(instance, parts), select(ids or NUMBERED), {}
    for claim in sorted(claims, key=lambda claim: not claim.polynomial):
        with watch(search_limit, searches_only=True):
            found[claim.id] = claim.run(case)
    findings = tuple(found[claim.id] for claim in claims)
    return Findings("The paper's results on this instance", findings, tolerance=instance.tolerance)


def reproduce(ids: Iterable[str] | None = None) -> Findings:
    """Run the paper's results, or those in `ids`, with its worked examples and Table 1.

    Each runs on the paper's examples and on tight cases, and shows the most telling. With no
    `ids`, the statements that have no number are run too, and listed in `further`.
    """
    claims = select(ids or NUMBERED)
    cases = {name: Case(example(name)) for name in _EXAMPLES}
    cases["street-fair as a pie"] = Case(example("street-fair", shape="pie"))
    cases |= tight_cases()
    further = tuple(_over_all(claim, cases) for claim in (() if ids else FURTHER.values()))
    findings = {claim.id: _over_all(claim, cases) for claim in claims}
    examples = tuple(figure for figure in worked_examples() if figure.id in findings)
    for id, name, quantity, paper, computed in examples:
        if paper != computed:
            evidence = f"{name}, {quantity}: {computed}, where the paper has {paper}"
            findings[id] = replace(findings[id], status=FAILS, evidence=evidence)
    title = "The paper's results"
    return Findings(
        title, tuple(findings.values()), examples, tuple(table_1(findings)), further=further
    )


def _over_all(claim: Claim, cases: dict[str, Case]) -> Finding:
    """The first failure, or else the case with the weightiest evidence."""
    outcomes = [(*claim.weigh(case), name) for name, case in cases.items()]
    for status in (FAILS, HOLDS):
        if found := [outcome for outcome in outcomes if outcome[0].status == status]:
            finding, _, name = max(found, key=lambda outcome: outcome[1].weight)
            others = f" (and {len(found) - 1} more)" if len(found) > 1 else ""
            return replace(finding, evidence=f"{name}{others}: {finding.evidence}")
    finding, _, _ = outcomes[0]
    return finding
