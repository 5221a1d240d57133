"""What came of an experiment: the findings on some claims, or the worst case of a hunt."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.display.table import Cell, Table
from exactcake.model.errors import InputError, quoted
from exactcake.model.instance import Instance
from exactcake.results.parts import (
    constraint_notes,
    describe_setting,
    tolerance_caveat,
    values_table,
)
from exactcake.results.tabular import Caveat, Tabular
from exactcake.results.verdicts import RESTS_ON_Z3, Verdict

HOLDS = "holds"
FAILS = "fails"
NOT_APPLICABLE = "not-applicable"
NOT_DECIDED = "not decided: "
NEVER_APPLIED = "It never applied"
RAISED = "an error was raised: "
INTERRUPT = "interrupt"
TIME_LIMIT = "time limit"
PRICE_OF_MMS = "price-of-mms"
NEEDS_Z3 = "With z3, some are proved for all valuations; install it with: pip install z3-solver"
CAVEAT = "This is evidence on instances, not a proof."
NO_PASS = "Nothing was tested, so this is no pass."


@dataclass(frozen=True)
class Finding:
    """A claim's `status`: "holds", "fails" or "not-applicable". `evidence` says why.

    After a sweep, `counts` has the instances with each status, and under "undecided" any on which
    a limit was reached. A claim that fails has its first `counterexample`, shrunk.
    """

    id: str
    status: str
    evidence: str
    statement: str = ""
    preconditions: str = ""
    counts: dict[str, int] | None = None
    counterexample: Instance | None = None

    @property
    def is_undecided(self) -> bool:
        """Whether a limit is the reason that the claim does not apply.

        :meta private:
        """
        return self.status == NOT_APPLICABLE and self.evidence.startswith(NOT_DECIDED)


class Figure(NamedTuple):
    """A value that the paper states for an example or in Table 1, and the computed one."""

    id: str
    example: str
    quantity: str
    paper: mpq | str
    computed: mpq | str


class ResultVerdict(NamedTuple):
    """What `prove` says of a case of the result with this `id`."""

    id: str
    verdict: Verdict


@dataclass(frozen=True)
class Findings(Tabular):
    """One `Finding` for each claim; index by id. True under `bool` if none fails.

    A sweep that tested nothing is false too. One that was `stopped` early says by what.

    `further` has those for the paper's unnumbered statements, where they are listed apart.
    `proofs` has an `id` and a `verdict` for each case that was decided for all valuations. It is
    None if there would be some, but z3 is not installed.
    """

    title: str
    findings: tuple[Finding, ...]
    examples: tuple[Figure, ...] = ()
    table_1: tuple[Figure, ...] = ()
    further: tuple[Finding, ...] = field(default=(), kw_only=True)
    tolerance: mpq | None = field(default=None, kw_only=True)
    proofs: tuple[ResultVerdict, ...] | None = field(default=(), kw_only=True)
    stopped: str | None = field(default=None, kw_only=True)

    @property
    def is_vacuous(self) -> bool:
        """Whether this is a sweep in which no claim was tested on any instance.

        :meta private:
        """
        return all(f.counts and f.status == NOT_APPLICABLE for f in self) and bool(self.findings)

    def caveat(self) -> Caveat | None:
        """:meta private:"""
        return tolerance_caveat(self.tolerance)

    def __iter__(self) -> Iterator[Finding]:
        return iter(self.findings)

    def __getitem__(self, id: str) -> Finding:
        for finding in (*self, *self.further):
            if finding.id == id:
                return finding
        raise InputError(f"the claim {quoted(id)} was not run")

    def __bool__(self) -> bool:
        has_failure = any(finding.status == FAILS for finding in (*self, *self.further))
        return not (has_failure or self.is_vacuous)

    def table(self) -> Table:
        table = _listing(self.title, self.findings, NO_PASS if self.is_vacuous else CAVEAT)
        notes = list(table.notes)
        if self.stopped is not None:
            notes.append(f"The sweep was stopped early, by the {self.stopped}.")
        if self.proofs is None:
            notes.append(NEEDS_Z3)
        return replace(table, notes=notes)

    def tables(self) -> list[Table]:
        tables = []
        if self.examples:
            tables.append(_figures("Worked examples", ["example", "quantity"], self.examples))
        if self.table_1:
            title = "Table 1: Yes runs the algorithm, No runs the adversary"
            tables.append(_figures(title, ["shape", "task"], self.table_1))
        tables.append(self.table())
        if self.further:
            tables.append(_listing("Statements without a number", self.further))
        if self.proofs:
            tables.append(_proofs(self.proofs))
        return tables


def _proofs(proofs: tuple[ResultVerdict, ...]) -> Table:
    rows: list[list[Cell]] = []
    for id, found in proofs:
        separation = "any" if found.separation is None else found.separation
        required = ", ".join(found.required)
        rows.append([id, found.verdict, found.agents, separation, found.protocol, required])
    columns = ["result", "verdict", "agents", "separation", "protocol", "required"]
    notes = [f"Only these cases are decided for all valuations. {RESTS_ON_Z3}"]
    return Table("Proved for all valuations", columns, rows, notes)


def _figures(title: str, headings: list[str], figures: tuple[Figure, ...]) -> Table:
    rows: list[list[Cell]] = [list(figure) for figure in figures]
    return Table(title, ["result", *headings, "paper", "computed"], rows)


def _listing(title: str, findings: tuple[Finding, ...], caveat: str = CAVEAT) -> Table:
    statuses = [finding.status for finding in findings]
    tally = ", ".join(f"{s}: {statuses.count(s)}" for s in (HOLDS, FAILS, NOT_APPLICABLE))
    rows = [[f.id, f.status, f.statement, f.evidence] for f in findings]
    columns = ["result", "status", "claim", "evidence"]
    notes = [f"Of these claims, {tally}."]
    limited = [f.id for f in findings if f.is_undecided or "undecided" in (f.counts or {})]
    if limited:
        notes.append(f"A limit left some of the work undecided, for {', '.join(limited)}.")
    untested = [f.id for f in findings if f.evidence.startswith(NEVER_APPLIED)]
    if untested:
        notes.append(f"These claims never applied: {', '.join(untested)}.")
    return Table(title, columns, rows, [*notes, caveat])


@dataclass(frozen=True)
class Hunt(Tabular):
    """The `measure` is exactly `value` on `instance`, the lowest found in so many `steps`.

    A hunt that was `stopped` early says by what: "interrupt" or "time limit". So many of its steps
    were left `undecided` by a limit.
    """

    measure: str
    value: mpq
    instance: Instance
    steps: int
    seed: int
    stopped: str | None = field(default=None, kw_only=True)
    undecided: int = field(default=0, kw_only=True)

    def table(self) -> Table:
        instance = self.instance
        notes = [
            f"That is the lowest found in {self.steps:,} steps with seed {self.seed}. "
            "It bounds the least possible value from above."
        ]
        if self.measure == PRICE_OF_MMS:
            price = brief(1 / self.value) if self.value else "infinite"
            notes.append(
                f"It is fair over best. The price of fairness, best over fair, is {price}."
            )
        if self.stopped is not None:
            notes.append(f"The hunt was stopped early, by the {self.stopped}.")
        if instance.setting.has_grid and self.value != 0:
            notes.append(self._no_proof_note())
        if self.undecided:
            notes.append(f"A limit left {self.undecided:,} of the instances without a value.")
        notes += constraint_notes(instance.setting, instance.axis)
        setting = describe_setting(instance.setting, instance.axis)
        return values_table(f"{self.measure} is {brief(self.value)} on {setting}", instance, notes)

    def _no_proof_note(self) -> str:
        """Point from a hunt among items to the command that decides for all valuations."""
        instance = self.instance
        is_shortfall = self.measure in ("ratio", "pie-ratio") and self.value < 1
        wanted = f"{self.value}-mms-fair" if is_shortfall else "mms-fair"
        apart = ", with G items between pieces," if instance.separation else ""
        command = f"exactcake exists --agents {len(instance.names)} --items M"
        if instance.setting.is_pie:
            command += " --shape pie"
        if instance.separation:
            command += " --separation G"
        return (
            f"Finding nothing lower is no proof. To decide whether M items{apart} always have an "
            f"allocation that is {wanted}, run: {command} --require {wanted}"
        )
