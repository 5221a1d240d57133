"""`allocate`: one entry point for every rule."""

from exactcake.explicit.maxmin import cake_share
from exactcake.model.errors import InputError
from exactcake.model.geometry import require_fit
from exactcake.model.instance import Instance
from exactcake.model.results import Allocation, Portion
from exactcake.queries.knife import moving_knife
from exactcake.queries.oracle import Agent
from exactcake.rules.certify import certified, require_instance


def allocate(instance: Instance, rule: str = "mms") -> Allocation:
    """Give each agent at least her maximin share (Theorem 3.1, Corollary 3.11)."""
    require_instance(instance)
    n, s = len(instance.names), instance.separation
    if (rule, instance.shape) != ("mms", "cake"):
        raise InputError("only the rule mms on a cake is available")
    require_fit(instance.span, n, s)
    shares = [cake_share(v, n, s).value for v in instance.valuations]
    pieces = moving_knife(list(map(Agent, instance.valuations, instance.names)), shares, s)
    portions = tuple(
        Portion(name, *piece, instance[name].eval(*piece), share)
        for name, piece, share in zip(instance.names, pieces, shares)
    )
    return certified(instance, Allocation(portions, rule, s))
