"""Some arguments of the model's constructors may hold dates: a Series, closed stretches and pins.

The model reads no dates, nor the attributes of a graph. So the package hands this module their
readers from `exactcake.io` when it is imported.
"""

from collections.abc import Callable
from typing import Any

read_series: Callable[[Any], Any]
"""Turns a Series into the `Valuation` whose positions are its index."""

read_closed: Callable[[Any, Any, Any], list[Any]]
"""Turns one closed stretch as a user writes it, with the setting and the axis, into spans."""

read_pins: Callable[[Any, Any, Any], Any]
"""Turns an instance that has its other constraints, its `pin` and its `keep` into the pins."""

read_graph: Callable[[Any, Any, Any], Any]
"""Turns a graph of networkx, a separation and the attributes to ignore into a `Network`."""


def is_series(values: object) -> bool:
    """Whether this is a pandas Series. The test does not import pandas."""
    return hasattr(values, "iloc") and getattr(values, "ndim", None) == 1
