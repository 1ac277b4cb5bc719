"""Whether a waypoint file stores its altitudes 1000 ft high. A card's own files can show it."""

from __future__ import annotations

import struct
from collections import Counter
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from pathlib import Path

import numpy as np

from ..formats.enigma import OFFSET_FEET, POINT_FILES, AltitudeOffset, Kind, kinds, path_on, waypoints
from ..formats.enigma.airports import FIXED_PART, HEADER, INDEX_ENTRY
from ..support import EnigmaError, Report, backups, files
from ..support.text import decode
from ..values.codes import AIRPORT_TYPES
from . import recipe
from .history import base

_AIRPORTS_COMPARED = 200


def offset_for(path: Path, report: Report, setting: AltitudeOffset = AltitudeOffset.BY_EXTENSION) -> int:
    """In feet, for reading or writing the file. The log says which it is, and why."""
    if setting is AltitudeOffset.BY_EXTENSION:
        if path.suffix.lower() == ".bak":
            originals = (backups.in_any_case(path.parent, path.stem + end) for end in (".ERT", ".EWD"))
            path = next((original for original in originals if original.exists()), path)
        if kinds.card_kind(path) is Kind.WAYPOINTS and of_card(path.parent):
            report.note(f"{path.name}: altitude offset: plus 1000 ft (as the card has it).")
            return OFFSET_FEET
    return setting.feet(path, report)


def of_card(folder: Path, given: Mapping[Kind, bytes] | None = None) -> int | None:
    """None where nothing shows it. `given` are the card's files, where they are not those on disk."""
    with suppress(EnigmaError, struct.error), ExitStack() as opened:
        airports, points = (
            opened.enter_context(files.mapped(path_on(folder, kind))) if given is None else given.get(kind, b"")
            for kind in POINT_FILES
        )
        differences = _differences(airports, points[:])
        if differences[0] != differences[OFFSET_FEET]:
            return OFFSET_FEET if differences[OFFSET_FEET] > differences[0] else 0
    with suppress(EnigmaError):
        if stored := recipe.read(folder):
            return stored.offset
    return base.stored_offset(folder)


def _differences(data: files.Data, stored: bytes) -> Counter[int]:
    """Between the two files' altitudes, for airports from all over the index."""
    elevations = {}
    index_end = min(HEADER.unpack_from(data)[0], len(data))
    starts = range(HEADER.size, index_end - INDEX_ENTRY.size + 1, INDEX_ENTRY.size)
    for start in starts[:: max(len(starts) // _AIRPORTS_COMPARED, 1)]:
        _, length, ident, at, _, _ = INDEX_ENTRY.unpack_from(data, start)
        _, _, feet, *_ = FIXED_PART.unpack_from(data, max(at, 0))
        elevations[decode(ident[:length])] = feet
    records = np.frombuffer(stored, waypoints.RECORD, len(stored) // waypoints.RECORD.itemsize)
    records = records[np.isin(records["type"], list(AIRPORT_TYPES))]
    points = zip(waypoints.strings(records, "ident"), records["data"].tolist())
    return Counter(feet - elevations[ident] for ident, feet in points if ident in elevations)
