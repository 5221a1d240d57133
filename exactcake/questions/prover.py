"""Have a certificate made for a claim, by whichever solver can. The checker still verifies it."""

from exactcake.display.notation import brief
from exactcake.explicit.proving import kept
from exactcake.model import limits
from exactcake.model.rational import count
from exactcake.proofs.certificates import Certificate
from exactcake.proofs.claims import Claim, CurveClaim, NoProofError
from exactcake.proofs.searches import SearchClaim
from exactcake.proofs.welfare import WelfareClaim
from exactcake.questions.options import require_few_agents


def make_certificate(name: str, claim: Claim) -> Certificate:
    """Raises `NoProofError` if the solver finds that the claim is false."""
    if (certificate := kept(claim.problem)) is not None:
        return certificate
    if isinstance(claim, CurveClaim):
        from exactcake.explicit.chain.curve import corners

        _, certificate = corners(*claim)
        return certificate
    return _for_search(claim) if isinstance(claim, SearchClaim) else _for_welfare(claim)


def _for_welfare(claim: WelfareClaim) -> Certificate:
    from exactcake.explicit.welfare.totals import best_total

    welfare = claim.welfare
    require_few_agents(len(welfare.agents), welfare.setting, welfare.order is not None)
    best, tables = best_total(welfare)
    if best is not None and best.value > claim.value:
        raise NoProofError(
            f"there is an allocation that is better by {brief(best.value - claim.value)}"
        )
    return tables


def _for_search(claim: SearchClaim) -> Certificate:
    from exactcake.explicit.search.bundles import refute

    count(sum(claim.search.pieces), "the number of pieces in a search", limits.SEARCH_PARTS)
    found, forest = refute(claim)
    if found is not None:
        better = "meets the demands" if claim.strict else f"reaches {brief(found.score)}"
        raise NoProofError(f"there is an allocation that {better}")
    return forest
