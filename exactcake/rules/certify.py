"""No result leaves the package unchecked."""

from typing import TypeVar

from exactcake.checker import check
from exactcake.checker.results import Result
from exactcake.model.errors import CertificateError, InputError
from exactcake.model.instance import Instance
from exactcake.model.valuation import Valuation

R = TypeVar("R", bound=Result)


def certified(subject: Instance | Valuation, result: R) -> R:
    report = check(subject, result)
    if not report:
        raise CertificateError(f"a result failed its check, which is a bug: {report.reasons[0]}")
    return result


def require_instance(instance: object) -> None:
    if not isinstance(instance, Instance):
        raise InputError(f"an Instance is needed here, not a {type(instance).__name__}")
