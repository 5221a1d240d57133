"""The most queries that each algorithm can ask. docs/queries.rst derives them.

`ratio` is the length of the cake divided by the separation.
"""

from gmpy2 import mpq

from exactcake.display.notation import brief
from exactcake.model import limits
from exactcake.model.errors import InputError, LimitError
from exactcake.model.geometry import Span
from exactcake.model.rational import ceiling, rational
from exactcake.model.setting import Shape


def as_epsilon(epsilon: object) -> mpq:
    """Read the error that is allowed in a share. It must be positive, and not past the limit."""
    if epsilon is None:
        raise InputError("epsilon is missing; it is the error allowed in a share, such as 0.001")
    error = rational(epsilon, "epsilon")
    if error <= 0:
        raise InputError(f"epsilon: {brief(error)} is not positive")
    if error * 10**limits.EPSILON_EXPONENT < 1:
        raise LimitError(
            f"epsilon: {brief(error)} is below the limit of 1e-{limits.EPSILON_EXPONENT}"
        )
    return error


def halvings(epsilon: mpq) -> int:
    """Count the halvings that take 1 down to `epsilon` or less.

    >>> halvings(mpq(1, 8)), halvings(mpq(1, 9))
    (3, 4)
    """
    return (ceiling(1 / epsilon) - 1).bit_length()


def knife(agents: int, shape: Shape) -> int:
    """Bound the moving knife: each waiting agent marks once a round (Theorems 3.1 and 4.1)."""
    marks = agents * (agents + 1) // 2
    if shape == "pie":
        return marks
    return marks - 1  # The last agent on a cake is not asked.


def at_least(parts: int) -> int:
    """Bound Theorem 3.5: a Cut for each piece but the last, and an Eval for that."""
    return parts


def greater(parts: int) -> int:
    """Bound Theorem 3.8: an Eval and a Cut for each piece but the last, and an Eval for that."""
    return 2 * parts - 1


def equal(parts: int) -> int:
    """Bound Corollary 3.9, which runs both of the other tests."""
    return at_least(parts) + greater(parts)


def approximate(parts: int, epsilon: mpq) -> int:
    """Bound Corollary 3.6, which runs Theorem 3.5 once for each halving."""
    return at_least(parts) * halvings(epsilon)


def approximate_allocation(agents: int, epsilon: mpq) -> int:
    """Bound Corollary 3.7 and Theorem 4.11: a share for each agent, and then the knife."""
    return agents * approximate(agents, epsilon) + knife(agents, "cake")


def ordinal(agents: int, ratio: mpq) -> int:
    """Bound Theorems B.1 and B.2: at each step, each agent values a piece and runs Theorem 3.8."""
    return int(ratio) * agents * (1 + greater(2 * agents - 1))


def proportional(parts: int, ratio: mpq) -> int:
    """Bound Theorem 4.6: three queries for each arc of length s/2, and four for each piece."""
    return ceiling(2 * ratio) * (4 * parts + 3)


def low_value(ratio: mpq) -> int:
    """Bound Remark 4.4: three queries for each arc of length s/2, and two for a separator."""
    return ceiling(2 * ratio) * 5


def positive(parts: int) -> int:
    """Bound Theorem 4.8: 2k arcs, and then Theorem 3.8 with queries that may wrap round."""
    return 2 * parts + 2 * greater(parts)


def approximate_pie(epsilon: mpq) -> int:
    """Bound Theorem 4.10: a Cut for each mark but the first."""
    return ceiling(2 / epsilon) - 1


def separations_long(span: Span, separation: mpq, algorithm: str) -> mpq:
    """Divide the cake's length by the separation, or say that `algorithm` cannot run with 0."""
    if separation == 0:
        raise InputError(
            f"separation: {algorithm} moves in steps the size of the separation and asks O(1/s) "
            "queries, so it cannot run with a separation of 0"
        )
    start, end = span
    return (end - start) / separation


def require_affordable(bound: int, cause: str) -> None:
    """Refuse to start an algorithm whose `bound` is past the limit, and name the `cause`."""
    if bound > limits.QUERIES:
        raise LimitError(
            f"{cause} implies up to {brief(mpq(bound))} queries, "
            f"past the limit of {limits.QUERIES:,}"
        )
