"""Count, record, limit and replay an oracle's queries."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.display.table import Cell, Table
from exactcake.model.errors import InputError, OracleError, QueryBudgetError
from exactcake.model.progress import tick
from exactcake.model.rational import Number, rational
from exactcake.queries.oracle import Oracle, exact_answer
from exactcake.results.tabular import Tabular


class Query(NamedTuple):
    """The query ``kind(x, argument)``, with its answer.

    Parameters
    ----------
    kind : {"eval", "cut", "cut_left"}
        The oracle's method that was called.
    x : mpq
        The position from which it was asked.
    argument : mpq
        Eval's right end, or Cut's value.
    answer : mpq or None
        The value or the position. It is None if there is no such cut.
    """

    kind: str
    x: mpq
    argument: mpq
    answer: mpq | None


class _Relay:
    """An oracle that passes every query to `ask`, and has the optional attributes in `traits`."""

    def __init__(self, ask: Callable[[str, mpq, mpq], Any], traits: dict[str, Any]) -> None:
        self._ask = ask
        vars(self).update(traits)
        if "cut_left" in traits:
            self.cut_left = partial(self._relay, "cut_left")

    def eval(self, x: Number, y: Number) -> Any:
        """Return the value of [x, y]."""
        return self._relay("eval", x, y)

    def cut(self, x: Number, value: Number) -> Any:
        """Return the leftmost y for which [x, y] is worth `value`, or None."""
        return self._relay("cut", x, value)

    def _relay(self, kind: str, x: Number, argument: Number) -> Any:
        return self._ask(kind, rational(x, "position"), rational(argument, kind))


@dataclass(frozen=True)
class Transcript(Tabular):
    """Queries in the order asked. It prints as a table.

    Parameters
    ----------
    queries : tuple of Query
        The queries, with their answers.
    _traits : tuple, optional
        Internal: the optional attributes of the oracle, which `replay` repeats.
    """

    queries: tuple[Query, ...]
    _traits: tuple[tuple[str, Any], ...] = ()

    def __iter__(self) -> Iterator[Query]:
        return iter(self.queries)

    def __len__(self) -> int:
        return len(self.queries)

    def fits(self, oracle: Oracle) -> bool:
        """Say whether `oracle` gives every recorded answer."""
        for kind, x, argument, recorded in self:
            answer = getattr(oracle, kind)(x, argument)
            if (answer is None) != (recorded is None) or exact_answer(answer) != recorded:
                return False
        return True

    def replay(self) -> Oracle:
        """Return an oracle that repeats the recorded answers, and refuses any other query."""
        answers = {(kind, x, argument): answer for kind, x, argument, answer in self}

        def ask(kind: str, x: mpq, argument: mpq) -> mpq | None:
            if (kind, x, argument) not in answers:
                raise OracleError(f"{kind}({brief(x)}, {brief(argument)}) is not in the transcript")
            return answers[kind, x, argument]

        return _Relay(ask, dict(self._traits))

    def table(self) -> Table:
        """Return a table with a row for each query."""
        rows: list[list[Cell]] = []
        for number, query in enumerate(self, 1):
            answer: Cell = "none" if query.answer is None else query.answer
            rows.append([number, query.kind, query.x, query.argument, answer])
        return Table("Transcript", ["number", "query", "from", "to or value", "answer"], rows)


class RecordingOracle(_Relay):
    """Wrap an oracle to count its queries in `count`, and keep them in `transcript`.

    Parameters
    ----------
    oracle : Oracle
        The oracle that answers.
    budget : int, optional
        The most queries allowed. One more raises `QueryBudgetError`.
    keep : bool
        If false, the queries are only counted.

    Examples
    --------
    >>> from exactcake.queries import ExplicitOracle, mms_at_least
    >>> oracle = RecordingOracle(ExplicitOracle([2, 0, 3]))
    >>> bool(mms_at_least(oracle, 2, "1/3", "2/5")), oracle.count
    (True, 2)
    """

    def __init__(self, oracle: Oracle, budget: int | None = None, *, keep: bool = True) -> None:
        if budget is not None and (not isinstance(budget, int) or budget < 0):
            raise InputError("budget must be a whole number of queries")
        self._traits = {
            name: getattr(oracle, name) for name in ("span", "additive") if hasattr(oracle, name)
        }
        if hasattr(oracle, "cut_left"):
            self._traits["cut_left"] = True
        super().__init__(self._record, self._traits)
        self._oracle = oracle
        self._budget = budget
        self._keep = keep
        self._queries: list[Query] = []
        self.count = 0

    @property
    def transcript(self) -> Transcript:
        """The queries so far."""
        return Transcript(tuple(self._queries), tuple(self._traits.items()))

    def _record(self, kind: str, x: mpq, argument: mpq) -> Any:
        if self.count == self._budget:
            raise QueryBudgetError(f"the budget of {self._budget:,} queries is spent")
        if self.count % 64 == 0:
            tick(lambda: f"{self.count:,} queries of one agent")
        self.count += 1
        answer = getattr(self._oracle, kind)(x, argument)
        if self._keep:
            self._queries.append(Query(kind, x, argument, exact_answer(answer)))
        return answer
