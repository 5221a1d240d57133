"""Read files within the size limit, and write them atomically."""

import os
import sys
from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path
from typing import TypeAlias

from exactcake.model import limits
from exactcake.model.errors import InputError, LimitError

PathLike: TypeAlias = str | os.PathLike[str]

_CHUNK = 2**20


def label(path: PathLike) -> str:
    """How a message refers to the file."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"a path is needed here; got {type(path).__name__}")
    return "standard input" if path == "-" else os.fspath(path)


def read_bytes(path: PathLike, inspect: Callable[[bytes], None] = lambda chunk: None) -> bytes:
    """Read a file, or standard input for ``-``. `inspect` sees each chunk, and may refuse it."""
    if path == "-" and sys.stdin is None:
        raise InputError("is closed")
    chunks, size = [], 0
    try:
        with nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as file:
            known_size = 0 if path == "-" else os.fstat(file.fileno()).st_size
            while max(size, known_size) <= limits.FILE_BYTES and (chunk := file.read(_CHUNK)):
                inspect(chunk)
                chunks.append(chunk)
                size += len(chunk)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    if max(size, known_size) > limits.FILE_BYTES:
        raise LimitError(f"is larger than the limit of {limits.FILE_BYTES >> 20} MiB")
    return b"".join(chunks)


def make_folder(path: PathLike) -> Path:
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{label(path)}: cannot be made a folder: {error.strerror}") from None
    return Path(path)


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """Replace the file in one step, so that a failure leaves the old one whole."""
    if label(path).endswith(("/", os.sep)):
        raise InputError(f"{label(path)}: cannot be written: name a file, not a folder")
    data = content.encode() if isinstance(content, str) else content
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{target.name[:100]}.{os.urandom(4).hex()}.tmp"
    try:
        if Path(path).exists() and not Path(path).is_file():  # a pipe or a device
            Path(path).write_bytes(data)
            return
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{label(path)}: cannot be written: {error.strerror}") from None
