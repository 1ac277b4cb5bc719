"""A card's age and counts, in words."""

from __future__ import annotations

from datetime import date
from pathlib import Path

from ..formats.enigma import CARD_NAMES, Kind, airports, path_on, waypoints
from ..support import Progress, counted, files
from . import recipe
from .on_disk import is_card, read_card

_MOST_LOOKED_INTO = 30


def of_card(folder: Path) -> str:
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
    return f"{', '.join(counts) or 'No files'}. {age}"


def _of_no_card(folder: Path) -> str:
    for near in (folder.parent, *[path for path in files.entries(folder) if path.is_dir()][:_MOST_LOOKED_INTO]):
        if is_card(near):
            return f"This will be a new card. Did you mean the one in {near}?"
    return "This will be a new card."
