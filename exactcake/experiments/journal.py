"""The JSON Lines file of a sweep or a hunt: it grows a line at a time, so the work can resume."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import BinaryIO

from exactcake.io.files import PathLike, label
from exactcake.io.json_fields import Json
from exactcake.model.errors import InputError

_LONGEST_LINE = 2**24


class Journal:
    """An open journal, with one record on each line.

    ``heading(index)`` gives the fields that open a line and tie it to this run, and `work`
    describes the run in messages.
    """

    def __init__(self, file: BinaryIO, heading: Callable[[int], Json], work: str) -> None:
        self._file = file
        self._heading = heading
        self._work = work

    def earlier(self, count: int) -> Iterator[Json]:
        """Yield up to `count` saved records. A last line that was cut short is dropped."""
        self._file.seek(0)
        for index in range(count):
            line = self._file.readline(_LONGEST_LINE)
            prefix = json.dumps(self._heading(index)).encode().removesuffix(b"}") + b","
            if not (line.startswith(prefix) or prefix.startswith(line)):
                raise self.refusal(index)
            if not line.endswith(b"\n") and len(line) < _LONGEST_LINE:
                self._file.truncate(self._file.tell() - len(line))
                return
            try:
                record = json.loads(line)
            except (ValueError, RecursionError):
                raise self.refusal(index) from None
            yield record

    def refusal(self, index: int, changed: bool = False) -> InputError:
        """Make the error for a line that is from another run, or whose function has `changed`."""
        cause = f"is not from {self._work}"
        if changed:
            cause = "has results that the function no longer gives"
        return InputError(
            f"{self._file.name}: line {index + 1} {cause}, "
            "so the file was left as it is; choose another"
        )

    def append(self, record: Json) -> None:
        """Add a record, and flush it so that it outlives a kill."""
        self._file.write(json.dumps(record).encode() + b"\n")
        self._file.flush()


@contextmanager
def journal_at(
    path: PathLike | None, heading: Callable[[int], Json], work: str
) -> Iterator[Journal | None]:
    """Open or create the journal at `path` for the block. With no path, yield None."""
    if path is None:
        yield None
        return
    name = label(path)
    try:
        file = open(path, "a+b")  # noqa: SIM115
    except OSError as error:
        raise InputError(f"{name}: cannot be written: {error.strerror or error}") from None
    with file:
        yield Journal(file, heading, work)
