"""Say which constraint is in the way, when the agents cannot each have an allowed piece."""

from exactcake.display.notation import first_few
from exactcake.model.demand import Demand
from exactcake.model.errors import NoRoomError, quoted
from exactcake.model.instance import Instance
from exactcake.model.setting import ROWS, Constraints
from exactcake.solvers.knife import knife
from exactcake.solvers.line.choice import line_of
from exactcake.solvers.orders import serve

_MOST_NAMED = 6


def require_fit(instance: Instance) -> None:
    """Raise `NoRoomError` unless each agent can have an allowed piece, all at once."""
    n = len(instance.names)
    instance.setting.require_fit(n)
    constraints = instance.constraints
    if _fit(instance):
        return
    # The constraints are added one by one, and the first that leaves no room is named.
    so_far = Constraints()
    for name in ("closed", "grid", "shortest", "unbroken", "longest", "pin"):
        earlier = [known for known, value in so_far._asdict().items() if value]
        so_far = so_far._replace(**{name: getattr(constraints, name)})
        if not _fit(instance.with_fewer_constraints(so_far)):
            break
    if name == "pin":
        raise NoRoomError(_no_room_beside_pins(instance))
    write = instance.axis.length
    least = "their least lengths"
    if not isinstance(constraints.shortest, tuple):
        least = f"a length of {write(constraints.shortest)} or more"
    how = {
        "closed": "outside the closed stretches",
        "grid": "on the table's rows" if constraints.grid == ROWS else "on this grid",
        "shortest": f"with {least.replace('a length', 'an open length')}",
        "unbroken": f"unbroken, with {least}",
        "longest": f"with {least}, up to the longest",
    }[name]
    given = f", given {' and '.join(earlier)}" if earlier else ""
    raise NoRoomError(
        f"{name}: {n} pieces cannot fit {write(instance.separation)} apart {how}{given}"
    )


def _no_room_beside_pins(instance: Instance) -> str:
    """Name those for whom the pins leave no piece at all, or else all who have no pin."""
    line = line_of(instance)
    unpinned = [i for i in range(len(instance.names)) if instance.constraints.own(i).pin is None]
    shut_out = [i for i in unpinned if serve(line, [Demand(i)]) is None]
    who = first_few([quoted(instance.names[i]) for i in shut_out or unpinned], _MOST_NAMED)
    together = "" if shut_out else " together"
    return f"the pinned pieces leave no room for {who}{together}; shorten a pin, or drop one"


def _fit(instance: Instance) -> bool:
    if not instance.setting.is_constrained:
        return True
    nothing = list(map(Demand, range(len(instance.names))))
    line = line_of(instance)
    if knife(line, nothing):
        return True
    # Agents with their own bounds need a search over orders, which looser bounds may spare.
    loosest = instance.constraints._replace(longest=())
    if loosest != instance.constraints and not _fit(instance.with_fewer_constraints(loosest)):
        return False
    return serve(line, nothing) is not None
