"""Approximate a cake share by binary search, and allocate with it (3.6, 3.7, 4.11)."""

from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.model.rational import ONE, ZERO
from exactcake.model.setting import Setting
from exactcake.queries import bounds
from exactcake.queries.answers import Division, Estimate
from exactcake.queries.cake import at_least
from exactcake.queries.knife import moving_knife
from exactcake.queries.narration import narrate, quietly
from exactcake.queries.oracle import Agent


def approximate(agent: Agent, parts: int, s: mpq, epsilon: mpq) -> Estimate:
    """Corollary 3.6. The search starts from 1, since a non-additive share can exceed 1/k."""
    best, high = Estimate(ZERO, Setting(agent.span, s).equal_lengths(parts)), ONE
    for _ in range(bounds.halvings(epsilon)):
        middle = (best.value + high) / 2
        with quietly():
            witness = at_least(agent, parts, s, middle).witness
        narrate(
            "  Can {} cut {} pieces worth {}? {}.",
            agent.name,
            parts,
            middle,
            "Yes" if witness else "No",
        )
        if witness:
            best = Estimate(middle, witness)
        else:
            high = middle
    narrate("The share of {} lies between {} and {}.", agent.name, best.value, high)
    return best


def approximate_division(agents: Sequence[Agent], s: mpq, epsilon: mpq) -> Division:
    """Corollary 3.7."""
    shares = tuple(approximate(agent, len(agents), s, epsilon).value for agent in agents)
    return Division(moving_knife(agents, shares, Setting(agents[0].span, s)), shares)
