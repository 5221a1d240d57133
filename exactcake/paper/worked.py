"""The paper's worked examples and Table 1: the stated values beside computed ones."""

from collections.abc import Iterator, Mapping

from gmpy2 import mpq

import exactcake.queries as queries
from exactcake.api.feasible import feasible
from exactcake.api.maximin_share import maximin_share, maximin_shares
from exactcake.io.instances import example
from exactcake.model.geometry import Piece
from exactcake.model.rational import ONE, ZERO
from exactcake.paper.claims.case import TINY
from exactcake.results.findings import HOLDS, Figure, Finding

_HALF = ONE / 2


def _word(answer: object) -> str:
    return "Yes" if answer else "No"


def _plateau() -> Iterator[Figure]:
    name = "0.4 / 0 / 0.6 cake"
    v = example("plateau")["Alice"]
    s = ONE / 3
    r = mpq(2, 5)
    decision = queries.mms_at_least(v, 2, s, r)
    first, last = decision.witness or [Piece(ZERO, ZERO)] * 2
    yield Figure("3.5", name, "share at least 0.4?", "Yes", _word(decision))
    yield Figure("3.5", name, "first mark", s, first.end)
    yield Figure("3.5", name, "value left", mpq(3, 5), v.eval(*last))
    yield Figure("3.8", name, "naive test: more than 0.4 left?", "Yes", _word(v.eval(*last) > r))
    yield Figure("3.8", name, "share more than 0.4?", "No", _word(queries.mms_greater(v, 2, s, r)))
    yield Figure("3.10", name, "share", r, maximin_share(v, 2, s, method="appendix-a").value)


def _figure_1() -> Iterator[Figure]:
    pie = example("figure-1")
    for share in maximin_shares(pie):
        yield Figure("4.1", "Figure 1", f"{share.agent}'s 1-out-of-2 share", _HALF, share.value)
    yield Figure("4.1", "Figure 1", "can both get 1/2?", "No", _word(feasible(pie, _HALF)))
    yield Figure("4.1", "Figure 1", "can both get even 1e-30?", "No", _word(feasible(pie, TINY)))


def _figure_4() -> Iterator[Figure]:
    cake = example("figure-4")
    for share in maximin_shares(cake, pieces=2):
        quantity = f"{share.agent}'s share, two pieces each"
        yield Figure("3.1", "Figure 4", quantity, _HALF, share.value)
    answer = feasible(cake, _HALF, pieces=2)
    yield Figure("3.1", "Figure 4", "can both get 1/2?", "No", _word(answer))


def _after_5_6() -> Iterator[Figure]:
    pie = example("figure-1", separation=_HALF - mpq(1, 20))
    alice, bob = maximin_shares(pie)
    best = max(map(pie["Alice"].cumulative.value, bob.partition))
    yield Figure("5.6", "after Lemma 5.6", "Alice's 1-out-of-2 share", _HALF, alice.value)
    yield Figure("5.6", "after Lemma 5.6", "her best of Bob's two arcs", ZERO, best)


def _appendix_d() -> Iterator[Figure]:
    pie = example("appendix-d")
    five_1_of_3, three_1_of_3 = maximin_shares(pie, 3)
    five_2_of_5, three_2_of_5 = maximin_shares(pie, 5, lowest=2)
    name = "appendix D"
    yield Figure("D.1", name, "five regions: 2-out-of-5 share", mpq(2, 5), five_2_of_5.value)
    question = f"... above its 1-out-of-3 share, {five_1_of_3.value}?"
    yield Figure("D.1", name, question, "Yes", _word(five_2_of_5.value > five_1_of_3.value))
    yield Figure("D.1", name, "three regions: 1-out-of-3 share", ONE / 3, three_1_of_3.value)
    question = f"... above its 2-out-of-5 share, {three_2_of_5.value}?"
    yield Figure("D.1", name, question, "Yes", _word(three_1_of_3.value > three_2_of_5.value))


# For each task, this says whether queries can do it on a cake and on a pie, and by which result.
_TABLE_1 = {
    "decide share = r": [("Yes", "3.9"), ("No", "4.2")],
    "decide share > r": [("Yes", "3.8"), ("No", "4.2")],
    "decide share >= r": [("Yes", "3.5"), ("No", "4.5")],
    "compute the share": [("No", "3.2"), ("No", "4.9")],
    "approximate the share": [("Yes", "3.6"), ("Yes", "4.10")],
    "compute a maximin partition": [("No", "3.4"), ("No", "4.9")],
    "approximate a maximin partition": [("Yes", "3.6"), ("Yes", "4.10")],
}


def worked_examples() -> list[Figure]:
    """Compute every figure that the paper states in an example."""
    return [*_plateau(), *_figure_1(), *_figure_4(), *_after_5_6(), *_appendix_d()]


def table_1(findings: Mapping[str, Finding]) -> Iterator[Figure]:
    """Yield the cells whose claims were run. A verdict stands only if its claim holds."""
    for task, cells in _TABLE_1.items():
        for shape, (verdict, id) in zip(("cake", "pie"), cells):
            if id in findings:
                computed = verdict if findings[id].status == HOLDS else "not confirmed"
                yield Figure(id, shape, task, verdict, computed)
