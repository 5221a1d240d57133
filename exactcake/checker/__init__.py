"""The trusted checker. It shares nothing with the solvers but the model."""

from exactcake.checker.report import Report
from exactcake.checker.results import check

__all__ = ["Report", "check"]
