"""Read the properties that a user requires."""

from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

from exactcake.api.functions import loaded
from exactcake.checker.checks.fairness import FAMILIES, OF_ITEMS, OwnProperty, definition_of
from exactcake.model.errors import UsageError, option, quoted
from exactcake.model.setting import ROWS, Setting
from exactcake.results.assessment import PROPERTIES

Required: TypeAlias = str | Callable[..., Any] | Iterable[str | Callable[..., Any]]
"""Names of properties, in a list or in text with commas; or functions."""

KNOWN = ", ".join([*PROPERTIES, *FAMILIES])


def as_properties(given: Required | None, setting: Setting | None = None) -> tuple[str, ...]:
    """Return the names. If there is a `setting`, each must make sense in it."""
    if isinstance(given, str):
        given = [name.strip() for name in given.split(",")]
    if callable(given):
        given = [given]
    if given and not isinstance(given, Iterable):
        raise UsageError(f"require: name the properties; got {quoted(given)}")
    names: list[str] = []
    for entry in given or ():
        name = entry
        function = entry if isinstance(entry, OwnProperty) else loaded(entry)
        if callable(function):
            if not isinstance(name, str):
                home = getattr(function, "__module__", None)
                name = f"{home}.py:{getattr(function, '__name__', 'function')}"
                name += "'" * sum(known.rstrip("'") == name for known in names)
            name = OwnProperty(name).judged_by(function)
        if not isinstance(name, str) or not (name in PROPERTIES or definition_of(name)):
            raise UsageError(f"there is no property {quoted(name)}; try {KNOWN}")
        if name in OF_ITEMS and setting is not None and setting.constraints.grid != ROWS:
            raise UsageError(f"{name} is about items, so it needs {option('grid', ROWS)}")
        names.append(name)
    return tuple(names)
