"""Have a certificate made for a claim, by whichever solver can. The checker still verifies it."""

from exactcake.display.notation import brief
from exactcake.explicit.proving import kept
from exactcake.model import limits
from exactcake.model.rational import count
from exactcake.proofs.certificates import Certificate
from exactcake.proofs.claims import Claim, CurveClaim, NoProofError
from exactcake.proofs.searches import SearchClaim


def make_certificate(name: str, claim: Claim) -> Certificate:
    """Raises `NoProofError` if the solver finds that the claim is false."""
    problem = claim.search if isinstance(claim, SearchClaim) else claim
    if (certificate := kept(problem)) is not None:
        return certificate
    if isinstance(claim, CurveClaim):
        from exactcake.explicit.chain.curve import corners

        _, certificate = corners(*claim)
        return certificate
    return _for_search(claim)


def _for_search(claim: SearchClaim) -> Certificate:
    from exactcake.explicit.search.bundles import refute

    count(sum(claim.search.pieces), "the number of pieces in a search", limits.SEARCH_PARTS)
    found, forest = refute(claim)
    if found is not None:
        better = "meets the demands" if claim.strict else f"reaches {brief(found.score)}"
        raise NoProofError(f"there is an allocation that {better}")
    return forest
