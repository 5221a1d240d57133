"""See whether a run takes the members of a set in order, which is the order of their hashes.

Python tells a tracer nothing of values, nor of what code in C does with them. So the user's
functions are compiled again, with each value passed through a `SetWatch`. That puts a watched set
in the place of each set, and a watched set tells when it is read in order, whoever reads it.
"""

import ast
import dis
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from functools import lru_cache, partial
from itertools import pairwise
from numbers import Rational
from operator import attrgetter
from types import CodeType, FunctionType, ModuleType
from typing import Any

from gmpy2 import mpq, mpz

from exactcake.api.protocol_calls import ProtocolOracle
from exactcake.experiments.fingerprints import nested_code, outer_values, reached_from
from exactcake.experiments.proving.sources import compiled, source_of
from exactcake.experiments.proving.tracing import current_place, place_of

_IN_ORDER = (
    "takes the members of a set in an order that depends on hashing; keep them in a list, "
    "or take sorted(...) of a set of texts, numbers or oracles first, with no key"
)
_UNWATCHED = "uses a set whose order cannot be watched; use a list"
_NO_SOURCE = "may use a set, and its source cannot be read; use a list, or put the code in a file"
_AT_LOAD = "may take a set in order as the file loads; use a list, or sorted(...)"
_COMPARISONS = ("__eq__", "__lt__", "__gt__")
_BLIND_TO_ORDER = ("frozenset", "len", "max", "min", "set", "sorted")
_PLACEHOLDER = "<the watch>"  # A syntax tree can hold only plain constants.
_MAY_BE_SETS = (ast.Name, ast.Attribute, ast.Subscript, ast.Call, ast.BinOp, ast.Set, ast.SetComp)
_watch: ContextVar["SetWatch"] = ContextVar("watch")


class SetWatch:
    """Watches the sets of the user's `functions`, and keeps the first `doubt` about their order."""

    def __init__(self, protocol: object, functions: Sequence[FunctionType]) -> None:
        self.doubt: str | None = None
        self._codes: dict[FunctionType, CodeType] = {}
        for function in functions:
            if code := _watched_code(function.__code__):
                self._codes[function] = code
            elif _may_use_set(function):
                self.doubt = f"{place_of(function.__code__, None)} {_NO_SOURCE}"
            if _has_outer_data(function) and (line := _ordered_at_load(function)):
                self.doubt = f"{place_of(function.__code__, line)} {_AT_LOAD}"
        # Code in C could take a set out of an object that was made before the run, unseen.
        reached = reached_from(protocol) if _holds_set(protocol) else []
        kinds = set, frozenset, FunctionType, ModuleType, type
        self._holders = {id(x): x for x in reached if not isinstance(x, kinds) and _holds_set(x)}
        self._twins: dict[int, tuple[object, object]] = {}  # Keeping a set keeps its id unique.

    @contextmanager
    def watching(self) -> Iterator[None]:
        """Have the functions run their watched code, for one run."""
        originals = {function: function.__code__ for function in self._codes}
        token = _watch.set(self)
        try:
            for function, code in self._codes.items():
                function.__code__ = code
            yield
        finally:
            for function, code in originals.items():
                function.__code__ = code
            self._twins.clear()
            _watch.reset(token)

    def stand_in(self, value: Any) -> Any:
        """Return what the watched code gets in place of this value."""
        if type(value) in (set, frozenset):
            if id(value) not in self._twins:
                self._twins[id(value)] = value, _STAND_INS[id(type(value))](value)
            return self._twins[id(value)][1]
        is_of_own_class = isinstance(value, set | frozenset) and not isinstance(value, _Watched)
        if is_of_own_class or id(value) in self._holders:
            self.note(_UNWATCHED)
        return _STAND_INS.get(id(value), value)

    def note(self, deed: str) -> None:
        """Note what the running line does. `deed` ends the sentence."""
        if self.doubt is None:
            self.doubt = f"{current_place()} {deed}"


class _Watched:
    """A set that tells the watch when its order is used. One member has only one order."""

    def __iter__(self: Any) -> Any:
        if len(self) > 1 and (watch := _watch.get(None)):
            watch.note(_IN_ORDER)
        return super().__iter__()  # type: ignore[misc]

    def __repr__(self) -> str:
        return repr(list(self))  # A set's own text may be written without a call of __iter__.


class _WatchedSet(_Watched, set[Any]):
    def pop(self) -> Any:
        iter(self)  # This takes the first member, and so uses the order.
        return super().pop()


class _WatchedFrozenset(_Watched, frozenset[Any]):
    pass


def _by_rank(function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    """Call sorted, min or max. If no two members of a set can tie, their order plays no part."""
    if len(arguments) == 1 and isinstance(arguments[0], _Watched) and not options.get("key"):
        members = tuple(super(_Watched, arguments[0]).__iter__())  # type: ignore[misc]
        if _is_ranked(members):
            return function(members, **options)
    return function(*arguments, **options)


def _is_ranked(item: object) -> bool:
    """Whether the item is of a kind in which, of any two that differ, one is the less."""
    for kind in (tuple, str, int, Fraction):
        if isinstance(item, kind):  # A subclass may compare in its own way, and so have ties.
            is_usual = all(getattr(type(item), x) is getattr(kind, x) for x in _COMPARISONS)
            return is_usual and (not isinstance(item, tuple) or all(map(_is_ranked, item)))
    return isinstance(item, mpq | mpz | ProtocolOracle)


_STAND_INS: dict[int, Any] = {
    id(set): _WatchedSet,
    id(frozenset): _WatchedFrozenset,
    **{id(function): partial(_by_rank, function) for function in (sorted, min, max)},
}


class _Watching(ast.NodeTransformer):
    """Passes the value of each expression that may be a set through the watch."""

    def visit(self, node: ast.AST) -> Any:
        if isinstance(node, ast.pattern):  # A pattern may not hold a call.
            return node
        node = self.generic_visit(node)
        is_read = isinstance(getattr(node, "ctx", ast.Load()), ast.Load)
        if not (is_read and isinstance(node, _MAY_BE_SETS)):
            return node
        watch = ast.Call(ast.Attribute(ast.Constant(_PLACEHOLDER), "get", ast.Load()), [], [])
        call = ast.Call(ast.Attribute(watch, "stand_in", ast.Load()), [node], [])
        return ast.copy_location(call, node)


def _watched_code(code: CodeType) -> CodeType | None:
    """Compile the code again so that it is watched, if its source can be read."""
    source = source_of(code)
    return None if source is None else _watched_codes(source, code.co_filename).get(code)


@lru_cache(maxsize=32)
def _watched_codes(source: str, file: str) -> dict[CodeType, CodeType]:
    """Map each code in a file to its watched form."""

    def with_watch(item: Any) -> Any:
        if isinstance(item, CodeType):
            return item.replace(co_consts=tuple(map(with_watch, item.co_consts)))
        return _watch if isinstance(item, str) and item == _PLACEHOLDER else item

    tree = ast.fix_missing_locations(_Watching().visit(ast.parse(source)))
    plain = list(nested_code(compiled(source, file)))
    watched = list(nested_code(with_watch(compiled(tree, file))))
    start = attrgetter("co_qualname", "co_firstlineno")
    return dict(zip(plain, watched)) if [*map(start, plain)] == [*map(start, watched)] else {}


def _has_outer_data(function: FunctionType) -> bool:
    """Whether the function takes texts or collections from outside, such as a set's members."""
    defaults = *(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values()
    harmless = Rational, float, set, frozenset, ModuleType, type(None)
    codes = list(nested_code(function.__code__))
    names = {name for code in codes for name in (*code.co_names, *code.co_freevars)}
    outer = *(item for name, item in outer_values(function).items() if name in names), *defaults
    return not all(callable(item) or isinstance(item, harmless) for item in outer)


def _ordered_at_load(function: FunctionType) -> int | None:
    """Find a line outside all functions that reads a set. It ran before it could be watched."""

    def is_set(node: ast.AST) -> bool:
        name = getattr(node.func if isinstance(node, ast.Call) else node, "id", None)
        if isinstance(node, ast.Name):
            return isinstance(function.__globals__.get(node.id), set | frozenset)
        if isinstance(node, ast.BinOp):
            return is_set(node.left) or is_set(node.right)
        return isinstance(node, ast.Set | ast.SetComp) or name in ("set", "frozenset")

    waiting: list[Any] = [ast.parse(source_of(function.__code__) or "")]
    while waiting:
        node = waiting.pop()
        read = [node.iter] if hasattr(node, "iter") else []
        if isinstance(node, ast.Call):
            is_blind = getattr(node.func, "id", None) in _BLIND_TO_ORDER and not node.keywords
            read = [] if is_blind else [*node.args, getattr(node.func, "value", node.func)]
        elif isinstance(node, ast.Starred) or (
            isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Tuple | ast.List)
        ):
            read = [node.value]
        if found := next(filter(is_set, read), None):
            return int(found.lineno)
        is_function = isinstance(node, ast.FunctionDef | ast.Lambda)
        waiting += [node.args] if is_function else ast.iter_child_nodes(node)
    return None


def _holds_set(item: object) -> bool:
    return any(isinstance(x, set | frozenset) and len(x) > 1 for x in reached_from(item))


def _may_use_set(function: FunctionType) -> bool:
    """Tell from the code alone. A dict's keys and items subtract as sets, but a loop is safe."""
    if _holds_set(function) or any(x is set or x is frozenset for x in reached_from(function)):
        return True
    steps = [step for code in nested_code(function.__code__) for step in dis.get_instructions(code)]
    return any(
        step.opname == "BUILD_SET"
        or (step.argval in ("keys", "items") and following.opname != "GET_ITER")
        for step, following in pairwise(step for step in steps if "CALL" not in step.opname)
    )
