"""Claims of ours: the guarantees hold for allowed pieces and pins. docs/allowed.rst has proofs."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from gmpy2 import mpq

from exactcake.api.maximin_share import maximin_shares
from exactcake.checker.checks.allowed import not_allowed
from exactcake.model.demand import Demand
from exactcake.model.errors import InputError
from exactcake.model.instance import Instance
from exactcake.paper.claims.case import Case, Evidence, expect
from exactcake.paper.claims.claim import AGENTS_FIT, claim
from exactcake.results.shares import Shares
from exactcake.solvers.knife import knife
from exactcake.solvers.line.choice import line_of

_SLOTS = 48
_MOST_PINNED = 3


@claim("allowed-pieces", "Ours: Theorems 3.1 and 4.1 hold for allowed pieces.", AGENTS_FIT)
def allowed_pieces(case: Case) -> Evidence | None:
    """The knife alone must serve everyone, wherever each agent's own partition fits."""
    tried = 0
    positive = 0
    for instance, shares in _constrained(case):
        values = [share.value for share in shares]
        _expect_served(case, instance, values)
        tried += 1
        positive += min(values) > 0
    if not tried:
        return None
    return Evidence(f"all have their shares under {tried} sets of constraints", (positive, case.n))


def _constrained(case: Case) -> Iterator[tuple[Instance, Shares]]:
    """The case under more and more constraints, with the guarantees, while their partitions fit."""
    step = case.setting.length / _SLOTS
    start = case.setting.start
    parts = case.setting.guaranteed_share(case.n).parts
    even = max(_SLOTS // parts, 2)
    constraints = {
        "grid": step,
        "closed": [(start + 29 * step / 2, start + 17 * step)],
        "longest": [(even - agent % 2) * step for agent in range(case.n)],
        "shortest": step,
        "unbroken": True,
    }
    options: dict[str, Any] = {"names": case.instance.names}
    for name, value in constraints.items():
        options[name] = value
        with suppress(InputError):  # The pieces may not fit, or someone may value nothing open.
            instance = Instance(case.instance.valuations, case.s, case.shape, **options)
            shares = maximin_shares(instance, parts)
            if all(share.partition for share in shares):
                yield instance, shares


@claim("pins", "Ours: the knife keeps its guarantee with pins and entitlements.", AGENTS_FIT)
def pins(case: Case) -> Evidence | None:
    """Each agent in turn is pinned. The knife must serve all, with and without entitlements."""
    n = case.n
    width = case.setting.length / (4 * n)
    entitlements = [mpq(1 + agent % 3) for agent in range(n)]
    tried = 0
    positive = 0
    for pinned in range(min(n, _MOST_PINNED)):
        start = case.setting.start + (4 * pinned + 1) * width
        try:
            instance = case.instance.replace(pin={pinned: (start, start + width)})
        except InputError:  # On a pie, the pin may leave no room for a gap.
            continue
        line = line_of(instance)
        for weights in ((), entitlements):
            kinds = instance.setting.entitled_shares(instance.names, weights)
            shares = [line.share(agent, kind.parts) for agent, kind in enumerate(kinds)]
            if all(share.pieces for share in shares):
                _expect_served(case, instance, [share.value for share in shares])
                tried += 1
                positive += all(share.value for share in shares)
    if not tried:
        return None
    return Evidence(f"all have their guarantees in {tried} ways to pin and entitle", (positive, n))


def _expect_served(case: Case, instance: Instance, values: list[mpq]) -> None:
    """The knife gives each agent an allowed piece with her value."""
    line = line_of(instance)
    demands = [Demand(agent, value) for agent, value in enumerate(values)]
    served = knife(line, demands)
    expect(served, f"the knife runs out under {instance.constraints}")
    pieces = line.pieces(demands, served) if served else ()
    for agent, piece in enumerate(pieces):
        name = instance.names[agent]
        expect(not not_allowed(instance, agent, piece), f"{name}'s piece is not allowed")
        value = instance.cumulatives[agent].value(piece)
        expect(value >= values[agent], f"{name} has less than her share")
    case.expect_separated(pieces, case.n)
