"""What a picture of a division shows: for each agent, her density and some pieces."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.checker.checks.plans import on_cake
from exactcake.display.notation import decimal
from exactcake.model.closed import within
from exactcake.model.geometry import Partition, Piece, Span
from exactcake.model.instance import Instance
from exactcake.model.valuation import Valuation
from exactcake.plot.style import label
from exactcake.results.allocation import Allocation
from exactcake.results.assessment import Assessment
from exactcake.results.feasibility import Feasibility
from exactcake.results.parts import instance_fields
from exactcake.results.ratios import BestRatio
from exactcake.results.shares import Share, Shares

Pictured: TypeAlias = Share | Shares | Allocation | Feasibility | BestRatio | Assessment
"""The results that have pieces to show."""

_FINEST = 1500


class Track(NamedTuple):
    """One agent's part of the picture: a row over a cake, or a ring round a pie."""

    name: str
    caption: str
    valuation: Valuation
    pieces: Partition

    def outline(self, piece: Piece) -> tuple[list[float], list[float]]:
        """Return the positions and heights of the density's corners, scaled to a peak of 1.

        Each step has two corners. The piece must not wrap.
        """
        v = self.valuation
        inner = [x for x in v.breakpoints if piece.start < x < piece.end]
        peak = max(v.densities) / v.total
        xs = []
        heights = []
        for start, end in pairwise([piece.start, *inner, piece.end]):
            if start < end:
                height = float(v.eval(start, end) / (end - start) / peak)
                xs += [float(start), float(end)]
                heights += [height, height]
        return xs, heights


class Scene(NamedTuple):
    """All that a picture shows.

    If `shared`, the tracks' pieces make up one allocation. Otherwise each track has a partition.
    """

    instance: Instance
    title: str
    tracks: list[Track]
    shared: bool

    def separators(self, pieces: Partition) -> Iterator[Piece]:
        """Yield the gap that must follow each piece, split where it wraps."""
        setting = self.instance.setting
        if setting.separation == 0:
            return
        followed = sorted(pieces)
        if not setting.is_pie:
            followed = followed[:-1]
        for piece in followed:
            gap = setting.place(Piece(piece.end, piece.end + setting.separation))
            yield from unwrapped(on_cake(gap, setting), setting.span)

    @property
    def closed(self) -> list[Piece]:
        """The closed stretches, split where they wrap."""
        setting = self.instance.setting
        return [Piece(*span) for span in within(setting, setting.constraints.closed)]

    @property
    def pieces(self) -> Partition:
        """The pieces of all the tracks."""
        return tuple(piece for track in self.tracks for piece in track.pieces)


def unwrapped(piece: Piece, span: Span) -> list[Piece]:
    """Split a piece in two if it wraps round the end of the pie."""
    start, end = span
    if piece.end <= end:
        return [piece]
    return [Piece(piece.start, end), Piece(start, start + piece.end - end)]


def scene_of(instance: Instance, result: Pictured | None) -> Scene:
    """Return the scene that shows a result, or with None only the densities."""
    if result is None:
        tracks = [_track(instance, name, "", ()) for name in instance.names]
        return Scene(instance, "", tracks, shared=True)
    if isinstance(result, Share):
        result = Shares((result,), **instance_fields(instance))
    tracks = list(_tracks(instance, result))
    return Scene(instance, result.table().title, tracks, shared=not isinstance(result, Shares))


def _tracks(
    instance: Instance, result: Shares | Allocation | Feasibility | BestRatio | Assessment
) -> Iterator[Track]:
    if isinstance(result, Allocation):
        for portion in result:
            yield _track(
                instance, portion.agent, _caption("value", portion.value), (portion.piece,)
            )
    elif isinstance(result, Assessment):
        for entry in result:
            visible = tuple(on_cake(piece, instance.setting) for piece in entry.pieces)
            yield _track(instance, entry.agent, _caption("value", entry.value), visible)
    elif isinstance(result, Feasibility | BestRatio):
        for bundle in result.bundles:
            yield _track(instance, bundle.agent, _caption("value", bundle.value), bundle.pieces)
    else:
        for share in result:
            yield _track(instance, share.agent, _caption("share", share.value), share.partition)


def _track(instance: Instance, agent: str | None, caption: str, pieces: Partition) -> Track:
    """Make an agent's track. A share of a bare valuation names no agent, and takes the first."""
    name = agent or instance.names[0]
    return Track(label(name), caption, _coarse(instance[name]), pieces)


def _caption(kind: str, value: mpq | None) -> str:
    if value is None:
        return ""
    return f"{kind} {decimal(value, 3)}".replace("~", "≈ ")


def _coarse(v: Valuation) -> Valuation:
    """Average a density that has more segments than a page has dots."""
    if len(v.densities) <= _FINEST:
        return v
    points = [v.cumulative.start + v.length * j / _FINEST for j in range(_FINEST + 1)]
    values = [v.eval(start, end) for start, end in pairwise(points)]
    return Valuation.from_values(values, points)
