"""A sweep's JSON Lines file: one line for each instance, in order, so that it can resume."""

import json
from collections.abc import Callable, Iterator, Sequence
from typing import BinaryIO

from exactcake.files.fields import Json
from exactcake.model.errors import InputError
from exactcake.results.findings import FAILS, HOLDS, NOT_APPLICABLE

_LONGEST_LINE = 2**20


class Journal:
    """`heading(index)` gives the fields that open a line and tie it to this sweep."""

    def __init__(self, file: BinaryIO, heading: Callable[[int], Json], ids: Sequence[str]) -> None:
        self._file, self._heading, self._ids = file, heading, list(ids)

    def earlier(self, count: int) -> Iterator[Json]:
        """Yield up to `count` saved records. A last line that was cut short is dropped."""
        self._file.seek(0)
        for index in range(count):
            line = self._file.readline(_LONGEST_LINE)
            opening = json.dumps(self._heading(index)).encode()[:-1] + b","
            ours = line.startswith(opening) or opening.startswith(line)
            if ours and not line.endswith(b"\n") and len(line) < _LONGEST_LINE:
                self._file.truncate(self._file.tell() - len(line))
                return
            record = self._parse(line) if ours else None
            if record is None:
                raise InputError(
                    f"{self._file.name}: line {index + 1} is not from a sweep with this seed, "
                    "family and claims, so the file was left as it is; choose another"
                )
            yield record

    def _parse(self, line: bytes) -> Json | None:
        try:
            record: Json = json.loads(line)
            results = record["results"]
            known = all(status in (HOLDS, FAILS, NOT_APPLICABLE) for status in results.values())
        except (ValueError, KeyError, AttributeError, RecursionError):
            return None
        return record if known and list(results) == self._ids else None

    def append(self, record: Json) -> None:
        self._file.write(json.dumps(record).encode() + b"\n")
        self._file.flush()
