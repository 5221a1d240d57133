"""What every entry point does with its result: have it checked, and save the proof."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from exactcake.checker.certificates import Certificate, Proof
from exactcake.checker.checks.results import audit_result
from exactcake.checker.claims import Claim
from exactcake.checker.report import Audit
from exactcake.io.files import PathLike
from exactcake.model.errors import CertificateError, InputError
from exactcake.model.instance import Instance
from exactcake.model.progress import Progress, watch
from exactcake.model.rational import Number
from exactcake.model.valuation import Valuation
from exactcake.results.kinds import Result
from exactcake.solvers.optimum import Certificates, Solved
from exactcake.solvers.prover import make_certificate

R = TypeVar("R", bound=Result)


class Certifier:
    """Has results checked. It gathers in `proof` the certificates that the checker accepts."""

    def __init__(self) -> None:
        self.proof: Proof = {}

    def certify(self, subject: Instance | Valuation, result: R, certificates: Certificates) -> R:
        """Return the result if the checker accepts it. Otherwise raise `CertificateError`."""
        return self.first_valid(subject, [Solved(result, certificates)])

    def first_valid(self, subject: Instance | Valuation, proposals: Iterable[Solved[R]]) -> R:
        """Return the first proposal that the checker accepts. The last one is meant to be sure."""
        for result, certificates in proposals:
            reasons = self._reasons_against(subject, result, certificates)
            if not reasons:
                return result
        raise CertificateError(f"a result failed its check, which is a bug: {reasons[0]}")

    def _reasons_against(
        self, subject: Instance | Valuation, result: Result, certificates: Certificates
    ) -> list[str]:
        def source(name: str, claim: Claim) -> Certificate:
            known = certificates.get(claim.problem)
            return make_certificate(claim) if known is None else known

        audit = Audit(source, self.proof)
        audit_result(audit, subject, result)
        return audit.reasons


@contextmanager
def certifying(
    time_limit: Number | None, progress: Progress | None, proof: PathLike | None
) -> Iterator[Certifier]:
    """Run the block under the time limit, and then save its proof in the file `proof`."""
    certifier = Certifier()
    with watch(time_limit, progress):
        yield certifier
    if proof is not None:
        from exactcake.io.proof_json import save_proof

        save_proof(certifier.proof, proof)


def require_instance(instance: object) -> None:
    """Refuse an argument that is not an `Instance`."""
    if not isinstance(instance, Instance):
        raise InputError(f"an Instance is needed here; got {type(instance).__name__}")
