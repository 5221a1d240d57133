"""What the widget shows of a sketch: the picture, with a handle on all that can be dragged."""

from collections.abc import Iterator
from typing import NamedTuple

from exactcake.display.notation import decimal
from exactcake.model.geometry import Piece
from exactcake.plot.scene import scene_of
from exactcake.plot.web.arrangements import Arrangement
from exactcake.plot.web.division import BAR_MIDDLE, DivisionPicture
from exactcake.plot.web.editing import MOST_SEGMENTS, Sketch
from exactcake.plot.web.markup import StagePoint, attribute, place
from exactcake.plot.web.pages import refusal_html, tables_html
from exactcake.results.allocation import Allocation
from exactcake.results.assessment import Assessment


class View(NamedTuple):
    """A `sketch` and its checked `result`. If there is none, the `refusal` says why."""

    sketch: Sketch
    result: Allocation | Assessment | None
    refusal: str = ""

    @property
    def pieces(self) -> tuple[Piece, ...] | None:
        """Each agent's piece, if there are any."""
        if isinstance(self.result, Allocation):
            return tuple(portion.piece for portion in self.result)
        return self.sketch.plan


def view_html(view: View) -> str:
    """Write the picture, its handles, and the result's tables."""
    sketch = view.sketch
    scene = scene_of(sketch.instance, view.result)
    peaks = [
        float(max(v.densities) / top) for v, top in zip(sketch.instance.valuations, sketch.tops)
    ]
    picture = DivisionPicture(scene, peaks)
    handles = [
        *_density_handles(sketch, picture.arrangement),
        *_cut_handles(view, picture.arrangement),
    ]
    hint = (
        "Choose an agent under Edit, and drag a dot to change her density. Drag a square to move a "
        "cut. Tab and the arrows work too."
    )
    if any(len(v.densities) > MOST_SEGMENTS for v in sketch.source.given):
        hint += f" A density with more than {MOST_SEGMENTS} segments has no dots."
    figure = f"<figure>{picture.whole(''.join(handles))}<figcaption>{hint}</figcaption></figure>"
    if view.result is None:
        return figure + refusal_html(view.refusal)
    return figure + tables_html(view.result.shown(complete=False))


def _density_handles(sketch: Sketch, arrangement: Arrangement) -> Iterator[str]:
    axis = sketch.instance.axis
    for agent, (name, v) in enumerate(zip(sketch.source.names, sketch.source.given)):
        if len(v.densities) > MOST_SEGMENTS:
            continue
        for segment, (start, end) in enumerate(zip(v.breakpoints, v.breakpoints[1:])):
            height = float(sketch.height(agent, segment))
            yield _handle(
                ("density", agent, segment),
                arrangement.spot(agent, float(start + end) / 2, height),
                f"Density of {name} from {axis.brief(start)} to {axis.brief(end)}",
                height,
                decimal(v.densities[segment]),
            )


def _cut_handles(view: View, arrangement: Arrangement) -> Iterator[str]:
    instance = view.sketch.instance
    setting = instance.setting
    for agent, piece in enumerate(view.pieces or ()):
        for side, (word, x) in enumerate(zip(("Start", "End"), piece)):
            yield _handle(
                ("cut", agent, side),
                arrangement.spot(agent, float(x), BAR_MIDDLE),
                f"{word} of the piece of {instance.names[agent]}",
                float((setting.turned(x) - setting.start) / setting.length),
                instance.axis.brief(x),
            )


def _handle(
    what: tuple[str, int, int], spot: StagePoint, name: str, fraction: float, value: str
) -> str:
    """Write a handle. Tab stops at each cut, and at the first segment of each density."""
    kind, agent, part = what
    tab = 0 if kind == "cut" or part == 0 else -1
    return (
        f'<span class="ec-handle ec-{kind}" data-handle="{kind} {agent} {part}" role="slider" '
        f'tabindex="{tab}" style="{place(spot)}" aria-label={attribute(name)} '
        f'aria-valuenow="{100 * fraction:.0f}" aria-valuetext={attribute(value)}></span>'
    )
