"""The public query algorithms about one agent's share. They validate, then delegate.

Positions and the separation are on the oracle's [0, 1]. A `Valuation` is an oracle too, in its
own units.
"""

from collections.abc import Callable
from typing import TypeAlias

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.model.axis import as_separation
from exactcake.model.errors import InexactCutError, InputError
from exactcake.model.rational import Number, count, rational, rationals
from exactcake.model.setting import Setting
from exactcake.queries import bounds, cake_decisions, pie_decisions
from exactcake.queries.answers import NO, Decision, Estimate
from exactcake.queries.approximation import approximate
from exactcake.queries.bounds import as_epsilon
from exactcake.queries.chords import lowered, with_chords
from exactcake.queries.oracle import Agent, Oracle
from exactcake.queries.pie_approximation import approximate_pie
from exactcake.queries.pie_decisions import PieAgent

Within: TypeAlias = tuple[Number, Number] | None


def _agent(oracle: Oracle, within: Within) -> Agent:
    agent = Agent(oracle)
    if within is None:
        return agent
    start, end = agent.span
    ends = rationals(within, "within")
    if len(ends) != 2 or not start <= ends[0] <= ends[1] <= end:
        raise InputError(f"within: give a start and an end, from {brief(start)} to {brief(end)}")
    return agent.within(*ends)


def _question(
    oracle: Oracle, parts: int, separation: Number, r: Number, within: Within
) -> tuple[Agent, int, mpq, mpq]:
    """Check the arguments of a test that compares a cake's share with `r`."""
    agent = _agent(oracle, within)
    return agent, count(parts, "parts"), as_separation(separation), rational(r, "r")


def mms_at_least(
    oracle: Oracle, parts: int, separation: Number, r: Number, *, within: Within = None
) -> Decision:
    """Decide whether the share of a cake is at least `r`, in `parts` queries (Theorem 3.5).

    Parameters
    ----------
    oracle : Oracle
        The agent. A `Valuation` will do, in its own units.
    parts : int
        The number of pieces, k, in the 1-out-of-k share.
    separation : number
        The least distance between two pieces, s.
    r : number
        The value to compare the share with.
    within : pair of numbers, optional
        Ask for the share of this interval alone, still as a fraction of the whole.

    Returns
    -------
    Decision
        A yes has a partition as its witness. If the pieces do not fit the answer is no, even for 0.

    Raises
    ------
    InputError
        An argument is not valid.
    OracleError
        An answer is not exact, or fits no valuation.

    Examples
    --------
    >>> from exactcake.queries import ExplicitOracle
    >>> mms_at_least(ExplicitOracle([2, 0, 3]), 2, "1/3", "2/5").witness[1]
    Piece(start=mpq(2,3), end=mpq(1,1))
    """
    return cake_decisions.at_least(*_question(oracle, parts, separation, r, within))


def mms_greater(
    oracle: Oracle, parts: int, separation: Number, r: Number, *, within: Within = None
) -> Decision:
    """Decide whether the share of a cake exceeds `r`, in 2 `parts` - 1 queries (Theorem 3.8).

    Parameters
    ----------
    oracle : Oracle
        The agent. A `Valuation` will do, in its own units.
    parts : int
        The number of pieces, k, in the 1-out-of-k share.
    separation : number
        The least distance between two pieces, s.
    r : number
        The value to compare the share with.
    within : pair of numbers, optional
        Ask for the share of this interval alone, still as a fraction of the whole.

    Returns
    -------
    Decision
        The pieces that witness a yes are worth `r`, except that the leftmost is worth more.

    Raises
    ------
    InputError
        An argument is not valid, or an oracle with ``additive = False`` offers no ``cut_left``.
    OracleError
        An answer is not exact, or fits no valuation.

    Examples
    --------
    >>> from exactcake.queries import ExplicitOracle
    >>> bool(mms_greater(ExplicitOracle([2, 0, 3]), 2, "1/3", "2/5"))
    False
    """
    return cake_decisions.greater(*_question(oracle, parts, separation, r, within))


def mms_equal(
    oracle: Oracle, parts: int, separation: Number, r: Number, *, within: Within = None
) -> Decision:
    """Decide whether the share of a cake is `r`, in 3 `parts` - 1 queries (Corollary 3.9).

    Parameters
    ----------
    oracle : Oracle
        The agent. A `Valuation` will do, in its own units.
    parts : int
        The number of pieces, k, in the 1-out-of-k share.
    separation : number
        The least distance between two pieces, s.
    r : number
        The value to compare the share with.
    within : pair of numbers, optional
        Ask for the share of this interval alone, still as a fraction of the whole.

    Returns
    -------
    Decision
        A yes has a maximin partition as its witness.

    Raises
    ------
    InputError
        An argument is not valid, or an oracle with ``additive = False`` offers no ``cut_left``.
    OracleError
        An answer is not exact, or fits no valuation.

    Examples
    --------
    >>> from exactcake.queries import ExplicitOracle
    >>> bool(mms_equal(ExplicitOracle([2, 0, 3]), 2, "1/3", "2/5"))
    True
    """
    question = _question(oracle, parts, separation, r, within)
    reached = cake_decisions.at_least(*question)
    if not reached or cake_decisions.greater(*question):
        return NO
    return reached


def approximate_mms(
    oracle: Oracle, parts: int, separation: Number, epsilon: Number, *, within: Within = None
) -> Estimate:
    """Find a value at most `epsilon` below the share of a cake (Corollary 3.6).

    Parameters
    ----------
    oracle : Oracle
        The agent. A `Valuation` will do, in its own units.
    parts : int
        The number of pieces, k, in the 1-out-of-k share.
    separation : number
        The least distance between two pieces, s.
    epsilon : number
        The error allowed in a share, which must be positive.
    within : pair of numbers, optional
        Ask for the share of this interval alone, still as a fraction of the whole.

    Returns
    -------
    Estimate
        The value, and a partition whose pieces are each worth at least that.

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
    >>> approximate_mms(ExplicitOracle([2, 0, 3]), 2, "1/3", "1/100").value
    mpq(51,128)
    """
    agent = _agent(oracle, within)
    k = count(parts, "parts")
    s = as_separation(separation)
    error = as_epsilon(epsilon)
    Setting(agent.span, s).require_fit(k)
    bounds.require_affordable(bounds.approximate(k, error), f"epsilon {brief(error)}")
    return _estimate(approximate, agent, k, s, error)


def approximate_pie_mms(
    oracle: Oracle, parts: int, separation: Number, epsilon: Number
) -> Estimate:
    """Find a value at most `epsilon` below the share of a pie (Theorem 4.10).

    Parameters
    ----------
    oracle : Oracle
        The agent. A `Valuation` will do, in its own units.
    parts : int
        The number of pieces, k, in the 1-out-of-k share.
    separation : number
        The least distance between two pieces, s.
    epsilon : number
        The error allowed in a share, which must be positive.

    Returns
    -------
    Estimate
        The value, and a partition whose pieces are each worth at least that.

    Raises
    ------
    InputError
        An argument is not valid, the oracle is not additive, or the pieces do not fit.
    LimitError
        The `epsilon` would need more queries than the limit allows.
    OracleError
        An answer fits no valuation, or the value of a piece is not exact.

    Examples
    --------
    >>> from exactcake.queries import ExplicitOracle
    >>> approximate_pie_mms(ExplicitOracle([1]), 2, "1/4", "1/10").value
    mpq(1,4)
    """
    agent = PieAgent(oracle)  # This refuses an oracle that is not additive.
    k = count(parts, "parts")
    s = as_separation(separation)
    error = as_epsilon(epsilon)
    Setting(agent.span, s, "pie").require_fit(k)
    bounds.require_affordable(bounds.approximate_pie(error), f"epsilon {brief(error)}")
    return _estimate(approximate_pie, Agent(oracle), k, s, error)


def _estimate(
    algorithm: Callable[[Agent, int, mpq, mpq], Estimate],
    agent: Agent,
    parts: int,
    s: mpq,
    epsilon: mpq,
) -> Estimate:
    """Run an approximation. If the agent's cuts prove inexact, run it on her chords instead."""
    try:
        return algorithm(agent, parts, s, epsilon)
    except InexactCutError:
        found = algorithm(with_chords(agent, epsilon), parts, s, epsilon / 2)
    return Estimate(lowered(found.value, epsilon), found.partition)


def pie_mms_is_proportional(oracle: Oracle, parts: int, separation: Number) -> Decision:
    """Decide whether the share of a pie is 1/`parts` (Theorem 4.6).

    Parameters
    ----------
    oracle : Oracle
        The agent. A `Valuation` will do, in its own units.
    parts : int
        The number of pieces, k, in the 1-out-of-k share.
    separation : number
        The least distance between two pieces, s. It must be positive.

    Returns
    -------
    Decision
        A yes has a partition as its witness.

    Raises
    ------
    InputError
        An argument is not valid, or the oracle is not additive.
    LimitError
        The `separation` would need more queries than the limit allows.
    OracleError
        An answer is not exact, or fits no valuation.

    Examples
    --------
    >>> from exactcake.queries import ExplicitOracle
    >>> bool(pie_mms_is_proportional(ExplicitOracle([1, 0, 1, 0]), 2, "1/4"))
    True
    """
    agent = PieAgent(oracle)
    k = count(parts, "parts")
    s = as_separation(separation)
    bound = bounds.proportional(k, bounds.separations_long(agent.span, s, "Theorem 4.6"))
    bounds.require_affordable(bound, f"separation {brief(s)}")
    if not Setting(agent.span, s, "pie").fits(k):
        return NO
    return pie_decisions.proportional(agent, k, s)


def pie_mms_is_positive(oracle: Oracle, parts: int, separation: Number) -> Decision:
    """Decide whether the share of a pie is positive (Theorem 4.8).

    Parameters
    ----------
    oracle : Oracle
        The agent. A `Valuation` will do, in its own units.
    parts : int
        The number of pieces, k, in the 1-out-of-k share.
    separation : number
        The least distance between two pieces, s. It is at most 1/(2 `parts`) of the pie.

    Returns
    -------
    Decision
        A yes has a partition as its witness, unless the pie had to be cut open.

    Raises
    ------
    InputError
        An argument is not valid, or the oracle is not additive.
    OracleError
        An answer is not exact, or fits no valuation.

    Examples
    --------
    >>> from exactcake.queries import ExplicitOracle
    >>> bool(pie_mms_is_positive(ExplicitOracle([1, 0, 0, 0]), 2, "1/4"))
    False
    """
    agent = PieAgent(oracle)
    k = count(parts, "parts")
    s = as_separation(separation)
    if 2 * k * s > agent.length:
        raise InputError(
            f"separation: Theorem 4.8 needs s at most 1/(2k) of the pie, here "
            f"{brief(agent.length / (2 * k))}; beyond that the paper leaves the question open"
        )
    return pie_decisions.positive(agent, k, s)


def has_low_value(oracle: Oracle, separation: Number, q: Number) -> Decision:
    """Decide whether some arc of length `separation` is worth at most `q` (Remark 4.4).

    Parameters
    ----------
    oracle : Oracle
        The agent. A `Valuation` will do, in its own units.
    separation : number
        The length of the arc, s.
    q : number
        The most that the arc may be worth: 0, or at least s.

    Returns
    -------
    Decision
        For q = 0 and s > 0, a yes has the worthless arc as its witness.

    Raises
    ------
    InputError
        An argument is not valid, the oracle is not additive, or 0 < q < s, which Lemma 4.3 shows
        cannot be decided.
    LimitError
        The `separation` would need more queries than the limit allows.
    OracleError
        An answer is not exact, or fits no valuation.

    Examples
    --------
    >>> from exactcake.queries import ExplicitOracle
    >>> has_low_value(ExplicitOracle([1, 0, 1, 1]), "1/4", 0).witness
    (Piece(start=mpq(1,4), end=mpq(1,2)),)
    """
    agent = PieAgent(oracle)
    s = as_separation(separation)
    most = rational(q, "q")
    if s > agent.length or most < 0:
        raise InputError("has_low_value needs an arc no longer than the pie, and q of at least 0")
    if most * agent.length >= s:  # The cheapest arc is worth no more than the average one.
        return Decision(True)
    if most > 0:
        raise InputError("no finite algorithm decides HasLowValue for 0 < q < s (Lemma 4.3)")
    bounds.require_affordable(bounds.low_value(agent.length / s), f"separation {brief(s)}")
    if s == agent.length:
        return NO
    return pie_decisions.worthless_arc(agent, s)
