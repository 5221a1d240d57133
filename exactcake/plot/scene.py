"""What a picture of a division shows: for each agent, her density and some pieces."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.checker.checks.plans import on_cake
from exactcake.display.notation import decimal, percentage
from exactcake.display.units import amount, shows_own_units
from exactcake.model.closed import within
from exactcake.model.geometry import Partition, Piece, Span
from exactcake.model.instance import Instance
from exactcake.model.valuation import Valuation
from exactcake.plot.style import labels_for
from exactcake.results.allocation import Allocation
from exactcake.results.assessment import Assessment
from exactcake.results.feasibility import Feasibility
from exactcake.results.handouts import heading_of, is_rota
from exactcake.results.parts import instance_fields
from exactcake.results.ratios import BestRatio
from exactcake.results.shares import Share, Shares

Pictured: TypeAlias = Share | Shares | Allocation | Feasibility | BestRatio | Assessment
"""The results that have pieces to show."""

_FINEST = 1500
# About so many characters fit round a pie, and so many across its rim.
_AROUND = 200
_ACROSS = 12


class Track(NamedTuple):
    """One agent's part of the picture: a row over a cake, or a ring round a pie.

    `name` is the label of the `agent`, and `caption` words her `value`.
    """

    agent: str
    value: mpq | None
    name: str
    caption: str
    valuation: Valuation
    pieces: Partition
    pin: Piece | None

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
    The picture of a rota is for those who receive it, so it uses plain words.
    """

    instance: Instance
    title: str
    tracks: list[Track]
    shared: bool
    is_rota: bool = False
    is_separated: bool = True

    @property
    def is_numbered(self) -> bool:
        """Whether a pie's pieces have numbers. A rota's have names, if there is room for all."""
        length = self.instance.setting.length
        return not self.is_rota or any(
            len(track.name) > min(float(_AROUND * (end - start) / length), _ACROSS)
            for track in self.tracks
            for start, end in track.pieces
        )

    def mark(self, i: int) -> str:
        """Return what is written on the pieces of a pie's track."""
        return str(i + 1) if self.is_numbered else self.tracks[i].name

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
    def key(self) -> tuple[str, str]:
        """The words for a density and for a separator."""
        return ("wishes", "gap") if self.is_rota else ("density", "separator")

    @property
    def closed(self) -> list[Piece]:
        """The closed stretches, split where they wrap."""
        setting = self.instance.setting
        return [Piece(*span) for span in within(setting, setting.constraints.closed)]

    @property
    def has_pins(self) -> bool:
        """Whether some track has a pin."""
        return any(track.pin for track in self.tracks)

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


def scene_of(instance: Instance, result: Pictured | None, finest: int = _FINEST) -> Scene:
    """Return the scene that shows a result, or with None only the densities.

    A density of more than `finest` segments is averaged.
    """
    if isinstance(result, Share):
        result = Shares((result,), **instance_fields(instance))
    labels = labels_for(instance.names)
    for_rota = is_rota(result)
    shared = not isinstance(result, Shares)
    pins = {pin.name: pin.piece for pin in instance.constraints.pin}
    digits = 4 if shows_own_units() else 3
    write = percentage if for_rota and not shows_own_units() else partial(decimal, digits=digits)
    tracks = []
    for agent, value, pieces in _holdings(instance, result):
        # A share of a bare valuation names no agent, and takes the first.
        name = agent or instance.names[0]
        caption = ""
        if value is not None:
            written = amount(value, agent, write)
            caption = f"{'value' if shared else 'share'} {written}".replace("~", "≈ ")
        if for_rota and len(pieces) == 1 and instance.axis.kind == "number":
            caption = f"{' to '.join(map(decimal, pieces[0]))}, {caption}"
        valuation = _coarse(instance[name], finest)
        tracks.append(Track(name, value, labels[name], caption, valuation, pieces, pins.get(name)))
    if result is None:
        return Scene(instance, "", tracks, shared)
    is_separated = not isinstance(result, Assessment) or bool(result.properties["separated"])
    title = heading_of(result) if is_rota(result) else result.table().title
    return Scene(instance, title, tracks, shared, for_rota, is_separated)


def _holdings(
    instance: Instance, result: Shares | Allocation | Feasibility | BestRatio | Assessment | None
) -> list[tuple[str | None, mpq | None, Partition]]:
    """List each agent with her value or her share, and her pieces."""
    if result is None:
        return [(name, None, ()) for name in instance.names]
    if isinstance(result, Allocation):
        return [(portion.agent, portion.value, (portion.piece,)) for portion in result]
    if isinstance(result, Assessment):
        visible = partial(on_cake, setting=instance.setting)
        return [(entry.agent, entry.value, tuple(map(visible, entry.pieces))) for entry in result]
    if isinstance(result, Feasibility | BestRatio):
        return [(bundle.agent, bundle.value, bundle.pieces) for bundle in result.bundles]
    return [(share.agent, share.value, share.partition) for share in result]


def _coarse(v: Valuation, finest: int) -> Valuation:
    """Average a density that has more segments than can be drawn."""
    if len(v.densities) <= finest:
        return v
    points = [v.cumulative.start + v.length * j / finest for j in range(finest + 1)]
    values = [v.eval(start, end) for start, end in pairwise(points)]
    return Valuation.from_values(values, points)
