"""Decide how a cake's maximin share compares with a number r (Theorems 3.5 and 3.8).

Both tests are greedy. The shortest pieces worth r, taken from the left, leave at least as much
cake as any others, so the share is at least r exactly if the rest is worth r too. For a share above
r, every piece must reach beyond the longest piece that is worth just r. So the second test takes
those longest pieces, from the right, and asks whether the rest is worth more than r.
"""

from gmpy2 import mpq

from exactcake.model.geometry import Piece
from exactcake.model.setting import Setting
from exactcake.queries.answers import NO, Decision
from exactcake.queries.narration import narrate
from exactcake.queries.oracle import Agent


def at_least(agent: Agent, parts: int, s: mpq, r: mpq) -> Decision:
    """Decide whether the share of the agent's part of the cake is at least `r` (Theorem 3.5)."""
    cake = Setting(agent.span, s)
    if not cake.fits(parts):
        narrate("{} pieces do not fit: no.", parts)
        return NO
    if r <= 0:
        narrate("Any partition reaches {}, and {} pieces fit: yes.", r, parts)
        return Decision(True, cake.equal_lengths(parts))
    x, end = cake.span
    pieces: list[Piece] = []
    while len(pieces) < parts - 1:
        y = agent.cut(x, r)
        if y is None or y + s > end:
            narrate("From {at} there is no room for a piece worth {} and a gap: no.", r, at=x)
            return NO
        pieces.append(Piece(x, y))
        narrate("Piece {} is {}, worth {}; a separator follows.", len(pieces), pieces[-1], r)
        x = y + s
    rest = Piece(x, end)
    value = agent.eval(x, end)
    if value >= r:
        narrate("What is left, {}, is worth {}: yes.", rest, value)
        return Decision(True, (*pieces, rest))
    narrate("What is left, {}, is worth {}: no.", rest, value)
    return NO


def greater(agent: Agent, parts: int, s: mpq, r: mpq) -> Decision:
    """Decide whether the share of the agent's part of the cake exceeds `r` (Theorem 3.8)."""
    cake = Setting(agent.span, s)
    if r < 0 or not cake.fits(parts):
        return at_least(agent, parts, s, r)  # Here the two questions have the same answer.
    start, y = cake.span
    pieces: list[Piece] = []
    while len(pieces) < parts - 1:
        x = _longest_piece_to(agent, y, r)
        if x is None or x - s <= start:
            narrate("Up to {at} there is no room for a piece over {} and a gap: no.", r, at=y)
            return NO
        piece = Piece(x, y)
        pieces.append(piece)
        narrate("The longest piece worth {} from the right is {}; a gap precedes it.", r, piece)
        y = x - s
    rest = Piece(start, y)
    value = agent.eval(start, y)
    if value > r:
        narrate("What is left, {}, is worth {}: yes.", rest, value)
        return Decision(True, (rest, *reversed(pieces)))
    narrate("What is left, {}, is worth {}: no.", rest, value)
    return NO


def _longest_piece_to(agent: Agent, y: mpq, r: mpq) -> mpq | None:
    """Find the leftmost x for which [x, y] is worth `r`. With None, no such piece can do better.

    Cut only goes rightwards, so an additive agent cuts off from the left what she can spare.
    """
    if not agent.additive:
        return agent.cut_left(y, r)
    start, _ = agent.span
    spare = agent.eval(start, y) - r
    if spare <= 0:
        return None
    return agent.sure_cut(start, spare, before=y)
