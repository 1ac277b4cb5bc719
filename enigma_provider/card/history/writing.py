"""The one way to write to a card. Each write is a version, and at every step the next run can tell what happened."""

from __future__ import annotations

import os
import secrets
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from pathlib import Path

from ...formats.enigma import CARD_NAMES, Kind
from ...support import EnigmaError, Progress, backups, files
from ...support.locking import locked
from . import names, older_cards, packing, versions
from .memory import Memory
from .versions import Cause, Version, Zip
from .weighing import Weighed

EJECT = "Eject the card before you take it out."
_New = Sequence[tuple[Version, Mapping[str, bytes]]]  # Versions, each with its files.


@dataclass
class Write:
    memory: Memory
    weighed: Weighed  # The card as it was found.
    after: dict[str, bytes]  # All the files of the new version, by name.
    action: str
    cause: Cause = Cause.OTHER
    counts: Mapping[Kind, int] = field(default_factory=dict)  # Of the new files' records, where they are at hand.
    damaged: Collection[str] = ()  # The files that are not worth a backup.

    @property
    def paths(self) -> list[Path]:
        """The card's own files and routes that are replaced or removed."""
        return list(filter(names.of_path, self._changed_files))

    def commit(self, progress: Progress) -> list[Path]:
        memory, folder = self.memory, self.memory.folder
        with ExitStack() as undo, ExitStack() as lock:
            if memory.on_disk and not folder.is_dir():
                raise EnigmaError(f"{folder} is gone, so nothing was written. Put the card back in.")
            _make_folder(folder, undo)
            lock.enter_context(locked(folder, progress))
            self._require_unchanged()
            new = self._new_versions()
            if new or self._changed_files or memory.history.damage or versions.is_interrupted(folder):
                self._write(new, undo, progress)
            undo.pop_all()
        return self.paths

    def _require_unchanged(self) -> None:
        """An instrument or another program takes no lock."""
        if changed := names.differing(self.memory.on_disk, names.files_on(self.memory.folder)):
            raise EnigmaError(f"{changed[0]} changed during this run, so nothing was written. Run it again.")

    @cached_property
    def _changed_files(self) -> dict[Path, list[bytes] | None]:
        memory, folder = self.memory, self.memory.folder
        gone = [name for name in memory.on_disk if name not in self.after]
        different = [name for name, data in self.after.items() if data != memory.on_disk.get(name)]
        order = [name for name in (*gone, *different) if name not in names.BOOKKEEPING]
        order += [name for name in names.BOOKKEEPING if name in gone or name in different]
        return {names.path_of(folder, name): [self.after[name]] if name in self.after else None for name in order}

    def _new_versions(self) -> _New:
        memory, newest = self.memory, self.memory.newest
        found, new = {**memory.files, names.OWN: self.weighed.own.encoded()}, []
        known = dict(newest.files) if newest else {}
        now = memory.digests(found)
        differing = [name for name in names.differing(known, now) if name != names.OWN]
        if differing:
            action = f"Changed elsewhere: {', '.join(differing[:5])}" if newest else "As the card was found"
            action = "Left by an interrupted write" if memory.history.interrupted else action
            new.append((self._version(1, action, Cause.FOUND, found, self.weighed.card.counts), found))
            known = now
        if memory.digests(self.after) != known:
            new.append((self._version(len(new) + 1, self.action, self.cause, self.after, self.counts), self.after))
        return new

    def _version(
        self, step: int, action: str, cause: Cause, held: Mapping[str, bytes], given: Mapping[Kind, int]
    ) -> Version:
        memory, digests, counts = self.memory, self.memory.digests(held), {}
        for kind, name in CARD_NAMES.items():
            earlier = (it for it in memory.history.versions if it.files.get(name) == digests.get(name))
            if name not in held or kind in given:
                counts[name] = given.get(kind, 0)
            elif same := next(earlier, None):
                counts.update({name: same.counts[name]} if name in same.counts else {})
            elif kind in (card := memory.card_of(held, [kind])).data:
                counts[name] = card.counts[kind]
        number = (memory.newest.number if memory.newest else 0) + step
        return Version(number, datetime.now().replace(microsecond=0), action, cause, digests, counts)

    def _write(self, new: _New, undo: ExitStack, progress: Progress) -> None:
        history, changed = self.memory.history, self._changed_files
        packed, zips = self._packed(new)
        listed = [*history.versions, *(version for version, _ in new)]
        if new and listed[-1].cause is Cause.UPDATE and len(listed) > 1:
            listed[-2] = listed[-2]._replace(is_before_update=True)
        kept = versions.worth_keeping(listed, zips)
        index, waiting = history.path(versions.INDEX), history.path(versions.WAITING_INDEX)
        stored = {history.stored_path(digest): [data] for digest, data in packed.items()}
        stored[waiting] = [versions.encoded(kept, zips)]
        for path in (history.folder, *stored, names.path_of(history.card, names.OWN)):
            if path.is_symlink() or (path.is_file() if path == history.folder else path.is_dir()):
                _put_aside(path)
        saved = dict(self._backups(changed))
        for folder in (history.folder, *(path.parent for path in saved)):
            _make_folder(folder, undo)
        files.replace_all({**stored, **saved, **changed, older_cards.waiting_base(history.card): None}, progress, False)
        # If this fails, the next run finds the waiting index, as it does after a kill.
        with suppress(OSError):
            if index.is_dir():
                _put_aside(index)
            os.replace(waiting, index)
            files.flush(history.folder)
            self._sweep({history.stored_path(digest).name for digest in versions.needed_for(kept, zips)}, changed)

    def _packed(self, new: _New) -> tuple[dict[str, bytes], dict[str, Zip]]:
        """The zips that the history lacks, and the list of all. Both are by digest."""
        memory, unstored, earlier = self.memory, {}, {}
        for version, held in reversed(new):
            for name, digest in version.files.items():
                if digest not in memory.history.zips:
                    earlier[digest] = "" if version.cause is Cause.FOUND else self._earlier(name, held[name])
                    unstored[digest] = name, held[name], memory.files[name] if earlier[digest] else None
        packed = dict(zip(unstored, packing.packed(unstored.values())))
        return packed, {**memory.history.zips, **{digest: Zip.of(it, earlier[digest]) for digest, it in packed.items()}}

    def _earlier(self, name: str, data: bytes) -> str:
        """The digest of the stored file that this one is to build on, if any."""
        memory = self.memory
        digest = memory.digests(memory.files).get(name, "")
        is_checked = memory.newest and memory.newest.files.get(name) == digest
        return digest if is_checked and memory.history.may_build_on(digest, len(data)) else ""

    def _backups(self, changed: Mapping[Path, object]) -> Iterator[tuple[Path, list[bytes]]]:
        history = self.memory.history
        for path in filter(Path.is_file, changed):
            name = names.of_path(path)
            if name and names.is_route(name):
                yield from ((backup, [files.read_bytes(origin)]) for backup, origin in backups.copies(path).items())
            elif name and name not in self.damaged and (old := self.memory.on_disk[name]):  # Nor is an empty one.
                last = backups.last(path)
                known = {it.files[name] for it in history.versions if it.counts.get(name) and name in it.files}
                if known <= {self.memory.digests(self.memory.on_disk)[name]} and last.is_file():
                    # It is older than the history, which does not have it.
                    yield backups.next_place(path), [files.read_bytes(last)]
                yield last, [old]

    def _sweep(self, in_use: set[str], changed: Mapping[Path, object]) -> None:
        """Removes the files that no kept version has, and those that killed runs have left."""
        history = self.memory.history
        for path in history.folder.iterdir():
            if files.staged_for(path) or (versions.STORED_FILE.fullmatch(path.name) and path.name not in in_use):
                files.discard(path)
        for path in (*history.card.iterdir(), *history.folder.parent.iterdir()):
            if names.is_valid((files.staged_for(path) or "").upper().replace(".BAK", ".ERT")):
                files.discard(path)
        for path in changed:
            if names.is_route(path.name):
                backups.prune(path)


def _make_folder(folder: Path, undo: ExitStack) -> None:
    missing = [path for path in (folder, *folder.parents) if not path.exists()]
    files.make_folder(folder)
    for path in reversed(missing):
        undo.callback(_remove_if_empty, path)


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


def _put_aside(path: Path) -> None:
    """What stands in the history's way. A link would lead the write off the card."""
    with suppress(OSError):
        path.rename(path.with_name(f"{secrets.token_hex(4).upper()}.OLD"))
    if path.is_symlink():
        raise EnigmaError(f"{path} is a link, and the card's history must be on the card. Delete it.")
