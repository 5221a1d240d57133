"""The source of a user's code, which tells what an instruction is part of."""

import ast
import builtins
import dis
import linecache
import sys
import warnings
from collections.abc import Callable, Iterator
from functools import lru_cache
from importlib.util import decode_source
from io import TextIOWrapper
from itertools import islice
from types import CodeType
from typing import Any

from exactcake.api.functions import UserFunction
from exactcake.experiments.fingerprints import nested_code
from exactcake.experiments.proving.tracing import current_frame

_WORDING_FUNCTIONS = ("float", "repr", "round", "str")
# These are the texts of protocols' files as they were loaded. A worker may not have the files.
_loaded_sources: dict[str, str] = {}


def bare_function(given: Callable[..., Any]) -> Callable[..., Any]:
    """Return the function itself. If it comes from a user's file, remember the file's text."""
    if not isinstance(given, UserFunction):
        return given
    _loaded_sources[given.path] = decode_source(given.source)
    return given.function


def compiled(source: str | ast.Module, file: str) -> CodeType:
    """Compile a file again. Its warnings were given the first time."""
    with warnings.catch_warnings(action="ignore"):
        return compile(source, file, "exec", dont_inherit=True)


def source_of(code: CodeType) -> str | None:
    """Return the text of the code's file, if that text compiles to this very code."""
    file = code.co_filename
    sources = _loaded_sources.get(file, ""), "".join(linecache.getlines(file))
    return next((source for source in sources if code in _codes_in(source, file)), None)


@lru_cache(maxsize=32)
def _codes_in(source: str, file: str) -> list[CodeType]:
    try:
        return list(nested_code(compiled(source, file)))
    except SyntaxError:
        return []


def is_printing() -> bool:
    """Whether the result of the running instruction goes to ``print``, and nowhere else."""
    frame = current_frame()
    if frame is None or (source := source_of(frame.f_code)) is None:
        return False
    if not isinstance(sys.stdout, TextIOWrapper):  # The protocol may read what it prints.
        return False
    code = frame.f_code
    bound = {*code.co_varnames, *code.co_cellvars, *code.co_freevars, *frame.f_globals}
    position = next(islice(code.co_positions(), frame.f_lasti // 2, None))
    return position in _printed_in(source, frozenset(bound & vars(builtins).keys()))


@lru_cache(maxsize=32)
def _printed_in(source: str, redefined: frozenset[str]) -> set[dis.Positions]:
    """Find the calls of ``print`` that name no file, and what is worded only for them."""

    def calls(node: Any, names: tuple[str, ...]) -> bool:
        is_call = isinstance(node, ast.Call) and isinstance(node.func, ast.Name)
        return is_call and node.func.id in names and node.func.id not in redefined

    def wording(node: Any) -> Iterator[dis.Positions]:
        yield dis.Positions(node.lineno, node.end_lineno, node.col_offset, node.end_col_offset)
        for part in ast.iter_child_nodes(node):
            is_f_string = isinstance(part, ast.JoinedStr | ast.FormattedValue)
            if is_f_string or calls(part, _WORDING_FUNCTIONS):
                yield from wording(part)

    prints: list[Any] = [node for node in ast.walk(ast.parse(source)) if calls(node, ("print",))]
    shown = [node for node in prints if all(k.arg not in ("file", None) for k in node.keywords)]
    return {position for node in shown for position in wording(node)}
