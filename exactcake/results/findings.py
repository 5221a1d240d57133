"""What came of an experiment: the findings on some claims, or the worst case of a hunt."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.display.table import Cell, Table
from exactcake.display.tabular import Caveat, Tabular
from exactcake.model.errors import InputError, quoted
from exactcake.model.instance import Instance
from exactcake.results.parts import describe_setting, piece_cells, tolerance_caveat

HOLDS = "holds"
FAILS = "fails"
NOT_APPLICABLE = "not-applicable"
RAISED = "an error was raised: "
CAVEAT = "This is evidence on instances, not a proof."


@dataclass(frozen=True)
class Finding:
    """A claim's `status`: "holds", "fails" or "not-applicable". `evidence` says why.

    After a sweep, `counts` has the instances with each status, and a claim that fails has its
    first `counterexample`, shrunk.
    """

    id: str
    status: str
    evidence: str
    statement: str = ""
    preconditions: str = ""
    counts: dict[str, int] | None = None
    counterexample: Instance | None = None


class Figure(NamedTuple):
    """A value that the paper states for an example or in Table 1, and the computed one."""

    id: str
    example: str
    quantity: str
    paper: mpq | str
    computed: mpq | str


@dataclass(frozen=True)
class Findings(Tabular):
    """One `Finding` for each claim; index by id. True under `bool` if none fails.

    `further` has those for the paper's unnumbered statements, where they are listed apart.
    """

    title: str
    findings: tuple[Finding, ...]
    examples: tuple[Figure, ...] = ()
    table_1: tuple[Figure, ...] = ()
    further: tuple[Finding, ...] = field(default=(), kw_only=True)
    tolerance: mpq | None = field(default=None, kw_only=True)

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
        return all(finding.status != FAILS for finding in (*self, *self.further))

    def table(self) -> Table:
        return _listing(self.title, self.findings)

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
        return tables


def _figures(title: str, headings: list[str], figures: tuple[Figure, ...]) -> Table:
    rows: list[list[Cell]] = [list(figure) for figure in figures]
    return Table(title, ["result", *headings, "paper", "computed"], rows)


def _listing(title: str, findings: tuple[Finding, ...]) -> Table:
    statuses = [finding.status for finding in findings]
    tally = ", ".join(f"{s}: {statuses.count(s)}" for s in (HOLDS, FAILS, NOT_APPLICABLE))
    rows = [[f.id, f.status, f.statement, f.evidence] for f in findings]
    columns = ["result", "status", "claim", "evidence"]
    return Table(title, columns, rows, [f"Of these claims, {tally}.", CAVEAT])


@dataclass(frozen=True)
class Hunt(Tabular):
    """The `measure` is exactly `value` on `instance`, the lowest found in so many `steps`."""

    measure: str
    value: mpq
    instance: Instance
    steps: int
    seed: int

    def table(self) -> Table:
        instance = self.instance
        axis = instance.axis
        rows: list[list[Cell]] = [
            [*piece_cells(piece, axis), *worths] for piece, worths in instance.stretches()
        ]
        setting = describe_setting(instance.setting, axis)
        notes = [
            f"That is the lowest found in {self.steps:,} steps with seed {self.seed}. "
            "It bounds the least possible value from above."
        ]
        title = f"{self.measure} is {brief(self.value)} on {setting}"
        return Table(title, ["start", "end", *instance.names], rows, notes)
