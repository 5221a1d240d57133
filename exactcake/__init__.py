"""Exact fair division of a cake or a pie when pieces must lie apart."""

from typing import Any

import lazy_loader

from exactcake.model import readers

__version__ = "1.2.0"

# __init__.pyi lists the public names. Each is imported on first use, so a small run starts quickly.
__getattr__, __dir__, _names = lazy_loader.attach_stub(__name__, __file__)
__all__ = [name for name in _names if name not in ("paper", "plot", "queries")]


def _read_series(series: object) -> object:
    from exactcake.io.positions.series import from_series

    return from_series(series)


def _read_closed(entry: Any, setting: Any, axis: Any) -> list[Any]:
    from exactcake.io.positions.closed import read_closed

    return read_closed(entry, setting, axis)


def _read_pins(instance: Any, pin: Any, keep: Any) -> Any:
    from exactcake.io.pins import read_pins

    return read_pins(instance, pin, keep)


def _read_graph(graph: Any, separation: Any, ignore: Any) -> Any:
    from exactcake.io.networks.graphs import from_graph

    return from_graph(graph, separation, ignore)


readers.read_graph = _read_graph
readers.read_pins = _read_pins
readers.read_series = _read_series
readers.read_closed = _read_closed
