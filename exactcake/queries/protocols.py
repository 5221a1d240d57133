"""The public query protocols that allocate. Oracles come as a list, or as a dict by name."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TypeAlias

from gmpy2 import mpq

from exactcake.model.errors import InputError
from exactcake.model.geometry import Piece, Shape, as_separation, as_shape, on_pie, require_fit
from exactcake.model.notation import brief
from exactcake.model.rational import Number, count, rationals
from exactcake.queries import bounds
from exactcake.queries.answers import Division
from exactcake.queries.approximation import approximate_division
from exactcake.queries.knife import moving_knife
from exactcake.queries.narration import narrate
from exactcake.queries.oracle import Agent, Oracle
from exactcake.queries.ordinal import stepping_knife
from exactcake.queries.shares import as_epsilon

Oracles: TypeAlias = Iterable[Oracle] | Mapping[str, Oracle]


def allocate_shares(
    oracles: Oracles, shares: Iterable[Number], separation: Number, shape: str = "cake"
) -> Division:
    """Give each agent at least her known share, by the moving knife.

    This succeeds for 1-out-of-n shares of a cake (Theorem 3.1), and for 1-out-of-(n+1) or
    l-out-of-(ln+1) shares of a pie (Theorems 4.1, D.1), or anything less. Larger shares raise
    `InputError` if an agent cannot mark hers. As in the paper, the last agent on a cake takes the
    rest unasked, so a share that is too large for her goes unnoticed.
    """
    party = _Party(oracles, separation, shape)
    owed = rationals(shares, "shares")
    if len(owed) != len(party.agents) or min(owed) < 0:
        raise InputError(
            f"shares: give {len(party.agents)} non-negative values, one for each agent"
        )
    return party.placed(Division(moving_knife(party.agents, owed, party.s, party.shape), owed))


def allocate_approximately(
    oracles: Oracles, separation: Number, epsilon: Number, shape: str = "cake"
) -> Division:
    """Give each agent her share less `epsilon`.

    That is the 1-out-of-n share of a cake (Corollary 3.7), or the 1-out-of-(n+1) share of a pie
    (Theorem 4.11).
    """
    party, error = _Party(oracles, separation, shape), as_epsilon(epsilon)
    bound = bounds.approximate_allocation(len(party.agents), error)
    bounds.require_affordable(bound, f"epsilon {brief(error)}")
    return party.placed(approximate_division(party.on_cake(), party.s, error))


def allocate_ordinally(oracles: Oracles, separation: Number, shape: str = "cake") -> Division:
    """Give each agent her 1-out-of-(2n-1) share of a cake, or 1-out-of-2n share of a pie.

    These are Theorems B.1 and B.2. They refuse a separation of 0.
    """
    party = _Party(oracles, separation, shape)
    ratio = bounds.ratio(party.span, party.s, "the stepping knife of Theorem B.1")
    bounds.require_affordable(
        bounds.ordinal(len(party.agents), ratio), f"separation {brief(party.s)}"
    )
    return party.placed(Division(stepping_knife(party.on_cake(), party.s), None))


class _Party:
    """The agents gathered round one cake or pie, on which their pieces fit."""

    def __init__(self, oracles: Oracles, separation: Number, shape: str) -> None:
        if not isinstance(oracles, Iterable):
            raise InputError("oracles must be a list, or a dict by name")
        if isinstance(oracles, Mapping):
            self.agents = [Agent(oracle, name) for name, oracle in oracles.items()]
        else:
            self.agents = [Agent(oracle, f"Agent {i}") for i, oracle in enumerate(oracles, 1)]
        count(len(self.agents), "the number of agents")
        self.span = self.agents[0].span
        self.s: mpq = as_separation(separation)
        self.shape: Shape = as_shape(shape)
        if any(agent.span != self.span for agent in self.agents):
            raise InputError("all oracles must be on the same cake")
        require_fit(self.span, len(self.agents), self.s, self.shape)

    def on_cake(self) -> list[Agent]:
        """The agents, with a pie made a cake by a separator at its start."""
        if self.shape == "cake":
            return self.agents
        start, end = self.span
        narrate("The separator {} turns the pie into a cake.", Piece(start, start + self.s))
        return [agent.within(start + self.s, end) for agent in self.agents]

    def placed(self, division: Division) -> Division:
        if self.shape == "cake":
            return division
        return replace(
            division, pieces=tuple(on_pie(piece, self.span) for piece in division.pieces)
        )
