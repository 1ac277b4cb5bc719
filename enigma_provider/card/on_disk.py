"""A card's folder as it is on disk, and its age and counts in words."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import NamedTuple

from ..formats.enigma import CARD_NAMES, POINT_FILES, Kind, airports, airspace_reader, kinds, path_on, waypoints
from ..formats.enigma.contents import Contents, of_file
from ..model import Site
from ..support import ERROR, Cancelled, EnigmaError, Progress, Report, Topic, backups, counted, files, on_card, whole
from ..support.stored_json import DAMAGE
from . import altitude_offset, recipe
from .history import names, own_record, versions

_MOST_LOOKED_INTO = 30
_INTERRUPTED = "The last write to the card was interrupted, so some files may be old. Update the card again."


class Card(NamedTuple):
    folder: Path
    contents: Contents
    data: dict[Kind, bytes]  # The files that were read.
    shows_offset: bool = False  # Whether the altitude offset of its contents is known, and not just the usual one.

    def path(self, kind: Kind) -> Path:
        return path_on(self.folder, kind)

    def digest(self, kind: Kind) -> str:
        return files.digest(self.data[kind]) if kind in self.data else ""

    def is_settled(self, kind: Kind, own: own_record.OwnRecord) -> bool:
        """Whether the file is known to hold just what it should."""
        return own.settled.get(kind) == self.digest(kind)

    @property
    def counts(self) -> dict[Kind, int]:
        """Of the records in each file that was read."""
        return {kind: len(self.contents.in_file(kind)) for kind in self.data}

    def files_for(self, changed: Contents, written: Iterable[Kind], progress: Progress) -> dict[Path, bytes]:
        return {self.path(kind): changed.file(kind, progress) for kind in written}


def is_card(folder: Path) -> bool:
    return any(os.path.isfile(path_on(folder, kind)) for kind in CARD_NAMES)


def read_card(folder: Path, progress: Progress, wanted: Collection[Kind] = tuple(CARD_NAMES)) -> Card:
    """Refuses a damaged file, since writing it again would lose what could not be read."""
    offset = altitude_offset.of_card(folder) if Kind.WAYPOINTS in wanted else None
    held, data = Contents(offset=offset or 0), {}
    for kind in wanted:
        path = path_on(folder, kind)
        if path.exists():
            data[kind] = files.read_bytes(path)
            try:
                kinds.require(path, kind)
                held = held.with_file_of(_undamaged(data[kind], kind, progress), kind)
            except Cancelled:
                raise
            except EnigmaError as error:
                raise EnigmaError(f"{path} is damaged, so nothing was changed. {error} {_remedy(path, kind)}") from None
    return Card(folder, held, data, offset is not None)


def sites_on(folder: Path, report: Report) -> list[Site]:
    """For naming the points of a route. A folder that is no card has none."""
    try:
        with report.progress.stage(0, 0):
            return read_card(folder, report.progress, POINT_FILES).contents.sites()
    except Cancelled:
        raise
    except EnigmaError:
        message = 'Its points are damaged, so the route took no names from them. Run "Check file or card".'
        report.add(Topic.DOUBTFUL, on_card(folder.name), message)
        return []


def readable_card(folder: Path, given: Mapping[Kind, bytes], wanted: Collection[Kind], progress: Progress) -> Card:
    """With these files in the place of the folder's. One that is damaged is left out."""
    offset = altitude_offset.of_card(folder, given)
    held, data = Contents(offset=offset or 0), {}
    for kind in given.keys() & wanted:
        try:
            held = held.with_file_of(_undamaged(given[kind], kind, progress), kind)
            data[kind] = given[kind]
        except Cancelled:
            raise
        except EnigmaError:
            continue
    return Card(folder, held, data, offset is not None)


def _undamaged(data: bytes, kind: Kind, progress: Progress) -> Contents:
    damage = Report(progress)
    found = of_file(data, kind, damage)
    if errors := damage.with_severity(ERROR):
        raise EnigmaError(str(errors[0]))
    if found.may_be_cut:
        raise EnigmaError(airspace_reader.ENDS_WITH_FILE)
    return found


def _remedy(path: Path, kind: Kind) -> str:
    backup = backups.last(path)
    if version := versions.read(path.parent).last_whole(kind):
        older = f" {backup.name} is older." if backup.exists() else ""
        return (
            "Move the file off the card: the next update builds it again, with what is your own. Or go back to "
            f'{version}, where it was last whole, with "History" in the panel or with "Restore a card".{older}'
        )
    remedy = f"Copy its backup, {backup.name}, over it" if backup.exists() else f"It has no backup ({backup.name})"
    return f"{remedy}. If you move it off the card, the next update builds it again, without what was your own in it."


def warn_of_navidata(folder: Path, report: Report) -> None:
    path = backups.in_any_case(folder, "Navidata.ewd")
    if path.is_file():
        message = "The card has this database, so its instrument may ignore AIRSPACE.EVD and AIRPORTS.EWD, and may show"
        message += " all of WAYPOINT.EWD as your own points."
        remedy = "MGL Central, MGL's Windows tool, can import AIRSPACE.EVD and export Navidata."
        report.add(Topic.DOUBTFUL, on_card(path.name), f"{message} {remedy}")


def warn_of_empty_files(folder: Path, report: Report) -> None:
    """For what reads a card in order to pass it on. An empty file is valid, but is more often a failed copy."""
    for path in (path for path in enigma_files_in(folder) if not files.head_of(path, 1)):
        message = "The file is empty, so nothing comes of it. If it should not be, update or restore the card first."
        report.add(Topic.IN_DOUBT, whole(path.name), message)


def enigma_files_in(folder: Path, endings: Collection[str] = kinds.EXTENSIONS) -> list[Path]:
    entries = files.entries(folder) if folder.is_dir() else []
    return [path for path in entries if path.suffix.lower() in endings and path.is_file()]


def status_words(folder: Path) -> str:
    if not folder.is_dir():
        return "There is no such folder. Is the card in? If you go on, the folder is made, for a new card."
    sizes = {kind: path.stat().st_size for kind in CARD_NAMES if (path := path_on(folder, kind)).is_file()}
    stored = recipe.read(folder)
    if not (sizes or stored):
        return _of_no_card(folder)
    counts = []
    if Kind.AIRSPACE in sizes:
        counts.append(counted(len(read_card(folder, Progress(), [Kind.AIRSPACE]).contents.airspaces), "airspace"))
    if sizes.get(Kind.AIRPORTS, 0) >= airports.HEADER.size:
        (index_end,) = airports.HEADER.unpack_from(files.head_of(path_on(folder, Kind.AIRPORTS), airports.HEADER.size))
        counts.append(counted(max(index_end, 0) // airports.INDEX_ENTRY.size, "airport"))
    if Kind.WAYPOINTS in sizes:
        points = counted(sizes[Kind.WAYPOINTS] // waypoints.RECORD.itemsize, "waypoint")
        counts.append(f"{points} in all" if Kind.AIRPORTS in sizes else points)
    unknown = "Its age and its sources are not known. What is on it will be kept."
    age = stored.age_words(date.today()) if stored else unknown
    return f"{', '.join(counts) or 'No files'}. {doubt_of_age(folder) or age}"


def doubt_of_age(folder: Path) -> str:
    """Why the recipe's date may not be that of the files. An instrument changes the waypoints, so they say nothing."""
    if versions.is_interrupted(folder):
        return _INTERRUPTED
    with suppress(*DAMAGE):
        own = own_record.decoded(path := names.path_of(folder, names.OWN), files.read_bytes(path))
        paths = {kind: path_on(folder, kind) for kind in (Kind.AIRSPACE, Kind.AIRPORTS)}
        card = Card(folder, Contents(), {kind: files.read_bytes(path) for kind, path in paths.items() if path.exists()})
        changed = [CARD_NAMES[kind] for kind in paths if not card.is_settled(kind, own)]
        if changed and recipe.path_on(folder).exists():
            return f"{' and '.join(changed)} changed since the last update, so the card's age is not known. Update it."
    return ""


def _of_no_card(folder: Path) -> str:
    for near in (folder.parent, *[path for path in files.entries(folder) if path.is_dir()][:_MOST_LOOKED_INTO]):
        if is_card(near):
            return f"This will be a new card. Did you mean the one in {near}?"
    return "This will be a new card."
