"""The stepping knife, which gives 1-out-of-(2n-1) shares without learning them (B.1, B.2).

No agent can mark her share, but Theorem 3.8 tells whether a given piece is worth it. So the knife
advances by s until somebody is content. One step earlier nobody was, so the piece and the separator
after it spoil at most two of the 2n - 1 pieces of any other agent's maximin partition.
"""

from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.model.errors import OracleError
from exactcake.model.geometry import Partition, Piece
from exactcake.model.setting import Setting
from exactcake.queries.cake_decisions import greater
from exactcake.queries.narration import narrate, quietly
from exactcake.queries.oracle import Agent


def stepping_knife(agents: Sequence[Agent], s: mpq) -> Partition:
    """Return each agent's piece, which is worth her 1-out-of-(2n-1) share (Theorem B.1)."""
    cake = Setting(agents[0].span, s)
    parts = 2 * len(agents) - 1
    if not cake.fits(parts):
        narrate("{} pieces do not fit, so every guarantee is 0 and equal lengths will do.", parts)
        return cake.equal_lengths(len(agents))

    def is_content(agent: Agent, piece: Piece) -> bool:
        with quietly():
            return not greater(agent, parts, s, agent.eval(*piece))

    waiting = list(range(len(agents)))
    pieces: dict[int, Piece] = {}
    start, end = cake.span
    knife = start
    while len(waiting) > 1:
        knife += s
        if knife + s > end:
            raise OracleError(f"{agents[waiting[0]].name} gave answers that no valuation explains")
        piece = Piece(start, knife)
        taker = next((i for i in waiting if is_content(agents[i], piece)), None)
        if taker is None:
            narrate("  The knife is at {at}; nobody is content with {}.", piece, at=knife)
            continue
        name = agents[taker].name
        narrate("{} is worth the 1-out-of-{} share of {}, who takes it.", piece, parts, name)
        waiting.remove(taker)
        pieces[taker] = piece
        start = knife + s
        knife = start
    (last,) = waiting
    pieces[last] = Piece(start, end)
    narrate("{} is last and takes the rest, {}.", agents[last].name, pieces[last])
    return tuple(pieces[i] for i in range(len(agents)))
