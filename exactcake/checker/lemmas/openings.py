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

A pin bounds its owner's endpoints, so its ends count among the kinks too. Where every pinned agent
has a piece, the separation keeps the others away from her pin by itself.

If that endpoint is a start, its piece can be taken as the first. If it is an end, its piece can be
taken as the last, and the first piece starts s later.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import chain

from gmpy2 import mpq

from exactcake.checker.lemmas.turns import Turns, pinned_in_order, rotations, turns_for
from exactcake.model.closed import within
from exactcake.model.cumulative import Cumulative
from exactcake.model.setting import Setting


def openings(
    functions: Sequence[Iterable[Cumulative]],
    setting: Setting,
    order: Sequence[int] | None,
    kinds: Sequence[Hashable],
    pinned: Sequence[int] = (),
) -> Iterator[tuple[Turns, list[mpq]]]:
    """The orders to try, each with the sorted places where its first piece may start.

    The kinks of agent i are those of ``functions[i]``. The pieces lie in `order`, if there is one.
    The `pinned` agents are listed from left to right. A cake has one opening, its start.
    """
    if not setting.is_pie:
        yield turns_for(kinds, order, pinned), [setting.start]
    elif order is None:
        anyones = {v for own in functions for v in own}
        starts = _starts(anyones, anyones, setting)
        for sequence in rotations(pinned) if pinned else [()]:
            yield turns_for(kinds, None, sequence), starts
    else:
        for rotated in rotations(order):
            first = functions[rotated[0]]
            last = functions[rotated[-1]]
            yield Turns.fixed(rotated), _starts(first, last, setting)


def line_openings(
    valuations: Sequence[Cumulative],
    agents: Sequence[int],
    setting: Setting,
    order: Sequence[int] | None,
    kinds: Sequence[Hashable],
) -> Iterator[tuple[Turns, list[mpq]]]:
    """The `openings`, where piece j is for the agent with the number ``agents[j]``.

    No piece comes near the pin of an agent who gets none. A pie is then simply opened there.
    """
    pinned = pinned_in_order(setting, agents)
    vacant = [pin.piece.start for pin in setting.constraints.pin if pin.agent not in agents]
    if not (vacant and setting.is_pie):
        return openings([[valuations[agent]] for agent in agents], setting, order, kinds, pinned)
    orders = [None] if order is None else rotations(order)
    return ((turns_for(kinds, rotated, ()), vacant[:1]) for rotated in orders)


def _starts(first: Iterable[Cumulative], last: Iterable[Cumulative], pie: Setting) -> list[mpq]:
    """The kinks of whoever is `first`, and the points s after the kinks of whoever is `last`."""
    shared = [x for stretch in within(pie, pie.constraints.closed) for x in stretch]
    shared += [pie.turned(x) for pin in pie.constraints.pin for x in pin.piece]
    places = {*shared, *(x for v in first for x in v.kinks)}
    places |= {x + pie.separation for x in chain(shared, *(v.kinks for v in last))}
    end = pie.end
    return sorted({x if x < end else x - pie.length for x in places})
