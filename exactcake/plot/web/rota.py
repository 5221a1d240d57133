"""A rota: a row for each day, or for each stretch of a street."""

from exactcake.display.html import as_text
from exactcake.model.geometry import Piece
from exactcake.model.instance import Instance
from exactcake.plot.days import Box, rota_of
from exactcake.plot.style import PIN, colour, labels_for, paler
from exactcake.plot.web.arrangements import CakeRows
from exactcake.plot.web.division import CLOSED_FILL, PIN_BAR, PIN_ENTRY
from exactcake.plot.web.markup import attribute, layer, legend, place, polygon, stage, swatch, words
from exactcake.results.rota import Dividing

# On a phone, a booking that fills its row has room for about so many characters of a name.
_ROOM = 90
_LEAST_ROOM = 12


def rota_picture(instance: Instance, result: Dividing) -> str:
    """Write the rows in which something is open, with each booking named."""
    rota = rota_of(instance, result)
    extent = rota.extent
    rows = CakeRows(float(extent.start), float(extent.end - extent.start), len(rota.rows))

    def box(j: int, part: Piece, kind: str, fill: str) -> str:
        return polygon(rows.band(j, float(part.start), float(part.end), -0.25, 1), kind, fill)

    shapes = []
    labels = []
    for j, row in enumerate(rota.rows):
        shapes.append(box(j, extent, "closed", CLOSED_FILL))
        shapes += [box(j, part, "open", "white") for part in row.opened]
        for start, end in row.pinned:
            shapes.append(polygon(rows.band(j, float(start), float(end), *PIN_BAR), "pin", PIN))
        labels.append(words(row.name, rows.spot(j, rows.start, 1.05), "name"))
        for booking in row.booked:
            agent, part, _ = booking
            shapes.append(box(j, part, "piece", paler(colour(instance.index(agent)))))
            room = max(int(_ROOM * rota.width(part)), _LEAST_ROOM)
            labels.append(_booking(rows, j, booking, labels_for(instance.names, room)[agent]))
    labels += [words(text, rows.tick(x), "tick") for x, text in rota.ticks(6).items()]
    picture = stage(layer(shapes, labels), rows.pixels, "The bookings, row by row")

    entries = [(swatch("piece", paler(colour(i))), name) for i, name in enumerate(instance.names)]
    entries.append((swatch("open", "white"), "gap, or idle"))
    if rota.shows_closed_time:
        entries.append((swatch("closed", CLOSED_FILL), "closed"))
    if instance.constraints.pin:
        entries.append(PIN_ENTRY)
    return picture + legend(entries)


def _booking(rows: CakeRows, row: int, booking: Box, label: str) -> str:
    """Write the label and the times. The style sheet fits them to the booking's box."""
    agent, part, ends = booking
    corner = rows.spot(row, float(part.start), 1)
    width = float(part.end - part.start) / rows.length
    times = "\N{EN DASH}".join(ends)
    return (
        f'<span class="ec-words ec-booking" style="{place(corner)};width:{width:.2%}" '
        f'title={attribute(f"{agent}, {times}")}><span class="ec-who">{as_text(label)}</span>'
        f'<span class="ec-when">{times}</span></span>'
    )
