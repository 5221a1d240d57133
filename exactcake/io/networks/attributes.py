"""Tell agents from labels among the properties of a map's lines, or of a graph's edges."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactcake.io.networks.draft import AGENT, LABEL, agents_among, question_series, uses_of
from exactcake.model.errors import InputError, located, note, quoted
from exactcake.model.rational import ZERO, rational
from exactcake.results.accounts import LEFT_OUT, Use


class Numeral(str):
    """A number of a JSON file, which keeps its digits but is not taken for text."""


class Attributes(NamedTuple):
    """The agents' `names`, and each edge's length if it has one, its values and its label."""

    names: list[str]
    lengths: list[mpq | None]
    values: list[list[mpq]]
    labels: list[str]
    uses: tuple[Use, ...]


def read_attributes(
    edges: Sequence[tuple[str, Mapping[str, Any]]], ignore: Sequence[str]
) -> Attributes:
    """Each edge comes as its place and its properties. A missing value is 0."""
    found: dict[str, list[Any]] = {}
    for _, properties in edges:
        for name, value in properties.items():
            found.setdefault(name, []).append(value)
    uses = uses_of({name: _kind(name, given) for name, given in found.items()}, ignore)
    lengths_named = [name for name, use in uses.items() if use.role == "length"]
    if len(lengths_named) > 1:
        raise InputError(f"both {' and '.join(lengths_named[:2])} give lengths; ignore one")
    names = agents_among(uses)
    lengths, values = [], []
    for place, properties in edges:
        with located(place):
            length = properties.get(lengths_named[0]) if lengths_named else None
            lengths.append(None if _is_missing(length) else rational(length, "length"))
            values.append(values_of(properties, names))
    for name, column in zip(names, zip(*values)):
        question_series(name, column, ignore)
    for name, given in found.items():
        texts = [x for x in given if type(x) is str]
        are_numbers = texts and all(re.fullmatch(r"[\d.,/]+", x) for x in texts)
        if are_numbers and name not in (*ignore, *names, *lengths_named):
            note(f"{quoted(name)} is no agent, since its numbers are written as text")
    label = next((name for name, use in uses.items() if use.role == LABEL), None)
    labels = [x if isinstance(x := p.get(label), str) else "" for _, p in edges] if label else []
    return Attributes(names, lengths, values, labels, tuple(uses.values()))


def values_of(properties: Mapping[str, Any], names: Sequence[str]) -> list[mpq]:
    """Read each agent's value."""
    return [ZERO if _is_missing(x := properties.get(name)) else rational(x, name) for name in names]


def _is_missing(value: object) -> bool:
    """Frames write NaN where they have nothing."""
    return value is None or (isinstance(value, float) and value != value)


def _kind(name: str, given: Sequence[object]) -> str:
    """One number makes a property an agent's, so that a stray text in it is an error."""
    if re.fullmatch(r"length(_m| \(m\))?", name.lower()):
        return "length"
    present = [x for x in given if not (_is_missing(x) or isinstance(x, bool))]
    if name.lower() != "name" and any(isinstance(x, Numeral | Real | Decimal) for x in present):
        return AGENT
    return LABEL if any(isinstance(x, str) for x in present) else LEFT_OUT
