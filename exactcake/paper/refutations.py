"""Play an algorithm against an adversary, and confirm the refutation with the exact solvers."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from gmpy2 import mpq

from exactcake.api.allocate import allocate
from exactcake.api.maximin_share import maximin_share
from exactcake.checker.checks.pieces import require_separated
from exactcake.checker.report import Rejected
from exactcake.model.errors import CertificateError, InputError
from exactcake.model.geometry import Partition
from exactcake.model.instance import Instance
from exactcake.model.rational import rational
from exactcake.model.setting import Setting, Shape
from exactcake.model.valuation import Valuation
from exactcake.queries import Transcript, adversaries
from exactcake.queries.adversaries import Adversary
from exactcake.queries.adversaries.base import as_pieces

A = TypeVar("A", bound=Adversary)


@dataclass(frozen=True)
class Refutation:
    """A valuation on which an algorithm is wrong.

    Parameters
    ----------
    valuation : Valuation
        The adversary's valuation, which fits the transcript.
    transcript : Transcript
        The algorithm's queries.
    answer : object
        The algorithm's answer, which is wrong on that valuation.
    truth : object
        An answer that is right on it.
    """

    valuation: Valuation
    transcript: Transcript
    answer: Any
    truth: Any


class Task(NamedTuple):
    """An adversary's task on an explicit valuation: how to do it, and how to mark an answer."""

    solve: Callable[[Valuation], Any]
    is_right: Callable[[Valuation, Any], bool]


def play(adversary: A, algorithm: Callable[[A], Any]) -> Refutation:
    """Run ``algorithm(adversary)``, have its answer refuted, and confirm the refutation.

    Parameters
    ----------
    adversary : Adversary
        One of `exactcake.queries.adversaries`, which sets the task.
    algorithm : callable
        Called with the adversary as its oracle. It returns its answer to the task.

    Returns
    -------
    Refutation
        The valuation, with the wrong answer and a right one.

    Raises
    ------
    InputError
        The adversary is not one of those, or the answer has the wrong form.
    QueryBudgetError
        The algorithm asks more than the adversary's `budget`.
    CertificateError
        The exact solvers do not confirm the refutation.

    Examples
    --------
    >>> from exactcake.queries import approximate_mms
    >>> from exactcake.queries.adversaries import CakeShareAdversary
    >>> def bisection(oracle):
    ...     return approximate_mms(oracle, 2, "1/4", "1e-9").value
    >>> refutation = play(CakeShareAdversary("1/4"), bisection)
    >>> refutation.answer != refutation.truth
    True
    """
    task = task_of(adversary)
    answer = algorithm(adversary)
    if isinstance(answer, Iterator):
        answer = tuple(answer)
    valuation = adversary.refute(answer)
    transcript = adversary.transcript
    if not transcript.fits(valuation):
        raise CertificateError("the adversary's valuation does not fit the transcript")
    if task.is_right(valuation, answer):
        raise CertificateError("the answer is right on the adversary's valuation")
    return Refutation(valuation, transcript, answer, task.solve(valuation))


def task_of(adversary: Adversary) -> Task:
    """Return the task that the adversary sets, as the exact solvers do it."""
    match adversary:
        case adversaries.FindSum1Adversary(separation=s):
            return _number(lambda v: maximin_share(v, 2, s).partition[0].end)
        case adversaries.CakeShareAdversary(separation=s):
            return _number(lambda v: maximin_share(v, 2, s).value)
        case adversaries.CakePartitionAdversary(separation=s):
            return _maximin_partition(2, s, "cake")
        case adversaries.EqualPiecesAdversary(separation=s):
            return _equal_pieces(s)
        case adversaries.PieShareAdversary(question="greater", parts=k, separation=s, r=r):
            return _decision(lambda v: _pie_share(v, k, s) > r)
        case adversaries.PieShareAdversary(question="equal", parts=k, separation=s, r=r):
            return _decision(lambda v: _pie_share(v, k, s) == r)
        case adversaries.PieShareAdversary(question="share", parts=k, separation=s):
            return _number(lambda v: _pie_share(v, k, s))
        case adversaries.PieShareAdversary(question="partition", parts=k, separation=s):
            return _maximin_partition(k, s, "pie")
        case adversaries.PieThresholdAdversary(parts=k, separation=s, r=r):
            return _decision(lambda v: _pie_share(v, k, s) >= r)
        case adversaries.LowValueAdversary(separation=s, q=q):
            # With one piece and one separator, the share is all but the cheapest arc.
            return _decision(lambda v: 1 - _pie_share(v, 1, s) <= q)
        case adversaries.FewQueriesAdversary(separation=s):
            return _decision(lambda v: 2 * _pie_share(v, 2, s) == 1)
        case adversaries.PieApproximationAdversary(parts=k, separation=s, epsilon=epsilon):
            return _estimate(lambda v: _pie_share(v, k, s), epsilon)
        case adversaries.PieAllocationAdversary(agents=n, separation=s):
            return _pie_allocation(n, s)
        case adversaries.CutRightAdversary(value=value):
            return _number(lambda v: v.cumulative.point(value * v.total, rightmost=True))
    raise InputError(f"play needs one of exactcake's adversaries; got {type(adversary).__name__}")


def _number(solve: Callable[[Valuation], mpq | None]) -> Task:
    return Task(solve, lambda v, answer: rational(answer) == solve(v))


def _estimate(solve: Callable[[Valuation], mpq], epsilon: mpq) -> Task:
    return Task(solve, lambda v, answer: 0 <= solve(v) - rational(answer) <= epsilon)


def _decision(solve: Callable[[Valuation], bool]) -> Task:
    return Task(solve, lambda v, answer: bool(answer) == solve(v))


def _pie_share(v: Valuation, parts: int, s: mpq) -> mpq:
    return maximin_share(v, parts, s, "pie").value


def _separated_values(
    v: Valuation, pieces: Partition, s: mpq, shape: Shape, exact: bool
) -> list[mpq]:
    """Return the pieces' values, or none if they are not properly separated."""
    setting = Setting(v.span, s, shape)
    placed = setting.arrange(pieces)
    try:
        require_separated("the pieces", placed, setting, exact)
    except Rejected:
        return []
    return [v.cumulative.value(piece) for piece in placed]


def _maximin_partition(parts: int, s: mpq, shape: Shape) -> Task:
    def is_right(v: Valuation, answer: object) -> bool:
        values = _separated_values(v, as_pieces(answer, parts), s, shape, exact=False)
        return bool(values) and min(values) >= maximin_share(v, parts, s, shape).value

    return Task(lambda v: maximin_share(v, parts, s, shape).partition, is_right)


def _pie_allocation(agents: int, s: mpq) -> Task:
    def is_right(v: Valuation, answer: object) -> bool:
        values = _separated_values(v, as_pieces(answer, agents), s, "pie", exact=False)
        return bool(values) and min(values) >= _pie_share(v, agents + 1, s)

    return Task(lambda v: maximin_share(v, agents + 1, s, "pie").partition[:agents], is_right)


def _equal_pieces(s: mpq) -> Task:
    def solve(v: Valuation) -> Partition:
        allocation = allocate(Instance([v, v], s, "pie"), "equitable")
        return tuple(portion.piece for portion in allocation)

    def is_right(v: Valuation, answer: object) -> bool:
        values = _separated_values(v, as_pieces(answer, 2), s, "pie", exact=True)
        return len(set(values)) == 1

    return Task(solve, is_right)
