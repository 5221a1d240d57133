"""`share_curve` and `share_curves`: what does each unit of separation cost an agent?"""

from exactcake.api.certifying import Certifier, certifying, require_instance
from exactcake.checker.claims import CurveClaim
from exactcake.io.files import PathLike
from exactcake.model.constraints import refuse_constraints
from exactcake.model.errors import InputError
from exactcake.model.instance import Instance, ValuationLike, as_valuation
from exactcake.model.progress import Progress
from exactcake.model.rational import ZERO, Number, count
from exactcake.model.setting import Setting
from exactcake.model.valuation import Valuation
from exactcake.results.curves import Curve, Curves
from exactcake.results.parts import instance_fields, valuation_fields
from exactcake.solvers.chain.curve import corners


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
    v = as_valuation(valuation)
    with certifying(time_limit, progress, proof) as certifier:
        return _certified_curve(certifier, v, Setting(v.span, ZERO), parts)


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
    refuse_constraints(instance.setting, "the curve")
    if instance.setting.is_pie:
        raise InputError("the curve is computed for a cake only; set the shape to cake")
    if parts is None:
        parts = len(instance.names)
    names = instance.names if agent is None else [agent]
    cake = instance.setting._replace(separation=ZERO)
    with certifying(time_limit, progress, proof) as certifier:
        curves = [_certified_curve(certifier, instance[name], cake, parts, name) for name in names]
    return Curves(tuple(curves), agent, **instance_fields(instance))


def _certified_curve(
    certifier: Certifier, v: Valuation, cake: Setting, parts: int, agent: str | None = None
) -> Curve:
    parts = count(parts, "parts")
    points, stops = corners(v.cumulative, parts)
    curve = Curve(tuple(points), parts, agent, setting=cake, **valuation_fields(v))
    return certifier.certify(v, curve, {CurveClaim(v.cumulative, parts): stops})
