"""Read long tables of plain decimals or times, without making an object for each cell.

This is only a fast path. Whenever a row or a cell is at all unusual, it returns None, and the table
is read cell by cell. A column is kept as a few long texts, and its numbers as integers over one
power of ten. Cells are checked by their *outline*, in which every digit is a 0: a column has very
few different outlines, however long it is.
"""

import operator
import re
from array import array
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import chain, islice
from typing import Any, NamedTuple

from exactcake.model.arrays import LONG, Scaled, joined, packed
from exactcake.model.progress import ticking

_BLOCK = 2**20
_LAST_CELLS = 5
_MOST_PLACES = 40
_DIGITS_IN_64_BITS = 18
_TO_OUTLINE = str.maketrans("123456789", "0" * 9)
# These match outlines.
_WHOLE_NUMBERS = re.compile(r"(?:0{1,18}+\n)*+0{1,18}")
_DECIMAL = re.compile(r"-?0{1,40}(?:\.(0+))?")
_TIMESTAMP = re.compile(r"0000-00-00[T ]00:00(?::00)?")
_BLANK_OR_EXPONENT = re.compile(r"(?:-?0{1,40}(?:\.0{1,40})?[eE][-+]?00?)?")


class TextColumn(Sequence[str]):
    """A column's cells, kept as a few long texts, the `blocks`, with a cell on each line."""

    def __init__(self, blocks: list[str], length: int) -> None:
        self.blocks = blocks
        self._length = length
        self._cells: list[str] | None = None

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(block.split("\n") for block in self.blocks)

    def __getitem__(self, index: Any) -> Any:
        # Looking at the first or last few cells does not split the whole column.
        if isinstance(index, slice) and index.start is None and (index.stop or 0) > 0:
            return list(islice(self, index.stop))
        if index == 0:
            return next(iter(self))
        if isinstance(index, int) and 0 < self._length - index <= _LAST_CELLS:
            return "\n".join(self.blocks[-2:]).rsplit("\n", _LAST_CELLS)[index - self._length]
        if self._cells is None:
            self._cells = list(self)
        return self._cells[index]


def contains(cells: Sequence[object], text: str) -> bool:
    """Say whether any of the cells has this in its text."""
    texts = cells.blocks if isinstance(cells, TextColumn) else cells
    return any(text in cell for cell in texts if type(cell) is str)


def columns_of(body: str, delimiter: str, width: int) -> list[TextColumn] | None:
    """Split the lines into `width` columns, or return None unless they are many and all plain."""
    if body.count("\n") < LONG or width < 2:
        return None
    body = body.replace("\r\n", "\n").rstrip("\n")
    # A plain table has no quote, comment, bare carriage return, padded cell or blank row.
    is_unusual = any(text in body for text in ('"', "#", "\r", f"{delimiter} "))
    blank_row = delimiter * (width - 1)
    if is_unusual or f"\n{blank_row}\n" in f"\n{body}\n":
        return None
    blocks_by_column: list[list[str]] = [[] for _ in range(width)]
    stride = width + 1
    row_count = 0
    for block in ticking(_blocks(body), "reading the table, in megabytes"):
        # Each line's end becomes a cell. If all rows are full, those cells recur at even steps.
        cells = block.replace("\n", f"{delimiter}\n{delimiter}").split(delimiter)
        line_count = block.count("\n") + 1
        line_ends = set(cells[width::stride])
        if len(cells) != line_count * stride - 1 or not line_ends <= {"\n"}:
            return None
        row_count += line_count
        for j, blocks in enumerate(blocks_by_column):
            blocks.append("\n".join(cells[j::stride]))
    return [TextColumn(blocks, row_count) for blocks in blocks_by_column]


def _blocks(body: str) -> Iterator[str]:
    """Cut the text into blocks of whole lines."""
    start = 0
    while start <= len(body):
        line_end = body.find("\n", start + _BLOCK)
        end = len(body) if line_end < 0 else line_end
        yield body[start:end]
        start = end + 1


class _DecimalBlock(NamedTuple):
    """A block's numbers, as `integers` whose last so many `places` are decimals."""

    integers: Sequence[int]
    places: int

    def widened(self, places: int) -> Sequence[int]:
        """Return the integers for this many places, which must be no fewer."""
        if places == self.places:
            return self.integers
        factor = 10 ** (places - self.places)
        return packed([integer * factor for integer in self.integers])


def decimals(column: TextColumn, mark: str) -> Scaled | None:
    """Read the column, or return None unless each cell is blank or a decimal with this mark."""
    blocks = []
    for text in ticking(column.blocks, "reading numbers, in blocks"):
        if mark == "," and "." in text:
            return None
        block = _read_block(text.replace(mark, "."))
        if block is None:
            return None
        blocks.append(block)
    places = max(block.places for block in blocks)
    integers = joined([block.widened(places) for block in blocks])
    return Scaled(integers, 10**places)


def _read_block(text: str) -> _DecimalBlock | None:
    """Read a decimal from each line, or return None if some line holds anything else."""
    outlined = text.translate(_TO_OUTLINE)
    if _WHOLE_NUMBERS.fullmatch(outlined):
        return _DecimalBlock(_small_integers(text), places=0)
    outlines = outlined.split("\n")
    places_of = {}
    unusual = set()
    for outline in set(outlines):
        if match := _DECIMAL.fullmatch(outline):
            places_of[outline] = len(match[1] or "")
        else:
            unusual.add(outline)
    if unusual:
        return _read_unusual_block(text, unusual)
    places = max(places_of.values())
    if places > _MOST_PLACES:
        return None
    digits = text.replace(".", "")
    if max(map(len, places_of)) <= _DIGITS_IN_64_BITS:
        integers = _small_integers(digits)
    else:
        integers = packed(list(map(int, digits.split("\n"))))
    if min(places_of.values()) < places:
        factor_of = {outline: 10 ** (places - own) for outline, own in places_of.items()}
        factors = map(factor_of.__getitem__, outlines)
        integers = packed(list(map(operator.mul, integers, factors)))
    return _DecimalBlock(integers, places)


def _read_unusual_block(text: str, unusual: set[str]) -> _DecimalBlock | None:
    """Write blanks and exponents, such as 1e-05, as plain decimals, and try again."""
    if not all(map(_BLANK_OR_EXPONENT.fullmatch, unusual)):
        return None
    cells = text.split("\n")
    for i, cell in enumerate(cells):
        if cell.translate(_TO_OUTLINE) in unusual:
            cells[i] = format(Decimal(cell or 0), "f")
    if max(map(len, cells)) > _MOST_PLACES:
        return None
    return _read_block("\n".join(cells))


def _small_integers(text: str) -> Sequence[int]:
    import numpy

    return array("q", numpy.fromstring(text, dtype=numpy.int64, sep="\n").tobytes())


def timestamps(cells: Sequence[object]) -> Sequence[int] | None:
    """Read a long column of ISO times with no offset, as the seconds since 1970 began."""
    if not isinstance(cells, TextColumn):
        return None
    import numpy

    blocks = []
    for text in ticking(cells.blocks, "reading times, in blocks"):
        outlines = set(text.translate(_TO_OUTLINE).split("\n"))
        if not all(map(_TIMESTAMP.fullmatch, outlines)) or "0000-" in text:
            return None
        try:
            times = numpy.array(text.split("\n"), dtype="datetime64[s]")
        except ValueError:
            return None
        blocks.append(array("q", times.tobytes()))
    return joined(blocks)
