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
    """The ceiling of log2(1 / epsilon), or 0."""
    return (ceiling(1 / epsilon) - 1).bit_length()


def knife(agents: int, shape: Shape) -> int:
    marks = agents * (agents + 1) // 2
    return marks if shape == "pie" else marks - 1  # the last agent on a cake is not asked


def at_least(parts: int) -> int:
    return parts


def greater(parts: int) -> int:
    return 2 * parts - 1


def equal(parts: int) -> int:
    return at_least(parts) + greater(parts)


def approximate(parts: int, epsilon: mpq) -> int:
    return at_least(parts) * halvings(epsilon)


def approximate_allocation(agents: int, epsilon: mpq) -> int:
    return agents * approximate(agents, epsilon) + knife(agents, "cake")


def ordinal(agents: int, ratio: mpq) -> int:
    return int(ratio) * agents * (1 + greater(2 * agents - 1))


def proportional(parts: int, ratio: mpq) -> int:
    return ceiling(2 * ratio) * (4 * parts + 3)


def low_value(ratio: mpq) -> int:
    return ceiling(2 * ratio) * 5


def positive(parts: int) -> int:
    return 2 * parts + 2 * greater(parts)


def approximate_pie(epsilon: mpq) -> int:
    return ceiling(2 / epsilon) - 1


def ratio(span: Span, separation: mpq, algorithm: str) -> mpq:
    if separation == 0:
        raise InputError(
            f"separation: {algorithm} moves in steps the size of the separation and asks O(1/s) "
            "queries, so it cannot run with a separation of 0"
        )
    start, end = span
    return (end - start) / separation


def require_affordable(bound: int, cause: str) -> None:
    if bound > limits.QUERIES:
        raise LimitError(
            f"{cause} implies up to {brief(mpq(bound))} queries, "
            f"past the limit of {limits.QUERIES:,}"
        )
