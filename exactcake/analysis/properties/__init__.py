"""The properties by name. Each module has a function `judge`, from a `Subject` to a `Verdict`."""

from collections.abc import Callable

from exactcake.analysis.properties import (
    connected,
    envy_free,
    equitable,
    exactly_separated,
    mms_fair,
    pareto_optimal,
    proportional,
    separated,
)
from exactcake.analysis.subject import Subject, Verdict

PROPERTIES: dict[str, Callable[[Subject], Verdict]] = {
    "separated": separated.judge,
    "exactly-separated": exactly_separated.judge,
    "connected": connected.judge,
    "mms-fair": mms_fair.judge,
    "proportional": proportional.judge,
    "envy-free": envy_free.judge,
    "equitable": equitable.judge,
    "pareto-optimal": pareto_optimal.judge,
}
