"""What a file says of a network, and which of its columns or properties are agents."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from types import MappingProxyType
from typing import Any, NamedTuple
from unicodedata import normalize

from gmpy2 import mpq

from exactcake.io.draft import Reading
from exactcake.model.axis import Length, as_separation
from exactcake.model.errors import InputError, located, note, option, quoted
from exactcake.model.network import NETWORK, Course, Network
from exactcake.model.support import Question, require_network_support
from exactcake.results.accounts import LEFT_OUT, Layout, Use

AGENT = "agent"
LABEL = "label"
_READING_OPTIONS = ("shape", "decimal", "ignore", "encoding", "sheet", "constraints")
_NO_AGENT = re.compile(
    r"u|v|key|.*[a-z]I[Dd]|(?i:(.*[_ :@])?(id|index|length|leng?)|(f|g|osm|object)id|lanes"
    r"|from|to|source|target|length_\w+"
    r"|maxspeed|speed_kph|travel_time|width|layer|level|bearing|grade(_abs)?|ref|z_order|weight)"
)
_SHORTEST_SERIES = 6


class NetworkDraft(NamedTuple):
    """The arguments of `Network` as a file gives them. A table or a map has a `layout`."""

    edges: Sequence[Sequence[Any]]
    names: Sequence[str] | None
    nodes: Mapping[str, Any] = MappingProxyType({})
    courses: Sequence[Course] = ()
    labels: Sequence[str] = ()
    separation: object = None
    layout: Layout | None = None


def network_of(draft: NetworkDraft, separation: Length | None, place: str) -> Network:
    """Make the network. An error in the draft is at `place`, but one in `separation` is not."""
    gap = None if separation is None else as_separation(separation)
    with located(place):
        if gap is None and draft.separation is None:
            raise InputError(f"the separation is missing; give it with {option('separation', ...)}")
        gap = as_separation(draft.separation) if gap is None else gap
        return Network(
            draft.edges, gap, draft.names, draft.nodes, courses=draft.courses, labels=draft.labels
        )


def require_network_reading(reading: Reading) -> None:
    """Refuse another shape, any constraint, and the options for reading positions."""
    if reading.shape not in (None, NETWORK):
        raise InputError(f"is a network, so it cannot be read as a {reading.shape}")
    given = [
        each.name
        for each in fields(Reading)
        if each.name not in _READING_OPTIONS and getattr(reading, each.name) != each.default
    ]
    require_network_support(*(Question("load", name) for name in [*reading.constraints, *given]))


def uses_of(kinds: Mapping[str, str], ignore: Sequence[str]) -> dict[str, Use]:
    """Settle each heading's role, given the one that its cells suggest."""
    for name in ignore:
        if name not in kinds:
            raise InputError(f"there is no {quoted(name)} to ignore; there are {', '.join(kinds)}")
    labels = [name for name, role in kinds.items() if role == LABEL and name not in ignore]
    label = min(labels, key=lambda name: name.lower() != "name", default=None)
    uses = {}
    for number, (name, role) in enumerate(kinds.items(), 1):
        reason = ""
        if name in ignore:
            role, reason = LEFT_OUT, "it is ignored"
        elif role == AGENT and _NO_AGENT.fullmatch(name):
            role, reason = LEFT_OUT, "it identifies or describes an edge"
            note(f"{quoted(name)} is left out, since {reason}; if it is an agent, rename it")
        elif role == LEFT_OUT or (role == LABEL and name != label):
            role, reason = LEFT_OUT, "it has no numbers"
        uses[name] = Use(number, name, role, reason)
    return uses


def agents_among(uses: Mapping[str, Use]) -> list[str]:
    """List the agents' names. There must be some."""
    names = [name for name, use in uses.items() if use.role == AGENT]
    if not names:
        raise InputError("there are no agents; each needs numbers on the edges, under her name")
    return names


def question_series(name: str, values: Sequence[mpq], ignored: Sequence[str]) -> None:
    """Give a note if an agent's values only number the edges."""
    is_series = len(set(values)) == len(values) == max(values) - min(values) + 1
    if is_series and len(values) >= _SHORTEST_SERIES:
        remedy = option("ignore", [*ignored, name])
        note(f"{quoted(name)} is read as an agent, but may number the edges; if so, use {remedy}")


def question_spellings(nodes: Iterable[str]) -> None:
    """Give a note if two nodes' names differ only in case or spacing."""
    spellings: dict[str, str] = {}
    for node in nodes:
        first = spellings.setdefault("".join(normalize("NFKC", node).casefold().split()), node)
        if first != node:
            note(f"{quoted(first)} and {quoted(node)} are read as two nodes")
            return


def checked_edge(source: str, target: str, length: mpq, values: Sequence[mpq]) -> tuple[Any, ...]:
    """Refuse a faulty edge while its place in the file is still known."""
    if length <= 0:
        raise InputError("the length is not positive")
    if any(value < 0 for value in values):
        raise InputError("a value is negative")
    return source, target, length, values
