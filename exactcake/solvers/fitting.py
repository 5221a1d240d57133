"""Say which constraint is in the way, when the agents cannot each have an allowed piece."""

from exactcake.model.errors import NoRoomError
from exactcake.model.instance import Instance
from exactcake.model.rational import ZERO
from exactcake.model.setting import ROWS, Constraints
from exactcake.model.slots import GridAgent
from exactcake.solvers.closed import open_points
from exactcake.solvers.grid.knife import serve_somehow
from exactcake.solvers.grid.serving import Server


def require_fit(instance: Instance) -> None:
    """Raise `NoRoomError` unless each agent can have an allowed piece, all at once."""
    n = len(instance.names)
    instance.setting.require_fit(n)
    constraints = instance.constraints
    if _fit(instance):
        return
    # The constraints are added one by one, and the first that leaves no room is named.
    so_far = Constraints()
    for name in ("closed", "grid", "shortest", "unbroken", "longest"):
        earlier = [known for known, value in so_far._asdict().items() if value]
        so_far = so_far._replace(**{name: getattr(constraints, name)})
        if not _fit(instance.with_fewer_constraints(so_far)):
            break
    write = instance.axis.length
    how = {
        "closed": "outside the closed stretches",
        "grid": "on the table's rows" if constraints.grid == ROWS else "on this grid",
        "shortest": f"with an open length of {write(constraints.shortest)} or more",
        "unbroken": f"unbroken, with a length of {write(constraints.shortest)} or more",
        "longest": f"with a length from {write(constraints.shortest)} up to the longest",
    }[name]
    given = f", given {' and '.join(earlier)}" if earlier else ""
    raise NoRoomError(
        f"{name}: {n} pieces cannot fit {write(instance.separation)} apart {how}{given}"
    )


def _fit(instance: Instance) -> bool:
    n = len(instance.names)
    if not instance.setting.has_grid:
        return not instance.constraints.closed or open_points(instance.setting, n) is not None
    slots = instance.slots
    # Values do not matter here, so agents with the same longest piece are alike.
    nothing = [0] * len(slots.points)
    demands = [GridAgent(nothing, 1, starts).at_least(ZERO) for starts in slots.first_starts]
    if len(set(instance.constraints.longest)) <= 1:
        return Server(slots, range(n)).serve(demands) is not None
    return serve_somehow(slots, demands) is not None
