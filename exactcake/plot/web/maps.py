"""The map of a network, for a page."""

from exactcake.io.courses import Point
from exactcake.plot.map_scene import MapScene, Stroke
from exactcake.plot.web.markup import StagePoint, layer, legend, path, words

_KINDS = {"on": "number", "above": "number ec-above", "node": "node", "heading": "heading"}


def map_picture(scene: MapScene) -> str:
    """Write the map on a stage that keeps its proportions, and its legend."""

    def spot(point: Point) -> StagePoint:
        return StagePoint(point[0], 1 - point[1] / scene.height)

    shapes, dots, keys = [], [], []
    for (lines, points), strokes, caption in scene.marks:
        shapes += [path((map(spot, line) for line in lines), _pen(x)) for x in strokes if lines]
        if points:
            pen = _pen(Stroke(strokes[0].colour, 2 * strokes[0].width + 2))
            dots.append(path(([spot(x)] * 2 for x in points), f'{pen} stroke-linecap="round"'))
        if caption:
            keys.append(("".join(f'<path d="M0 7H28" {_pen(x)}/>' for x in strokes), caption))
    labels = [words(text, spot(point), _KINDS[kind]) for text, point, kind in scene.words]
    return (
        f'<div class="ec-stage ec-square" style="aspect-ratio:{1 / scene.height:.4f}" role="group" '
        f'aria-label="A map of the network">{layer(shapes + dots, labels)}</div>{legend(keys)}'
    )


def _pen(stroke: Stroke) -> str:
    dashes = " ".join(map(str, stroke.dashes)) or "none"
    return f'stroke="{stroke.colour}" stroke-width="{stroke.width}" stroke-dasharray="{dashes}"'
