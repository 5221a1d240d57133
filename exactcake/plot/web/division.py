"""A division, in two layers: the densities, and the pieces that lie over them."""

from collections.abc import Sequence

from exactcake.model.geometry import Piece
from exactcake.plot.scene import Scene, unwrapped
from exactcake.plot.style import (
    MOST_TICKS,
    PIN,
    PIN_KEY,
    UNUSED,
    colour,
    round_positions,
    tick_label,
)
from exactcake.plot.web.arrangements import arrangement_for
from exactcake.plot.web.markup import StagePoint, layer, legend, line, polygon, stage, swatch, words

BAR_MIDDLE = -0.15
"""The height of the bar under a piece, which shows the piece even where it is worthless."""

_BAR = (BAR_MIDDLE - 0.09, BAR_MIDDLE + 0.09)
# The style sheet also gives a gap a dashed edge, and a closed stretch a dotted one.
GAP_FILL = "#00000018"
CLOSED_FILL = "#EEEEEE"
PIN_BAR = (-0.35, -0.3)
"""The heights between which a pin's bar lies, just under that of a piece."""
PIN_ENTRY = (swatch("pin", PIN, 2), PIN_KEY)


class DivisionPicture:
    """The picture of a scene. Track i's peak has the height ``peaks[i]``, by default 1."""

    def __init__(self, scene: Scene, peaks: Sequence[float] | None = None) -> None:
        self.scene = scene
        self.setting = scene.instance.setting
        self.arrangement = arrangement_for(self.setting, len(scene.tracks))
        self.peaks = peaks or [1.0] * len(scene.tracks)

    def whole(self, more_layers: str = "") -> str:
        """Write the stage with both layers, and its legend."""
        return self.staged(self.densities() + self.pieces() + more_layers) + self.legend()

    def staged(self, layers: str) -> str:
        """Put layers on a stage of the right size."""
        description = f"Each agent's density and pieces on the {self.setting.shape}"
        if self.scene.is_rota:
            description = "Everyone's wishes and bookings"
        return stage(layers, self.arrangement.pixels, description)

    def densities(self) -> str:
        """Write the layer that does not depend on the separation."""
        whole = Piece(*self.setting.span)
        shapes = []
        for i in range(len(self.scene.tracks)):
            shapes += [self._band(i, part, "closed", CLOSED_FILL) for part in self.scene.closed]
            shapes.append(polygon(self._under_density(i, whole), "density", UNUSED))
            shapes.append(
                line(self.arrangement.along(i, float(whole.start), float(whole.end), 0), "#555555")
            )
        axis = self.scene.instance.axis
        ticks = []
        for j, x in enumerate(round_positions(axis, *whole, MOST_TICKS[axis.kind])):
            if not (self.setting.is_pie and x == whole.end):
                kind = "tick ec-spare" if j % 2 else "tick"  # A narrow screen leaves these out.
                ticks.append(words(tick_label(axis, x), self.arrangement.tick(float(x)), kind))
        return layer(shapes, ticks)

    def pieces(self) -> str:
        """Write the layer of the pieces, the gaps, the pins and the names."""
        scene = self.scene
        shared_gaps = list(scene.separators(scene.pieces)) if scene.shared else []
        shapes = []
        labels = []
        for i, track in enumerate(scene.tracks):
            gaps = shared_gaps if scene.shared else scene.separators(track.pieces)
            shapes += [self._band(i, gap, "gap", GAP_FILL) for gap in gaps]
            for piece in track.pieces:
                for part in unwrapped(piece, self.setting.span):
                    shapes.append(polygon(self._under_density(i, part), "density", colour(i)))
                bar = self.arrangement.band(i, float(piece.start), float(piece.end), *_BAR)
                shapes.append(polygon(bar, "piece", colour(i)))
            if track.pin:  # With no piece above it, a low bar would seem to be the next row's.
                low, high = PIN_BAR if track.pieces else (-0.11, -0.06)
                start, end = map(float, track.pin)
                shapes.append(polygon(self.arrangement.band(i, start, end, low, high), "pin", PIN))
            labels += self._names(i)
        return layer(shapes, labels)

    def legend(self) -> str:
        """Say what the marks mean. On a pie, that includes each ring's agent."""
        entries = []
        if self.setting.is_pie:
            for i in range(len(self.scene.tracks)):
                number = f"{i + 1} " if self.scene.is_numbered else ""
                entries.append((swatch("piece", colour(i)), number + self._caption(i)))
        density, _ = self.scene.key
        entries.append((swatch("density", UNUSED), f"{density}: higher is worth more"))
        if self.scene.pieces:
            entries.append((swatch("gap", GAP_FILL), "gap"))
        if self.scene.closed:
            entries.append((swatch("closed", CLOSED_FILL), "closed"))
        if self.scene.has_pins:
            entries.append(PIN_ENTRY)
        return legend(entries)

    def _band(self, i: int, part: Piece, kind: str, fill: str) -> str:
        outline = self.arrangement.band(i, float(part.start), float(part.end), _BAR[0], 1)
        return polygon(outline, kind, fill)

    def _under_density(self, i: int, piece: Piece) -> list[StagePoint]:
        positions, heights = self.scene.tracks[i].outline(piece)
        corners = self.arrangement.along(i, float(piece.end), float(piece.start), 0)
        for start, end, height in zip(positions[::2], positions[1::2], heights[::2]):
            corners += self.arrangement.along(i, start, end, height * self.peaks[i])
        return corners

    def _names(self, i: int) -> list[str]:
        """A row has its name above it. A ring has its mark on each piece, or else at the top."""
        start = float(self.setting.start)
        if not self.setting.is_pie:
            return [words(self._caption(i), self.arrangement.spot(i, start, 1.05), "name")]
        middles = [float(piece.start + piece.end) / 2 for piece in self.scene.tracks[i].pieces]
        spots = (self.arrangement.spot(i, x, 0.4) for x in middles or [start])
        return [words(self.scene.mark(i), spot, "number") for spot in spots]

    def _caption(self, i: int) -> str:
        track = self.scene.tracks[i]
        return f"{track.name}: {track.caption}" if track.caption else track.name
