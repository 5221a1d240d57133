"""The public query protocols that allocate. Oracles come as a list, or as a dict by name."""

from collections.abc import Iterable

from exactcake.display.notation import brief
from exactcake.model.errors import InexactCutError, InputError
from exactcake.model.rational import Number, rationals
from exactcake.queries import bounds
from exactcake.queries.answers import Division
from exactcake.queries.approximation import approximate_division
from exactcake.queries.bounds import as_epsilon
from exactcake.queries.chords import lowered, with_chords
from exactcake.queries.group import Group, Oracles
from exactcake.queries.knife import moving_knife
from exactcake.queries.stepping_knife import stepping_knife


def allocate_shares(
    oracles: Oracles, shares: Iterable[Number], separation: Number, shape: str = "cake"
) -> Division:
    """Give each agent at least her known share, by the moving knife.

    This succeeds for 1-out-of-n shares of a cake (Theorem 3.1), and for 1-out-of-(n+1) or
    l-out-of-(ln+1) shares of a pie (Theorems 4.1, D.1), or anything less. Larger shares raise
    `InputError` if an agent cannot mark hers. As in the paper, the last agent on a cake takes the
    rest unasked, so a share that is too large for her goes unnoticed.
    """
    group = Group(oracles, separation, shape)
    owed = rationals(shares, "shares")
    n = len(group.agents)
    if len(owed) != n or any(share < 0 for share in owed):
        raise InputError(f"shares: give {n} non-negative values, one for each agent")
    pieces = moving_knife(group.agents, owed, group.setting)
    return group.placed(Division(pieces, owed))


def allocate_approximately(
    oracles: Oracles, separation: Number, epsilon: Number, shape: str = "cake"
) -> Division:
    """Give each agent her share less `epsilon`.

    That is the 1-out-of-n share of a cake (Corollary 3.7), or the 1-out-of-(n+1) share of a pie
    (Theorem 4.11).
    """
    group = Group(oracles, separation, shape)
    error = as_epsilon(epsilon)
    bound = bounds.approximate_allocation(len(group.agents), error)
    bounds.require_affordable(bound, f"epsilon {brief(error)}")
    agents = group.on_cake()
    try:
        return group.placed(approximate_division(agents, group.s, error))
    except InexactCutError:
        stand_ins = [with_chords(agent, error) for agent in agents]
        division = approximate_division(stand_ins, group.s, error / 2)
    promised = tuple(lowered(value, error) for value in division.promised or ())
    return group.placed(Division(division.pieces, promised))


def allocate_ordinally(oracles: Oracles, separation: Number, shape: str = "cake") -> Division:
    """Give each agent her 1-out-of-(2n-1) share of a cake, or 1-out-of-2n share of a pie.

    These are Theorems B.1 and B.2. They refuse a separation of 0.
    """
    group = Group(oracles, separation, shape)
    ratio = bounds.separations_long(
        group.setting.span, group.s, "the stepping knife of Theorem B.1"
    )
    bound = bounds.ordinal(len(group.agents), ratio)
    bounds.require_affordable(bound, f"separation {brief(group.s)}")
    pieces = stepping_knife(group.on_cake(), group.s)
    return group.placed(Division(pieces, promised=None))
