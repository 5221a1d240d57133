"""Several oracles on one cake or pie. They come as a list, or as a dict by name."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TypeAlias

from exactcake.model.axis import as_separation
from exactcake.model.errors import InputError
from exactcake.model.geometry import Piece
from exactcake.model.rational import Number, count
from exactcake.model.setting import Setting, as_shape
from exactcake.queries.answers import Division
from exactcake.queries.narration import narrate
from exactcake.queries.oracle import Agent, Oracle

Oracles: TypeAlias = Iterable[Oracle] | Mapping[str, Oracle]


class Group:
    """The agents gathered round one cake or pie, on which their pieces fit."""

    def __init__(self, oracles: Oracles, separation: Number, shape: str) -> None:
        if not isinstance(oracles, Iterable):
            raise InputError("oracles must be a list, or a dict by name")
        if isinstance(oracles, Mapping):
            self.agents = [Agent(oracle, name) for name, oracle in oracles.items()]
        else:
            self.agents = [
                Agent(oracle, str(getattr(oracle, "name", f"Agent {number}")))
                for number, oracle in enumerate(oracles, 1)
            ]
        count(len(self.agents), "the number of agents")
        span = self.agents[0].span
        self.setting = Setting(span, as_separation(separation), as_shape(shape))
        self.s = self.setting.separation
        if any(agent.span != span for agent in self.agents):
            raise InputError("all oracles must be on the same cake")
        self.setting.require_fit(len(self.agents))

    def on_cake(self) -> list[Agent]:
        """Return the agents on a cake. A separator at its start makes a pie into one."""
        if not self.setting.is_pie:
            return self.agents
        start, end = self.setting.span
        narrate("The separator {} turns the pie into a cake.", Piece(start, start + self.s))
        return [agent.within(start + self.s, end) for agent in self.agents]

    def placed(self, division: Division) -> Division:
        """Return the division with each piece turned by whole laps to start on the pie."""
        pieces = tuple(self.setting.place(piece) for piece in division.pieces)
        return replace(division, pieces=pieces)
