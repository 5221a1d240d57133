"""Cells that know their place, so that an error can name it."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from exactcake.model.errors import InputError
from exactcake.model.progress import ticking

T = TypeVar("T")
_REMEMBERED = 100_000


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


class Places(NamedTuple):
    """Cell i stands in the row, or other `word`, that has the number ``numbers[i]``."""

    numbers: Sequence[object]
    word: str = "row"

    def at(self, i: int) -> str:
        return f"{self.word} {self.numbers[i]}"

    def subset(self, indices: Sequence[int]) -> "Places":
        return Places([self.numbers[i] for i in indices], self.word)


class Column(NamedTuple):
    """Messages call it `name`."""

    name: str
    cells: Sequence[object]
    places: Places

    @property
    def first(self) -> object:
        """The first cell that is not blank."""
        return next((cell for cell in self.cells if not is_blank(cell)), None)

    def at(self, i: int) -> str:
        return f"{self.places.at(i)}, {self.name}"

    def subset(self, indices: Sequence[int]) -> "Column":
        return Column(self.name, [self.cells[i] for i in indices], self.places.subset(indices))

    def read(self, parse: Callable[[object], T]) -> Iterator[T]:
        """Parse every cell. Tables repeat their texts, so the first many are remembered."""
        known: dict[str, T] = {}
        for i, cell in enumerate(ticking(self.cells, "reading cells", every=4096)):
            if type(cell) is str and cell in known:
                yield known[cell]
                continue
            try:
                parsed = parse(cell)
            except InputError as error:
                raise type(error)(f"{self.at(i)}: {error}") from None
            if type(cell) is str and len(known) < _REMEMBERED:
                known[cell] = parsed
            yield parsed
