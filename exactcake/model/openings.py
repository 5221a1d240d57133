"""The finitely many places at which a pie has to be cut open.

Fix the segment of every endpoint of n exactly separated pieces. Meeting n demands with as much as
possible to spare is then a linear program in n cuts and the spare amount, with one constraint for
each piece. A vertex needs n + 1 tight constraints, so at some optimum an endpoint lies on a
breakpoint of its owner. That piece can be taken as the first, or as the last.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence

from gmpy2 import mpq

from exactcake.model.cumulative import Cumulative
from exactcake.model.setting import Setting
from exactcake.model.turns import Turns, rotations


def openings(
    functions: Sequence[Iterable[Cumulative]],
    setting: Setting,
    order: Sequence[int] | None,
    kinds: Sequence[Hashable],
) -> Iterator[tuple[Turns, list[mpq]]]:
    """The orders to try, with the sorted places where their first piece may start.

    The breakpoints of ``functions[i]`` are those that matter for agent i. A cake has one start.
    """

    def kinks(agents: Iterable[int]) -> set[mpq]:
        return {x for v in {v for i in agents for v in functions[i]} for x in v.kinks}

    def starts(firsts: Iterable[int], lasts: Iterable[int]) -> list[mpq]:
        places = kinks(firsts) | {x + setting.separation for x in kinks(lasts)}
        return sorted({x if x < setting.end else x - setting.length for x in places})

    everyone = range(len(functions))
    if not setting.is_pie:
        yield Turns.any_order(kinds) if order is None else Turns.fixed(order), [setting.start]
    elif order is None:
        yield Turns.any_order(kinds), starts(everyone, everyone)
    else:
        for turned in rotations(order):
            yield Turns.fixed(turned), starts(turned[:1], turned[-1:])
