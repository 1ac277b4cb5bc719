"""Reading files within the limits, and replacing them so that the old one survives any failure."""

from __future__ import annotations

import gzip
import io
import mmap
import os
import secrets
import shutil
import stat
import zlib
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, Union

from . import backups, limits
from .errors import EnigmaError, FileError
from .progress import Progress

Data = Union[bytes, mmap.mmap]
GZIP_MARK = b"\x1f\x8b"
_CHUNK = 1024**2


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
        raise FileError(f"{path.name} is a damaged gzip file ({error}). Download or copy it again.") from error
    return unpacked.getvalue()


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
        return os.path.samefile(one, other)
    return os.path.normcase(os.path.abspath(one)) == os.path.normcase(os.path.abspath(other))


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


def replace_all(
    contents: Mapping[Path, Iterable[bytes]], progress: Progress, keep_old: bool, own_files: Collection[Path] = ()
) -> None:
    """The one way to replace files. All are prepared, then the backups are made, and then they are replaced in order.

    A file that would not change is left alone. If any step fails, those before it are undone. `keep_old` makes the
    backups, for all but the plugin's `own_files`.
    """
    target = next(iter(contents))
    with ExitStack() as cleanup:
        try:
            new: dict[Path, Path] = {}
            copies: dict[Path, Path] = {}
            for path, chunks in contents.items():
                target = Path(os.path.realpath(path))
                _require_replaceable(target)
                staged = _stage(target, chunks, progress, cleanup)
                if target.exists() and _are_equal(staged, target):
                    continue
                new[target] = staged
                if keep_old and target.exists() and path not in own_files:
                    for backup, origin in backups.copies(target).items():
                        copies[backup] = _stage(target, _chunks_of(origin), progress, cleanup)
            progress.update()
            with ExitStack() as undo:
                for target, staged in {**copies, **new}.items():
                    _put_in_place(staged, target, undo)
                undo.pop_all()
        except OSError as error:
            raise EnigmaError(
                f"{target} cannot be written: {_cause(error)}. Check that the folder exists, can be written and has "
                "room, and that no other program has the file open. What was there is unchanged."
            ) from error
    for target in new if copies else ():
        backups.prune(target)


def remove(target: Path, progress: Progress) -> None:
    """After making its backups."""
    _require_replaceable(target)
    make_folder(backups.history(target))
    try:
        copies = {backup: [origin.read_bytes()] for backup, origin in backups.copies(target).items()}
        replace_all(copies, progress, keep_old=False)
        target.unlink()
    except OSError as error:
        raise EnigmaError(
            f"{target} cannot be removed: {_cause(error)}. Check that no other program has it open."
        ) from error
    backups.prune(target)


def _chunks_of(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while chunk := file.read(_CHUNK):
            yield chunk


def _are_equal(one: Path, other: Path) -> bool:
    return one.stat().st_size == other.stat().st_size and all(map(bytes.__eq__, _chunks_of(one), _chunks_of(other)))


def _put_in_place(staged: Path, target: Path, undo: ExitStack) -> None:
    for folder in reversed([folder for folder in target.parents if not folder.exists()]):
        folder.mkdir()
        undo.callback(folder.rmdir)
    old = target.read_bytes() if target.exists() else None
    os.replace(staged, target)
    undo.callback(_restore, target, old)


def _restore(target: Path, old: bytes | None) -> None:
    if old is None:
        target.unlink()
        return
    with ExitStack() as cleanup:
        os.replace(_stage(target, [old], Progress(), cleanup), target)


def _require_replaceable(target: Path) -> None:
    if target.exists() and not target.is_file():
        raise EnigmaError(f"{target} is a folder or a device. Give the name of a file.")
    for path, what in ((target, "file"), (target.parent, "folder")):
        if path.exists() and not is_writable(path):
            raise EnigmaError(f"The {what} {path} is read-only. Lift the protection, or write to another place.")


def _stage(target: Path, chunks: Iterable[bytes], progress: Progress, cleanup: ExitStack) -> Path:
    staged = target.with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.tmp")
    with staged.open("xb") as file:
        cleanup.callback(_discard, staged)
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


def _discard(staged: Path) -> None:
    with suppress(OSError):
        staged.unlink()


def _cause(error: OSError) -> str:
    return (error.strerror or str(error)).lower()
