"""A card's versions: the index of them, the files that they hold, and which of them are kept.

A write puts its index beside the old one first, and in its place last. So an index that is still waiting shows an
interrupted write, and what that was to write.
"""

from __future__ import annotations

import base64
import json
import re
import time
import zlib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from enum import Enum
from pathlib import Path
from typing import Any, NamedTuple

from ...formats.enigma import CARD_NAMES, Kind
from ...support import EnigmaError, NewerFormat, archives, backups, counted, files, limits
from ...support.stored_json import DAMAGE, table, typed
from . import names, packing

FORMAT = 1
INDEX, WAITING_INDEX = "INDEX.ZIP", "NEXT.ZIP"
STORED_FILE = re.compile(r"[A-Z2-7]{8}\.ZIP", re.IGNORECASE)
LAST_KEPT, UPDATES_KEPT, MONTHS_KEPT = 20, 5, 13
MOST_BYTES = 100 * 1024**2
_MEMBER = "INDEX.JSN"
_MOST_LISTED = 1000
# A large file is stored as its difference from the one before. Damage to one costs those after it, so rows are short.
_LARGEST_ALWAYS_WHOLE, _LONGEST_ROW = 256 * 1024, 25


class Cause(Enum):
    """The values are stored."""

    FOUND = "found"  # The card as a write found it, where that was not the newest version.
    UPDATE = "update"
    OTHER = "other"


class Version(NamedTuple):
    number: int
    time: datetime  # Local.
    action: str
    cause: Cause
    files: Mapping[str, str]  # Each one's digest, by name.
    counts: Mapping[str, int]  # Of the records in each of the card's three files, unless it is damaged.
    is_before_update: bool = False  # That update's own version may have gone since.

    def count_of(self, kind: Kind) -> int | None:
        return self.counts.get(CARD_NAMES[kind])

    def __str__(self) -> str:
        return f"version {self.number} of {self.time:%Y-%m-%d %H:%M}"


class Zip(NamedTuple):
    size: int
    checksum: int
    earlier: str = ""  # The digest of the file that it holds the difference from.

    @staticmethod
    def of(data: bytes, earlier: str) -> Zip:
        return Zip(len(data), zlib.crc32(data), earlier)


def _row_of(digest: str, zips: Mapping[str, Zip]) -> list[str]:
    """The files that are needed to unpack this one, from a whole one to itself. Empty if one is lacking."""
    row: list[str] = []
    while digest in zips and len(row) < _LONGEST_ROW:
        row.insert(0, digest)
        if not (digest := zips[digest].earlier):
            return row
    return []


@dataclass
class History:
    card: Path
    versions: list[Version] = field(default_factory=list)  # The oldest first.
    zips: dict[str, Zip] = field(default_factory=dict)  # By the digest of the file that each holds.
    interrupted: Version | None = None  # What a write that broke off was to make.
    damage: str = ""
    _unpacked: dict[str, bytes] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.folder = folder_of(self.card)
        entries = files.entries(self.folder) if self.folder.is_dir() and not self.folder.is_symlink() else []
        self._paths = {path.name.upper(): path for path in entries}

    def path(self, name: str) -> Path:
        return self._paths.get(name, self.folder / name)

    def stored_path(self, digest: str) -> Path:
        return self.path(f"{base64.b32encode(bytes.fromhex(digest)[:5]).decode()}.ZIP")

    def content(self, digest: str | None) -> bytes | None:
        """None where it is not stored whole."""
        data = None
        for link in _row_of(digest or "", self.zips):
            if link not in self._unpacked and sum(map(len, self._unpacked.values())) <= limits.BINARY_FILE_BYTES:
                with suppress(*DAMAGE):
                    if files.digest(found := packing.unpacked(self.stored_path(link), data)) == link:
                        self._unpacked[link] = found
            if (data := self._unpacked.get(link)) is None:
                break
        return data

    def may_build_on(self, digest: str, size: int) -> bool:
        """Whether a file of that size is to be stored as its difference from this one."""
        return size > _LARGEST_ALWAYS_WHOLE and 0 < len(_row_of(digest, self.zips)) < _LONGEST_ROW

    def last_whole(self, kind: Kind) -> Version | None:
        return next((it for it in reversed(self.versions) if it.count_of(kind)), None)

    def _load(self) -> None:
        """The waiting index is the later one."""
        present = [name for name in (WAITING_INDEX, INDEX) if name in self._paths]
        for name in present:
            try:
                self.versions, self.zips = _decoded(self.path(name))
            except NewerFormat:
                raise
            except DAMAGE:
                self.damage = "Its last write is not listed."
                continue
            self.interrupted = self.versions.pop() if name == WAITING_INDEX else None
            self._drop_damaged()
            return
        if present or names.path_of(self.card, names.OWN).exists():
            self.damage = "It is started anew, so you cannot go back to before this write."

    def _drop_damaged(self) -> None:
        """Only sizes are compared, since reading all would take long. A file's digest is checked when it is used."""
        present = {digest: it for digest, it in self.zips.items() if self._size_on_card(digest) == it.size}
        self.zips = {digest: it for digest, it in present.items() if _row_of(digest, present)}
        whole = [it for it in self.versions if self.is_stored(it)]
        if lost := len(self.versions) - len(whole):
            self.damage = f"You cannot go back to {counted(lost, 'version')} of it any more."
        self.versions = whole

    def is_stored(self, version: Version) -> bool:
        return self.zips.keys() >= set(version.files.values())

    def _size_on_card(self, digest: str) -> int | None:
        with suppress(OSError):
            return self.stored_path(digest).lstat().st_size
        return None

    def _is_intact(self, digest: str) -> bool:
        with suppress(EnigmaError):
            return Zip.of(_read_patiently(self.stored_path(digest)), self.zips[digest].earlier) == self.zips[digest]
        return False

    def check_newest(self) -> None:
        """The next version will share its files, or build on them."""
        for digest in needed_for(self.versions[-1:], self.zips):
            if not self._is_intact(digest):
                del self.zips[digest]
        self._drop_damaged()


def folder_of(card: Path) -> Path:
    return backups.in_any_case(backups.our_folder(card), "HISTORY")


def is_interrupted(card: Path) -> bool:
    """Release 0.2.0 had its waiting file one folder up."""
    return any(backups.in_any_case(it, WAITING_INDEX).exists() for it in (folder_of(card), backups.our_folder(card)))


def read(card: Path) -> History:
    history = History(card)
    history._load()
    return history


def _decoded(path: Path) -> tuple[list[Version], dict[str, Zip]]:
    content = json.loads(archives.members_of(path, _read_patiently(path)).get(_MEMBER, b""))
    if typed(content, "format", int) > FORMAT:
        raise NewerFormat(f"The card's history, {path},")
    listed, stored = typed(content, "versions", list), table(content, "zips", dict)
    zips = {digest: _zip(item) for digest, item in stored.items()}
    versions = list(map(_version, listed[:_MOST_LISTED]))
    numbers = [version.number for version in versions]
    is_rising = numbers and numbers == sorted(set(numbers)) and 0 < numbers[0] <= numbers[-1] < 2**30
    if not (is_rising and len(listed) <= _MOST_LISTED and all(re.fullmatch("[0-9a-f]{24}", it) for it in zips)):
        raise ValueError(path)
    return versions, zips


def _read_patiently(path: Path) -> bytes:
    """A virus scanner or a sync program may hold a file for a moment, which must not pass for damage."""
    for _ in range(4 if path.is_file() else 0):
        with suppress(EnigmaError):
            return files.read_bytes(path)
        time.sleep(0.25)
    return files.read_bytes(path)


def _zip(item: Any) -> Zip:
    return Zip(typed(item, "size", int), typed(item, "checksum", int), typed(item, "earlier", str))


def _version(item: Any) -> Version:
    made, cause = datetime.fromisoformat(typed(item, "time", str)), Cause(typed(item, "cause", str))
    held, counts = table(item, "files", str), table(item, "counts", int)
    is_sound = all(0 <= count <= limits.RECORDS for count in counts.values()) and made.year > 1900
    if not (is_sound and all(map(names.is_valid, held))):
        raise ValueError(item)
    number, action = typed(item, "version", int), typed(item, "action", str)[:200]
    return Version(number, made, action, cause, held, counts, typed(item, "before_update", bool))


def encoded(versions: Sequence[Version], zips: Mapping[str, Zip]) -> bytes:
    listed = [
        {
            "version": it.number,
            "time": it.time.isoformat(timespec="seconds"),
            "action": it.action,
            "cause": it.cause.value,
            "files": it.files,
            "counts": it.counts,
            "before_update": it.is_before_update,
        }
        for it in versions
    ]
    stored = {digest: zips[digest]._asdict() for digest in sorted(needed_for(versions, zips))}
    content = {"format": FORMAT, "versions": listed, "zips": stored}
    return archives.packed({_MEMBER: json.dumps(content, indent=1).encode()}, level=1)


def needed_for(versions: Sequence[Version], zips: Mapping[str, Zip]) -> set[str]:
    digests = {digest for version in versions for digest in version.files.values()}
    return {link for digest in digests for link in _row_of(digest, zips)}


def worth_keeping(versions: Sequence[Version], zips: Mapping[str, Zip]) -> list[Version]:
    rows = range(len(versions))
    before_updates = [at for at in rows if versions[at].is_before_update]
    by_month = {(version.time.year, version.time.month): at for at, version in enumerate(versions)}
    chosen = {0, *rows[-LAST_KEPT:], *before_updates[-UPDATES_KEPT:], *sorted(by_month.values())[-MONTHS_KEPT:]}
    kept = [versions[at] for at in sorted(chosen)]
    # The first and the last two always stay, so that the last write can be undone.
    while len(kept) > 3 and sum(zips[digest].size for digest in needed_for(kept, zips)) > MOST_BYTES:
        del kept[1]
    return kept
