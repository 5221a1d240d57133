"""Read all the state of an object, or say that it cannot be done.

An object keeps state in three places: its ``__dict__``, the slots of every class that it inherits
from, and the memory of a base class that is written in C. The first two can always be read. The
third can be read only for the bases that are listed here. Any other base that holds something
makes the object larger than its known parts explain, and that is how it is noticed.
"""

import gc
import re
import struct
import sys
from collections import OrderedDict, defaultdict, deque, namedtuple
from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal
from functools import cache, partial
from types import (
    GenericAlias,
    GetSetDescriptorType,
    MappingProxyType,
    MemberDescriptorType,
    MethodType,
    SimpleNamespace,
    UnionType,
)
from typing import Any, TypeAlias

from gmpy2 import mpq, mpz

_Reader: TypeAlias = Callable[[Any], Iterable[object]]

_POINTER_SIZE = struct.calcsize("P")
_CACHED_FUNCTION: Any = type(cache(int))
_TUPLE_FIELD: Any = type(vars(namedtuple("Sample", "field"))["field"])


class HiddenStateError(Exception):
    """Something that may change a function's answers cannot be read."""


def state_of(item: object) -> list[object]:
    """List everything that the item holds apart from its class, or raise `HiddenStateError`.

    >>> class Limit(float):
    ...     __slots__ = ("__unit",)
    >>> state_of(Limit(2))
    ['2.0', ('_Limit__unit',)]
    """
    kind = type(item)
    readers = _READERS
    if "numpy" in sys.modules:
        readers = readers | {sys.modules["numpy"].ndarray: _array_contents}
    base = next(parent for parent in kind.__mro__ if parent in readers)
    if kind.__itemsize__ != base.__itemsize__ or kind.__basicsize__ > _explained_size(kind, base):
        raise HiddenStateError(f"a {kind.__name__} holds more than can be read")
    return [*readers[base](item), *_attributes(item)]


def _explained_size(kind: type, base: type) -> int:
    """Count the bytes of an object that has only the base, slots, a dict and weak references."""
    pointers = 0
    for parent in kind.__mro__:
        if "__slots__" in vars(parent):
            pointers += sum(type(field) is MemberDescriptorType for field in vars(parent).values())
    # A negative offset means that the pointer lies outside the object, unless its length varies.
    has_dict_inside = kind.__dictoffset__ > 0 or (kind.__dictoffset__ and kind.__itemsize__)
    if has_dict_inside and not base.__dictoffset__:
        pointers += 1
    if kind.__weakrefoffset__ > 0 and not base.__weakrefoffset__:
        pointers += 1
    return base.__basicsize__ + pointers * _POINTER_SIZE


def _attributes(item: object) -> Iterator[tuple[object, ...]]:
    """Yield the name and value of the ``__dict__`` and of each slot. An empty slot has no value.

    Each is read through the descriptor of the class that declares it, so it makes no difference
    whether the name is inherited, mangled, or hidden by a subclass.
    """
    for parent in type(item).__mro__:
        for name, field in vars(parent).items():
            is_dict = name == "__dict__" and type(field) is GetSetDescriptorType
            if name == "__vectorcalloffset__":  # This is how Python calls it, and no state.
                continue
            if is_dict or type(field) is MemberDescriptorType:
                yield name, *_slot_contents(field, item)
            elif name == "__dict__":
                raise HiddenStateError(f"{parent.__name__} hides its __dict__")


def _slot_contents(field: Any, item: object) -> list[object]:
    try:
        return [field.__get__(item)]
    except AttributeError:
        return []


def _dict_contents(item: Any) -> list[object]:
    return [*dict.keys(item), *dict.values(item)]


def _set_contents(base: Any, item: object) -> list[object]:
    """Keep the order of a set, which code can see, unless it differs in every process anyway."""
    members = list(base.__iter__(item))
    if all(type(member) is str for member in members):
        members.sort()
    return members


def _array_contents(item: object) -> list[object]:
    ndarray = sys.modules["numpy"].ndarray
    array = ndarray.view(item, ndarray)
    if array.dtype.hasobject or array.dtype.metadata:
        raise HiddenStateError("the bytes of an array do not show the objects in it")
    return [repr(array.dtype), array.shape, array.strides, array.tobytes()]


def _cache_contents(item: Any) -> list[object]:
    if _CACHED_FUNCTION.cache_info(item).currsize:
        raise HiddenStateError("a cache may hold answers that its function no longer gives")
    return []


def _text_of(base: Any) -> _Reader:
    """Make the reader for a base whose own ``repr`` is exact."""
    return lambda item: [base.__repr__(item)]


def _recipe_of(base: Any) -> _Reader:
    """Make the reader for a base whose own recipe for a copy is complete."""
    if "__reduce_ex__" in vars(base):
        return lambda item: base.__reduce_ex__(item, 4)
    return lambda item: base.__reduce__(item)


# These bases show all that they hold as slots.
_ONLY_SLOTS = (
    object,
    classmethod,
    complex,
    partial,
    property,
    range,
    slice,
    staticmethod,
    re.Pattern,
    GenericAlias,
    MethodType,
    SimpleNamespace,
    UnionType,
)
# Each reader calls the base's own methods, since a subclass may override them to show less.
_READERS: dict[type, _Reader] = {
    **dict.fromkeys(_ONLY_SLOTS, lambda item: []),
    **{base: _text_of(base) for base in (int, float, str, bytes, bytearray, Decimal, mpq, mpz)},
    **{base: _recipe_of(base) for base in (date, datetime, time, timedelta, _TUPLE_FIELD)},
    timezone: timezone.__getinitargs__,  # type: ignore[attr-defined]
    list: list.__iter__,
    tuple: tuple.__iter__,
    set: partial(_set_contents, set),
    frozenset: partial(_set_contents, frozenset),
    dict: _dict_contents,
    defaultdict: _dict_contents,
    OrderedDict: lambda item: [*OrderedDict.keys(item), *_dict_contents(item)],
    deque: lambda item: [vars(deque)["maxlen"].__get__(item), *deque.__iter__(item)],
    MappingProxyType: gc.get_referents,
    _CACHED_FUNCTION: _cache_contents,
}
