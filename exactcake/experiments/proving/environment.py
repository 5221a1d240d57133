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
from exactcake.experiments.proving.tracing import place_of

# The last is there because pytest writes calls of its own into every assert.
_DETERMINISTIC_LIBRARIES = """
    abc bisect builtins collections contextlib copy dataclasses decimal enum exactcake fractions
    functools future gmpy2 heapq itertools math numbers operator re reprlib statistics string
    types typing pytest
""".split()  # noqa: SIM905
# These give another answer each time, or show an unknown number for what it is.
_VARYING_BUILTINS = ("breakpoint", "hash", "id", "input", "open", "type")
_RANDOM_STATISTICS = ("NormalDist", "kde_random")
_MAY_VARY = "may answer differently in another run; leave it out for the proof"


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


class Environment:
    """All that a protocol can reach before the first run, such as the user's own `functions`."""

    def __init__(self, protocol: Callable[..., Any]) -> None:
        self._protocol = protocol
        self._before = fingerprint(protocol)
        self.functions = [item for item in reached_from(protocol) if _is_users(item)]
        self._mentions = [mention for f in self.functions for mention in _mentions(f)]
        # A function stands for the names in its own code, which give the more telling line.
        self._mentions.sort(key=lambda mention: _is_users(mention.value))
        self._each_before = [fingerprint(mention.value) for mention in self._mentions]

    @property
    def place(self) -> str:
        """The line at which the protocol starts."""
        return place_of(self.functions[0].__code__, None) if self.functions else "the protocol"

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
            if name in _VARYING_BUILTINS and value is getattr(builtins, name):
                return f"{place} uses {name}, which {_MAY_VARY}"
        for place, name, value, _ in self._mentions:
            if not _is_users(value) and (fault := _fault(value)):
                return f"{place} uses {name}, which {fault}"
        if fault := _fault(self._protocol):
            return f"{self.place} uses something that {fault}"
        for place, step in self._steps():
            if isinstance(step.argval, str) and step.argval in _RANDOM_STATISTICS:
                return f"{place} uses {step.argval}, which {_MAY_VARY}"
        return None

    def _steps(self) -> Iterator[tuple[str, dis.Instruction]]:
        for function in self.functions:
            for step, line in _instructions(function.__code__):
                yield place_of(function.__code__, line), step


def _is_users(item: object) -> TypeGuard[FunctionType]:
    """Whether this is a function that the user wrote. A dataclass writes its own methods."""
    if type(item) is not FunctionType:
        return False
    is_generated = item.__code__.co_qualname.startswith("__create_fn__")
    return not is_generated and not item.__code__.co_filename.startswith(LIBRARIES)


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
            module = sys.modules.get(step.argval, ModuleType(step.argval))
            yield _Mention(place, step.argval, module)
        elif step.opname in OUTER_LOADS and step.argval in values:
            yield _Mention(place, step.argval, values[step.argval], function)


def _fault(value: object) -> str | None:
    """Finish a sentence on why the value may not behave the same in every run, if it may not."""
    for item in reached_from(value):
        library = _library_of(item)
        if library is not None and library not in _DETERMINISTIC_LIBRARIES:
            return f"depends on {library}, and that {_MAY_VARY}"
    if fingerprint(value) is None:
        return f"holds state that cannot be read, so it {_MAY_VARY}"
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
