"""Bound a share from above, by balls.

An open ball of radius s/2 meets at most one of some separated pieces. If s is 0, at most one piece
has a given node, or passes through a given point. So of k pieces, one lies in a single component of
what k - 1 balls leave, and the 1-out-of-k share is at most the worth of the best such component.

A centre that leans stands for centres ever nearer to its position. The components' worths then tend
to those found here, so the bound holds for those too.
"""

from collections import defaultdict
from collections.abc import Sequence

from gmpy2 import mpq

from exactcake.checker.network.distances import Reach, spread
from exactcake.checker.report import Rejected
from exactcake.model.network import Ball, Network, components
from exactcake.model.rational import ZERO


def best_component(network: Network, agent: int, balls: Sequence[Ball]) -> mpq:
    """Return the agent's value for the best component of what the balls leave."""
    radius = network.separation / 2
    seeds = []
    centres = defaultdict(list)
    for node, j, x, lean in balls:
        if node is not None and node in network.nodes:
            seeds.append((Reach(radius), node))
            continue
        if node is not None or not 0 <= j < len(network.edges):
            raise Rejected("a ball's centre is not in the network")
        source, target, length, _ = network.edges[j]
        if not (ZERO, 0) <= (x, lean) <= (length, 0):
            raise Rejected("a ball's centre is off its edge")
        seeds += [(Reach(radius - x, -lean), source), (Reach(radius - (length - x), lean), target)]
        centres[j].append(x)
    reach = spread(network, seeds)
    covered = {*reach, *(ball.node for ball in balls)}

    # An edge's first and last remnants count towards its ends, unless those are covered.
    worths = {node: values[agent] for node, values in network.nodes.items() if node not in covered}
    joins = []
    best = ZERO
    for j, (source, target, length, values) in enumerate(network.edges):
        if j not in centres and source in worths and target in worths:
            joins.append((source, target))
            worths[source] += values[agent]
            continue
        cuts = sorted(centres.get(j, ()))
        lows = [reach[source].length if source in reach else ZERO, *(x + radius for x in cuts)]
        last = length - reach[target].length if target in reach else length
        highs = [*(x - radius for x in cuts), last]
        remnants = [max(ZERO, min(b, last) - max(a, lows[0])) for a, b in zip(lows, highs)]
        remnants = [remnant * values[agent] / length for remnant in remnants]
        best = max(best, *remnants)
        for end, remnant in ((source, remnants[0]), (target, remnants[-1])):
            if end in worths:
                worths[end] += remnant
    totals = (sum(map(worths.__getitem__, group)) for group in components(worths, joins))
    return max([best, *totals]) / network.totals[agent]
