"""The exceptions that exactcake raises on purpose."""

from collections.abc import Iterator
from contextlib import contextmanager


class ExactCakeError(Exception):
    """Base class of every exactcake error."""


class InputError(ExactCakeError, ValueError):
    """The input is malformed, or the question has no answer on it."""


class LimitError(InputError):
    """The input is past one of the documented limits."""


class TimeLimitError(ExactCakeError):
    """A search ran out of time before it had an exact answer."""


class OracleError(ExactCakeError):
    """An oracle gave an impossible or inexact answer."""


class QueryBudgetError(ExactCakeError):
    """An algorithm asked more queries than it was allowed."""


class CertificateError(ExactCakeError):
    """A computed answer failed its own proof. This is a bug in exactcake."""


class InputWarning(UserWarning):
    """The input was read on an assumption that the user should know of."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` in front of the message of any input error raised in the block."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{place}: {error}") from None


def quoted(value: object) -> str:
    """Show a piece of user input in a message, on one line and briefly."""
    if value is None or isinstance(value, bool):
        return str(value)
    if isinstance(value, list | tuple | dict):
        return "an object" if isinstance(value, dict) else "a list"
    if isinstance(value, int) and value.bit_length() > 200:
        return "a very long number"
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")
