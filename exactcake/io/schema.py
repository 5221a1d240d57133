"""List the keys of a JSON object once, and write it and read it by that list.

>>> from exactcake.model.geometry import Piece
>>> piece = object_of(Piece, [Key("start", NUMBER, default=0), Key("end", NUMBER)])
>>> piece.write(piece.read({"start": "0", "end": "0.5"}, "piece"))
{'end': '1/2'}
"""

from collections.abc import Callable, Collection, Sequence
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactcake.io.json_fields import Json, each, flag, record, text, whole
from exactcake.model.errors import InputError
from exactcake.model.geometry import Piece
from exactcake.model.rational import count, rational, rationals

_REQUIRED = object()


class Codec(NamedTuple):
    """How one type of value is read and written. `read` also gets a name for its errors."""

    read: Callable[[Any, str], Any]
    write: Callable[[Any], Any] = lambda value: value


class Key(NamedTuple):
    """A key of a JSON object, and the attribute or the argument that it stands for in Python.

    A key with a `default` may be absent or null. It is left out where it has that value, unless
    `keep` says otherwise of the object. The value to write comes from `get`, or else from the
    `attribute`, which by default has the key's name.
    """

    name: str
    codec: Codec
    default: Any = _REQUIRED
    attribute: str = ""
    get: Callable[[Any], Any] | None = None
    keep: Callable[[Any], object] = lambda source: False


def always(source: object) -> bool:
    """As a key's `keep`, this has it written even where it has its default value."""
    return True


def write_keys(keys: Sequence[Key], source: object) -> Json:
    """Write these keys of a Python object."""
    data = {}
    for key in keys:
        value = key.get(source) if key.get else getattr(source, key.attribute or key.name)
        if value != key.default or key.keep(source):
            data[key.name] = None if value is None else key.codec.write(value)
    return data


def require_keys(keys: Sequence[Key], data: object, unread: Collection[str] = ()) -> Json:
    """Return the JSON object, less its nulls, if it has all required keys and no unknown one."""
    required = [key.name for key in keys if key.default is _REQUIRED]
    optional = [key.name for key in keys if key.default is not _REQUIRED]
    return record(data, required, [*optional, *unread])


def read_keys(keys: Sequence[Key], data: Json) -> dict[str, Any]:
    """Read these keys of an object that has passed `require_keys`, as keyword arguments."""
    values = {}
    for key in keys:
        value = key.codec.read(data[key.name], key.name) if key.name in data else key.default
        values[key.attribute or key.name] = value
    return values


def object_of(build: Callable[..., Any], keys: Sequence[Key]) -> Codec:
    """An object with these keys, whose values are the arguments of `build`."""
    return Codec(
        lambda data, _: build(**read_keys(keys, require_keys(keys, data))),
        lambda source: write_keys(keys, source),
    )


def list_of(codec: Codec, entry_name: str = "entry") -> Codec:
    """A list, which is read as a tuple. An error names the entry."""
    return Codec(
        lambda data, name: each({name: data}, name, lambda entry: codec.read(entry, entry_name)),
        lambda entries: list(map(codec.write, entries)),
    )


def one_of(choices: Collection[str]) -> Codec:
    """A text that is among the choices, if there are any."""
    return Codec(lambda data, name: text(data, name, choices))


def _pair(data: object, name: str) -> tuple[mpq, mpq]:
    numbers = rationals(data, "pair")
    if len(numbers) != 2:
        raise InputError(f"expected two numbers, not {len(numbers)}")
    return numbers[0], numbers[1]


TEXT = Codec(text)
FLAG = Codec(flag)
COUNT = Codec(count)
WHOLE = Codec(lambda data, _: whole(data))
NUMBER = Codec(rational, str)
NUMBERS = Codec(rationals, lambda numbers: list(map(str, numbers)))
PAIR = Codec(_pair, NUMBERS.write)
PIECES = list_of(Codec(lambda data, name: Piece(*_pair(data, name)), NUMBERS.write))
