"""Run the claims on one instance, or on the paper's own."""

from collections.abc import Iterable
from dataclasses import replace

from exactcake.api.certifying import require_instance
from exactcake.io.instances import example
from exactcake.model.instance import Instance
from exactcake.model.progress import Progress, heed_time_limit, watch
from exactcake.model.rational import Number
from exactcake.model.support import (
    Question,
    require_support,
)
from exactcake.paper.claims import FURTHER, NUMBERED, Case, Claim, select
from exactcake.paper.proved import verdicts_on
from exactcake.paper.tight import boundary_cases, tight_cases
from exactcake.paper.worked import table_1, worked_examples
from exactcake.results.findings import FAILS, HOLDS, Finding, Findings
from exactcake.results.verdicts import REFUTED

# The paper's own examples have wide separations. So street-fair, whose separation is narrow, is
# tried too.
_EXAMPLES = ("street-fair", "plateau", "figure-4", "figure-1", "appendix-d", "one-half")


def verify(
    instance: Instance,
    ids: Iterable[str] | None = None,
    *,
    parts: int | None = None,
    time_limit: Number | None = None,
    progress: Progress | None = None,
) -> Findings:
    """Check the paper's results on an instance.

    Parameters
    ----------
    instance : Instance
        The instance to check them on.
    ids : iterable of str, optional
        The results to run, such as "3.8". By default, all the numbered ones.
    parts : int, optional
        The k of the results about one agent. By default it is the number of agents.
    time_limit : number, optional
        The seconds allowed in all. A result that is not decided by then is "not-applicable".
    progress : callable, optional
        Called now and then with a line of text that says how far the work has come.

    Returns
    -------
    Findings
        A finding for each result. One whose precondition is unmet is "not-applicable".

    Raises
    ------
    InputError
        An argument is not valid, an id is unknown, or the instance has constraints.

    Examples
    --------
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
    """Run the claims in `ids`, or all the numbered ones, on an instance.

    Those that can take exponential time go last, and each may search for `search_limit` seconds.
    """
    case = Case(instance, parts)
    require_support(instance.setting, Question("verify"))
    claims = select(ids or NUMBERED)
    found = {}
    for claim in sorted(claims, key=lambda claim: not claim.polynomial):
        with watch(search_limit, searches_only=True):
            found[claim.id] = claim.run(case)
    findings = tuple(found[claim.id] for claim in claims)
    return Findings("The paper's results on this instance", findings, tolerance=instance.tolerance)


def reproduce(ids: Iterable[str] | None = None, *, time_limit: Number | None = None) -> Findings:
    """Run the paper's results, with its worked examples and Table 1.

    Each runs on the paper's examples and on tight cases, and shows the most telling. If z3 is
    installed, the results about the two knives are proved for a few agents.

    Parameters
    ----------
    ids : iterable of str, optional
        The results to run, such as "3.8". By default all are run, and so are the statements that
        have no number, which are listed in `further`.
    time_limit : number, optional
        The seconds allowed in all.

    Returns
    -------
    Findings
        A finding for each result, with the verdicts of z3 in `proofs`.

    Raises
    ------
    InputError
        An id is unknown.
    TimeLimitError
        The time limit ran out.

    Examples
    --------
    >>> reproduce(["3.9"])["3.9"].status
    'holds'
    """
    with watch(time_limit):
        claims = select(ids or NUMBERED)
        cases = {name: Case(example(name)) for name in _EXAMPLES}
        cases["street-fair as a pie"] = Case(example("street-fair", shape="pie"))
        cases |= tight_cases()
        further = () if ids else tuple(_over_all(claim, cases) for claim in FURTHER.values())
        findings = {claim.id: _over_all(claim, cases) for claim in claims}
        examples = tuple(figure for figure in worked_examples() if figure.id in findings)
        proofs = verdicts_on(findings)
    for id, name, quantity, paper, computed in examples:
        if paper != computed:
            evidence = f"{name}, {quantity}: {computed}, where the paper has {paper}"
            findings[id] = replace(findings[id], status=FAILS, evidence=evidence)
    for id, verdict in proofs or ():
        if verdict.verdict == REFUTED:
            evidence = f"refuted: {verdict.witness}"
            findings[id] = replace(findings[id], status=FAILS, evidence=evidence)
    table = tuple(table_1(findings))
    title = "The paper's results"
    return Findings(
        title, tuple(findings.values()), examples, table, further=further, proofs=proofs
    )


def _over_all(claim: Claim, cases: dict[str, Case]) -> Finding:
    """Run a claim on every case. Report a failure if there is one, or else the most telling."""
    findings = {}
    weights = {}
    for name, case in (cases | boundary_cases(claim.id)).items():
        findings[name], weights[name] = claim.weigh(case)
        heed_time_limit(f"claim {claim.id}")
    for status in (FAILS, HOLDS):
        alike = [name for name in findings if findings[name].status == status]
        if alike:
            shown = max(alike, key=weights.__getitem__)
            others = f" (and {len(alike) - 1} more)" if len(alike) > 1 else ""
            return replace(findings[shown], evidence=f"{shown}{others}: {findings[shown].evidence}")
    return next(iter(findings.values()))
