"""The moving knife that gives each agent a known share (Theorems 3.1, 4.1 and D.1).

Every waiting agent marks where a piece from the knife would be worth her share, and the leftmost
mark wins. That piece ends no later than the first remaining piece of anyone's own maximin
partition. So each round costs a waiting agent at most one of those pieces, and one is left for her.
"""

from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.model.errors import OutcomeError
from exactcake.model.geometry import Partition, Piece
from exactcake.model.progress import tick
from exactcake.model.setting import Setting
from exactcake.queries.narration import narrate
from exactcake.queries.oracle import Agent, first_least


def moving_knife(agents: Sequence[Agent], shares: Sequence[mpq], setting: Setting) -> Partition:
    """Return each agent's piece: whoever needs the least from the knife's place takes it.

    On a cake the last agent takes all that is left. On a pie she too takes just her share, and
    a separator must fit after it. Ties go to the agent listed first.
    """
    x, end = setting.cut_open().span
    waiting = list(range(len(agents)))
    pieces: dict[int, Piece] = {}
    while waiting:
        tick(lambda: f"the knife: {len(pieces):,} of {len(agents):,} agents served")
        first = waiting[0]
        if x > end:
            raise _too_much(agents[first], shares[first])
        if len(waiting) == 1 and not setting.is_pie:
            pieces[first] = Piece(x, end)
            narrate("{} is last and takes the rest, {}.", agents[first].name, pieces[first])
            break
        marks = {}
        for i in waiting:
            mark = agents[i].cut(x, shares[i])
            if mark is None or mark > end:
                raise _too_much(agents[i], shares[i])
            narrate("  {} marks {at} for a value of {}.", agents[i].name, shares[i], at=mark)
            marks[i] = mark
        winner = _leftmost(marks)
        waiting.remove(winner)
        pieces[winner] = Piece(x, marks[winner])
        narrate("{} marked leftmost and takes {}.", agents[winner].name, pieces[winner])
        x = marks[winner] + setting.separation
    return tuple(pieces[i] for i in range(len(agents)))


def _leftmost(marks: dict[int, mpq]) -> int:
    return list(marks)[first_least(list(marks.values()))]


def _too_much(agent: Agent, share: mpq) -> OutcomeError:
    return OutcomeError(
        f"what is left is worth less than {brief(share)} to {agent.name}, "
        "so the shares given are more than the protocol can guarantee"
    )
