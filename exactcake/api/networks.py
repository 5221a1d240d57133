"""Shares, allocations and assessments of a `Network`, which the public functions hand on to."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TypeVar

from exactcake.api.certifying import Certifier
from exactcake.checker.network.balls import best_component
from exactcake.checker.network.checks import check_network_result, verdicts_on
from exactcake.checker.network.distances import Room
from exactcake.display.notation import brief
from exactcake.io.files import PathLike, label
from exactcake.model import limits
from exactcake.model.errors import InputError, LimitError, NoRoomError, note, quoted
from exactcake.model.network import Ball, Network, NetworkPiece
from exactcake.model.progress import Progress, watch
from exactcake.model.rational import ONE, ZERO, Number, count
from exactcake.model.support import Question, require_network_support
from exactcake.results.network import (
    NETWORK_PROPERTIES,
    NETWORK_RULES,
    NetworkAllocation,
    NetworkAssessment,
    NetworkPortion,
    NetworkResult,
    NetworkShare,
    NetworkShares,
    NetworkStanding,
)
from exactcake.solvers.network.knife import filled, knife, raised_least
from exactcake.solvers.network.rooting import feedback_nodes, rooted
from exactcake.solvers.network.shares import forest_share

R = TypeVar("R", bound=NetworkResult)


@contextmanager
def on_network(
    command: str,
    options: Mapping[str, object],
    time_limit: Number | None,
    progress: Progress | None,
    proof: PathLike | None,
) -> Iterator[None]:
    """Refuse the command's `options` that are not None, and run the block under the time limit."""
    given = [name for name, value in options.items() if value is not None]
    require_network_support(*(Question(command, name) for name in given))
    with watch(time_limit, progress):
        yield
    if proof is not None:
        note(f"a result on a network carries its own proof, so {label(proof)} is not used")


def network_shares(network: Network, parts: object, agent: str | int | None) -> NetworkShares:
    """Return everyone's 1-out-of-`parts` share, or one agent's. By default, `parts` is n."""
    k = len(network.names) if parts is None else count(parts, "parts")
    agents = range(len(network.names)) if agent is None else [network.index(agent)]
    shares = _shares(network, k, agents)
    if not (network.cycles or shares[0].partition):
        raise NoRoomError(_no_room(network, k))
    return _certified(network, NetworkShares(shares, k, network.separation))


def _cleared(network: Network) -> list[str]:
    if network.cycles and len(network.edges) > limits.NETWORK_EDGES_WITH_CYCLES:
        raise LimitError(
            f"{len(network.edges):,} edges are past the limit of "
            f"{limits.NETWORK_EDGES_WITH_CYCLES:,} for a network with cycles"
        )
    return feedback_nodes(network) if network.cycles else []


def _shares(network: Network, parts: int, agents: Sequence[int]) -> tuple[NetworkShare, ...]:
    """With f nodes cleared, the forest's share for k - f parts is an upper bound, and so is 1/k."""
    cleared = _cleared(network)
    forest = Room(network, cleared=cleared)
    links = rooted(network, cleared=cleared)
    shares = []
    for agent in agents:
        at_least, partition, balls = forest_share(forest, links, agent, parts)
        at_most = at_least
        if cleared:
            floors = [(agent, ZERO)] * parts
            partition = tuple(raised_least(network, floors, partition, ONE / (2 * len(agents))))
            at_least = min((network.value(agent, piece) for piece in partition), default=ZERO)
            at_most = min(ONE / parts, best_component(network, agent, ()))
            balls = ()
        if 0 < len(cleared) < parts:
            fewer = forest_share(forest, links, agent, parts - len(cleared))
            if fewer.value < at_most:
                at_most = fewer.value
                balls = (*fewer.balls, *map(Ball, cleared))
        shares.append(NetworkShare(network.names[agent], at_least, at_most, partition, balls))
    return tuple(shares)


def allocate_network(network: Network, rule: str) -> NetworkAllocation:
    """The knife gives the guarantees. For leximin, a search and the filling of gaps follow."""
    if rule not in NETWORK_RULES:
        raise InputError(
            f"a network has the rules {' and '.join(NETWORK_RULES)}, not {quoted(rule)}"
        )
    n = len(network.names)
    if n * n * len(network.edges) > limits.NETWORK_KNIFE_STEPS:
        raise LimitError(
            f"{n:,} agents on {len(network.edges):,} edges are past the limit of "
            f"{limits.NETWORK_KNIFE_STEPS:,} for the edges times the square of the agents"
        )
    cleared = _cleared(network)
    forest = Room(network, cleared=cleared)
    links = rooted(network, cleared=cleared)
    shares = [forest_share(forest, links, agent, n) for agent in range(n)]
    floors = [(agent, share.value) for agent, share in enumerate(shares)]
    pieces: Sequence[NetworkPiece] = knife(network, links, floors, cleared) or ()
    if rule == "leximin" or (cleared and not pieces):
        pieces = raised_least(network, floors, pieces, ONE)
    if not pieces:
        raise NoRoomError(_no_room(network, n))
    if rule == "leximin":
        pieces = filled(network, pieces)
    portions = [
        NetworkPortion(network.names[i], piece, network.value(i, piece), *share)
        for i, (piece, share) in enumerate(zip(pieces, shares))
    ]
    allocation = NetworkAllocation(tuple(portions), rule, network.separation, tuple(cleared))
    return _certified(network, allocation)


def _no_room(network: Network, parts: int) -> str:
    apart = f"{brief(network.separation)} apart in this network"
    if network.cycles:
        return f"no way was found to fit {parts} pieces {apart}; try a smaller separation"
    return f"{parts} pieces cannot fit {apart}"


def assess_network(
    network: Network, pieces: Sequence[NetworkPiece], required: tuple[str, ...]
) -> NetworkAssessment:
    """Judge each agent's piece, which must be of the network and tidy, but may be empty."""
    for name in required:
        if name not in NETWORK_PROPERTIES:
            raise InputError(
                f"{name} is not judged on a network; try {', '.join(NETWORK_PROPERTIES)}"
            )
    n = len(network.names)
    shares = _shares(network, n, range(n))
    verdicts = verdicts_on(network, pieces, shares)
    standings = [NetworkStanding(x, network.value(i, x), shares[i]) for i, x in enumerate(pieces)]
    found = NetworkAssessment(
        {name: holds for name, (holds, _) in verdicts.items()},
        {name: witness for name, (_, witness) in verdicts.items() if witness is not None},
        tuple(standings),
        required,
        network.separation,
    )
    return _certified(network, found)


def _certified(network: Network, result: R) -> R:
    Certifier().confirm(check_network_result, network, result)
    return result
