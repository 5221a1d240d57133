"""Exact fair division of a cake or a pie when pieces must lie apart."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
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

# Each name is imported on first use, so that a small command starts quickly.
_HOMES = {
    "checker": "Report check",
    "io.ecosystem": "from_frame from_piecewise",
    "io.instances": "example load",
    "io.result_reader": "load_result",
    "io.saving": "save",
    "model.comparison": "Comparison Trial",
    "model.curves": "Curve Curves",
    "model.errors": "CertificateError ExactCakeError InputError InputWarning "
    "LimitError OracleError QueryBudgetError TimeLimitError",
    "model.feasibility": "Bundle Feasibility",
    "model.geometry": "Piece",
    "model.instance": "Instance",
    "model.results": "Allocation Portion Share Shares",
    "model.valuation": "Valuation",
    "rules.allocation": "allocate",
    "rules.comparison": "compare",
    "rules.curves": "share_curve share_curves",
    "rules.demands": "feasible",
    "rules.shares": "maximin_share maximin_shares",
}


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in ("paper", "plot", "queries"):
            return import_module(f"exactcake.{name}")
        for home, names in _HOMES.items():
            if name in names.split():
                globals()[name] = getattr(import_module(f"exactcake.{home}"), name)
                return globals()[name]
        raise AttributeError(f"module 'exactcake' has no attribute {name!r}")
