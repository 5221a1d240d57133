"""Shares of large trees, and leximin on the streets of a GeoJSON file, if one is given."""

import random
from collections.abc import Iterator
from functools import partial

from benchmarks.run import Record, Run, confirm, timed
from exactcake import load
from exactcake.api.networks import allocate_network, network_shares
from exactcake.model.network import Network

# Each node hangs from one of so many before it. So the trees are bushy, or long and thin.
_KINDS = {"bushy": 10**9, "long": 4}


def measure(run: Run) -> Iterator[Record]:
    """Time each job once, with its check."""
    for edges, parts, most in run.size([(10_000, 30, 2), (100_000, 100, 15)], [(200, 5, 2)]):
        for kind, window in _KINDS.items():
            tree = _tree(random.Random(run.seed), edges, window)
            seconds, shares = timed(partial(network_shares, tree, parts, 0))
            confirm(shares[0].value, "a tree's share")
            job = f"{parts} parts of a {kind} tree of {edges:,} edges"
            yield {"job": job, "measured": seconds, "most": most, "unit": "seconds"}
    if run.streets is not None:
        streets = load(run.streets, 50)
        assert isinstance(streets, Network)
        seconds, plan = timed(partial(allocate_network, streets, "leximin"))
        job = f"{run.streets.name}, leximin, least {float(min(x.value for x in plan)):.3f}"
        yield {"job": job, "measured": seconds, "most": 30, "unit": "seconds"}


def _tree(rng: random.Random, edges: int, window: int) -> Network:
    """Lengths run from 1 to 9, values from 1 to 100, and the separation is 5."""
    listed = [
        (rng.randrange(max(0, j - window), j), j, rng.randint(1, 9), [rng.randint(1, 100)])
        for j in range(1, edges + 1)
    ]
    return Network(listed, 5)
