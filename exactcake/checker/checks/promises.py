"""Which rule promises which properties. The checker takes no rule's word for that.

Properties are checked in the order listed, and each may assume those before it.
"""

from exactcake.checker.checks.properties import Property
from exactcake.checker.checks.properties.best_ratio import BEST_RATIO
from exactcake.checker.checks.properties.best_total import LARGEST_SUM, LEAST_WASTE
from exactcake.checker.checks.properties.envy_free import ENVY_FREE
from exactcake.checker.checks.properties.equitable import EQUITABLE
from exactcake.checker.checks.properties.fairness import FAIR_AS_STATED
from exactcake.checker.checks.properties.in_order import OPENED
from exactcake.checker.checks.properties.leximin import LEXIMIN
from exactcake.checker.checks.properties.maximin import MAXIMIN, ORDINAL_MAXIMIN, OWN_LOWEST_MAXIMIN
from exactcake.checker.checks.properties.near_maximin import NEAR_MAXIMIN
from exactcake.checker.checks.properties.query_count import QUERY_COUNT
from exactcake.checker.checks.properties.separated import EXACTLY_SEPARATED, SEPARATED
from exactcake.checker.checks.properties.values import VALUES

PROMISES: dict[str, list[Property]] = {
    "mms": [SEPARATED, OWN_LOWEST_MAXIMIN, VALUES],
    "balanced": [EXACTLY_SEPARATED, OPENED, MAXIMIN, VALUES, BEST_RATIO],
    "equitable": [EXACTLY_SEPARATED, OPENED, VALUES, EQUITABLE],
    "envy-free": [EXACTLY_SEPARATED, OPENED, MAXIMIN, VALUES, ENVY_FREE],
    "utilitarian": [SEPARATED, VALUES, FAIR_AS_STATED, LARGEST_SUM],
    "leximin": [SEPARATED, VALUES, FAIR_AS_STATED, LEXIMIN],
    "least-waste": [SEPARATED, VALUES, FAIR_AS_STATED, LEAST_WASTE],
    "approx-mms": [SEPARATED, NEAR_MAXIMIN, VALUES, QUERY_COUNT],
    "ordinal": [SEPARATED, ORDINAL_MAXIMIN, VALUES, QUERY_COUNT],
}
