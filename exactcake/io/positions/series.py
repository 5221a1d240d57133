"""A pandas Series as a valuation: its index holds the positions, and its values their worths."""

from typing import Any

from exactcake.io.draft import Reading
from exactcake.io.positions.column import Column, Places
from exactcake.io.positions.extents import extents_of
from exactcake.io.positions.headings import metres_in, unit_in
from exactcake.io.positions.kinds import kind_of
from exactcake.io.positions.marks import Notation, read_marks
from exactcake.io.positions.source import Source
from exactcake.io.positions.stretches import Stretches
from exactcake.model.errors import holding_notes, located
from exactcake.model.rational import rationals
from exactcake.model.valuation import Valuation


def from_series(series: Any) -> Valuation:
    """Make a valuation of a Series. If its index gives no positions, each entry has length 1."""
    worths = rationals(series, "values")
    cells = list(series.index.array) if series.index.nlevels == 1 else []
    kind = kind_of(cells[0]) if cells else "text"
    # Labels give no lengths, and neither does a single number.
    if kind == "text" or (kind == "number" and len(cells) == 1):
        return Valuation.from_values(worths)
    index = Column("the index", cells, Places(range(1, len(cells) + 1), "entry"))
    with holding_notes(), located("the Series"):
        heading = str(series.index.name)
        source = Source(index, unit=unit_in(heading), metres=metres_in(heading))
        marks = read_marks(source, Notation())
        extents = extents_of(marks, Reading())
        stretches = Stretches(extents, is_pie=False)
        valuation = Valuation.from_values(stretches.worths(worths), stretches.breakpoints)
    return valuation.annotated(marks.axis, None).listing(stretches.listed)
