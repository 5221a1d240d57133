"""What a picture of a division shows: for each agent, her density and some pieces."""

from collections.abc import Iterator
from typing import NamedTuple

from gmpy2 import mpq

from exactcake.model.feasibility import Feasibility
from exactcake.model.geometry import Partition, Piece, Span, on_pie
from exactcake.model.instance import Instance
from exactcake.model.notation import decimal
from exactcake.model.results import Allocation, Share, Shares
from exactcake.model.valuation import Valuation
from exactcake.plot.style import label

_FINEST = 1500


class Lane(NamedTuple):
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
    """With `shared`, the lanes' pieces make up one allocation; otherwise each is a partition."""

    instance: Instance
    title: str
    lanes: list[Lane]
    shared: bool

    def separators(self, pieces: Partition) -> Iterator[Piece]:
        """The gap that must follow each piece, split where it wraps."""
        ordered, s = sorted(pieces), self.instance.separation
        for _, end in ordered if self.instance.shape == "pie" else ordered[:-1]:
            if s:
                yield from unwrapped(
                    on_pie(Piece(end, end + s), self.instance.span), self.instance.span
                )

    @property
    def pieces(self) -> Partition:
        return tuple(piece for lane in self.lanes for piece in lane.pieces)


def unwrapped(piece: Piece, span: Span) -> list[Piece]:
    start, end = span
    if piece.end <= end:
        return [piece]
    return [Piece(piece.start, end), Piece(start, start + piece.end - end)]


def scene_of(instance: Instance, result: Share | Shares | Allocation | Feasibility | None) -> Scene:
    def lane(agent: str | None, kind: str, value: mpq | None, pieces: Partition) -> Lane:
        name = agent or instance.names[0]
        caption = "" if value is None else f"{kind} {decimal(value, 3)}".replace("~", "≈ ")
        return Lane(label(name), caption, _coarse(instance[name]), pieces)

    if result is None:
        return Scene(instance, "", [lane(name, "", None, ()) for name in instance.names], True)
    if isinstance(result, Allocation):
        lanes = [lane(p.agent, "value", p.value, (p.piece,)) for p in result]
    elif isinstance(result, Feasibility):
        lanes = [lane(b.agent, "value", b.value, b.pieces) for b in result.bundles]
    else:
        result = Shares((result,), clock=instance.clock) if isinstance(result, Share) else result
        lanes = [lane(s.agent, "share", s.value, s.partition) for s in result]
    return Scene(instance, result._table().title, lanes, not isinstance(result, Shares))


def _coarse(v: Valuation) -> Valuation:
    """Average a density that has more segments than a page has dots."""
    if len(v.densities) <= _FINEST:
        return v
    points = [v.span[0] + v.length * j / _FINEST for j in range(_FINEST + 1)]
    return Valuation.from_values([v.eval(a, b) for a, b in zip(points, points[1:])], points)
