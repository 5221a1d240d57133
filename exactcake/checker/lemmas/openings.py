"""The finitely many places at which a pie has to be cut open.

Lemma. If n demands can be met on a pie with one piece each, then they can be met in the same
cyclic order with some piece starting or ending on a kink of its owner.

Proof. Let the pieces grow until they are exactly separated, so that n cuts describe them. Let each
endpoint move only between the two kinks of its owner that lie around it; there, values are linear
in the cuts. Each piece has one constraint: it meets its demand or, if that asks for nothing, its
length is not negative. Let z be the amount by which all the strict demands are exceeded, or all
the constraints if no demand is strict. The pieces that we began with have z > 0 in the first
case, and z >= 0 in the second. So the demands are still met when z is made as large as it can be.
That is a linear program in n + 1 unknowns. The cuts are bounded, and so is z from above, so some
optimum is a vertex, where n + 1 constraints are tight. Only n belong to the pieces. So an endpoint
is at an end of its range, which is a kink.

With closed stretches, each grown piece must not lie strictly inside one. Their ends count among
everyone's kinks. A piece whose two endpoints lie between the same two of those is all closed unless
an endpoint is on one already. Any other piece keeps an open point however its endpoints move.

If that endpoint is a start, its piece can be taken as the first. If it is an end, its piece can be
taken as the last, and the first piece starts s later.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import chain

from gmpy2 import mpq

from exactcake.checker.lemmas.turns import Turns, rotations
from exactcake.model.closed import within
from exactcake.model.cumulative import Cumulative
from exactcake.model.setting import Setting


def openings(
    functions: Sequence[Iterable[Cumulative]],
    setting: Setting,
    order: Sequence[int] | None,
    kinds: Sequence[Hashable],
) -> Iterator[tuple[Turns, list[mpq]]]:
    """The orders to try, each with the sorted places where its first piece may start.

    The kinks of agent i are those of ``functions[i]``. The pieces lie in `order`, if there is one.
    A cake has one opening, its start.
    """
    if not setting.is_pie:
        turns = Turns.any_order(kinds) if order is None else Turns.fixed(order)
        yield turns, [setting.start]
    elif order is None:
        anyones = {v for own in functions for v in own}
        yield Turns.any_order(kinds), _starts(anyones, anyones, setting)
    else:
        for rotated in rotations(order):
            first = functions[rotated[0]]
            last = functions[rotated[-1]]
            yield Turns.fixed(rotated), _starts(first, last, setting)


def _starts(first: Iterable[Cumulative], last: Iterable[Cumulative], pie: Setting) -> list[mpq]:
    """The kinks of whoever is `first`, and the points s after the kinks of whoever is `last`."""
    shared = [x for stretch in within(pie, pie.constraints.closed) for x in stretch]
    places = {*shared, *(x for v in first for x in v.kinks)}
    places |= {x + pie.separation for x in chain(shared, *(v.kinks for v in last))}
    end = pie.end
    return sorted({x if x < end else x - pie.length for x in places})
