"""Whether a protocol has some properties for all valuations."""

from dataclasses import dataclass, field

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.display.table import Cell, Table
from exactcake.model.instance import Instance
from exactcake.model.setting import Shape
from exactcake.results.assessment import Assessment
from exactcake.results.parts import describe_setting, values_table
from exactcake.results.tabular import Tabular

PROVED = "proved"
REFUTED = "refuted"
UNDECIDED = "undecided"
RESTS_ON_Z3 = "That rests on z3 and on the code that follows the paths, not on exactcake's checker."
_OVERLAPS = "But the pieces can overlap, so this may be no division: require separated to see how."


@dataclass(frozen=True)
class Verdict(Tabular):
    """The `verdict` on a `protocol`: "proved", "refuted" or "undecided". True only if proved.

    The claim is that it gives so many `agents` the `required` properties, on this `shape`, at this
    `separation` or, with None, at all that fit. So many `paths` through it were followed, and none
    of those asks more than `queries`.

    A refutation has a `counterexample`, on which an ordinary run has failed as the `witness` says,
    and that run's `assessment` unless it raised an error. An undecided verdict has a `reason`.
    A proof `overlaps` if the protocol's pieces can do so, which only ``separated`` forbids.
    """

    verdict: str
    protocol: str
    agents: int
    required: tuple[str, ...]
    separation: mpq | None
    shape: Shape
    paths: int
    queries: int
    counterexample: Instance | None = None
    witness: str | None = None
    assessment: Assessment | None = field(default=None, repr=False)
    reason: str | None = None
    overlaps: bool = False

    def __bool__(self) -> bool:
        return self.verdict == PROVED

    @property
    def scope(self) -> str:
        """What the claim covers, beside the valuations.

        :meta private:
        """
        gap = (
            "any separation" if self.separation is None else f"separation {brief(self.separation)}"
        )
        agents = "1 agent" if self.agents == 1 else f"{self.agents} agents"
        return f"{agents} on a {self.shape} with {gap}"

    def table(self) -> Table:
        title = f"{self.verdict.capitalize()}: {self.protocol}, for {self.scope}"
        row: list[Cell] = [self.verdict, ", ".join(self.required), self.paths, self.queries]
        return Table(title, ["verdict", "required", "paths", "queries"], [row], self._notes())

    def _notes(self) -> list[str]:
        if self.verdict == PROVED:
            return [
                "It holds for all additive valuations, and no run asks more queries.",
                *([_OVERLAPS] if self.overlaps else []),
                RESTS_ON_Z3,
            ]
        if self.verdict == REFUTED:
            return [f"An ordinary run on the instance below fails: {self.witness}."]
        return [f"Neither proved nor refuted: {self.reason}."]

    def tables(self) -> list[Table]:
        instance = self.counterexample
        if instance is None:
            return [self.table()]
        title = f"The counterexample, {describe_setting(instance.setting, instance.axis)}"
        tables = [self.table(), values_table(title, instance)]
        if self.assessment is not None:
            tables.append(self.assessment.pieces_table("The pieces that the protocol gives"))
        return tables
