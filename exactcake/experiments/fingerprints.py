"""Tell one user's function from another, so that a journal never answers for the wrong one.

A fingerprint covers the function's code and every value and function that it names. Installed
libraries count by name only. Files and environment variables that it reads are not covered.
"""

import dis
import hashlib
import inspect
import io
import os
import pickle
import site
import sys
import sysconfig
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType

import exactcake
from exactcake.experiments.functions import UserFunction

_FOLDERS = (sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages())
_LIBRARIES = tuple(f"{folder}{os.sep}" for folder in (*_FOLDERS, Path(exactcake.__file__).parent))
_WRITING = ("append", "add", "extend")


def fingerprint(item: object) -> str | None:
    """None if the item holds something that cannot be told apart from others of its kind."""
    digest = hashlib.sha256(f"{exactcake.__version__} {sys.version_info[:2]}".encode())
    try:
        for part in _parts(item, {}):
            digest.update(repr(part).encode() + b"\n")
    except (pickle.PicklingError, TypeError, ValueError, AttributeError, OSError, RecursionError):
        return None
    return digest.hexdigest()[:16]


def _parts(item: object, seen: dict[int, tuple[int, object]]) -> Iterator[object]:
    if item is None or type(item) in (bool, int, float, str, bytes):
        yield item
    elif id(item) in seen:
        number, _ = seen[id(item)]
        yield "again", number
    else:
        seen[id(item)] = len(seen), item  # keeping the item keeps its id from being reused
        contents = _contents(item)
        yield type(item).__name__, len(contents)
        for content in contents:
            yield from _parts(content, seen)


def _contents(item: object) -> list[object]:
    match item:
        case UserFunction():
            return [item.source, item.function]
        case list() | tuple():
            return [*item, *_beyond_items(item)]
        case set() | frozenset():
            return [*sorted(item, key=repr), *_beyond_items(item)]
        case dict():
            return [*item, *item.values(), *_beyond_items(item)]
        case CodeType():
            return [
                item.co_code,
                item.co_consts,
                item.co_names,
                item.co_exceptiontable,
                item.co_varnames,
                item.co_freevars,
                item.co_argcount,
                item.co_kwonlyargcount,
                item.co_flags,
            ]
        case FunctionType():
            return _function(item)
        case MethodType():
            return [item.__func__, item.__self__]
        case partial():
            return [item.func, item.args, item.keywords]
        case ModuleType() | type():
            return _namespace(item)
        case property():
            return [item.fget]
    if inspect.isbuiltin(item):
        return [item.__qualname__, item.__self__]
    if not _is_installed(type(item)):
        slots = [getattr(item, name, None) for name in getattr(item, "__slots__", ())]
        return [type(item), getattr(item, "__dict__", None), slots]
    if hasattr(item, "__wrapped__"):
        return [type(item), item.__wrapped__]
    return _pickled(item)


def _beyond_items(container: object) -> list[object]:
    if type(container) in (list, tuple, set, frozenset, dict):
        return []
    return [
        type(container),
        *(getattr(container, name, None) for name in ("__dict__", "default_factory")),
    ]


def _pickled(item: object) -> list[object]:
    """Pickle keeps only the names of functions and classes, so the user's own are listed too."""
    file, inside = io.BytesIO(), list[object]()

    class Pickler(pickle.Pickler):
        def persistent_id(self, part: object) -> int | None:
            if isinstance(part, FunctionType) or (
                isinstance(part, type) and not _is_installed(part)
            ):
                inside.append(part)
                return len(inside)
            return None

    Pickler(file).dump(item)
    return [file.getvalue(), *inside]


def _function(function: FunctionType) -> list[object]:
    code = function.__code__
    cells = dict(zip(code.co_freevars, (c.cell_contents for c in function.__closure__ or ())))
    if code.co_filename.startswith(_LIBRARIES):
        return [function.__module__, function.__qualname__, cells]
    known = function.__globals__ | cells
    # A list that is only ever added to is a log, and cannot change an answer.
    read = {
        name: known[name]
        for name, is_added_to in sorted(set(_names(code)))
        if name in known and not (is_added_to and type(known[name]) in (list, set))
    }
    return [code, function.__defaults__, function.__kwdefaults__, vars(function), read]


def _names(code: CodeType) -> Iterator[tuple[str, bool]]:
    """Each use of an outer name, and whether it only adds to it."""
    for step, following in pairwise(dis.get_instructions(code)):
        is_log = following.opname in ("LOAD_ATTR", "LOAD_METHOD") and following.argval in _WRITING
        if step.opname in ("LOAD_GLOBAL", "LOAD_DEREF", "LOAD_NAME"):
            yield step.argval, is_log
        if step.opname == "IMPORT_NAME" and not _is_installed(sys.modules.get(step.argval)):
            raise ValueError("an import inside the function may bring in anything")
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _namespace(item: ModuleType | type) -> list[object]:
    if _is_installed(item):
        return [item.__name__]
    own = {
        name: value
        for name, value in vars(item).items()
        if not name.startswith("__") or isinstance(value, FunctionType)
    }
    return [getattr(item, "__bases__", ()), own]


def _is_installed(item: ModuleType | type | None) -> bool:
    module = sys.modules.get(item.__module__) if isinstance(item, type) else item
    if module is None:
        return False
    file = getattr(module, "__file__", None)
    return file.startswith(_LIBRARIES) if file else module.__name__ in sys.builtin_module_names
