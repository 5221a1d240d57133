"""A pandas Series as a valuation: its index holds the positions, and its values their worths."""

from typing import Any

from exactcake.io.positions.column import Column, Places
from exactcake.io.positions.extents import extents
from exactcake.io.positions.headings import unit_in
from exactcake.io.positions.kinds import kind_of
from exactcake.io.positions.marks import Notation, Source, read_marks
from exactcake.io.positions.stretches import Stretches
from exactcake.model.errors import holding_notes, located
from exactcake.model.rational import rationals
from exactcake.model.valuation import Valuation


def from_series(series: Any) -> Valuation:
    """An index of labels, or a single number, says nothing of lengths, so each is 1."""
    worths = rationals(series, "values")
    cells = list(series.index.array if series.index.nlevels == 1 else [])
    kinds = set(map(kind_of, cells[:1]))
    if kinds in (set(), {"text"}) or (kinds == {"number"} and len(cells) == 1):
        return Valuation.from_values(worths)
    index = Column("the index", cells, Places(range(1, len(cells) + 1), "entry"))
    with holding_notes(), located("the Series"):
        marks = read_marks(Source(index, unit=unit_in(str(series.index.name))), Notation())
        stretches = Stretches(extents(marks, is_pie=False, inclusive=None), is_pie=False)
        valuation = Valuation.from_values(stretches.worths(worths), stretches.grid)
    return valuation.annotated(marks.axis, None)
