"""Prepares the writes that are no update: the pilot's edits, and exports."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ...formats.enigma import CARD_NAMES, POINT_FILES, Kind, card_kind
from ...formats.enigma.contents import Contents
from ...support import Progress, Report, backups, files
from ..on_disk import is_card
from . import names, own_routes, recording, weighing
from .memory import Memory
from .weighing import Weighed
from .writing import Write

Commit = Callable[[Progress], object]


class Edit(NamedTuple):
    action: str  # For the history.
    files: Mapping[Path, bytes | None]  # Of one folder. None stands for a route that is removed.
    memory: Memory | None = None  # The card's, from before the edit was worked out.
    # The records that go and those that come, where the files may not show it.
    swap: tuple[Contents, Contents] | None = None


def of_edit(edit: Edit, report: Report) -> Commit:
    folder, touched = edit.memory.folder if edit.memory else next(iter(edit.files)).parent, _kinds_among(edit.files)
    chunks = {path: None if data is None else [data] for path, data in edit.files.items()}
    others = {path: it for path, it in chunks.items() if not names.of_path(path)}
    if not (touched or (_has_a_card(folder) and not others)):
        return _outside_a_card(chunks)
    memory = edit.memory or Memory(folder, report)
    before, new = memory.weigh_for_a_write(touched), _by_name(edit.files)
    card = memory.card_of(after := _with_files(memory, new), touched)
    gone, come = edit.swap or _difference(before, card.contents, touched)
    own = recording.after_edit(before, gone, come, names.BASE in memory.files, report)
    settled = {kind: card.digest(kind) if kind in touched else digest for kind, digest in own.settled.items()}
    after[names.OWN] = replace(own, settled=settled, routes=own_routes.after_writing(own.routes, new)).encoded()

    def commit(progress: Progress) -> None:
        Write(memory, before, after, edit.action, counts=card.counts).commit(progress)
        if others:  # Routes whose names no card can hold.
            _outside_a_card(others)(Progress())

    return commit


def _difference(before: Weighed, after: Contents, touched: Iterable[Kind]) -> tuple[Contents, Contents]:
    old = new = Contents(offset=before.contents.offset)
    for kind in touched:
        old, new = old.with_file_of(before.card.contents, kind), new.with_file_of(after, kind)
    return old.minus(new), new.minus(old)


def of_export(new: Mapping[Path, list[bytes]], report: Report) -> Commit:
    """The files are of one folder. The first export to a folder makes no card's history yet."""
    folder = next(iter(new)).parent
    if not (all(map(names.of_path, new)) and _has_a_card(folder)):
        return _outside_a_card(new)
    memory = Memory(folder, report)
    exported = _by_name({path: b"".join(chunks) for path, chunks in new.items()})
    if _with_files(memory, exported) == memory.files:
        return lambda _: None
    before = memory.weigh_for_a_write()
    after = _with_files(memory, exported)  # Weighing may have mended the base.
    own, touched = before.own, {kind for kind, name in CARD_NAMES.items() if after.get(name) != memory.files.get(name)}
    if touched and names.BASE in memory.files:
        card = memory.card_of(after, {*touched, *(POINT_FILES if touched.intersection(POINT_FILES) else ())})
        stored, own = memory.base_if_whole(card), own.at_offset(card.contents.offset, card.shows_offset)
        base = stored.contents if stored else None
        own = weighing.weigh(card, base, own, memory.history, touched, report.progress, touched).own
    after[names.OWN] = replace(own, routes=own_routes.after_writing(own.routes, exported)).encoded()
    written = ", ".join(path.name for path in new)
    return Write(memory, before, after, f"Exported {written}" if touched else f"Wrote the route {written}").commit


def _outside_a_card(new: files.Replacements) -> Commit:
    return partial(files.replace_all, new, keep_old=True)


def _has_a_card(folder: Path) -> bool:
    return is_card(folder) or any(names.path_of(folder, name).exists() for name in names.BOOKKEEPING)


def _kinds_among(paths: Iterable[Path]) -> set[Kind]:
    return set(filter(None, map(card_kind, paths)))


def _by_name(new: Mapping[Path, bytes | None]) -> dict[str, bytes | None]:
    named = ((names.of_path(backups.in_any_case(path.parent, path.name)), data) for path, data in new.items())
    return {name: data for name, data in named if name}


def _with_files(memory: Memory, new: Mapping[str, bytes | None]) -> dict[str, bytes]:
    return {name: data for name, data in {**memory.files, **new}.items() if data is not None}
