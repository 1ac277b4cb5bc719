"""The base of a card: the records that its sources gave last time, against which the pilot's edits show.

A new base is staged beside the old one with the digests of the card's new files, and takes its place once those are
written. After a kill in between, each file is matched with the base that it came from.
"""

from __future__ import annotations

import io
import json
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from ...formats.enigma import CARD_NAMES, OFFSET_FEET, Kind, contents, records
from ...formats.enigma.contents import Contents
from ...model import Airfield, Airspace, Site
from ...support import ERROR, Cancelled, EnigmaError, Progress, Report, archives, backups
from ..recipe import NewerRecipe
from . import journal

if TYPE_CHECKING:
    from ..on_disk import Card

VERSION = 1
_DAMAGE = EnigmaError, ValueError, KeyError, TypeError, AttributeError, RecursionError
_CURRENT, _STAGED, _STATE = "BASE.ZIP", "NEXT.ZIP", "STATE.JSN"


@dataclass
class Base:
    contents: Contents = field(default_factory=Contents)
    # The digests of the card's files as they were written with this base, and as they were before.
    written: dict[Kind, str] = field(default_factory=dict)
    replaced: dict[Kind, str] = field(default_factory=dict)
    unknown: set[str] = field(default_factory=set)  # The marks of the card's records of unknown origin.
    outdated: dict[Kind, list[str]] = field(default_factory=dict)  # The digests of files of earlier editions.

    def encoded(self, progress: Progress, made: Mapping[Kind, bytes] | None = None) -> bytes:
        """`made` has those of its files that are encoded already."""
        state = {
            "version": VERSION,
            "altitude_offset_ft": self.contents.offset,
            "written": {CARD_NAMES[kind]: digest for kind, digest in self.written.items()},
            "replaced": {CARD_NAMES[kind]: digest for kind, digest in self.replaced.items()},
            "outdated": {CARD_NAMES[kind]: digests for kind, digests in self.outdated.items()},
            "unknown_origin": sorted(self.unknown),
        }
        linear = replace(self.contents, tiled=False)
        members = {name: (made or {}).get(kind) or linear.file(kind, progress) for kind, name in CARD_NAMES.items()}
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            for name, data in {_STATE: json.dumps(state, indent=2).encode(), **members}.items():
                archive.writestr(zipfile.ZipInfo(name), data)  # With no date, so that equal bases are equal files.
        return packed.getvalue()

    def says_the_same(self, other: Base) -> bool:
        return replace(self, replaced={}) == replace(other, replaced={})


def mark(record: Airspace | Site, offset: int) -> str:
    """An airspace keeps its mark through edits of its limits and texts. Cards store marks, so this must not change."""
    if isinstance(record, Airspace):
        return journal.digest(record.points)
    point = airport = None
    if record.has_waypoint:
        (it,) = records.waypoints_of([record], offset)
        point = it.ident, it.name, it.type, it.latitude, it.longitude, it.data
    if isinstance(record, Airfield):
        head, facilities = record.as_its_airport_says(), (*record.frequencies, *record.runways, *record.sections)
        airport = head.ident, head.type, head.latitude, head.longitude, head.elevation, *facilities
    return journal.digest(repr((point, airport)).encode())


def current_path(card: Path) -> Path:
    return backups.in_any_case(backups.our_folder(card), _CURRENT)


def staged_path(card: Path) -> Path:
    return backups.in_any_case(backups.our_folder(card), _STAGED)


def read(card: Card, progress: Progress) -> Base | None:
    current, staged = (_read(path(card.folder), card, progress) for path in (current_path, staged_path))
    if staged is None:
        return current
    base = current or Base()
    held = base.contents.shifted(staged.contents.offset)
    base = Base(held, dict(base.written), {}, base.unknown | staged.unknown, dict(base.outdated))
    for kind in card.data:
        if _came_from(staged, base, card, kind):
            base.contents = base.contents.with_file_of(staged.contents, kind)
            base.written[kind] = staged.written.get(kind, "")
            base.outdated[kind] = staged.outdated.get(kind, [])
    return base


def stored_offset(card: Path) -> int | None:
    with suppress(*_DAMAGE), archives.opened(current_path(card)) as archive:
        offset = json.loads(archives.member_bytes(archive, _STATE) or b"")["altitude_offset_ft"]
        return int(offset) if offset in (0, OFFSET_FEET) else None
    return None


def _came_from(staged: Base, earlier: Base, card: Card, kind: Kind) -> bool:
    now = journal.digest(card.data[kind])
    for origin, is_staged in ((staged.written.get(kind), True), (staged.replaced.get(kind), False)):
        if origin and journal.is_edit_of(card.folder, [origin], now):
            return is_staged
    # It was changed on the instrument since the kill.
    held = replace(card.contents, offset=staged.contents.offset).keys(kind)
    return len(held ^ staged.contents.keys(kind)) < len(held ^ earlier.contents.keys(kind))


def _read(path: Path, card: Card, progress: Progress) -> Base | None:
    if not path.exists():
        return None
    try:
        with archives.opened(path) as archive:
            members = {name: archives.member_bytes(archive, name) for name in (_STATE, *CARD_NAMES.values())}
        return _decoded(members, path, card, progress)
    except (Cancelled, NewerRecipe):
        raise
    except _DAMAGE as error:
        raise EnigmaError(
            f"{path} is damaged, so your own edits cannot be told from old data, and nothing was changed. Delete it to "
            "go on: what the sources have is then replaced, and all else is kept and listed."
        ) from error


def _decoded(members: dict[str, bytes | None], path: Path, card: Card, progress: Progress) -> Base:
    state = json.loads(members[_STATE] or b"")
    if state["version"] > VERSION:
        raise NewerRecipe(path)
    written, replaced = (
        {kind: str(state[key][name]) for kind, name in CARD_NAMES.items() if name in state[key]}
        for key in ("written", "replaced")
    )
    base = Base(Contents(offset=state["altitude_offset_ft"]), written, replaced, set(map(str, state["unknown_origin"])))
    outdated = state["outdated"]
    base.outdated = {kind: list(map(str, outdated[name])) for kind, name in CARD_NAMES.items() if name in outdated}
    damage = Report(progress)
    for kind, name in CARD_NAMES.items():
        data = members[name] or b""
        found = card.contents if data == card.data.get(kind) else contents.of_file(data, kind, damage)
        base.contents = base.contents.with_file_of(found, kind)
    if damage.with_severity(ERROR) or None in members.values() or base.contents.offset not in (0, OFFSET_FEET):
        raise ValueError(path)
    return base
