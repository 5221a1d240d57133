"""Exact fair division of a cake or a pie when pieces must lie apart."""

import lazy_loader

from exactcake.model.series import set_series_reader

__version__ = "1.1.0"

# __init__.pyi lists the public names. Each is imported on first use, so a small run starts quickly.
__getattr__, __dir__, _names = lazy_loader.attach_stub(__name__, __file__)
__all__ = [name for name in _names if name not in ("paper", "plot", "queries")]


def _from_series(series: object) -> object:
    from exactcake.io.positions.series import from_series

    return from_series(series)


set_series_reader(_from_series)
