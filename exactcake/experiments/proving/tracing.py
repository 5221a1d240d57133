"""Run a user's code, note each instruction that it carries out, and stop it if it does not end.

The code runs in a thread of its own. An error could be caught, so code that goes on for too long is
stopped in another way: its thread is put to sleep for good.
"""

import inspect
import sys
import threading
import traceback
from collections.abc import Callable, Iterable
from contextvars import copy_context
from dataclasses import dataclass, field
from types import CodeType, FrameType
from typing import Any, Generic, NamedTuple, TypeVar

from exactcake.experiments.fingerprints import LIBRARIES
from exactcake.model.errors import TimeLimitError
from exactcake.model.progress import Status, tick, unheard

T = TypeVar("T")

POLL_SECONDS = 0.1
_library_files: set[str] = set()  # Most calls are told by this alone, which is quick.


class Instruction(NamedTuple):
    """An `event` of Python's tracing, at this offset and line of the code."""

    event: str
    code: CodeType
    offset: int
    line: int

    @property
    def place(self) -> str:
        """The file and the line."""
        return place_of(self.code, self.line)


@dataclass
class TracedRun(Generic[T]):
    """What a call `returned`, or the `error` that it raised, and the user's `instructions` in it.

    A call that `is_endless` was stopped. Any other `is_traced` unless the tracing was turned off.
    """

    returned: T | None = None
    error: BaseException | None = None
    instructions: list[Instruction] = field(default_factory=list)
    is_endless: bool = False
    is_traced: bool = False


def run_traced(call: Callable[[], T], status: Status, most: int) -> TracedRun[T]:
    """Make the call, and allow it at `most` so many instructions of the user's own code."""
    outcome: TracedRun[T] = TracedRun()
    ended = threading.Event()

    def on_call(frame: FrameType, event: str, argument: object) -> Any:
        if frame.f_code.co_filename in _library_files or not _runs_users_code(frame):
            return None
        frame.f_trace = on_instruction  # Python 3.13 needs this before it will trace instructions.
        frame.f_trace_lines = False
        frame.f_trace_opcodes = True
        return on_instruction(frame, event, argument)

    def on_instruction(frame: FrameType, event: str, argument: object) -> Any:
        outcome.instructions.append(Instruction(event, frame.f_code, frame.f_lasti, frame.f_lineno))
        if len(outcome.instructions) > most:
            outcome.is_endless = True
            sys.settrace(None)  # From Python 3.12 on, a thread that traces affects all the others.
            ended.set()
            threading.Event().wait()
        return on_instruction

    def run() -> None:
        if own_frame := inspect.currentframe():
            # Python 3.12 traces instructions only if some frame has asked for that beforehand.
            own_frame.f_trace_opcodes = True
            own_frame.f_trace_opcodes = False
        sys.settrace(on_call)
        try:
            with unheard():
                outcome.returned = call()
        except BaseException as error:
            outcome.error = error
        outcome.is_traced = sys.gettrace() is on_call
        sys.settrace(None)
        ended.set()

    threading.Thread(target=copy_context().run, args=(run,), daemon=True).start()
    try:
        while not ended.wait(POLL_SECONDS):
            tick(status, search=True)
    except TimeLimitError as error:
        for last in outcome.instructions[-1:]:
            error.add_note(f"while {last.place} was running")
        raise
    tick(status, search=True)  # If time ran out within the call, that is no error of the call's.
    return outcome


def _runs_users_code(frame: FrameType) -> bool:
    """Whether the frame's code is neither Python's, nor an installed library's, nor ours."""
    names = frame.f_globals
    if str(names.get("__name__")).startswith(("namedtuple_", "_frozen_importlib")):
        return False
    if str(names.get("__file__")).startswith(LIBRARIES):
        if frame.f_code.co_filename.startswith(LIBRARIES):
            _library_files.add(frame.f_code.co_filename)
        return False
    return frame.f_code.co_name != "gmpy2_reducer"  # This copies an mpq, and has no file.


def place_of(code: CodeType, line: int | None) -> str:
    """Name a line of code, to open a sentence."""
    file = code.co_filename
    for folder in sorted(LIBRARIES, key=len, reverse=True):
        file = file.removeprefix(folder)
    return f"{file}, line {line or code.co_firstlineno}"


def current_frame() -> FrameType | None:
    """Return the innermost frame of the user's code that is running."""
    frames = (frame for frame, _ in traceback.walk_stack(inspect.currentframe()))
    return next(filter(_runs_users_code, frames), None)


def current_place() -> str:
    """Name the line of the protocol that is running."""
    return _innermost(traceback.walk_stack(inspect.currentframe()))


def place_of_error(error: BaseException) -> str:
    """Name the line of the protocol that raised the error, or let it through."""
    return _innermost(reversed(list(traceback.walk_tb(error.__traceback__))))


def _innermost(stack: Iterable[tuple[FrameType, int]]) -> str:
    """Name the first line that is the user's, or failing that one of a shipped protocol."""
    calls = list(stack)
    users = [call for call in calls if _runs_users_code(call[0])]
    shipped = [
        call for call in calls if call[0].f_globals.get("__package__") == "exactcake.queries"
    ]
    for frame, line in users or shipped:
        return place_of(frame.f_code, line)
    return "the protocol"
