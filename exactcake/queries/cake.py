"""Decide how a cake's maximin share compares with a number (Theorems 3.5 and 3.8)."""

from gmpy2 import mpq

from exactcake.model.geometry import Piece
from exactcake.model.setting import Setting
from exactcake.queries.answers import NO, Decision
from exactcake.queries.narration import narrate
from exactcake.queries.oracle import Agent


def at_least(agent: Agent, parts: int, s: mpq, r: mpq) -> Decision:
    """Theorem 3.5, on the agent's part of the cake."""
    if not Setting(agent.span, s).fits(parts):
        narrate("{} pieces do not fit: no.", parts)
        return NO
    if r <= 0:
        narrate("Any partition reaches {}, and {} pieces fit: yes.", r, parts)
        return Decision(True, Setting(agent.span, s).equal_lengths(parts))
    x, end = agent.span
    pieces: list[Piece] = []
    while len(pieces) < parts - 1:
        y = agent.cut(x, r)
        if y is None or y + s > end:
            narrate("From {at} there is no room for a piece worth {} and a gap: no.", r, at=x)
            return NO
        pieces.append(Piece(x, y))
        narrate("Piece {} is {}, worth {}; a separator follows.", len(pieces), pieces[-1], r)
        x = y + s
    rest = agent.eval(x, end)
    narrate("What is left, {}, is worth {}: {}.", Piece(x, end), rest, "yes" if rest >= r else "no")
    return Decision(True, (*pieces, Piece(x, end))) if rest >= r else NO


def greater(agent: Agent, parts: int, s: mpq, r: mpq) -> Decision:
    """Theorem 3.8: from the right, take the longest pieces worth `r`; the last must beat it."""
    if r < 0 or not Setting(agent.span, s).fits(parts):
        return at_least(agent, parts, s, r)
    start, y = agent.span
    pieces: list[Piece] = []
    while len(pieces) < parts - 1:
        x = _longest_piece_to(agent, y, r)
        if x is None or x - s <= start:
            narrate("Up to {at} there is no room for a piece over {} and a gap: no.", r, at=y)
            return NO
        pieces.append(Piece(x, y))
        narrate(
            "The longest piece worth {} from the right is {}; a gap precedes it.", r, pieces[-1]
        )
        y = x - s
    rest = agent.eval(start, y)
    narrate(
        "What is left, {}, is worth {}: {}.", Piece(start, y), rest, "yes" if rest > r else "no"
    )
    return Decision(True, (Piece(start, y), *reversed(pieces))) if rest > r else NO


def _longest_piece_to(agent: Agent, y: mpq, r: mpq) -> mpq | None:
    if not agent.additive:
        return agent.cut_left(y, r)
    start, _ = agent.span
    spare = agent.eval(start, y) - r
    return agent.sure_cut(start, spare, before=y) if spare > 0 else None
