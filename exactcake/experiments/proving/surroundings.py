"""What a protocol takes from outside its own run, which could make two runs differ.

A slip that needs a rare random draw, or the thousandth call, would show in no run. So this goes by
what the code can reach: it may change none of it, and may use only libraries that are known to
answer the same each time.
"""

import builtins
import dis
import sys
from collections.abc import Callable, Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple, TypeGuard

from exactcake.experiments.fingerprints import (
    LIBRARIES,
    OUTER_LOADS,
    fingerprint,
    is_library,
    nested_code,
    outer_values,
    reached_from,
)
from exactcake.experiments.proving.watching import place_of

# The last is there because pytest writes calls of its own into every assert.
_STEADY_LIBRARIES = """
    abc bisect builtins collections contextlib copy dataclasses decimal enum exactcake fractions
    functools future gmpy2 heapq itertools math numbers operator re reprlib statistics string
    types typing pytest
""".split()  # noqa: SIM905
# These give another answer each time, or show an unknown number for what it is.
_UNSTEADY_BUILTINS = ("breakpoint", "hash", "id", "input", "open", "type")


class _Mention(NamedTuple):
    """The code at `place` uses the global, enclosed or imported `name`, which had this `value`.

    Unless it is imported, the name is one of the `function`.
    """

    place: str
    name: str
    value: object
    function: FunctionType | None = None

    def value_now(self) -> object:
        return outer_values(self.function).get(self.name) if self.function else self.value


class Surroundings:
    """All that a protocol can reach, as it is before the first run."""

    def __init__(self, protocol: Callable[..., Any]) -> None:
        self._protocol = protocol
        self._before = fingerprint(protocol)
        self._functions = [item for item in reached_from(protocol) if _is_users(item)]
        self._mentions = [mention for f in self._functions for mention in _mentions(f)]
        # A function stands for the names in its own code, which give the more telling line.
        self._mentions.sort(key=lambda mention: _is_users(mention.value))
        self._each_before = [fingerprint(mention.value) for mention in self._mentions]

    @property
    def place(self) -> str:
        """The line at which the protocol starts."""
        return place_of(self._functions[0].__code__, None) if self._functions else "the protocol"

    def change(self) -> str | None:
        """Say what has been changed since the start, if anything has."""
        if self._before is None or fingerprint(self._protocol) == self._before:
            return None
        deed = "outlives a run and has been changed, so the protocol may differ from run to run"
        for mention, before in zip(self._mentions, self._each_before):
            if fingerprint(mention.value_now()) != before:
                return f"{mention.place} uses {mention.name}, which {deed}"
        return f"{self.place} uses something that {deed}"

    def doubt(self) -> str | None:
        """Say why runs may differ, even if none was seen to."""
        for place, name, value, _ in self._mentions:
            if name in _UNSTEADY_BUILTINS and value is getattr(builtins, name):
                return f"{place} uses {name}, which may answer differently in another run"
        for place, name, value, _ in self._mentions:
            if not _is_users(value) and (fault := _fault(value)):
                return f"{place} uses {name}, which {fault}"
        if fault := _fault(self._protocol):
            return f"{self.place} uses something that {fault}"
        for function in self._functions:
            if line := _set_of_names(function.__code__):
                place = place_of(function.__code__, line)
                return f"{place} makes a set where names are used, and their order in it may vary"
        return None


def _is_users(item: object) -> TypeGuard[FunctionType]:
    return type(item) is FunctionType and not item.__code__.co_filename.startswith(LIBRARIES)


def _instructions(code: CodeType) -> Iterator[tuple[dis.Instruction, int | None]]:
    """Yield each instruction of the code and of the code within it, with its line."""
    for part in nested_code(code):
        for step in dis.get_instructions(part):
            yield step, step.positions.lineno if step.positions else None


def _mentions(function: Any) -> Iterator[_Mention]:
    values = outer_values(function)
    for step, line in _instructions(function.__code__):
        place = place_of(function.__code__, line)
        if step.opname == "IMPORT_NAME":
            yield _Mention(
                place, step.argval, sys.modules.get(step.argval, ModuleType(step.argval))
            )
        elif step.opname in OUTER_LOADS and step.argval in values:
            yield _Mention(place, step.argval, values[step.argval], function)


def _fault(value: object) -> str | None:
    """Finish a sentence on why the value may not behave the same in every run, if it may not."""
    for item in reached_from(value):
        library = _library_of(item)
        if library is not None and library not in _STEADY_LIBRARIES:
            return f"depends on {library}, and that may answer differently in another run"
    if fingerprint(value) is None:
        return "holds state that cannot be read, so it may answer differently in another run"
    return None


def _library_of(item: Any) -> str | None:
    """Name the library that is this module, or that defines this function or class."""
    if type(item) is ModuleType:
        module: ModuleType | None = item
    elif type(item) is FunctionType:
        module = sys.modules.get(item.__globals__.get("__name__", ""))
    elif callable(item):
        module = sys.modules.get(getattr(item, "__module__", None) or "")
    else:
        return None
    if module is None or not (is_library(module) or module.__name__ in sys.stdlib_module_names):
        return None
    # A library's parts that are written in C have its name after an underscore.
    return module.__name__.partition(".")[0].strip("_")


def _set_of_names(code: CodeType) -> int | None:
    """Find a line that makes a set, in code that reads a name. Texts hash anew in each process."""
    steps = list(_instructions(code))
    if not any(step.opname == "LOAD_ATTR" and step.argval == "name" for step, _ in steps):
        return None
    for step, line in steps:
        calls_set = step.opname == "LOAD_GLOBAL" and step.argval in ("set", "frozenset")
        if calls_set or step.opname == "BUILD_SET":
            return line
    return None
