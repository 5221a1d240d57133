"""A pandas Series in place of a valuation.

The index of a Series may hold dates, and the model reads no dates. So the package hands this
module a reader from `exactcake.io` when it is imported.
"""

from collections.abc import Callable
from typing import Any

_reader: Callable[[Any], Any]


def set_series_reader(reader: Callable[[Any], Any]) -> None:
    """Name the function that turns a Series into a `Valuation`."""
    global _reader
    _reader = reader


def is_series(values: object) -> bool:
    """Whether this is a pandas Series. The test does not import pandas."""
    return hasattr(values, "iloc") and getattr(values, "ndim", None) == 1


def read_series(series: Any) -> Any:
    """Return the `Valuation` whose positions are the index of the Series."""
    return _reader(series)
