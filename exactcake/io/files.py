"""Read files within the size limit, and write them atomically."""

import errno
import os
import re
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
    try:
        if _is_stream(Path(path)):
            with open(path, "ab") as stream:
                stream.write(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise InputError(f"{label(path)}: cannot be written: {error.strerror}") from None


def _is_stream(path: Path) -> bool:
    """A pipe, a device, or an open descriptor such as /dev/stdout, even if it leads to a file."""
    if not path.exists():
        return False
    name = os.path.abspath(path)
    return (
        not path.is_file() or re.fullmatch(r"/dev/std\w+|/(dev|proc/\w+)/fd/\d+", name) is not None
    )


def _replace(target: Path, data: bytes) -> None:
    """The file keeps its mode and its owner, and one that is read-only is left alone."""
    old = target.stat() if target.exists() else None
    if old and not (old.st_mode & 0o222 and os.access(target, os.W_OK)):
        raise PermissionError(errno.EACCES, "it is read-only")
    draft = target.parent / f".{os.urandom(8).hex()}.tmp"
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if old is None or _made_like(draft, old):
            draft.replace(target)
        else:  # only writing in place keeps the owner; the draft has shown that there is room
            draft.unlink()
            target.write_bytes(data)
    finally:
        draft.unlink(missing_ok=True)


def _made_like(draft: Path, old: os.stat_result) -> bool:
    new = draft.stat()
    if (new.st_uid, new.st_gid) != (old.st_uid, old.st_gid):
        try:
            os.chown(draft, old.st_uid, old.st_gid)
        except PermissionError:
            return False
    draft.chmod(old.st_mode)
    return True
