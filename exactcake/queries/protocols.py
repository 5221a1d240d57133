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

    This succeeds for 1-out-of-n shares of a cake (Theorem 3.1), and for 1-out-of-(n+1) or l-out-
    of-(ln+1) shares of a pie (Theorems 4.1, D.1), or anything less. As in the paper, the last agent
    on a cake takes the rest unasked, so a share that is too large for her goes unnoticed.

    Parameters
    ----------
    oracles : list or dict of Oracle
        The agents, as a list or by name, all on the same span.
    shares : iterable of numbers
        The value owed to each agent, in the order of the oracles.
    separation : number
        The least distance between two pieces, s.
    shape : {"cake", "pie"}
        What is divided.

    Returns
    -------
    Division
        The pieces, with the `shares` as what was promised.

    Raises
    ------
    InputError
        An argument is not valid, the pieces do not fit, or an agent cannot mark her share.
    OracleError
        An answer is not exact, or fits no valuation.

    Examples
    --------
    >>> from exactcake.queries import ExplicitOracle
    >>> oracles = [ExplicitOracle([1]), ExplicitOracle([1, 3])]
    >>> allocate_shares(oracles, ["3/8", "5/16"], "1/4").pieces[0]
    Piece(start=mpq(0,1), end=mpq(3,8))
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

    Parameters
    ----------
    oracles : list or dict of Oracle
        The agents, as a list or by name, all on the same span.
    separation : number
        The least distance between two pieces, s.
    epsilon : number
        The error allowed in a share, which must be positive.
    shape : {"cake", "pie"}
        What is divided.

    Returns
    -------
    Division
        The pieces, with the approximate shares as what was promised.

    Raises
    ------
    InputError
        An argument is not valid, or the pieces do not fit.
    LimitError
        The `epsilon` would need more queries than the limit allows.
    OracleError
        An answer fits no valuation, or the value of a piece is not exact.

    Examples
    --------
    >>> from exactcake.queries import ExplicitOracle
    >>> oracles = [ExplicitOracle([1]), ExplicitOracle([1, 3])]
    >>> allocate_approximately(oracles, "1/4", "1/16").promised
    (mpq(3,8), mpq(5,16))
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

    This is the stepping knife of Theorems B.1 and B.2.

    Parameters
    ----------
    oracles : list or dict of Oracle
        The agents, as a list or by name, all on the same span.
    separation : number
        The least distance between two pieces, s. It must be positive.
    shape : {"cake", "pie"}
        What is divided.

    Returns
    -------
    Division
        The pieces. The shares are never learned, so `promised` is None.

    Raises
    ------
    InputError
        An argument is not valid, or the pieces do not fit.
    LimitError
        The `separation` would need more queries than the limit allows.
    OracleError
        An answer is not exact, or fits no valuation.

    Examples
    --------
    >>> from exactcake.queries import ExplicitOracle
    >>> oracles = [ExplicitOracle([1]), ExplicitOracle([1, 3])]
    >>> allocate_ordinally(oracles, "1/4").pieces[0]
    Piece(start=mpq(0,1), end=mpq(1,4))
    """
    group = Group(oracles, separation, shape)
    ratio = bounds.separations_long(
        group.setting.span, group.s, "the stepping knife of Theorem B.1"
    )
    bound = bounds.ordinal(len(group.agents), ratio)
    bounds.require_affordable(bound, f"separation {brief(group.s)}")
    pieces = stepping_knife(group.on_cake(), group.s)
    return group.placed(Division(pieces, promised=None))
