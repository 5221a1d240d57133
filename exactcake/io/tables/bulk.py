"""Long tables of plain decimals, read without making an object for each cell."""

import operator
import re
from array import array
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import chain, islice
from typing import Any

from exactcake.model.arrays import LONG, Scaled, joined, packed
from exactcake.model.progress import ticking

_BLOCK = 2**20
_MOST_PLACES = 40
_SAFE_DIGITS = 18  # these fit in 64 bits
_WHOLE_NUMBERS = re.compile(r"(?:0{1,18}+\n)*+0{1,18}")
_SHAPES = str.maketrans("123456789", "0" * 9)


class TextColumn(Sequence[str]):
    """A column's cells, kept as a few long texts with a cell on each line."""

    def __init__(self, blocks: list[str], length: int) -> None:
        self.blocks, self._length = blocks, length
        self._cells: list[str] | None = None

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(block.split("\n") for block in self.blocks)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice) and index.start is None and (index.stop or 0) > 0:
            return list(islice(self, index.stop))
        if index == 0:
            return next(iter(self))
        if self._cells is None:
            self._cells = list(self)
        return self._cells[index]


def columns_of(body: str, delimiter: str, width: int) -> list[TextColumn] | None:
    """The columns, if the table is long and no row needs thought; otherwise None."""
    if body.count("\n") < LONG or '"' in body or "#" in body:
        return None
    body = body.replace("\r\n", "\n").rstrip("\n")
    blank_row = f"\n{delimiter * (width - 1)}\n"
    if width < 2 or "\r" in body or blank_row in f"\n{body}\n" or f"{delimiter} " in body:
        return None
    blocks: list[list[str]] = [[] for _ in range(width)]
    rows = 0
    for block in ticking(_blocks(body), "reading the table, in megabytes"):
        # Each line's end becomes a cell, which must then recur at even steps.
        cells, lines = (
            block.replace("\n", f"{delimiter}\n{delimiter}").split(delimiter),
            block.count("\n") + 1,
        )
        if len(cells) != lines * (width + 1) - 1 or set(cells[width :: width + 1]) - {"\n"}:
            return None
        rows += lines
        for j, column in enumerate(blocks):
            column.append("\n".join(cells[j :: width + 1]))
    return [TextColumn(column, rows) for column in blocks]


def _blocks(body: str) -> Iterator[str]:
    start = 0
    while start <= len(body):
        end = body.find("\n", start + _BLOCK)
        end = len(body) if end < 0 else end
        yield body[start:end]
        start = end + 1


def decimals(column: TextColumn, mark: str) -> Scaled | None:
    """The column's numbers, if each is a plain decimal with this mark, or blank; else None."""
    blocks = []
    for block in ticking(column.blocks, "reading numbers, in blocks"):
        if mark == "," and "." in block:
            return None
        if (digits := _digits(block.replace(mark, "."))) is None:
            return None
        blocks.append(digits)
    places = max(own for _, own in blocks)
    parts = [
        integers if own == places else packed([x * 10 ** (places - own) for x in integers])
        for integers, own in blocks
    ]
    return Scaled(joined(parts), 10**places)


def _digits(block: str) -> tuple[Sequence[int], int] | None:
    """The block's numbers as integers, and the number of decimal places that they stand for."""
    outline = block.translate(_SHAPES)  # with every digit a 0, few cells differ
    whole = _WHOLE_NUMBERS.fullmatch(outline)
    shapes = [] if whole else outline.split("\n")
    places = {shape: _places(shape) for shape in set(shapes)}
    if None in places.values():
        return _unusual(block, places)
    most = max((count or 0 for count in places.values()), default=0)
    if most > _MOST_PLACES:
        return None
    integers = _integers(block.replace(".", ""), max(map(len, places), default=0))
    if len(set(places.values())) > 1:
        factors = {shape: 10 ** (most - (count or 0)) for shape, count in places.items()}
        integers = packed(list(map(operator.mul, integers, map(factors.__getitem__, shapes))))
    return integers, most


def _integers(lines: str, longest: int) -> Sequence[int]:
    if longest > _SAFE_DIGITS:
        return packed(list(map(int, lines.split("\n"))))
    import numpy

    return array("q", numpy.fromstring(lines, dtype=numpy.int64, sep="\n").tobytes())


def _places(shape: str) -> int | None:
    match = re.fullmatch(r"-?0{1,40}(?:\.(0+))?", shape)
    return len(match[1] or "") if match else None


def _unusual(block: str, places: dict[str, int | None]) -> tuple[Sequence[int], int] | None:
    """Write blanks and exponents, such as 1e-05, as plain decimals, and try again."""
    odd = {shape for shape, count in places.items() if count is None}
    if not all(re.fullmatch(r"(?:-?0{1,40}(?:\.0{1,40})?[eE][-+]?00?)?", shape) for shape in odd):
        return None
    cells = block.split("\n")
    plain = (format(Decimal(c or 0), "f") if c.translate(_SHAPES) in odd else c for c in cells)
    block = "\n".join(plain)
    return _digits(block) if max(map(len, block.split("\n"))) <= _MOST_PLACES else None


def contains(cells: Sequence[object], text: str) -> bool:
    """Whether any of the cells has this in its text."""
    texts = cells.blocks if isinstance(cells, TextColumn) else cells
    return any(text in cell for cell in texts if type(cell) is str)
