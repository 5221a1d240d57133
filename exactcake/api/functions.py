"""A function in a user's file, named as ``FILE.py:FUNCTION``."""

import hashlib
import inspect
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

from exactcake.io.files import read_bytes
from exactcake.model.errors import ExactCakeError, InputError, UsageError, located, quoted

T = TypeVar("T")


def loaded(item: T) -> "T | UserFunction":
    """Load a text that is meant as ``FILE.py:FUNCTION``, and leave anything else as it is."""
    if isinstance(item, str) and (".py:" in item or item.endswith(".py")):
        return UserFunction(item)
    return item


def find_protocol(name: str) -> Callable[..., object]:
    """Return the protocol that is named as ``FILE.py:FUNCTION``, or by a name of its own."""
    from exactcake.queries.named import named_protocol

    found = loaded(name)
    return named_protocol(found, otherwise="FILE.py:FUNCTION") if isinstance(found, str) else found


class UserFunction:
    """A function in a user's file, which can be called like any other.

    It carries the file's text, so a worker need not have the file.
    """

    def __init__(self, spec: str) -> None:
        self.path, _, self.__name__ = spec.rpartition(":")
        if not self.path.endswith(".py") or not self.__name__:
            raise InputError(
                f"{spec}: name a function in the file, as in {spec.rstrip(':')}:FUNCTION"
            )
        with located(self.path):
            self.source = read_bytes(self.path)
        self.folder = str(Path(self.path).resolve().parent)
        self.__doc__ = self.function.__doc__

    @property
    def function(self) -> Callable[..., Any]:
        """The function itself. Its file runs once in each process."""
        with self._reporting():
            module = _run_file(self.path, self.folder, self.source)
        found: Callable[..., Any] | None = getattr(module, self.__name__, None)
        if found is None or not callable(found):
            homes = {name: getattr(item, "__module__", None) for name, item in vars(module).items()}
            names = ", ".join(name for name in homes if homes[name] == module.__name__) or "none"
            raise UsageError(f"{self.path} has no function {quoted(self.__name__)}; it has {names}")
        return found

    @property
    def __signature__(self) -> inspect.Signature:
        return inspect.signature(self.function)

    def __call__(self, *arguments: object, **options: object) -> Any:
        function = self.function
        with self._reporting():
            returned = function(*arguments, **options)
        return self._reported(returned) if isinstance(returned, Iterator) else returned

    def _reported(self, items: Iterator[object]) -> Iterator[object]:
        """A generator's code runs only as its items are taken, so report on that too."""
        with self._reporting():
            taken = list(items)
        yield from taken

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        """Turn a crash into one line. What the file prints must not mix with our output."""
        try:
            with redirect_stdout(sys.stderr):
                yield
        except ExactCakeError:
            raise
        except SyntaxError as error:
            place = f"{error.filename or self.path}, line {error.lineno}"
            raise UsageError(f"{place}: {error.msg}") from None
        except (Exception, SystemExit) as error:
            place = self.path
            for call in traceback.extract_tb(error.__traceback__):
                if call.filename == self.path:  # The last line of the user's file is named.
                    place = f"{self.path}, line {call.lineno}"
            raise UsageError(f"{place}: {type(error).__name__}: {error}") from None


@cache
def _run_file(path: str, folder: str, source: bytes) -> ModuleType:
    module = ModuleType(f"{Path(path).stem}_{hashlib.sha256(source).hexdigest()[:8]}")
    module.__file__ = path
    sys.modules[module.__name__] = module  # A dataclass looks its module up.
    if folder not in sys.path:
        sys.path.append(folder)  # The file may import those beside it.
    exec(compile(source, path, "exec"), vars(module))
    return module
