"""Reading files within the limits, and replacing them so that the old one survives any failure."""

from __future__ import annotations

import errno
import gzip
import hashlib
import io
import mmap
import os
import re
import secrets
import shutil
import stat
import sys
import time
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import BinaryIO, Optional, Union

from . import backups, limits
from .errors import EnigmaError, FileError
from .progress import Progress

Data = Union[bytes, mmap.mmap]
Replacements = Mapping[Path, Optional[Iterable[bytes]]]  # Each file's chunks, or None if it is to be removed.
GZIP_MARK = b"\x1f\x8b"
_CHUNK = 1024**2
# By whether a write that failed could be undone.
_WAITS, _WAIT_SECONDS = 20, 0.05
_REMEDIES = {
    True: "Check that the folder exists, can be written and has room, and that no other program has the file open. "
    "What was there is unchanged.",
    False: "Some files may be new and others old. If the card was pulled out, put it back. Then run this again before "
    "you fly with it.",
}


@contextmanager
def opened(path: Path, limit: int | None = limits.BINARY_FILE_BYTES) -> Iterator[BinaryIO]:
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise FileError(f"{path} is not a file. Choose a file.")
        if limit is not None:
            limits.check_size(path.name, status.st_size, limit)
        with path.open("rb") as file:
            yield file
    except OSError as error:
        raise FileError(f"{path} cannot be read: {_cause(error)}. Check the path and your access to it.") from error


def read_bytes(path: Path, limit: int = limits.BINARY_FILE_BYTES) -> bytes:
    with opened(path, limit) as file:
        return file.read()


@contextmanager
def mapped(path: Path) -> Iterator[Data]:
    """The file's bytes, of which only those that are used are read."""
    with opened(path) as file:
        if os.fstat(file.fileno()).st_size == 0:
            yield b""
        else:
            with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
                yield data


def read_text_bytes(path: Path) -> bytes:
    """A text file's bytes, unpacked if it is gzipped."""
    data = read_bytes(path, limits.TEXT_FILE_BYTES)
    if not data.startswith(GZIP_MARK):
        return data
    unpacked = io.BytesIO()
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as packed:
            while chunk := packed.read(_CHUNK):
                unpacked.write(chunk)
                limits.check_size(f"{path.name}, once unpacked,", unpacked.tell(), limits.TEXT_FILE_BYTES)
    except (OSError, EOFError, zlib.error) as error:
        raise damaged_gzip(path, error) from error
    return unpacked.getvalue()


def damaged_gzip(path: Path, error: Exception) -> FileError:
    return FileError(f"{path.name} is a damaged gzip file ({error}). Download or copy it again.")


def head_of(path: Path, size: int = 64 * 1024) -> bytes:
    """A file's first bytes, unpacked if it is gzipped."""
    with opened(path, limit=None) as file:
        head = file.read(size)
    if head.startswith(GZIP_MARK):
        with suppress(zlib.error):
            return zlib.decompressobj(16 + zlib.MAX_WBITS).decompress(head, size) or head
    return head


def is_gzipped(path: Path) -> bool:
    with opened(path, limit=None) as file:
        return file.read(len(GZIP_MARK)) == GZIP_MARK


def is_same(one: Path, other: Path) -> bool:
    """Also where neither exists yet, and whatever the spelling."""
    with suppress(OSError, ValueError):
        first, second = os.stat(one), os.stat(other)
        if first.st_ino and second.st_ino:
            return os.path.samestat(first, second)
        # Some network and cloud drives give every file the id 0. They do not mind the letter case.
        return os.path.realpath(one).casefold() == os.path.realpath(other).casefold()
    return os.path.normcase(os.path.abspath(one)) == os.path.normcase(os.path.abspath(other))


def checksum(path: Path, limit: int | None, start: int = 0) -> tuple[int, int]:
    """With the file's size."""
    size = 0
    with opened(path, limit) as file:
        while chunk := file.read(1024**2):
            start, size = zlib.crc32(chunk, start), size + len(chunk)
    return start, size


def digest(data: bytes) -> str:
    """Cards store these, so this must not change."""
    return hashlib.sha256(data).hexdigest()[:24]


def entries(folder: Path) -> list[Path]:
    """The folder's content, without hidden files such as the `._NAME` that macOS leaves on cards."""
    try:
        return sorted(entry for entry in folder.iterdir() if not entry.name.startswith("."))
    except OSError as error:
        raise EnigmaError(f"The folder {folder} cannot be read: {_cause(error)}. Check the path.") from error


def find(folder: Path, name: str) -> Path | None:
    """The folder's entry of that name in any letter case, as a FAT card would find it."""
    matches = [entry for entry in entries(folder) if entry.name.lower() == name.lower()]
    return min(matches, key=lambda entry: entry.name != name, default=None)


def is_writable(path: Path) -> bool:
    if os.name == "nt" and path.is_dir():
        return True  # Windows marks folders with their own icon, such as Documents, as read-only, and ignores it.
    # The mode bits count for an administrator too: they are how a user protects a file.
    return os.access(path, os.W_OK) and bool(path.stat().st_mode & 0o222)


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise EnigmaError(f"The folder {folder} cannot be made: {_cause(error)}. Choose another place.") from error


def write(path: Path, chunks: Iterable[bytes], progress: Progress) -> None:
    replace_all({path: chunks}, progress, keep_old=False)


def replace_all(contents: Replacements, progress: Progress, keep_old: bool) -> None:
    """The one way to replace files. All are prepared, then the backups are made, and then they are replaced in order.

    A file that would not change is left alone. If any step fails, those before it are undone. `keep_old` makes the
    backups.
    """
    target = next(iter(contents))
    new: dict[Path, Path | None] = {}
    copies: dict[Path, Path] = {}
    done: list[tuple[Path, bytes | None]] = []
    with ExitStack() as cleanup:
        try:
            for path, chunks in contents.items():
                target = path if chunks is None else Path(os.path.realpath(path))
                _require_replaceable(target)
                staged = None if chunks is None else _stage(target, chunks, progress, cleanup)
                if _are_equal(staged, target) if target.exists() else staged is None:
                    continue
                new[target] = staged
                if keep_old and target.exists():
                    for backup, origin in backups.copies(target).items():
                        copies[backup] = _stage(target, chunks_of(origin), progress, cleanup)
            progress.update()
            for target, staged in {**copies, **new}.items():
                _put_in_place(staged, target, done)
        except BaseException as error:
            is_undone = _undo(done)
            if not isinstance(error, OSError):
                raise
            raise EnigmaError(f"{target} cannot be written: {_cause(error)}. {_REMEDIES[is_undone]}") from error
    for folder in {target.parent for target in new}:
        flush(folder)
    for target in new if copies else ():
        backups.prune(target)


def flush(folder: Path) -> None:
    """So that its renames are on the card. Windows cannot do this."""
    with suppress(OSError), ExitStack() as closing:
        descriptor = os.open(folder, os.O_RDONLY)
        closing.callback(os.close, descriptor)
        os.fsync(descriptor)


def chunks_of(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while chunk := file.read(_CHUNK):
            yield chunk


def _are_equal(staged: Path | None, target: Path) -> bool:
    if staged is None or staged.stat().st_size != target.stat().st_size:
        return False
    return all(map(bytes.__eq__, chunks_of(staged), chunks_of(target)))


def _put_in_place(staged: Path | None, target: Path, done: list[tuple[Path, bytes | None]]) -> None:
    """`done` takes each path that is changed, with what it held."""
    for folder in reversed([folder for folder in target.parents if not folder.exists()]):
        if staged is None or not staged.exists():  # The drive has gone, and its folder must not be made anew.
            raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT))
        folder.mkdir()
        done.append((folder, None))
    old = target.read_bytes() if target.exists() else None
    _patiently(target.unlink if staged is None else partial(os.replace, staged, target))
    done.append((target, old))


def _patiently(change: Callable[[], None]) -> None:
    """Windows changes no file that is open, as by a virus scanner or by the panel's reading in the background."""
    for _ in range(_WAITS if sys.platform == "win32" else 0):
        with suppress(PermissionError):
            return change()
        time.sleep(_WAIT_SECONDS)
    return change()


def _undo(done: list[tuple[Path, bytes | None]]) -> bool:
    """It stops at a step that fails, which leaves the files as a kill at that step would have."""
    with suppress(OSError), ExitStack() as cleanup:
        for path, old in reversed(done):
            if old is not None:
                os.replace(_stage(path, [old], Progress(), cleanup), path)
            elif path.is_dir():
                path.rmdir()
            else:
                path.unlink()
        return True
    return False


def _require_replaceable(target: Path) -> None:
    if target.exists() and not target.is_file():
        raise EnigmaError(f"{target} is a folder or a device. Give the name of a file.")
    for path, what in ((target, "file"), (target.parent, "folder")):
        if path.exists() and not is_writable(path):
            raise EnigmaError(f"The {what} {path} is read-only. Lift the protection, or write to another place.")


def _stage(target: Path, chunks: Iterable[bytes], progress: Progress, cleanup: ExitStack) -> Path:
    staged = target.with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.tmp")
    with staged.open("xb") as file:
        cleanup.callback(discard, staged)
        for chunk in chunks:
            progress.update()
            file.write(chunk)
            limits.check_size(target.name, file.tell(), limits.BINARY_FILE_BYTES)
        file.flush()
        os.fsync(file.fileno())
    if target.exists():
        with suppress(OSError):  # FAT cards have no modes.
            shutil.copymode(target, staged)
    return staged


def staged_for(path: Path) -> str | None:
    """For a file that a killed run has left, the name that it was to get."""
    match = re.fullmatch(r"\.(.+)\.[0-9a-f]{8}\.tmp", path.name)
    return match[1] if match else None


def discard(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _cause(error: OSError) -> str:
    return (error.strerror or str(error)).lower()
