"""The elements of which a picture is made.

A picture is a stack of layers on a *stage*. Shapes are SVG, and stretch with the stage. Words are
HTML, so they keep their size on a phone.
"""

import html
from collections.abc import Iterable
from importlib.resources import files
from typing import NamedTuple

from exactcake.display.html import as_text
from exactcake.display.notation import printable

_SIDE = 1000


class StagePoint(NamedTuple):
    """A point on the stage, in fractions of its width and its height from the top left."""

    x: float
    y: float


def static(name: str) -> str:
    """Return a script or the style sheet."""
    return (files(__package__) / "static" / name).read_text(encoding="utf-8")


def attribute(text: str) -> str:
    """Write text as the quoted value of an attribute."""
    return f'"{html.escape(printable(text))}"'


def place(spot: StagePoint) -> str:
    """Write the style that puts an element at this spot."""
    return f"left:{spot.x:.2%};top:{spot.y:.2%}"


def words(text: str, spot: StagePoint, kind: str) -> str:
    """Write a label of this `kind`, which the style sheet knows. It may have several lines."""
    lines = "<br>".join(map(as_text, text.split("\n")))
    return f'<span class="ec-words ec-{kind}" style="{place(spot)}">{lines}</span>'


def _points(spots: Iterable[StagePoint]) -> str:
    return " ".join(f"{_SIDE * x:.1f},{_SIDE * y:.2f}" for x, y in spots)


def polygon(corners: Iterable[StagePoint], kind: str, fill: str) -> str:
    """Write a filled shape."""
    return f'<polygon class="ec-{kind}" fill="{fill}" points="{_points(corners)}"/>'


def line(spots: Iterable[StagePoint], stroke: str, width: float = 1, dashes: str = "none") -> str:
    """Write a line through the spots."""
    style = f'stroke="{stroke}" stroke-width="{width}" stroke-dasharray="{dashes}"'
    return f'<polyline fill="none" {style} points="{_points(spots)}"/>'


def path(lines: Iterable[Iterable[StagePoint]], pen: str) -> str:
    """Write many lines as one element, which has the attributes in `pen`."""
    steps = "".join(f"M{_points(spots)}" for spots in lines)
    return f'<path fill="none" stroke-linejoin="round" {pen} d="{steps}"/>'


def layer(shapes: Iterable[str], labels: Iterable[str] = ()) -> str:
    """Write shapes with labels over them."""
    return (
        f'<svg class="ec-layer" viewBox="0 0 {_SIDE} {_SIDE}" preserveAspectRatio="none" '
        f'aria-hidden="true">{"".join(shapes)}</svg>{"".join(labels)}'
    )


def stage(layers: str, height: float | None, description: str) -> str:
    """Put layers on a stage that is `height` pixels high, or with None is square."""
    size = 'class="ec-stage ec-square"'
    if height is not None:
        size = f'class="ec-stage" style="height:{height:.0f}px"'
    return f'<div {size} role="group" aria-label={attribute(description)}>{layers}</div>'


def legend(entries: Iterable[tuple[str, str]]) -> str:
    """List what the marks mean. Each entry is a sample of SVG, 28 by 14, and its meaning."""
    items = (
        f'<li><svg width="28" height="14" aria-hidden="true">{sample}</svg> {as_text(meaning)}</li>'
        for sample, meaning in entries
    )
    return f'<ul class="ec-key">{"".join(items)}</ul>'


def swatch(kind: str, fill: str, height: int = 12) -> str:
    """Write a sample of a shape for the legend."""
    box = f'x="1" y="{7 - height // 2}" width="26" height="{height}"'
    return f'<rect class="ec-{kind}" {box} fill="{fill}"/>'
