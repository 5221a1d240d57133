"""Tell one user's function from another, so that a journal never answers for the wrong one.

A fingerprint is a hash of the function's code and of everything that can be reached from it. It is
safe by default: an object counts only if all of its state can be read, and one object that cannot
leaves the function with no fingerprint, so that its results are computed again. State is read from
the object itself, and never through pickling, ``repr`` or other methods that a class can override.

Installed libraries count by name only. Files and environment variables are not covered.
"""

import dis
import hashlib
import importlib
import os
import site
import sys
import sysconfig
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from types import (
    BuiltinFunctionType,
    ClassMethodDescriptorType,
    CodeType,
    FunctionType,
    GetSetDescriptorType,
    MemberDescriptorType,
    MethodDescriptorType,
    ModuleType,
    WrapperDescriptorType,
)
from typing import Any

from exactcake import __version__
from exactcake.api.functions import UserFunction
from exactcake.experiments.object_state import HiddenStateError, state_of

# This opens every fingerprint, so that one made by other rules cannot match. Raise it with them.
_SCHEME = 2

_FOLDERS = (sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages())
LIBRARIES = tuple(f"{folder}{os.sep}" for folder in (*_FOLDERS, Path(__file__).parents[1]))

_ATOMS = (type(None), bool, int, float, str, bytes)
_DESCRIPTORS = (
    ClassMethodDescriptorType,
    GetSetDescriptorType,
    MemberDescriptorType,
    MethodDescriptorType,
    WrapperDescriptorType,
)
_HEAP_TYPE = 1 << 9  # This flag of a class says that it was made at run time.
# Python keeps these in a module or a class for its own use.
_BOOKKEEPING = {"__builtins__", "__cached__", "__loader__", "__slotnames__", "__spec__"}

OUTER_LOADS = {
    "LOAD_CLASSDEREF",
    "LOAD_DEREF",
    "LOAD_FROM_DICT_OR_DEREF",
    "LOAD_FROM_DICT_OR_GLOBALS",
    "LOAD_GLOBAL",
    "LOAD_NAME",
}
_ADDING_METHODS = ("append", "add", "extend")
# With these functions and attributes, code reaches values that it does not name.
_ESCAPING_FUNCTIONS = (eval, exec, globals, __import__, importlib.import_module)
_ESCAPING_ATTRIBUTES = {
    "__globals__",
    "__subclasses__",
    "_getframe",
    "argv",
    "currentframe",
    "f_globals",
    "import_module",
    "modules",
}


def fingerprint(item: object) -> str | None:
    """Return a text that changes whenever the item does, or None if that cannot be promised.

    >>> fingerprint(lambda: 1) == fingerprint(lambda: 2)
    False
    >>> print(fingerprint(iter([1, 2])))
    None
    """
    digest = hashlib.sha256(f"{__version__} {sys.version_info[:2]}".encode())
    try:
        for token in _Description().of(item):
            digest.update(repr(token).encode() + b"\n")
    except Exception:  # Whatever went wrong, computing again is safe.
        return None
    return f"{_SCHEME}-{digest.hexdigest()[:32]}"


def reached_from(item: object) -> list[object]:
    """List the objects that a fingerprint of the item covers, as far as they can be read."""
    description = _Description()
    with suppress(Exception):
        deque(description.of(item), maxlen=0)
    return description.kept


def outer_values(function: Any) -> dict[str, object]:
    """Return the value of each name that a function may use but does not bind."""
    return {**function.__builtins__, **function.__globals__, **_cells(function)}


def _cells(function: FunctionType) -> dict[str, object]:
    """Return the enclosed values by name. One that has not been assigned yet is left out."""
    cells = {}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or ()):
        with suppress(ValueError):
            cells[name] = cell.cell_contents
    return cells


class _Description:
    """A walk over all that an item can reach, which writes it out as numbers and texts."""

    def __init__(self) -> None:
        self._numbers: dict[int, int] = {}  # The objects met so far are numbered, by their ids.
        self.kept: list[object] = []  # Keeping an object keeps its id from being used again.
        self._logs: list[object] = []

    def of(self, item: object) -> Iterator[object]:
        yield from self._tokens(item)
        # A log is a list that a function only appends to. What it holds can affect an answer only
        # if it is also read, perhaps under another name, and then the walk has numbered it.
        for log in self._logs:
            yield self._numbers.get(id(log))

    def _tokens(self, item: object) -> Iterator[object]:
        if type(item) in _ATOMS:
            yield item
            return
        if id(item) in self._numbers:
            yield "again", self._numbers[id(item)]
            return
        self._numbers[id(item)] = len(self.kept)
        self.kept.append(item)
        contents = self._contents(item)
        yield type(item).__name__, len(contents)
        for content in contents:
            yield from self._tokens(content)

    def _contents(self, item: Any) -> list[object]:
        """List the objects that make the item what it is."""
        kind = type(item)
        if any(item is function for function in _ESCAPING_FUNCTIONS):
            raise HiddenStateError("the code may reach values that it does not name")
        if kind is UserFunction:
            return [item.source, item.function]
        if kind is ModuleType:
            return [item.__name__] if is_library(item) else [_namespace(item)]
        if _belongs_to_library(item):
            return [item.__module__, item.__qualname__]
        if issubclass(kind, type):
            return [kind, item.__qualname__, item.__bases__, _namespace(item)]
        if kind is FunctionType:
            return self._function_contents(item)
        if kind is CodeType:
            return _code_contents(item)
        if kind is BuiltinFunctionType:
            return [item.__qualname__, item.__self__]
        if kind in _DESCRIPTORS:
            return [item.__name__, item.__objclass__]
        return [kind, *state_of(item)]

    def _function_contents(self, function: FunctionType) -> list[object]:
        code = function.__code__
        outer = _cells(function)
        if not code.co_filename.startswith(LIBRARIES):
            outer = self._values_read(function, outer)
        return [
            function.__module__,
            function.__name__,
            function.__doc__,
            function.__annotations__,
            function.__defaults__,
            function.__kwdefaults__,
            vars(function),
            code,
            outer,
        ]

    def _values_read(self, function: FunctionType, cells: dict[str, object]) -> dict[str, object]:
        """Find the outer values that a user's function reads. A list that only grows is a log."""
        known = outer_values(function)
        read = {}
        for name, only_adds in _name_uses(function.__code__):
            if name not in known:
                continue
            if only_adds and type(known[name]) in (list, set):
                self._logs.append(known[name])
            else:
                read[name] = known[name]
        # An inner function may declare a name global that is also one of the cells.
        for name in sorted(cells.keys() & function.__globals__.keys()):
            read[f"global {name}"] = function.__globals__[name]
        return read


def _code_contents(code: CodeType) -> list[object]:
    """List all of a code object but its place in a file."""
    return [
        code.co_code,
        code.co_consts,
        code.co_names,
        code.co_exceptiontable,
        code.co_varnames,
        code.co_freevars,
        code.co_cellvars,
        code.co_argcount,
        code.co_posonlyargcount,
        code.co_kwonlyargcount,
        code.co_flags,
    ]


def nested_code(code: CodeType) -> Iterator[CodeType]:
    """Yield the code, and that of every function, class and comprehension inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested_code(constant)


@lru_cache(maxsize=256)
def _name_uses(code: CodeType) -> list[tuple[str, bool]]:
    """List the uses of outer names in the code and within it, if it has no other way out.

    A use is a global or enclosed name, and whether the code does no more than add to its value.
    """
    uses = set()
    for part in nested_code(code):
        _require_plain_names(part)
        for step, following in pairwise(dis.get_instructions(part)):
            if step.opname in OUTER_LOADS:
                takes_attribute = following.opname in ("LOAD_ATTR", "LOAD_METHOD")
                uses.add((step.argval, takes_attribute and following.argval in _ADDING_METHODS))
    return sorted(uses)


def _require_plain_names(code: CodeType) -> None:
    """Refuse code that may get at a user's values other than through its outer names."""
    if _ESCAPING_ATTRIBUTES.intersection(code.co_names):
        raise HiddenStateError("the code may reach values that it does not name")
    steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    # An import's number of leading dots is loaded two instructions before it.
    for dots, step in zip(steps, steps[2:]):
        if step.opname != "IMPORT_NAME":
            continue
        is_standard = step.argval not in sys.modules and step.argval in sys.stdlib_module_names
        if dots.argval != 0 or not (is_standard or is_library(sys.modules.get(step.argval))):
            raise HiddenStateError("an import inside the function may bring in anything")


def _namespace(item: ModuleType | type) -> dict[str, object]:
    return {name: value for name, value in vars(item).items() if name not in _BOOKKEEPING}


def is_library(module: ModuleType | None) -> bool:
    """Whether the module is part of Python, of an installed package, or of exactcake."""
    if module is None or sys.modules.get(module.__name__) is not module:
        return False
    file: str | None = getattr(module, "__file__", None)
    if file is None:
        return module.__name__ in sys.builtin_module_names
    return file.startswith(LIBRARIES)


def _belongs_to_library(item: Any) -> bool:
    """Whether the item is a class or function that a library defines, so that its name is enough.

    Its ``__module__`` alone does not show that: `dataclasses.make_dataclass` and `functools.wraps`
    both put a library's name on a user's code. So the name has to lead back to the item.
    """
    if issubclass(type(item), type) and not item.__flags__ & _HEAP_TYPE:
        return True
    if not callable(item) or not hasattr(item, "__qualname__"):
        return False
    found: Any = sys.modules.get(getattr(item, "__module__", ""))
    if not is_library(found):
        return False
    for name in item.__qualname__.split("."):
        found = getattr(found, name, None)
    return found is item
