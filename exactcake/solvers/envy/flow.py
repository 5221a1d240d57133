"""How the agents spread themselves over their favourite pieces, along the path of ties.

There are 2n - 1 equations. Each agent's flows add up to 1. So do the flows into each piece but the
first, together with the room left in it. An agent's *favourites* are the pieces into which her flow
is a basic variable, even if it is 0.
"""

from typing import NamedTuple

from exactcake.solvers.envy.lexicographic import pivot


class FlowVariable(NamedTuple):
    """The agent's flow into the piece; or, if the agent is None, the room left in the piece."""

    agent: int | None
    piece: int


class Flow:
    """A basic solution of the equations. At first all the flow goes into piece 0.

    Here agent 1 moves her flow to piece 1, which has no room left then:

    >>> flow = Flow(2)
    >>> flow.shift(FlowVariable(agent=1, piece=1))
    FlowVariable(agent=None, piece=1)
    >>> flow.favourites()
    [[0], [0, 1]]
    """

    def __init__(self, n: int) -> None:
        self._n = n
        self.basis = [FlowVariable(agent, 0) for agent in range(n)]
        self.basis += [FlowVariable(None, piece) for piece in range(1, n)]
        # A row holds its variable's value, which is 1, and then a row of the identity matrix.
        size = len(self.basis)
        self._inverse = [[1] + [0] * size for _ in range(size)]
        for place, row in enumerate(self._inverse):
            row[1 + place] = 1

    def favourites(self) -> list[list[int]]:
        """Return each agent's favourites. She always has at least one."""
        favourites: list[list[int]] = [[] for _ in range(self._n)]
        for agent, piece in self.basis:
            if agent is not None:
                favourites[agent].append(piece)
        return favourites

    def shift(self, entering: FlowVariable) -> FlowVariable:
        """Raise one variable until another falls to 0, and return that other."""
        column = [0] * (1 + len(self.basis))
        if entering.agent is not None:
            column[1 + entering.agent] = 1
        if entering.piece > 0:
            column[self._n + entering.piece] = 1
        place = pivot(self._inverse, column)
        leaving = self.basis[place]
        self.basis[place] = entering
        return leaving
