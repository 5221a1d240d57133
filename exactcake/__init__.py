"""Exact fair division of a cake or a pie when pieces must lie apart."""

from exactcake.checker import Report, check
from exactcake.io.ecosystem import from_frame, from_piecewise
from exactcake.io.instances import example, load
from exactcake.io.result_reader import load_result
from exactcake.io.saving import save
from exactcake.model.comparison import Comparison, Trial
from exactcake.model.curves import Curve, Curves
from exactcake.model.errors import (
    CertificateError,
    ExactCakeError,
    InputError,
    InputWarning,
    LimitError,
    OracleError,
    QueryBudgetError,
    TimeLimitError,
)
from exactcake.model.feasibility import Bundle, Feasibility
from exactcake.model.geometry import Piece
from exactcake.model.instance import Instance
from exactcake.model.results import Allocation, Portion, Share, Shares
from exactcake.model.valuation import Valuation
from exactcake.rules.allocation import allocate
from exactcake.rules.comparison import compare
from exactcake.rules.curves import share_curve, share_curves
from exactcake.rules.demands import feasible
from exactcake.rules.shares import maximin_share, maximin_shares

__version__ = "1.0.0"

__all__ = [
    "Allocation",
    "Bundle",
    "CertificateError",
    "Comparison",
    "Curve",
    "Curves",
    "ExactCakeError",
    "Feasibility",
    "InputError",
    "InputWarning",
    "Instance",
    "LimitError",
    "OracleError",
    "Piece",
    "Portion",
    "QueryBudgetError",
    "Report",
    "Share",
    "Shares",
    "TimeLimitError",
    "Trial",
    "Valuation",
    "allocate",
    "check",
    "compare",
    "example",
    "feasible",
    "from_frame",
    "from_piecewise",
    "load",
    "load_result",
    "maximin_share",
    "maximin_shares",
    "save",
    "share_curve",
    "share_curves",
]
