"""An instance from a table: the columns start and end, and one for each agent."""

import csv

from gmpy2 import mpq

from exactcake.io.draft import Draft
from exactcake.model.errors import InputError, located, quoted
from exactcake.model.rational import ZERO, rational
from exactcake.model.valuation import Grid, Valuation


def draft_from_csv(source: str) -> Draft:
    header, *rows = list(csv.reader(source.splitlines())) or [[]]
    if header[:2] != ["start", "end"] or len(header) < 3 or not rows:
        raise InputError("row 1: a table needs the columns start, end and one for each agent")
    points: list[mpq] = []
    worths = []
    for number, row in enumerate(rows, 2):
        with located(f"row {number}"):
            if len(row) != len(header):
                raise InputError(f"{len(row)} cells under {len(header)} headings")
            start, end, *cells = (rational(c, f"column {quoted(h)}") for h, c in zip(header, row))
            if end <= start or (points and start < points[-1]):
                raise InputError("positions must increase")
            for name, cell in zip(header[2:], cells):
                if cell < 0:
                    raise InputError(f"agent {quoted(name)}: {cell} is negative")
        if points and start > points[-1]:
            worths.append([ZERO] * len(cells))
        points += [end] if points and start == points[-1] else [start, end]
        worths.append(cells)
    grid, valuations = Grid(points), []
    for name, column in zip(header[2:], zip(*worths)):
        with located(f"agent {quoted(name)}"):
            valuations.append(Valuation.from_values(column, grid))
    return Draft(header[2:], valuations)
