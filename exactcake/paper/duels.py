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
    """On `valuation`, which fits `transcript`, `answer` is wrong and `truth` is right."""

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

    >>> from exactcake.queries import approximate_mms
    >>> from exactcake.queries.adversaries import CakeShareAdversary
    >>> duel = play(CakeShareAdversary("1/4"), lambda o: approximate_mms(o, 2, "1/4", "1e-9").value)
    >>> duel.answer != duel.truth
    True
    """
    task = task_of(adversary)
    answer = algorithm(adversary)
    answer = tuple(answer) if isinstance(answer, Iterator) else answer
    valuation, transcript = adversary.refute(answer), adversary.transcript
    if not transcript.fits(valuation):
        raise CertificateError("the adversary's valuation does not fit the transcript")
    if task.is_right(valuation, answer):
        raise CertificateError("the answer is right on the adversary's valuation")
    return Refutation(valuation, transcript, answer, task.solve(valuation))


def task_of(a: Adversary) -> Task:
    match a:
        case adversaries.FindSum1Adversary():
            return _number(lambda v: maximin_share(v, 2, a.separation).partition[0].end)
        case adversaries.CakeShareAdversary():
            return _number(lambda v: maximin_share(v, 2, a.separation).value)
        case adversaries.CakePartitionAdversary():
            return _maximin_partition(2, a.separation, "cake")
        case adversaries.EqualPiecesAdversary():
            return _equal_pieces(a.separation)
        case adversaries.PieShareAdversary():
            return _pie_share(a)
        case adversaries.PieThresholdAdversary():
            return _decision(lambda v: maximin_share(v, a.parts, a.separation, "pie").value >= a.r)
        case adversaries.LowValueAdversary():
            # One piece and one separator: the share is all but the cheapest arc.
            return _decision(lambda v: 1 - maximin_share(v, 1, a.separation, "pie").value <= a.q)
        case adversaries.FewQueriesAdversary():
            return _decision(lambda v: 2 * maximin_share(v, 2, a.separation, "pie").value == 1)
        case adversaries.CutRightAdversary():
            return _number(lambda v: v.cumulative.point(a.value * v.total, rightmost=True))
    raise InputError(f"play needs one of the paper's adversaries; got {type(a).__name__}")


def _number(solve: Callable[[Valuation], mpq | None]) -> Task:
    return Task(solve, lambda v, answer: rational(answer) == solve(v))


def _decision(solve: Callable[[Valuation], bool]) -> Task:
    return Task(solve, lambda v, answer: bool(answer) == solve(v))


def _pie_share(a: adversaries.PieShareAdversary) -> Task:
    def share(v: Valuation) -> mpq:
        return maximin_share(v, a.parts, a.separation, "pie").value

    return {
        "greater": _decision(lambda v: share(v) > a.r),
        "equal": _decision(lambda v: share(v) == a.r),
        "share": _number(share),
        "partition": _maximin_partition(a.parts, a.separation, "pie"),
    }[a.question]


def _values(v: Valuation, pieces: Partition, s: mpq, shape: Shape, exact: bool) -> list[mpq]:
    """The pieces' values; empty if they are not properly separated."""
    setting = Setting(v.span, s, shape)
    placed = setting.arrange(pieces)
    try:
        require_separated("the pieces", placed, setting, exact)
    except Rejected:
        return []
    return [v.cumulative.value(piece) for piece in placed]


def _maximin_partition(parts: int, s: mpq, shape: Shape) -> Task:
    def is_right(v: Valuation, answer: object) -> bool:
        values = _values(v, as_pieces(answer, parts), s, shape, exact=False)
        return bool(values) and min(values) >= maximin_share(v, parts, s, shape).value

    return Task(lambda v: maximin_share(v, parts, s, shape).partition, is_right)


def _equal_pieces(s: mpq) -> Task:
    return Task(
        lambda v: tuple(p.piece for p in allocate(Instance([v, v], s, "pie"), "equitable")),
        lambda v, answer: len(set(_values(v, as_pieces(answer, 2), s, "pie", exact=True))) == 1,
    )
