"""What a picture of a division shows: for each agent, her density and some pieces."""

from collections.abc import Iterator
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.checker.checks.plans import on_cake
from exactcake.display.notation import decimal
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

_FINEST = 1500


class Track(NamedTuple):
    """One agent's part of the picture: a row over a cake, or a ring round a pie."""

    name: str
    caption: str
    valuation: Valuation
    pieces: Partition

    def outline(self, piece: Piece) -> tuple[list[float], list[float]]:
        """The corners of the density over a piece that does not wrap, scaled to a peak of 1."""
        v = self.valuation
        points = [
            piece.start,
            *(p for p in v.breakpoints if piece.start < p < piece.end),
            piece.end,
        ]
        peak = max(v.densities) / v.total
        xs: list[float] = []
        heights = []
        for a, b in zip(points, points[1:]):
            if a < b:
                xs += float(a), float(b)
                heights += [float(v.eval(a, b) / (b - a) / peak)] * 2
        return xs, heights


class Scene(NamedTuple):
    """With `shared`, the tracks' pieces make up one allocation; otherwise each is a partition."""

    instance: Instance
    title: str
    tracks: list[Track]
    shared: bool

    def separators(self, pieces: Partition) -> Iterator[Piece]:
        """The gap that must follow each piece, split where it wraps."""
        setting = self.instance.setting
        ordered, s = sorted(pieces), setting.separation
        for _, end in ordered if setting.is_pie else ordered[:-1]:
            if s:
                gap = on_cake(setting.place(Piece(end, end + s)), setting)
                yield from unwrapped(gap, setting.span)

    @property
    def pieces(self) -> Partition:
        return tuple(piece for track in self.tracks for piece in track.pieces)


def unwrapped(piece: Piece, span: Span) -> list[Piece]:
    start, end = span
    if piece.end <= end:
        return [piece]
    return [Piece(piece.start, end), Piece(start, start + piece.end - end)]


def scene_of(
    instance: Instance,
    result: Share | Shares | Allocation | Feasibility | BestRatio | Assessment | None,
) -> Scene:
    def track(agent: str | None, kind: str, value: mpq | None, pieces: Partition) -> Track:
        name = agent or instance.names[0]
        caption = "" if value is None else f"{kind} {decimal(value, 3)}".replace("~", "≈ ")
        return Track(label(name), caption, _coarse(instance[name]), pieces)

    if result is None:
        return Scene(instance, "", [track(name, "", None, ()) for name in instance.names], True)
    if isinstance(result, Allocation):
        tracks = [track(p.agent, "value", p.value, (p.piece,)) for p in result]
    elif isinstance(result, Assessment):
        visible = [tuple(on_cake(piece, instance.setting) for piece in a.pieces) for a in result]
        tracks = [track(a.agent, "value", a.value, own) for a, own in zip(result, visible)]
    elif isinstance(result, Feasibility | BestRatio):
        tracks = [track(b.agent, "value", b.value, b.pieces) for b in result.bundles]
    else:
        result = (
            Shares((result,), **instance_fields(instance)) if isinstance(result, Share) else result
        )
        tracks = [track(s.agent, "share", s.value, s.partition) for s in result]
    return Scene(instance, result.table().title, tracks, not isinstance(result, Shares))


def _coarse(v: Valuation) -> Valuation:
    """Average a density that has more segments than a page has dots."""
    if len(v.densities) <= _FINEST:
        return v
    points = [v.cumulative.start + v.length * j / _FINEST for j in range(_FINEST + 1)]
    return Valuation.from_values([v.eval(a, b) for a, b in zip(points, points[1:])], points)
