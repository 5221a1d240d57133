"""Approximate a cake share by binary search, and allocate with it (3.6, 3.7, 4.11).

The share stays between a value that Theorem 3.5 has confirmed and one that it has not. Each test
halves the distance between the two.
"""

from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.model.rational import ONE, ZERO
from exactcake.model.setting import Setting
from exactcake.queries import bounds
from exactcake.queries.answers import Division, Estimate
from exactcake.queries.cake_decisions import at_least
from exactcake.queries.knife import moving_knife
from exactcake.queries.narration import narrate, quietly
from exactcake.queries.oracle import Agent


def approximate(agent: Agent, parts: int, s: mpq, epsilon: mpq) -> Estimate:
    """Find a value at most `epsilon` below the agent's share, and a partition (Corollary 3.6)."""
    best = Estimate(ZERO, Setting(agent.span, s).equal_lengths(parts))
    high = ONE  # The share of an agent who is not additive can exceed 1/k.
    for _ in range(bounds.halvings(epsilon)):
        middle = (best.value + high) / 2
        with quietly():
            witness = at_least(agent, parts, s, middle).witness
        if witness:
            narrate("  Can {} cut {} pieces worth {}? Yes.", agent.name, parts, middle)
            best = Estimate(middle, witness)
        else:
            narrate("  Can {} cut {} pieces worth {}? No.", agent.name, parts, middle)
            high = middle
    narrate("The share of {} lies between {} and {}.", agent.name, best.value, high)
    return best


def approximate_division(agents: Sequence[Agent], s: mpq, epsilon: mpq) -> Division:
    """Approximate each agent's share, and give her that by the moving knife (Corollary 3.7)."""
    shares = tuple(approximate(agent, len(agents), s, epsilon).value for agent in agents)
    pieces = moving_knife(agents, shares, Setting(agents[0].span, s))
    return Division(pieces, shares)
