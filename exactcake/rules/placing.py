"""The options that say where pieces go: the order of the agents, and the opening of a pie."""

from typing import NamedTuple

from gmpy2 import mpq

from exactcake.model.cumulative import Cumulative
from exactcake.model.errors import InputError, located, option
from exactcake.model.instance import Instance
from exactcake.model.setting import Setting
from exactcake.results.allocation import Allocation
from exactcake.rules.rule import Detail, Form, Option, Options

ORDER = Option("order", "A,B", "the agents from left to right", is_list=True)
ORDER_DETAIL = Detail("order", Form.NAMES)
OPENING = Option("opening", "AT", "where a pie's first piece starts; for balanced, also 'best'")
OPENING_DETAIL = Detail("opening", Form.NUMBER)


class Opened(NamedTuple):
    """A cake, and the agents on it. `opening` is None unless the user has chosen it."""

    agents: list[Cumulative]
    cake: Setting
    opening: mpq | None


def opened(instance: Instance, options: Options) -> Opened:
    """The cake; or the pie, cut open by a separator that ends at the opening."""
    setting, given = instance.setting, options.get("opening")
    if given is None:
        return Opened(instance.cumulatives, setting.cut_open(), None)
    require_pie(instance)
    if given == "best":
        raise InputError("opening: only the rule balanced has a best one; give a position")
    from exactcake.model.positions.points import as_position

    with located("opening"):
        x = as_position(given, instance.axis if instance.axis.unit else instance.valuations[0].axis)
        if not setting.start <= x <= setting.end:
            ends = " to ".join(map(instance.axis.brief, setting.span))
            raise InputError(f"{instance.axis.brief(x)} is not on the pie, {ends}")
    x = setting.turned(x)
    return Opened([v.from_start(x) for v in instance.cumulatives], setting.opened_at(x), x)


def require_pie(instance: Instance) -> None:
    if not instance.setting.is_pie:
        raise InputError(f"only a pie has an opening; use {option('shape', 'pie')}")


def opening_notes(allocation: Allocation) -> list[str]:
    if allocation.shape != "pie":
        return []
    opening = allocation.details.get("opening")
    where = "its end" if opening is None else allocation.axis.brief(opening)
    if allocation.details.get("openings") == "all":
        return [f"The pie was cut open at {where}, and no opening does better."]
    best = f", and {option('opening', 'best')} finds it" if allocation.rule == "balanced" else ""
    return [f"The pie was cut open at {where}; another opening may do better{best}."]
