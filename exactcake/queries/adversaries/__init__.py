"""The impossibility results, as oracles to run an algorithm against.

Once the algorithm has answered, ``refute(answer)`` returns a valuation that fits the whole
transcript and on which that answer is wrong. `exactcake.paper.play` confirms both.
"""

from exactcake.queries.adversaries.base import Adversary
from exactcake.queries.adversaries.evasive import (
    CakePartitionAdversary,
    CakeShareAdversary,
    EqualPiecesAdversary,
    FindSum1Adversary,
)
from exactcake.queries.adversaries.low_value import LowValueAdversary, PieThresholdAdversary
from exactcake.queries.adversaries.uniform import (
    CutRightAdversary,
    FewQueriesAdversary,
    PieShareAdversary,
)

__all__ = [
    "Adversary",
    "CakePartitionAdversary",
    "CakeShareAdversary",
    "CutRightAdversary",
    "EqualPiecesAdversary",
    "FewQueriesAdversary",
    "FindSum1Adversary",
    "LowValueAdversary",
    "PieShareAdversary",
    "PieThresholdAdversary",
]
