"""A scene as a ``tikzpicture`` that its author can edit: a row, or a circle, for each agent."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from gmpy2 import mpq

from exactcake.display.latex import formula, sentence
from exactcake.display.latex_text import escape
from exactcake.display.notation import decimal, shortened
from exactcake.display.units import amount, shows_own_units, whole_of
from exactcake.model.errors import LimitError
from exactcake.plot.scene import Scene, Track, unwrapped
from exactcake.plot.style import colour, round_positions, tick_label
from exactcake.plot.tikz_labels import CAKE_WIDTH, breadth, fraction, moves
from exactcake.plot.tikz_styles import CAKE, PIE, SHARED
from exactcake.results.parts import constraint_notes, describe_setting

FINEST = 200
"""A density of more segments is averaged."""

_MOST_AGENTS = 24
_MOST_COMMANDS = 5000
_LARGEST_IN_TEX = 16000
_LONGEST_NAME = 80
_LONGEST_NOTE = 400
# Sizes are in cm, and agree with the styles. Labels lie on circles of these radii.
_RADII = {"worth": 0.95, "tick": 2.2}
_PIE_WIDTH = 6
_BETWEEN_PIES = 0.95
_NO_VALUES = "Where segments are crowded, their values and ends are left out."
_NO_CUTS = "Where the ends of pieces or of closed stretches are crowded, they are left out."


class TikzFigure:
    """The figure of a scene. Its notes grow as it finds what must be left out."""

    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        self.setting = setting = scene.instance.setting
        self.axis = scene.instance.axis
        self.tracks = scene.tracks[:_MOST_AGENTS]
        self.notes: list[str] = []
        self.widest_label = 0.0
        # TeX's numbers and lengths are bounded, and have five places.
        reach = max(map(abs, setting.span)) + (setting.length if setting.is_pie else 0)
        self.origin, self.unit = mpq(0), mpq(1)
        if setting.length < 0.1 or reach > _LARGEST_IN_TEX or reach > 40 * setting.length:
            self.origin = setting.start
            self.unit = mpq(10) ** (math.floor(math.log10(setting.length)) - 1)

    def written(self, title: str, faults: Sequence[str]) -> str:
        """Return the whole figure, with any `title` above it and any `faults` under it."""
        lines = [r"% This figure needs \usepackage{tikz}.", r"\begin{tikzpicture}"]
        lines += [*self._styles(), *self._panels(), "", "% The title, the key and the notes"]
        if title:
            title = sentence(shortened(title, _LONGEST_NOTE), 100)
            lines.append(rf"\node[title] at (current bounding box.north west) {{{title}}};")
        lines += [*self._key(), r"\node[notes] at (current bounding box.south west) {"]
        lines += (f"  {sentence(shortened(x, _LONGEST_NOTE))}" for x in (*faults, *self._legend()))
        if len(lines) > _MOST_COMMANDS:
            raise LimitError("the figure has too many parts for TeX; draw it as .pdf")
        return "\n".join([*lines, "};", r"\end{tikzpicture}%", ""])

    def _styles(self) -> Iterator[str]:
        for i in range(len(self.tracks)):
            yield rf"\definecolor{{agent{i + 1}}}{{HTML}}{{{colour(i).removeprefix('#')}}}"
        if self.axis.kind != "number" or self.origin != 0 or self.unit != 1:
            first, step = self.axis.brief(self.origin), self.axis.length(self.unit)
            yield f"% The coordinate 0 stands for {first}, and each unit for {step}."
        start = self._coordinate(self.setting.start)
        length = _plain(self.setting.length / self.unit)
        yield (PIE if self.setting.is_pie else CAKE).substitute(start=start, length=length)
        yield SHARED

    def _panels(self) -> Iterator[str]:
        """Give each agent a scope. Two pies stand side by side, if their labels leave room."""
        # Pieces come last, to cover the lines to the labels.
        bodies = [[*self._density(x), *self._labels(x), *self._pieces(x)] for x in self.tracks]
        headings = list(map(self._heading, self.tracks))
        is_pie = self.setting.is_pie
        columns = 2 if is_pie and self.widest_label <= _BETWEEN_PIES else 1
        room, height = (_PIE_WIDTH - 1.5, 5.5) if is_pie else (CAKE_WIDTH - 1.5, 2.1)
        height += 0.4 * math.ceil(max(size for _, size in headings) / room)
        height += 0.3 if self.axis.kind != "number" else 0
        for i, (track, (heading, _), body) in enumerate(zip(self.tracks, headings, bodies)):
            row, column = divmod(i, columns)
            yield f"\n% {shortened(track.name, _LONGEST_NAME)}"
            yield rf"\begin{{scope}}[xshift={column * _PIE_WIDTH}cm, yshift={-row * height:g}cm]"
            yield rf"  \colorlet{{own}}{{agent{i + 1}}}"
            yield rf"  \node[agent] {{{heading}}};"
            yield from (f"  {line}" for line in body)
            yield r"\end{scope}"

    def _heading(self, track: Track) -> tuple[str, float]:
        """Return an agent's name with her value or her share, and how wide that is."""
        name = shortened(track.name, _LONGEST_NAME)
        if track.value is None:
            return escape(name, 100), breadth(name)
        what = ": value " if self.scene.shared else ": share "
        plain = amount(track.value, track.agent, fraction)
        typeset = amount(track.value, track.agent, lambda x: formula(fraction(x)))
        return escape(name, 100) + what + typeset, breadth(name + what + plain)

    def _density(self, track: Track) -> Iterator[str]:
        """Draw what is closed, and each segment, with the parts in her pieces coloured."""
        v = track.valuation
        yield from (rf"\path[closed, block={self._at(*x)}{{1}}];" for x in self.scene.closed)
        parts = [part for piece in track.pieces for part in unwrapped(piece, v.span)]
        peak = max(v.densities)
        for (start, end), density in zip(pairwise(v.breakpoints), v.densities):
            height = _plain(density / peak, 3)
            overlaps = [("taken", max(start, x.start), min(end, x.end)) for x in parts]
            for style, left, right in [("density", start, end), *overlaps]:
                if density and left < right:
                    yield rf"\path[{style}, block={self._at(left, right)}{{{height}}}];"
        yield rf"\draw[very thin, block={self._at(*v.span)}{{0}}];"

    def _pieces(self, track: Track) -> Iterator[str]:
        """Draw the gaps after her pieces, her pieces and her pin."""
        scene = self.scene
        # On a cake, a gap follows each piece but the last of all.
        last = sorted(scene.pieces)[-1:] if scene.shared and not self.setting.is_pie else []
        for gap in scene.separators(tuple({*track.pieces, *last})):
            yield rf"\path[gap, strip={self._at(*gap)}];"
        for start, end in track.pieces:
            place = f"strip={self._at(start, end)}" if start < end else f"dot={self._at(start)}"
            yield rf"\path[piece, {place}];"
        if track.pin:
            yield rf"\path[pinned, core={self._at(*track.pin)}];"

    def _labels(self, track: Track) -> list[str]:
        """Label as much as there is room for, and note what is left out."""
        v = track.valuation
        whole = whole_of(track.agent)
        worths = {(x + y) / 2: fraction(whole * v.eval(x, y)) for x, y in pairwise(v.breakpoints)}
        values = self._placed(worths, "worth")  # There are none if they do not all fit.
        cuts = [x for piece in track.pieces for part in unwrapped(piece, v.span) for x in part]
        closed = [x for stretch in self.scene.closed for x in stretch]
        ticks = round_positions(self.axis, *v.span, 7 if self.axis.kind == "week" else 4)
        clear_of_cuts = [x for x in ticks if all(abs(x - cut) > v.length / 12 for cut in cuts)]
        where = "Inside" if self.setting.is_pie else "Above"
        units = "in the agent's own units" if shows_own_units() else "if the whole is worth 1"
        meaning = f"{where} a segment is its value, {units}."
        # The first choice that fits is taken. Each has breakpoints, other positions and notes.
        choices: list[tuple[Sequence[mpq], Sequence[mpq], list[str]]] = [
            (v.breakpoints, cuts + closed, [meaning]),
            (v.breakpoints, [], [meaning, _NO_CUTS]),
            ([], [*v.span, *clear_of_cuts, *cuts], [_NO_VALUES]),
            ([], [*v.span, *cuts], [_NO_VALUES]),
            ([], ticks, [_NO_VALUES, _NO_CUTS]),
        ]
        write = fraction if self.axis.kind == "number" else lambda x: tick_label(self.axis, x)
        for breakpoints, others, notes in choices:
            if breakpoints and not values:  # Segments get both their ends and values, or neither.
                continue
            marks = sorted({*breakpoints, *others})
            # A pie's end is its start, and has no label of its own.
            labels = {x: write(x) for x in marks if x < v.span[1] or not self.setting.is_pie}
            positions = self._placed(labels, "tick", breakpoints)
            if positions:
                self.notes += notes
                self.widest_label = max(self.widest_label, *map(breadth, labels.values()))
                return positions + (values if breakpoints else [])
        self.notes.append("Where positions are too long to be written, all labels are left out.")
        return []

    def _placed(
        self, labels: Mapping[mpq, str], style: str, breakpoints: Sequence[mpq] = ()
    ) -> list[str]:
        """Write a command for each label, or none if they do not all fit."""
        lines = []
        for (x, label), part in zip(labels.items(), moves(labels, self.setting, _RADII[style])):
            move = _plain(round(part, 3) * float(self.setting.length / self.unit))
            place = f"{'breakpoint' if x in breakpoints else style}={self._at(x)}{{{move}}}"
            text = formula(label)
            if style == "tick" and self.axis.kind != "number":
                text = r"\\".join(escape(line, math.inf) for line in label.split("\n"))
                text = text.replace(escape("~", math.inf), formula("~"))
            # A value needs no line to it, unless it has moved.
            command = "path" if (style, move) == ("worth", "0") else "draw"
            lines.append(rf"\{command}[{place}] node {{{text}}};")
        return lines

    def _key(self) -> Iterator[str]:
        scene = self.scene
        shown: dict[str, object] = {"density": True, "piece": scene.pieces}
        shown["gap"] = scene.pieces and self.setting.separation
        shown |= {"closed": scene.closed, "pinned": scene.has_pins}
        yield r"\begin{scope}[shift={(current bounding box.south west)}, x=1cm, yshift=-5mm]"
        yield r"  \colorlet{own}{agent1}"
        for j, style in enumerate(filter(shown.get, shown)):
            box = f"({0.05 + 1.8 * j:g},0) rectangle +(0.4,0.14)"
            yield rf"  \path[{style}] {box} +(0.45,0.07) node[right] {{\strut {style}}};"
        yield r"\end{scope}"

    def _legend(self) -> Iterator[str]:
        """Yield the sentences under the figure."""
        instance = self.scene.instance
        if self.setting.separation:
            yield f"This is {describe_setting(self.setting, self.axis)}."
        if len(self.tracks) < len(self.scene.tracks):
            yield f"These are the first {len(self.tracks)} of {len(self.scene.tracks)} agents."
        yield from dict.fromkeys(self.notes)
        if any(len(instance[track.agent].densities) > FINEST for track in self.tracks):
            yield f"A density of more than {FINEST} segments is averaged."
        yield from (*constraint_notes(self.setting, self.axis), *self.axis.about_zone())
        if instance.tolerance:
            yield f"It is exact for steps within {decimal(instance.tolerance)} of the slopes."

    def _at(self, *positions: mpq) -> str:
        return "".join(f"{{{self._coordinate(x)}}}" for x in positions)

    def _coordinate(self, x: mpq) -> str:
        """Write a position as a fraction if TeX can divide it out, and otherwise as a decimal."""
        c = (x - self.origin) / self.unit
        return str(c) if max(abs(c.numerator), c.denominator) < _LARGEST_IN_TEX else _plain(c)


def _plain(number: mpq | float, places: int = 5) -> str:
    """Write a decimal for TeX, which knows no exponents."""
    return f"{float(number):z.{places}f}".rstrip("0").rstrip(".")
