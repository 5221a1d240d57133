"""What each unit of separation costs an agent."""

from dataclasses import replace

from exactcake.explicit.curve import corners
from exactcake.explicit.deadline import Deadline, Progress
from exactcake.model.curves import Curve, Curves
from exactcake.model.errors import InputError
from exactcake.model.instance import Instance, ValuationLike, as_valuation
from exactcake.model.rational import Number, count
from exactcake.model.valuation import Valuation
from exactcake.rules.certify import certified, require_instance


def share_curve(
    valuation: ValuationLike,
    parts: int,
    *,
    time_limit: Number | None = None,
    progress: Progress | None = None,
) -> Curve:
    """Return the 1-out-of-`parts` share of a cake as an exact function of the separation.

    >>> curve = share_curve([2, 0, 3], parts=2)
    >>> curve(1), curve.to_sympy().args[-1]
    (mpq(2,5), (18/25 - 6*s/25, s <= 3))
    """
    return _curve(as_valuation(valuation), parts, Deadline(time_limit, progress))


def share_curves(
    instance: Instance,
    parts: int | None = None,
    *,
    agent: str | None = None,
    time_limit: Number | None = None,
    progress: Progress | None = None,
) -> Curves:
    """Return `share_curve` for each agent, or just for `agent`.

    `parts` defaults to the number of agents.
    """
    require_instance(instance)
    if instance.shape != "cake":
        raise InputError("the curve is computed for a cake only; set the shape to cake")
    k, deadline = len(instance.names) if parts is None else parts, Deadline(time_limit, progress)
    names = instance.names if agent is None else [agent]
    curves = (replace(_curve(instance[name], k, deadline), agent=name) for name in names)
    return Curves(tuple(curves), agent, instance.clock)


def _curve(v: Valuation, parts: int, deadline: Deadline) -> Curve:
    parts = count(parts, "parts")
    return certified(v, Curve(tuple(corners(v, parts, deadline)), parts))
