"""What every entry point does with its result: have it checked, and save the proof."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from exactcake.checker.certificates import Certificate, Proof
from exactcake.checker.checks.results import check_result
from exactcake.checker.claims import Claim
from exactcake.checker.report import Audit
from exactcake.io.files import PathLike, require_writable
from exactcake.model.errors import CertificateError, InputError
from exactcake.model.instance import Instance
from exactcake.model.network import Network
from exactcake.model.progress import Progress, watch
from exactcake.model.rational import Number
from exactcake.model.support import Question, require_network_support
from exactcake.model.valuation import Valuation
from exactcake.results.kinds import Result
from exactcake.solvers.optimum import NO_CERTIFICATES, Certificates, Solved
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
            audit = self._audit(certificates)
            audit.run(check_result, subject, result)
            if not audit.reasons:
                return result
        raise _bug(audit)

    def confirm(
        self,
        check: Callable[..., None],
        *arguments: object,
        certificates: Certificates = NO_CERTIFICATES,
    ) -> None:
        """Run one of the checker's checks, on a part of a result."""
        audit = self._audit(certificates)
        audit.run(check, *arguments)
        if audit.reasons:
            raise _bug(audit)

    def _audit(self, certificates: Certificates) -> Audit:
        def source(name: str, claim: Claim) -> Certificate:
            known = certificates.get(claim.problem)
            return make_certificate(claim) if known is None else known

        return Audit(source, self.proof)


def _bug(audit: Audit) -> CertificateError:
    return CertificateError(f"a result failed its check, which is a bug: {audit.reasons[0]}")


@contextmanager
def certifying(
    time_limit: Number | None, progress: Progress | None, proof: PathLike | None
) -> Iterator[Certifier]:
    """Run the block under the time limit, and then save its proof in the file `proof`."""
    require_writable(proof)
    certifier = Certifier()
    with watch(time_limit, progress):
        yield certifier
    if proof is not None:
        from exactcake.io.proof_json import save_proof

        save_proof(certifier.proof, proof)


def require_instance(instance: object, command: str = "this") -> None:
    """Refuse an argument of the `command` that is not an `Instance`."""
    if isinstance(instance, Network):
        require_network_support(Question(command))
    if not isinstance(instance, Instance):
        raise InputError(f"an Instance is needed here; got {type(instance).__name__}")
