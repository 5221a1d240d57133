"""Check shares, allocations and assessments on a network. Each result carries its own proof."""

from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.checker.checks.fairness import Worths, definition_of, witness_against
from exactcake.checker.checks.pieces import check_agents
from exactcake.checker.network.balls import best_component
from exactcake.checker.network.distances import Room
from exactcake.checker.network.pieces import (
    idle_beside,
    not_a_division,
    not_of_network,
    not_separated,
    parts_of,
)
from exactcake.checker.report import Audit, Rejected
from exactcake.model.errors import quoted
from exactcake.model.memory import no_collection
from exactcake.model.network import Ball, Network, NetworkPiece, components, tidied
from exactcake.results.network import (
    NETWORK_RULES,
    NetworkAllocation,
    NetworkAssessment,
    NetworkPortion,
    NetworkResult,
    NetworkShare,
    NetworkShares,
)


@no_collection()
def check_network_result(audit: Audit, network: Network, result: NetworkResult) -> None:
    """All that the result says is true of the network."""
    if result.separation != network.separation:
        raise Rejected("the result is for another separation")
    listed = [entry.agent for entry in result]
    is_of_one = (
        isinstance(result, NetworkShares) and len(listed) == 1 and listed[0] in network.names
    )
    check_agents(audit, listed if is_of_one else network.names, listed)
    if isinstance(result, NetworkShares):
        audit.each(lambda share: _check_share(network, result.parts, share), result)
        audit.checked.append("each lower bound is reached, and each upper bound cannot be beaten")
    elif isinstance(result, NetworkAllocation):
        _check_allocation(audit, network, result)
    else:
        _check_assessment(audit, network, result)


def _check_share(network: Network, parts: int, share: NetworkShare) -> None:
    agent = network.index(share.agent)
    _require_reached(network, agent, parts, share.at_least, share.partition)
    if share.at_most * parts < 1:  # The worst of k pieces is never worth more than 1/k.
        _require_bounded(network, agent, parts, share.at_most, share.balls)


def _require_reached(
    network: Network, agent: int, parts: int, value: mpq, partition: Sequence[NetworkPiece]
) -> None:
    """A value of 0 needs no partition."""
    who = quoted(network.names[agent])
    if value == 0 and not partition:
        return
    if parts < 1 or len(partition) != parts:
        raise Rejected(f"{who}: the partition does not have {parts} pieces")
    if fault := not_a_division(network, partition):
        raise Rejected(f"{who}: in the partition, {fault}")
    if min(network.value(agent, piece) for piece in partition) != value:
        raise Rejected(f"{who}: the partition's worst piece does not have the stated value")


def _require_bounded(
    network: Network, agent: int, parts: int, value: mpq, balls: Sequence[Ball]
) -> None:
    who = quoted(network.names[agent])
    if len(balls) >= parts:
        raise Rejected(f"{who}: there are too many balls for {parts} pieces")
    if best_component(network, agent, balls) > value:
        raise Rejected(f"{who}: the balls leave a component that is worth more than the bound")


def _check_allocation(audit: Audit, network: Network, allocation: NetworkAllocation) -> None:
    """Each guarantee is the 1-out-of-n share of what the cleared nodes' balls leave.

    Her own balls and those leave nothing better, so it is at least her 1-out-of-(n + f) share.
    """
    cleared = allocation.cleared
    if allocation.rule not in NETWORK_RULES:
        raise Rejected(f"there is no rule {quoted(allocation.rule)} for a network")
    if len(network.nodes.keys() & set(cleared)) != len(cleared):
        raise Rejected("a cleared node is not in the network, or is listed twice")
    nodes = network.nodes.keys() - set(cleared)
    edges = [edge for edge in network.edges if edge.source in nodes and edge.target in nodes]
    if len(edges) + len(components(nodes, edges)) != len(nodes):
        raise Rejected("the cleared nodes do not break all cycles")
    if cleared and not network.cycles:
        raise Rejected("a forest needs no node cleared")
    pieces = [portion.piece for portion in allocation]
    if fault := not_a_division(network, pieces):
        raise Rejected(fault)
    audit.checked.append("the pieces are connected and separated")
    n = len(pieces)
    forest = Room(network, cleared=cleared)

    def check(portion: NetworkPortion) -> None:
        agent = network.index(portion.agent)
        who = quoted(portion.agent)
        if portion.value != network.value(agent, portion.piece):
            raise Rejected(f"{who}: the stated value is wrong")
        if portion.value < portion.guarantee:
            raise Rejected(f"{who} has less than her guarantee")
        _require_reached(network, agent, n, portion.guarantee, portion.witness)
        if not all(map(forest.holds, portion.witness)):
            raise Rejected(f"{who}: the partition comes too near a cleared node")
        balls = [*portion.balls, *map(Ball, cleared)]
        _require_bounded(network, agent, n + len(cleared), portion.guarantee, balls)

    audit.each(check, allocation)
    audit.checked.append("each value and each guarantee is right, and nobody has less")
    if allocation.rule == "leximin":
        if (k := idle_beside(network, pieces)) is not None:
            raise Rejected(
                f"the piece of {quoted(allocation.portions[k].agent)} could take in more"
            )
        audit.checked.append("nothing is idle that a piece could take in")


def verdicts_on(
    network: Network, pieces: Sequence[NetworkPiece], shares: Sequence[NetworkShare]
) -> dict[str, tuple[bool | None, str | None]]:
    """Judge each property, with a witness unless it holds. The pieces are in the agents' order."""
    names = network.names

    def against(name: str, bounds: Sequence[mpq]) -> str | None:
        definition = definition_of(name)
        assert definition is not None
        worths = Worths(
            names,
            len(names),
            value=lambda i, j: network.value(i, pieces[j]),
            share=lambda i, _: bounds[i],
            items=lambda i, j: (),
        )
        return witness_against(definition, worths)

    counts = [(parts_of(network, piece), name) for piece, name in zip(pieces, names)]
    most, owner = max(counts)
    lows = [share.at_least for share in shares]
    witnesses = {
        "separated": not_separated(network, pieces, names),
        "connected": f"{owner} has {most} pieces" if most > 1 else None,
        **{name: against(name, lows) for name in ("mms-fair", "proportional", "envy-free")},
    }
    verdicts: dict[str, tuple[bool | None, str | None]]
    verdicts = {name: (witness is None, witness) for name, witness in witnesses.items()}
    if witnesses["mms-fair"] is None and against("mms-fair", [share.at_most for share in shares]):
        verdicts["mms-fair"] = None, "someone's value lies between the bounds on her share"
    return verdicts


def _check_assessment(audit: Audit, network: Network, found: NetworkAssessment) -> None:
    standings = [found[name] for name in network.names]
    for agent, standing in enumerate(standings):
        who = quoted(standing.agent)
        if not_of_network(network, standing.piece) or standing.piece != tidied(*standing.piece):
            raise Rejected(f"{who}: the piece is not of the network, or is not listed in order")
        if standing.value != network.value(agent, standing.piece):
            raise Rejected(f"{who}: the stated value is wrong")
        _check_share(network, len(standings), standing.share)
    verdicts = verdicts_on(network, [x.piece for x in standings], [x.share for x in standings])
    if dict(found.properties) != {name: holds for name, (holds, _) in verdicts.items()}:
        raise Rejected("a verdict is wrong")
    if not verdicts.keys() >= set(found.required):
        raise Rejected("it requires a property that has no verdict")
    audit.checked.append("each value, each bound on a share and each verdict is right")
    if found.witnesses:
        audit.unchecked.append("the wording of the witnesses")
