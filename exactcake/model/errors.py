"""The exceptions and warnings that exactcake raises on purpose, and the wording of them."""

import contextlib
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from exactcake.display.notation import shortened


class ExactCakeError(Exception):
    """Base class of every exactcake error."""


class InputError(ExactCakeError, ValueError):
    """The input is malformed, or the question has no answer on it."""


class UsageError(InputError):
    """A user's own code is broken whatever the instance, so this refutes no conjecture."""


class OutcomeError(InputError):
    """A query or a piece that an algorithm came to on some instance makes no sense there."""


class NoRoomError(InputError):
    """The pieces that are asked for do not fit."""


class LimitError(InputError):
    """The input is past one of the documented limits."""


class TimeLimitError(ExactCakeError):
    """A search ran out of time before it had an exact answer."""


class OracleError(ExactCakeError):
    """An oracle gave an impossible or inexact answer."""


class InexactCutError(OracleError):
    """An oracle cannot give a cut as a rational. The approximate algorithms work round that."""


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


@contextmanager
def as_outcome(place: str) -> Iterator[None]:
    """Do as `located` does, but put a plain input error down to the algorithm that is running."""
    try:
        yield
    except InputError as error:
        kind = OutcomeError if type(error) is InputError else type(error)
        raise kind(f"{place}: {error}") from None


def quoted(value: object) -> str:
    """Show a piece of user input in a message, on one line and briefly."""
    if value is None or isinstance(value, bool):
        return str(value)
    if isinstance(value, dict):
        return "an object"
    if isinstance(value, list | tuple):
        return "a list"
    if isinstance(value, int) and value.bit_length() > 200:
        return "a very long number"
    return repr(shortened(str(value), 60))


_as_flags: ContextVar[bool] = ContextVar("as_flags", default=False)
_held: ContextVar[list[str] | None] = ContextVar("held", default=None)


def option(name: str, value: object = True) -> str:
    """Write an option for a message: as a keyword, or within `naming_flags` as a flag.

    A `value` of ``...`` leaves the choice of value to the user.

    >>> option("pad"), option("layout", "long"), option("sheet", ...)
    ('pad=True', "layout='long'", 'sheet=...')
    """
    if not _as_flags.get():
        return f"{name}=..." if value is ... else f"{name}={value!r}"
    flag = name.replace("_", "-")
    if isinstance(value, list):
        import shlex

        entries = (f'"{x}"' if "," in x and not x.startswith('"') else x for x in value)
        return f"--{flag} {shlex.quote(','.join(entries))}"
    if value is False:
        return f"--no-{flag}"
    return f"--{flag}" if value is True or value is ... else f"--{flag} {value}"


def how_to(on_command_line: str, in_python: str) -> str:
    """Choose the advice that the user can act on: the first within `naming_flags`."""
    return on_command_line if _as_flags.get() else in_python


@contextmanager
def naming_flags() -> Iterator[None]:
    """Within this block, messages speak of the command line's flags, not of keywords."""
    token = _as_flags.set(True)
    try:
        yield
    finally:
        _as_flags.reset(token)


def note(message: str) -> None:
    """Tell the user of an assumption, by an `InputWarning`. See also `holding_notes`."""
    held = _held.get()
    if held is None:
        warnings.warn(message, InputWarning, stacklevel=_level_of_user())
    elif message not in held:
        held.append(message)


def _level_of_user() -> int:
    """Count the calls from `note` up to the user's own code, at which a warning should point."""
    import inspect
    import traceback

    package = os.path.dirname(os.path.dirname(__file__)) + os.sep
    for level, (frame, _) in enumerate(traceback.walk_stack(inspect.currentframe())):
        if not frame.f_code.co_filename.startswith((package, contextlib.__file__)):
            return level
    return 1


@contextmanager
def holding_notes() -> Iterator[None]:
    """Give each note once, and only if the block succeeds: an error should stand alone."""
    with collecting_notes() as held:
        yield
    for message in held:
        note(message)


@contextmanager
def collecting_notes() -> Iterator[list[str]]:
    """Put the block's notes in a list, each once, and give none of them as a warning."""
    held: list[str] = []
    token = _held.set(held)
    try:
        yield held
    finally:
        _held.reset(token)


class _MissingExtraError(InputError, ModuleNotFoundError):
    """A program may catch this as it catches any missing module."""


def missing_extra(need: str, package: str) -> InputError:
    """Return the error for a missing optional package. `need` starts its sentence.

    It names the package and not the extra, so the advice works however exactcake was installed.
    """
    return _MissingExtraError(f"{need} {package}; install it with: pip install {package}")
