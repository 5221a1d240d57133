"""The options that say where pieces go: the order of the agents, and the opening of a pie."""

from typing import NamedTuple

from gmpy2 import mpq

from exactcake.model.cumulative import Cumulative
from exactcake.model.errors import InputError, option
from exactcake.model.instance import Instance
from exactcake.model.setting import Setting
from exactcake.results.allocation import Allocation
from exactcake.rules.rule import Detail, DetailType, Option

ORDER = Option("order", "A,B", "the agents from left to right", is_list=True)
ORDER_DETAIL = Detail("order", DetailType.NAMES)
OPENING = Option("opening", "AT", "where a pie's first piece starts; for balanced, also 'best'")
BEST_OPENING = "best"
OPENING_DETAIL = Detail("opening", DetailType.NUMBER)


class Opened(NamedTuple):
    """A cake, and the agents on it. `opening` is None unless the user has chosen it."""

    agents: list[Cumulative]
    cake: Setting
    opening: mpq | None


def opened(instance: Instance, opening: mpq | str | None) -> Opened:
    """The cake; or the pie, cut open by a separator that ends at the opening."""
    setting = instance.setting
    if opening is None:
        return Opened(instance.cumulatives, setting.cut_open(), None)
    if isinstance(opening, str):
        raise InputError("opening: only the rule balanced has a best one; give a position")
    agents = [v.from_start(opening) for v in instance.cumulatives]
    return Opened(agents, setting.opened_at(opening), opening)


def opening_notes(allocation: Allocation) -> list[str]:
    """Say where a pie was cut open, and whether another opening could do better."""
    if allocation.shape != "pie" or allocation.setting.has_grid:  # A grid tries all openings.
        return []
    opening = allocation.details.get("opening")
    where = "its end" if opening is None else allocation.axis.brief(opening)
    if allocation.details.get("openings") == "all":
        return [f"The pie was cut open at {where}, and no opening does better."]
    best = f", and {option('opening', 'best')} finds it" if allocation.rule == "balanced" else ""
    return [f"The pie was cut open at {where}; another opening may do better{best}."]
