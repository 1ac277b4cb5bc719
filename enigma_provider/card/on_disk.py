"""A card's folder as it is on disk."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import NamedTuple

from ..formats.enigma import CARD_NAMES, Kind, airspace_reader, kinds, path_on
from ..formats.enigma.contents import Contents, of_file
from ..support import ERROR, Cancelled, EnigmaError, Progress, Report, Topic, backups, files, on_card
from . import altitude_offset


class Card(NamedTuple):
    folder: Path
    contents: Contents
    data: dict[Kind, bytes]  # The files that are there.
    shows_offset: bool = False  # Whether the altitude offset of its contents is known, and not just the usual one.

    def path(self, kind: Kind) -> Path:
        return path_on(self.folder, kind)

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
            held = held.with_file_of(_undamaged(path, data[kind], kind, progress), kind)
    return Card(folder, held, data, offset is not None)


def _undamaged(path: Path, data: bytes, kind: Kind, progress: Progress) -> Contents:
    damage = Report(progress)
    try:
        kinds.require(path, kind)
        found = of_file(data, kind, damage)
        errors = [str(row) for row in damage.with_severity(ERROR)]
        if found.may_be_cut:
            errors.append(airspace_reader.ENDS_WITH_FILE)
    except Cancelled:
        raise
    except EnigmaError as error:
        errors = [str(error)]
    if not errors:
        return found
    backup = backups.last(path)
    remedy = f"Copy its backup, {backup.name}, over it" if backup.exists() else f"It has no backup ({backup.name})"
    raise EnigmaError(
        f"{path} is damaged, so nothing was changed. {errors[0]} {remedy}. If you move it off the card, the "
        "next update builds it again, without what was your own in it."
    )


def warn_of_navidata(folder: Path, report: Report) -> None:
    path = backups.in_any_case(folder, "Navidata.ewd")
    if path.is_file():
        message = "The card has this database, so its instrument may ignore AIRSPACE.EVD and AIRPORTS.EWD."
        remedy = "MGL Central, MGL's Windows tool, can import AIRSPACE.EVD and export Navidata."
        report.add(Topic.DOUBTFUL, on_card(path.name), f"{message} {remedy}")


def enigma_files_in(folder: Path, endings: Collection[str] = kinds.EXTENSIONS) -> list[Path]:
    entries = files.entries(folder) if folder.is_dir() else []
    return [path for path in entries if path.suffix.lower() in endings and path.is_file()]
