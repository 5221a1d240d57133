"""Cells that know their place, so that an error can name it."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

from exactcake.model.errors import InputError
from exactcake.model.progress import ticking

T = TypeVar("T")
_REMEMBERED_TEXTS = 100_000


def is_blank(cell: object) -> bool:
    """Say whether the cell is missing, or holds only white space."""
    return cell is None or (isinstance(cell, str) and not cell.strip())


def refusing_blanks(parse: Callable[[object], T]) -> Callable[[object], T]:
    """Return a parser like `parse`, for which a blank cell is an error."""

    def parse_filled(cell: object) -> T:
        if is_blank(cell):
            raise InputError("the cell is empty")
        return parse(cell)

    return parse_filled


class Places(NamedTuple):
    """Where a column's cells stand: cell i is in the row, or other `word`, ``numbers[i]``."""

    numbers: Sequence[object]
    word: str = "row"

    def at(self, i: int) -> str:
        """Name the place of cell i, as in "row 7"."""
        return f"{self.word} {self.numbers[i]}"

    def subset(self, indices: Sequence[int]) -> "Places":
        """Return the places of these cells only."""
        return Places([self.numbers[i] for i in indices], self.word)


class Column(NamedTuple):
    """A list of cells with their places. Messages call it by its `name`."""

    name: str
    cells: Sequence[object]
    places: Places

    @property
    def first(self) -> object:
        """The first cell that is not blank, or None."""
        return next((cell for cell in self.cells if not is_blank(cell)), None)

    def at(self, i: int) -> str:
        """Name the place of cell i, as in "row 7, start"."""
        return f"{self.places.at(i)}, {self.name}"

    def subset(self, indices: Sequence[int]) -> "Column":
        """Return a column of these cells only."""
        return Column(self.name, [self.cells[i] for i in indices], self.places.subset(indices))

    def converted(self, convert: Callable[[Any], object]) -> "Column":
        """Return this column with `convert` applied to each cell."""
        return self._replace(cells=list(self.read(convert)))

    def read(self, parse: Callable[[object], T]) -> Iterator[T]:
        """Parse every cell, and put the cell's place in front of any error.

        Tables repeat their texts, so the result for each text is remembered, up to a limit.
        """
        known: dict[str, T] = {}
        for i, cell in enumerate(ticking(self.cells, "reading cells", every=4096)):
            if type(cell) is str and cell in known:
                yield known[cell]
                continue
            try:
                parsed = parse(cell)
            except InputError as error:
                raise type(error)(f"{self.at(i)}: {error}") from None
            if type(cell) is str and len(known) < _REMEMBERED_TEXTS:
                known[cell] = parsed
            yield parsed
