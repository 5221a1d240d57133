"""The options that say where pieces go: the order of the agents, and the opening of a pie."""

from gmpy2 import mpq

from exactcake.model.closed import next_open
from exactcake.model.demand import Demand
from exactcake.model.errors import InputError, NoRoomError, option
from exactcake.model.setting import Setting
from exactcake.model.support import OPENING as AN_OPENING
from exactcake.model.support import works
from exactcake.results.allocation import Allocation
from exactcake.rules.rule import Detail, DetailType, Option, Options
from exactcake.solvers.line.base import Line, Served
from exactcake.solvers.orders import serve

ORDER = Option("order", "A,B", "the agents from left to right", is_list=True)
ORDER_DETAIL = Detail("order", DetailType.NAMES)
OPENING = Option("opening", "AT", "where a pie's first piece starts; for balanced, also 'best'")
BEST_OPENING = "best"
OPENING_DETAIL = Detail("opening", DetailType.NUMBER)


def chosen_opening(options: Options) -> mpq | None:
    """The position at which the user wants a pie's first piece to start, if she has said."""
    opening = options.get("opening")
    if isinstance(opening, str):
        raise InputError("opening: only the rule balanced has a best one; give a position")
    return opening


def first_start(setting: Setting, chosen: mpq | None) -> mpq:
    """Where the first piece starts: at the first open point from the opening, or from the start."""
    return setting.turned(next_open(setting, setting.start if chosen is None else chosen))


def with_room(line: Line, chosen: mpq | None) -> Served:
    """Give everyone a single point, from the `first_start` on.

    Closed time may leave no room from a pie's start. Then some other opening is taken.
    """
    nothing = list(map(Demand, range(len(line.agents))))
    served = serve(line, nothing, None, first_start(line.setting, chosen))
    if served is None and chosen is None:
        served = serve(line, nothing)
    if served is None:
        raise NoRoomError(
            "opening: from there, the pieces cannot fit outside the closed stretches; leave it out"
        )
    return served


def stated_opening(setting: Setting, opening: mpq, chosen: mpq | None) -> mpq | None:
    """A result states its opening if the user chose one, or if it is not the pie's start."""
    return None if chosen is None and opening == setting.start else opening


def opening_notes(allocation: Allocation) -> list[str]:
    """Say where a pie was cut open, and whether another opening could do better."""
    if not works(allocation.setting, AN_OPENING):
        return []
    opening = allocation.details.get("opening")
    where = "its end" if opening is None else allocation.axis.brief(opening)
    if allocation.details.get("openings") == "all":
        return [f"The pie was cut open at {where}, and no opening does better."]
    best = f", and {option('opening', 'best')} finds it" if allocation.rule == "balanced" else ""
    return [f"The pie was cut open at {where}; another opening may do better{best}."]
