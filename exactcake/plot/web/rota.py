"""A rota: a row for each day, with the hours across."""

from exactcake.display.html import as_text
from exactcake.model.axis import CLOCK
from exactcake.model.clock import clock_time
from exactcake.model.geometry import Piece
from exactcake.model.instance import Instance
from exactcake.plot.days import rota_of
from exactcake.plot.style import colour, label, paler, round_positions
from exactcake.plot.web.arrangements import CakeRows
from exactcake.plot.web.division import CLOSED_FILL
from exactcake.plot.web.markup import layer, legend, place, polygon, stage, swatch, words
from exactcake.results.rota import Dividing


def rota_picture(instance: Instance, result: Dividing) -> str:
    """Write the days on which something is open, with each booking numbered and named."""
    rota = rota_of(instance, result)
    days, hours, opened, booked = rota
    rows = CakeRows(float(hours.start), float(hours.end - hours.start), len(days))

    def box(day: int, part: Piece, kind: str, fill: str) -> str:
        outline = rows.band(days.index(day), float(part.start), float(part.end), -0.25, 1)
        return polygon(outline, kind, fill)

    shapes = [box(day, hours, "closed", CLOSED_FILL) for day in days]
    shapes += [box(day, part, "open", "white") for day, part in opened]
    labels = [
        words(instance.axis.day_name(day), rows.spot(row, rows.start, 1.05), "name")
        for row, day in enumerate(days)
    ]
    for agent, (day, part) in booked:
        number = instance.index(agent)
        shapes.append(box(day, part, "piece", paler(colour(number))))
        labels.append(_booking(rows, days.index(day), part, f"{number + 1} {label(agent)}"))
    for x in round_positions(CLOCK, *hours, 6):
        labels.append(words(clock_time(x), rows.tick(float(x)), "tick"))
    picture = stage(layer(shapes, labels), rows.pixels, "The rota, day by day")

    entries = [
        (swatch("piece", paler(colour(i))), f"{i + 1} {name}")
        for i, name in enumerate(instance.names)
    ]
    entries.append((swatch("open", "white"), "gap, or idle"))
    if rota.shows_closed_time:
        entries.append((swatch("closed", CLOSED_FILL), "closed"))
    return picture + legend(entries)


def _booking(rows: CakeRows, row: int, part: Piece, name: str) -> str:
    """Write as much of the name and the times as fits in the booking's box."""
    corner = rows.spot(row, float(part.start), 1)
    width = float(part.end - part.start) / rows.length
    times = "\N{EN DASH}".join(map(clock_time, part))
    style = f"{place(corner)};width:{width:.2%}"
    return f'<span class="ec-words ec-booking" style="{style}">{as_text(name)}<br>{times}</span>'
