"""Make a certificate for a claim that comes without one, as a saved result's claims do.

The checker verifies these certificates like any others.
"""

from exactcake.checker.certificates import Certificate, Forest, Tables, Witness
from exactcake.checker.claims import Claim, NoProofError, ReachClaim
from exactcake.checker.claims.searches import SearchClaim
from exactcake.checker.claims.welfare import WelfareClaim
from exactcake.display.notation import brief
from exactcake.model import limits
from exactcake.model.errors import LimitError, option
from exactcake.model.rational import count
from exactcake.model.setting import Setting
from exactcake.solvers.shares import plain_share


def make_certificate(claim: Claim) -> Certificate:
    """Solve the claim's problem anew. Raise `NoProofError` if that shows the claim to be false."""
    if isinstance(claim, SearchClaim):
        return _forest_for(claim)
    if isinstance(claim, WelfareClaim):
        return _tables_for(claim)
    if isinstance(claim, ReachClaim):
        return _witness_for(claim)
    from exactcake.solvers.chain.curve import corners

    _, stops = corners(claim.agent, claim.parts)
    return stops


def _witness_for(claim: ReachClaim) -> Witness:
    value, partition = plain_share(claim.agent, claim.setting, claim.parts)
    if value != claim.value:
        raise NoProofError(f"the share is {brief(value)}")
    return Witness(partition)


def _tables_for(claim: WelfareClaim) -> Tables:
    from exactcake.solvers.welfare.totals import best_total

    welfare = claim.welfare
    require_few_agents(len(welfare.agents), welfare.setting, ordered=welfare.order is not None)
    best, tables = best_total(welfare)
    if best is not None and best.value > claim.value:
        lead = brief(best.value - claim.value)
        raise NoProofError(f"there is an allocation that is better by {lead}")
    return tables


def _forest_for(claim: SearchClaim) -> Forest:
    from exactcake.solvers.search.bundles import refute

    count(sum(claim.search.pieces), "the number of pieces in a search", limits.SEARCH_PARTS)
    found, forest = refute(claim)
    if found is not None:
        better = "meets the demands" if claim.strict else f"reaches {brief(found.score)}"
        raise NoProofError(f"there is an allocation that {better}")
    return forest


def require_few_agents(
    agents: int, setting: Setting, ordered: bool, envy_free: bool = False
) -> None:
    """Refuse an optimum that is out of reach. It is `ordered` if the agents' order is fixed."""
    if ordered and not envy_free:
        return
    if not envy_free:
        most = limits.OPTIMUM_AGENTS_PIE if setting.is_pie else limits.OPTIMUM_AGENTS_CAKE
    elif ordered:
        most = limits.ENVY_FREE_OPTIMUM_AGENTS_IN_ORDER
    else:
        most = limits.ENVY_FREE_OPTIMUM_AGENTS
    if agents <= most:
        return
    goal = f"an optimum over all orders of a {setting.shape}"
    if envy_free:
        goal = "an envy-free optimum"
    remedy = "" if ordered else f"; fix the order with {option('order', ...)} to go beyond it"
    raise LimitError(f"{agents} agents are past the limit of {most} for {goal}{remedy}")
