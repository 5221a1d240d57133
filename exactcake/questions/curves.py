"""What each unit of separation costs an agent."""

from dataclasses import replace

from exactcake.explicit.chain.curve import corners
from exactcake.explicit.proving import keep
from exactcake.files.access import PathLike
from exactcake.model.errors import InputError
from exactcake.model.instance import Instance, ValuationLike, as_valuation
from exactcake.model.progress import Progress
from exactcake.model.rational import Number, count
from exactcake.model.valuation import Valuation
from exactcake.proofs.claims import CurveClaim
from exactcake.questions.certify import certifying, require_instance
from exactcake.results.curves import Curve, Curves
from exactcake.results.parts import frame_of, frame_of_valuation


def share_curve(
    valuation: ValuationLike,
    parts: int,
    *,
    time_limit: Number | None = None,
    progress: Progress | None = None,
    proof: PathLike | None = None,
) -> Curve:
    """Return the 1-out-of-`parts` share of a cake as an exact function of the separation.

    >>> curve = share_curve([2, 0, 3], parts=2)
    >>> curve(1), curve.to_sympy().args[-1]
    (mpq(2,5), (18/25 - 6*s/25, s <= 3))
    """
    with certifying(time_limit, progress, proof) as certified:
        v = as_valuation(valuation)
        return certified(v, _curve(v, parts))


def share_curves(
    instance: Instance,
    parts: int | None = None,
    *,
    agent: str | None = None,
    time_limit: Number | None = None,
    progress: Progress | None = None,
    proof: PathLike | None = None,
) -> Curves:
    """Return `share_curve` for each agent, or just for `agent`.

    `parts` defaults to the number of agents.
    """
    require_instance(instance)
    if instance.setting.is_pie:
        raise InputError("the curve is computed for a cake only; set the shape to cake")
    k = len(instance.names) if parts is None else parts
    names = instance.names if agent is None else [agent]
    with certifying(time_limit, progress, proof) as certified:
        curves = tuple(
            certified(instance[name], replace(_curve(instance[name], k), agent=name))
            for name in names
        )
    return Curves(curves, agent, **frame_of(instance))


def _curve(v: Valuation, parts: int) -> Curve:
    parts = count(parts, "parts")
    points, stretches = corners(v.cumulative, parts)
    keep(CurveClaim(v.cumulative, parts), stretches)
    return Curve(tuple(points), parts, **frame_of_valuation(v))
