"""Read files within the size limit, and write them atomically."""

import os
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO, TypeAlias

from exactcake.model import limits
from exactcake.model.errors import InputError, LimitError

PathLike: TypeAlias = str | os.PathLike[str]

_CHUNK = 2**20
_DESCRIPTOR = re.compile(r"/dev/std\w+|/(dev|proc/\w+)/fd/\d+")
_WRITE_BITS = 0o222


def label(path: PathLike) -> str:
    """Return what a message calls the file."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"a path is needed here; got {type(path).__name__}")
    return "standard input" if path == "-" else os.fspath(path)


def read_bytes(path: PathLike, inspect: Callable[[bytes], None] = lambda chunk: None) -> bytes:
    """Read a file, or standard input for ``-``. `inspect` sees each chunk, and may refuse it."""
    if path == "-" and sys.stdin is None:
        raise InputError("is closed")
    try:
        if path == "-":
            return _read_within_limit(sys.stdin.buffer, inspect)
        with open(path, "rb") as file:
            _require_size(os.fstat(file.fileno()).st_size)
            return _read_within_limit(file, inspect)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None


def _read_within_limit(file: BinaryIO, inspect: Callable[[bytes], None]) -> bytes:
    """Read a chunk at a time, as the size of a pipe is not known beforehand."""
    chunks = []
    size = 0
    while chunk := file.read(_CHUNK):
        inspect(chunk)
        chunks.append(chunk)
        size += len(chunk)
        _require_size(size)
    return b"".join(chunks)


def _require_size(size: int) -> None:
    if size > limits.FILE_BYTES:
        raise LimitError(f"is larger than the limit of {limits.FILE_BYTES >> 20} MiB")


def make_folder(path: PathLike) -> Path:
    """Make the folder and any that lead to it, unless they exist, and return its path."""
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{label(path)}: cannot be made a folder: {error.strerror}") from None
    return Path(path)


def require_writable(path: PathLike | None) -> None:
    """Before any work is done, refuse a folder, a missing folder, or a place that is read-only."""
    if path is None:
        return
    if label(path).endswith(("/", os.sep)) or os.path.isdir(path):
        raise InputError(f"{label(path)}: cannot be written: name a file, not a folder")
    folder = Path(path).parent
    if not os.path.isdir(folder):
        raise InputError(f"{label(path)}: cannot be written: there is no folder {folder}")
    if _is_stream(Path(path)):
        return
    target = Path(os.path.realpath(path))
    if target.exists() and not (target.stat().st_mode & _WRITE_BITS and os.access(target, os.W_OK)):
        raise InputError(f"{label(path)}: cannot be written: it is read-only")
    if target.parent.exists() and not os.access(target.parent, os.W_OK):
        raise InputError(f"{label(path)}: cannot be written: its folder is read-only")


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """Replace the file in one step, so that a failure leaves the old one whole."""
    require_writable(path)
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
    """Say whether this is a pipe, a device, or a descriptor such as /dev/stdout.

    A descriptor may lead to an ordinary file, but that file is not ours to replace.
    """
    if not path.exists():
        return False
    is_descriptor = _DESCRIPTOR.fullmatch(os.path.abspath(path)) is not None
    return is_descriptor or not path.is_file()


def _replace(target: Path, data: bytes) -> None:
    """Write a temporary file, and rename it. The target keeps its mode and its owner."""
    old = target.stat() if target.exists() else None
    temporary = target.parent / f".{os.urandom(8).hex()}.tmp"
    try:
        with temporary.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if old is None or _copy_owner_and_mode(old, temporary):
            temporary.replace(target)
        else:
            # Only writing in place keeps the owner. The temporary file has shown there is room.
            temporary.unlink()
            target.write_bytes(data)
    finally:
        temporary.unlink(missing_ok=True)


def _copy_owner_and_mode(old: os.stat_result, path: Path) -> bool:
    """Give the file the old one's owner and mode, and say whether that was allowed."""
    new = path.stat()
    if new.st_uid != old.st_uid or new.st_gid != old.st_gid:
        try:
            os.chown(path, old.st_uid, old.st_gid)
        except PermissionError:
            return False
    path.chmod(old.st_mode)
    return True
