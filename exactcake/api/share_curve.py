"""`share_curve` and `share_curves`: what does each unit of separation cost an agent?"""

from exactcake.api.certifying import Certifier, certifying, require_instance
from exactcake.checker.claims import CurveClaim
from exactcake.io.files import PathLike
from exactcake.model.instance import Instance, ValuationLike, as_valuation
from exactcake.model.progress import Progress
from exactcake.model.rational import ZERO, Number, count
from exactcake.model.setting import Setting
from exactcake.model.support import (
    Question,
    require_support,
)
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

    Parameters
    ----------
    valuation : Valuation or list
        The agent's valuation. A plain list holds the worths of 0-1, 1-2 and so on.
    parts : int
        The k of the share.
    time_limit : number, optional
        The seconds after which to stop.
    progress : callable, optional
        It is given a line of text now and then.
    proof : path, optional
        A file in which to save the proof, for `check`.

    Returns
    -------
    Curve
        The corners of the piecewise linear function. Call it with any separation that fits.

    Raises
    ------
    InputError
        If `parts` is not a positive whole number.
    TimeLimitError
        If the time runs out.

    Examples
    --------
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
    agent: str | int | None = None,
    time_limit: Number | None = None,
    progress: Progress | None = None,
    proof: PathLike | None = None,
) -> Curves:
    """Return `share_curve` for each agent.

    Parameters
    ----------
    instance : Instance
        A cake with no constraints. Its separation plays no part.
    parts : int, optional
        The k of the shares; by default the number of agents.
    agent : str or int, optional
        The name or the index of the only agent to consider.
    time_limit : number, optional
        The seconds after which to stop.
    progress : callable, optional
        It is given a line of text now and then.
    proof : path, optional
        A file in which to save the proof, for `check`.

    Returns
    -------
    Curves
        A `Curve` for each agent, by name or index.

    Raises
    ------
    InputError
        If the instance is a pie, or has constraints.
    TimeLimitError
        If the time runs out.

    Examples
    --------
    >>> share_curves(Instance([[2, 0, 3], [1, 1, 1]], 0))[0](1)
    mpq(2,5)
    """
    require_instance(instance, "curve")
    require_support(instance.setting, Question("curve"))
    if parts is None:
        parts = len(instance.names)
    only = None if agent is None else instance.names[instance.index(agent)]
    names = instance.names if only is None else [only]
    cake = instance.setting._replace(separation=ZERO)
    with certifying(time_limit, progress, proof) as certifier:
        curves = [_certified_curve(certifier, instance[name], cake, parts, name) for name in names]
    return Curves(tuple(curves), only, **instance_fields(instance))


def _certified_curve(
    certifier: Certifier, v: Valuation, cake: Setting, parts: int, agent: str | None = None
) -> Curve:
    parts = count(parts, "parts")
    points, stops = corners(v.cumulative, parts)
    curve = Curve(tuple(points), parts, agent, setting=cake, **valuation_fields(v))
    return certifier.certify(v, curve, {CurveClaim(v.cumulative, parts): stops})
