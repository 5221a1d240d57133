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
from typing import Any

from exactcake.io.files import read_bytes
from exactcake.model.errors import ExactCakeError, InputError, UsageError, located, quoted


def names_a_function(text: object) -> bool:
    """Say whether the text is meant as ``FILE.py:FUNCTION``, even if it lacks the function."""
    return isinstance(text, str) and (".py:" in text or text.endswith(".py"))


def find_protocol(name: str) -> Callable[..., object]:
    """Return the protocol that is named as ``FILE.py:FUNCTION``, or by a name of its own."""
    from exactcake.queries.named import named_protocol

    if names_a_function(name):
        return UserFunction(name)
    return named_protocol(name, otherwise="FILE.py:FUNCTION")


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
            names = ", ".join(_defined_in(module)) or "none"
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
            raise UsageError(f"{self._place_of(error)}: {type(error).__name__}: {error}") from None

    def _place_of(self, error: BaseException) -> str:
        """Name the last line of the user's file that ran before the error."""
        for call in reversed(traceback.extract_tb(error.__traceback__)):
            if call.filename == self.path:
                return f"{self.path}, line {call.lineno}"
        return self.path


def _defined_in(module: ModuleType) -> Iterator[str]:
    for name, item in vars(module).items():
        if getattr(item, "__module__", None) == module.__name__:
            yield name


@cache
def _run_file(path: str, folder: str, source: bytes) -> ModuleType:
    module = ModuleType(f"{Path(path).stem}_{hashlib.sha256(source).hexdigest()[:8]}")
    module.__file__ = path
    sys.modules[module.__name__] = module  # A dataclass looks its module up.
    if folder not in sys.path:
        sys.path.append(folder)  # The file may import those beside it.
    exec(compile(source, path, "exec"), vars(module))
    return module
