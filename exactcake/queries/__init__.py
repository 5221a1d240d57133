"""Algorithms that see an agent only through Eval and Cut."""

from exactcake.queries.answers import Decision, Division, Estimate
from exactcake.queries.narration import explain
from exactcake.queries.oracle import Oracle
from exactcake.queries.protocols import allocate_approximately, allocate_ordinally, allocate_shares
from exactcake.queries.recording import Query, RecordingOracle, Transcript
from exactcake.queries.shares import (
    approximate_mms,
    approximate_pie_mms,
    has_low_value,
    mms_at_least,
    mms_equal,
    mms_greater,
    pie_mms_is_positive,
    pie_mms_is_proportional,
)
from exactcake.queries.valuations import BestUseOracle, CumulativeOracle, ExplicitOracle

__all__ = [
    "BestUseOracle",
    "CumulativeOracle",
    "Decision",
    "Division",
    "Estimate",
    "ExplicitOracle",
    "Oracle",
    "Query",
    "RecordingOracle",
    "Transcript",
    "allocate_approximately",
    "allocate_ordinally",
    "allocate_shares",
    "approximate_mms",
    "approximate_pie_mms",
    "explain",
    "has_low_value",
    "mms_at_least",
    "mms_equal",
    "mms_greater",
    "pie_mms_is_positive",
    "pie_mms_is_proportional",
]
