"""A claim of ours: the paper's guarantees hold for allowed pieces. docs/allowed.rst proves it."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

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


@claim("allowed-pieces", "Ours: Theorems 3.1 and 4.1 hold for allowed pieces.", AGENTS_FIT)
def allowed_pieces(case: Case) -> Evidence | None:
    """The knife alone must serve everyone, wherever each agent's own partition fits."""
    tried = 0
    positive = 0
    for instance, shares in _constrained(case):
        line = line_of(instance)
        values = [share.value for share in shares]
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
