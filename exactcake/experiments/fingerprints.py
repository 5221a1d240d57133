"""Tell one user's function from another, so that a journal never answers for the wrong one.

A fingerprint covers the function's code and every value and function that it names. Installed
libraries count by name only. Files that the function reads as it runs are not covered.
"""

import dis
import hashlib
import inspect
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

_LIBRARIES = (
    sysconfig.get_path("stdlib"),
    *site.getsitepackages(),
    site.getusersitepackages(),
    str(Path(exactcake.__file__).parent),
)
_WRITING = ("append", "add", "extend")


def fingerprint(item: object) -> str | None:
    """None if the item holds something that cannot be told apart from others of its kind."""
    digest = hashlib.sha256(f"{exactcake.__version__} {sys.version_info[:2]}".encode())
    try:
        for part in _parts(item, {}):
            digest.update(repr(part).encode())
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
            return list(item)
        case set() | frozenset():
            return sorted(item, key=repr)
        case dict():
            return [*item, *item.values()]
        case CodeType():
            return [item.co_code, item.co_consts, item.co_names, item.co_exceptiontable]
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
    if hasattr(item, "__wrapped__"):
        return [type(item), item.__wrapped__]
    if _is_installed(type(item)):
        return [pickle.dumps(item)]
    return [type(item), vars(item)]


def _function(function: FunctionType) -> list[object]:
    code = function.__code__
    cells = dict(zip(code.co_freevars, (c.cell_contents for c in function.__closure__ or ())))
    if code.co_filename.startswith(_LIBRARIES):
        return [function.__module__, function.__qualname__, cells]
    names, known = sorted(set(_read_names(code))), function.__globals__ | cells
    read = {name: known[name] for name in names if name in known}
    return [code, function.__defaults__, function.__kwdefaults__, read]


def _read_names(code: CodeType) -> Iterator[str]:
    """A list that is only ever appended to is a log, and cannot change an answer."""
    for step, following in pairwise(dis.get_instructions(code)):
        is_log = following.opname in ("LOAD_ATTR", "LOAD_METHOD") and following.argval in _WRITING
        if step.opname in ("LOAD_GLOBAL", "LOAD_DEREF", "LOAD_NAME") and not is_log:
            yield step.argval
        if step.opname == "IMPORT_NAME" and not _is_installed(sys.modules.get(step.argval)):
            raise ValueError("an import inside the function may bring in anything")
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _read_names(constant)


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
