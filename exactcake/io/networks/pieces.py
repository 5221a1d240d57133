"""Read the pieces of a network that someone wants assessed."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from exactcake.checker.network.pieces import not_of_network
from exactcake.io.decoding import decode
from exactcake.io.json_fields import parse_json, record
from exactcake.io.networks.result_json import as_stretch, network_result_from_json
from exactcake.model.errors import InputError, collecting_notes, located, note, quoted
from exactcake.model.names import keyed_by_name
from exactcake.model.network import NETWORK, Network, NetworkPiece, tidied
from exactcake.results.network import NetworkAllocation, NetworkAssessment

NOT_PIECES = (
    "the pieces of a network are an allocation, an assessment, or an object that gives each "
    'agent her "nodes" and "stretches"'
)


def network_plan(content: bytes) -> object:
    """Return the result or the pieces in a file, or None unless they are meant for a network."""
    data = None
    with suppress(InputError), collecting_notes():
        data = parse_json(decode(content))
    if not isinstance(data, dict):
        return None
    if data.get("shape") == NETWORK:
        is_bare = "kind" not in data and "allocation" in data
        return data["allocation"] if is_bare else network_result_from_json(data)
    plan = data.get("allocation", data)
    rows = plan.values() if isinstance(plan, dict) else plan if isinstance(plan, list) else ()
    has_pieces = any(isinstance(x, dict) and x.keys() & {"nodes", "stretches"} for x in rows)
    return plan if has_pieces else None


def as_network_pieces(network: Network, given: Any) -> list[NetworkPiece]:
    """Return a tidy piece for each agent. One who is not named has nothing."""
    if isinstance(given, NetworkAllocation | NetworkAssessment):
        given = [{"agent": row.agent, **row.piece._asdict()} for row in given]
    if isinstance(given, list | tuple):
        if all(isinstance(row, dict) and isinstance(row.get("agent"), str) for row in given):
            rows = {row["agent"]: {k: row.get(k) for k in NetworkPiece._fields} for row in given}
        else:
            rows = dict(zip(network.names, given))
        if len(rows) != len(given):
            raise InputError("give each agent one entry at most")
        given = rows
    if not isinstance(given, Mapping):
        raise InputError(NOT_PIECES)
    by_name = keyed_by_name(network.names, given)
    pieces = []
    for name in network.names:
        if name not in by_name:
            note(f"{quoted(name)} is given no piece")
        with located(quoted(name)):
            pieces.append(_piece(network, by_name.get(name, {})))
    return pieces


def _piece(network: Network, given: object) -> NetworkPiece:
    given = given._asdict() if isinstance(given, NetworkPiece) else given
    if not isinstance(given, dict):
        raise InputError('a piece has "nodes" and "stretches"')
    fields = record(given, [], NetworkPiece._fields)
    nodes, stretches = (fields.get(key, ()) for key in NetworkPiece._fields)
    if not (isinstance(nodes, list | tuple) and isinstance(stretches, list | tuple)):
        raise InputError("nodes and stretches must be lists")
    piece = NetworkPiece(tuple(map(str, nodes)), tuple(map(as_stretch, stretches)))
    if fault := not_of_network(network, piece):
        raise InputError(fault)
    if network.separation > 0:  # A piece is closed, and no other could have the nodes at its ends.
        edges = [(network.edges[j], start, end) for j, start, end in piece.stretches]
        sources = [edge.source for edge, start, _ in edges if start == 0]
        targets = [edge.target for edge, _, end in edges if end == edge.length]
        piece = piece._replace(nodes=(*piece.nodes, *sources, *targets))
    return tidied(*piece)
