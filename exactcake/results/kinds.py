"""The kinds of result that can be saved, loaded and checked."""

from exactcake.results.allocation import Allocation
from exactcake.results.assessment import Assessment
from exactcake.results.curves import Curve, Curves
from exactcake.results.feasibility import Feasibility
from exactcake.results.ratios import BestRatio
from exactcake.results.shares import Share, Shares

Result = Share | Shares | Curve | Curves | Allocation | Feasibility | BestRatio | Assessment
