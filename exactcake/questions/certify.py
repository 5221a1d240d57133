"""No result leaves the package unchecked."""

from collections.abc import Iterable
from typing import TypeVar

from exactcake.checker import check
from exactcake.model.errors import CertificateError, InputError
from exactcake.model.instance import Instance
from exactcake.model.valuation import Valuation
from exactcake.results.kinds import Result

R = TypeVar("R", bound=Result)


def certified(subject: Instance | Valuation, result: R) -> R:
    return first_certified(subject, [result])


def first_certified(subject: Instance | Valuation, proposals: Iterable[R]) -> R:
    """Return the first proposal that passes the checker. The last one is meant to be sure."""
    for result in proposals:
        report = check(subject, result)
        if report:
            return result
    raise CertificateError(f"a result failed its check, which is a bug: {report.reasons[0]}")


def require_instance(instance: object) -> None:
    if not isinstance(instance, Instance):
        raise InputError(f"an Instance is needed here; got {type(instance).__name__}")
