"""Make a certificate for a claim that comes without one, as a saved result's claims do.

The checker verifies these certificates like any others.
"""

from exactcake.checker.certificates import Certificate, Forest, Tables, Witness
from exactcake.checker.claims import Claim, DemandsClaim, NoProofError, ReachClaim
from exactcake.checker.claims.searches import SearchClaim
from exactcake.checker.claims.welfare import WelfareClaim
from exactcake.display.notation import brief
from exactcake.model import limits
from exactcake.model.errors import LimitError, option
from exactcake.model.rational import count
from exactcake.solvers.line.base import Line
from exactcake.solvers.line.choice import line_of
from exactcake.solvers.line.continuous import ContinuousLine
from exactcake.solvers.search.pooling import pooling_weights


def make_certificate(claim: Claim) -> Certificate:
    """Solve the claim's problem anew. Raise `NoProofError` if that shows the claim to be false."""
    if isinstance(claim, DemandsClaim):
        from exactcake.solvers.crowd.prices import prices_for

        return prices_for(line_of(claim.instance), claim.demands)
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
    value, partition = ContinuousLine([claim.agent], claim.setting).share(0, claim.parts)
    if value != claim.value:
        raise NoProofError(f"the share is {brief(value)}")
    return Witness(partition)


def _tables_for(claim: WelfareClaim) -> Tables:
    from exactcake.solvers.welfare.totals import best_total

    welfare = claim.welfare
    require_few_agents(ContinuousLine(welfare.agents, welfare.setting), welfare.order is not None)
    best, tables = best_total(welfare)
    if best is not None and best.value > claim.value:
        lead = brief(best.value - claim.value)
        raise NoProofError(f"there is an allocation that is better by {lead}")
    return tables


def _forest_for(claim: SearchClaim) -> Forest:
    from exactcake.solvers.search.branch_and_bound import maximise

    search = claim.search
    if search.is_plain and max(search.pieces) == 1:  # The checker needs no trees for this.
        return Forest({}, pooling_weights(search))
    count(sum(search.pieces), "the number of pieces in a search", limits.SEARCH_PARTS)
    found, forest = maximise(claim)
    if found is not None:
        better = "meets the demands" if claim.strict else f"reaches {brief(found.score)}"
        raise NoProofError(f"there is an allocation that {better}")
    return forest


def require_few_agents(line: Line, ordered: bool, envy_free: bool = False) -> None:
    """Refuse an optimum that is out of reach. It is `ordered` if the agents' order is fixed."""
    if ordered and not envy_free:
        return
    if not envy_free:
        most = line.most_agents
    elif ordered:
        most = limits.ENVY_FREE_OPTIMUM_AGENTS_IN_ORDER
    else:
        most = limits.ENVY_FREE_OPTIMUM_AGENTS
    agents = len(line.agents)
    if line.setting.unpinned(agents) <= most:
        return
    goal = f"an optimum over all orders of a {line.setting.shape}"
    if envy_free:
        goal = "an envy-free optimum"
    remedy = "" if ordered else f"; fix the order with {option('order', ...)} to go beyond it"
    raise LimitError(f"{agents} agents are past the limit of {most} for {goal}{remedy}")
