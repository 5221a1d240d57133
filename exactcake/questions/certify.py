"""No result leaves the package unchecked."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from exactcake.checker.report import Audit
from exactcake.checker.results import audit_result
from exactcake.explicit.proving import keeping
from exactcake.files.access import PathLike
from exactcake.model.errors import CertificateError, InputError
from exactcake.model.instance import Instance
from exactcake.model.progress import Progress, watch
from exactcake.model.rational import Number
from exactcake.model.valuation import Valuation
from exactcake.proofs.certificates import Proof
from exactcake.questions.prover import make_certificate
from exactcake.results.kinds import Result

R = TypeVar("R", bound=Result)


class Certifier:
    """Has results checked, and gathers their `proof`."""

    def __init__(self) -> None:
        self.proof: Proof = {}

    def __call__(self, subject: Instance | Valuation, result: R) -> R:
        return self.first(subject, [result])

    def first(self, subject: Instance | Valuation, proposals: Iterable[R]) -> R:
        """Return the first proposal that passes the checker. The last one is meant to be sure."""
        for result in proposals:
            audit = Audit(make_certificate, self.proof)
            audit_result(audit, subject, result)
            if not audit.reasons:
                return result
        raise CertificateError(f"a result failed its check, which is a bug: {audit.reasons[0]}")


@contextmanager
def certifying(
    time_limit: Number | None, progress: Progress | None, proof: PathLike | None
) -> Iterator[Certifier]:
    """What every entry point does: keep the time, have results checked, and save their proof."""
    certifier = Certifier()
    with watch(time_limit, progress), keeping():
        yield certifier
    if proof is not None:
        from exactcake.proofs.saving import save_proof

        save_proof(certifier.proof, proof)


def require_instance(instance: object) -> None:
    if not isinstance(instance, Instance):
        raise InputError(f"an Instance is needed here; got {type(instance).__name__}")
