"""Prove by prices that no order of the agents meets some demands on a grid.

Give each slot a price that is not negative. An agent pays for the slots of her piece, and for those
of the gap after it, up to where the next piece could start. In an allocation no slot is paid for
twice. So if the agents' cheapest pieces together cost more than all the slots, there is none.

A cake has one further slot past its end, which a last gap may reach.
"""

from itertools import accumulate

from exactcake.checker.certificates import Prices
from exactcake.checker.claims import DemandsClaim
from exactcake.checker.lemmas.line import GridLine
from exactcake.checker.report import Rejected
from exactcake.model.progress import ticking
from exactcake.model.rational import ZERO


def verify_prices(claim: DemandsClaim, certificate: Prices) -> None:
    """Raise `Rejected` unless the prices prove the claim."""
    slots = claim.instance.slots
    line = GridLine(claim.instance.cumulatives, slots)
    prices = list(certificate.prices)
    if len(prices) != (slots.count if slots.setting.is_pie else slots.count + 1):
        raise Rejected("it does not have one price for each slot")
    if min(prices) < 0:
        raise Rejected("a price is negative")
    # This is the price of all the slots before a point. On a pie, the slots come round again.
    up_to = list(accumulate(prices * 3, initial=ZERO))
    needed = ZERO
    for demand in ticking(claim.demands, "checking the prices"):
        step = line.step(demand)
        ends = {start: step(start) for start in range(len(prices))}
        costs = [up_to[line.after(end)] - up_to[x] for x, end in ends.items() if end is not None]
        if not costs:  # No piece at all meets this demand.
            return
        needed += min(costs)
    if needed <= sum(prices):
        raise Rejected("the cheapest pieces cost no more than all the slots")
