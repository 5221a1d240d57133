"""Make results by hand, and ask the checker about them."""

from dataclasses import replace

from gmpy2 import mpq

from exactcake import Allocation, Instance, Piece, Portion
from exactcake.checker.checks.results import check_result
from exactcake.checker.report import Audit
from exactcake.results.parts import setting_fields
from exactcake.solvers.prover import make_certificate

FLAT = Instance({"Ann": [1] * 7, "Ben": [1] * 7}, 1)
"""Both shares are 3/7, from the pieces [0, 3] and [4, 7]."""

FLAT_PIE = Instance({"Ann": [1] * 6, "Ben": [1] * 6}, 1, "pie")
"""Both 1-out-of-2 shares are 1/3, and both guarantees are 1/6."""


class ForgeryAccepted(AssertionError):
    """The checker found nothing wrong. `mutants` tells this apart from giving another reason."""


def pieces(*pairs):
    return tuple(Piece(mpq(start), mpq(end)) for start, end in pairs)


def audited(subject, result, certificate=None):
    """The report. Every claim gets this certificate, or else one that a solver makes."""

    def source(name, claim):
        return make_certificate(claim) if certificate is None else certificate

    audit = Audit(source, {})
    audit.run(check_result, subject, result)
    return audit.report()


def accepted(subject, result, certificate=None):
    report = audited(subject, result, certificate)
    assert report.valid, report.reasons
    return report


def rejected(reason, subject, result, certificate=None):
    """The result is rejected, and for this reason alone."""
    reasons = audited(subject, result, certificate).reasons
    if not reasons:
        raise ForgeryAccepted(reason)
    assert all(reason in given for given in reasons), reasons


def allocation(instance, rule, pairs, guarantees, **details):
    """An allocation of these pieces, with their true values."""
    portions = [
        Portion(name, *piece, v.value(piece), mpq(guarantee))
        for name, v, piece, guarantee in zip(
            instance.names, instance.cumulatives, pieces(*pairs), guarantees
        )
    ]
    bare = Allocation(tuple(portions), rule, **setting_fields(instance.setting))
    return bare.with_details(None, details)


def with_details(result, **details):
    return result.with_details(None, result.details | details)


def with_first(result, field, **changes):
    """The result with changes to the first entry of one of its fields."""
    first, *others = getattr(result, field)
    return replace(result, **{field: (replace(first, **changes), *others)})
