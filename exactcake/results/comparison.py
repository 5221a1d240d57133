"""Query algorithms beside the exact answers."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.display.table import Cell, Table
from exactcake.model.axis import Axis
from exactcake.model.setting import Setting, Shape
from exactcake.results.parts import (
    UNSTATED_SETTING,
    InSetting,
    describe_setting,
)


@dataclass(frozen=True)
class Trial:
    """One run of the algorithm of result `id`. If it refused to run, `skipped` says why.

    For a protocol, `agent` is the one who does worst against her guaranteed share, `answer` is
    her value, and `queries` counts everyone's. `error` is how far the answer falls short of the
    exact one, or 1 for a wrong decision.
    """

    id: str
    question: str
    agent: str | None = None
    answer: mpq | bool | None = None
    exact: mpq | bool | None = None
    error: mpq | None = None
    queries: int | None = None
    bound: int | None = None
    skipped: str | None = None


@dataclass(frozen=True)
class Comparison(InSetting):
    """A `Trial` of each query algorithm that applies to the instance's shape."""

    trials: tuple[Trial, ...]
    parts: int
    epsilon: mpq
    separation: mpq
    shape: Shape
    clock: bool = False
    calendar: Axis | None = field(default=None, kw_only=True, repr=False)
    tolerance: mpq | None = field(default=None, kw_only=True)
    #: :meta private:
    setting: Setting = field(default=UNSTATED_SETTING, kw_only=True, compare=False, repr=False)

    @property
    def estimated(self) -> list[str]:
        """The agents whose own shares were estimated, which results 3.6 and 4.10 do.

        :meta private:
        """
        return [trial.agent or "" for trial in self if trial.id in ("3.6", "4.10")]

    def __iter__(self) -> Iterator[Trial]:
        return iter(self.trials)

    def table(self) -> Table:
        def cell(answer: mpq | bool | None) -> Cell:
            if isinstance(answer, bool):
                return "yes" if answer else "no"
            return answer

        rows: list[list[Cell]] = [
            [t.id, t.question, t.agent, cell(t.answer), cell(t.exact), t.error, t.queries, t.bound]
            for t in self
            if not t.skipped
        ]
        notes = [f"Shares are 1-out-of-{self.parts} and epsilon is {brief(self.epsilon)}."]
        if self.shape == "cake":
            notes.append("In a decision, r is the exact share.")
        notes += [
            "A rule's row has the agent who does worst against her share, and all the queries.",
            *dict.fromkeys(f"{t.id} was not run: {t.skipped}." for t in self if t.skipped),
        ]
        columns = ["result", "question", "agent", "answer", "exact", "error", "queries", "bound"]
        where = describe_setting(self.setting, self.axis)
        title = f"Queries against exact answers on {where}"
        return Table(title, columns, rows, notes, values=["answer", "exact", "error"])
