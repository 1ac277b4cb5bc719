"""Tells what a file is from its content, since each extension serves several formats."""

from __future__ import annotations

import os
import re
import struct
from contextlib import suppress
from enum import Enum
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...support import files
from ...support.errors import FileError
from ...support.text import wide_encoding
from ...values.units import on_globe
from . import airports, airspace, waypoints
from .airspace_reader import strings_end

EXTENSIONS = (".evd", ".ewd", ".rte", ".ert")
ROUTE_EXTENSIONS = (".rte", ".ert")
_SAMPLE_BYTES = 48 * 1024


class Kind(Enum):
    AIRSPACE = "an airspace file (Enigma Airspace format)", "importairspace", "Import airspace"
    AIRPORTS = "an airports file (Enigma Airports data format)", "importairports", "Import airports"
    WAYPOINTS = "a waypoint file (Enigma waypoint format)", "importwaypoints", "Import waypoints"
    ROUTE = "a route (Enigma waypoint format)", "importroute", "Import route"

    def __init__(self, description: str, algorithm: str, title: str) -> None:
        self.description = description
        self.algorithm = algorithm
        self.reader = f'Read it with "{title}" (enigma:{algorithm}).'


POINT_FILES = (Kind.AIRPORTS, Kind.WAYPOINTS)
CARD_NAMES = {Kind.AIRSPACE: "AIRSPACE.EVD", Kind.AIRPORTS: "AIRPORTS.EWD", Kind.WAYPOINTS: "WAYPOINT.EWD"}


class Identity(NamedTuple):
    kind: Kind | None
    description: str
    remedy: str
    empty: bool = False


def identify(path: Path) -> Identity:
    with files.opened(path, limit=None) as file:
        size = os.fstat(file.fileno()).st_size
        head = file.read(_SAMPLE_BYTES)
    if head[:8].upper() == b"NAVIDATA":
        remedy = "This plugin cannot read it. Use AIRSPACE.EVD, AIRPORTS.EWD or WAYPOINT.EWD."
        return Identity(None, "a Navidata file, a different and later MGL format", remedy)
    kind = _by_content(head, size, path) if size else _by_name(path)
    if kind is not None:
        return Identity(kind, kind.description, kind.reader, empty=not size)
    if not size:
        return Identity(None, "empty", "Only its extension could tell its kind: .EVD, .EWD, .RTE or .ERT.", True)
    return _foreign(head, path)


def kind_of(path: Path) -> Kind:
    found = identify(path)
    if found.kind is None:
        raise FileError(f"{path.name} is {found.description}. {found.remedy}")
    return found.kind


def are_one_format(one: Kind | None, other: Kind) -> bool:
    return one is other or {one, other} == {Kind.WAYPOINTS, Kind.ROUTE}


def require(path: Path, wanted: Kind) -> None:
    """Waypoint files and routes are one format, so either serves as the other."""
    found = identify(path)
    if are_one_format(found.kind, wanted):
        return
    # An empty .EWD file can be either of its kinds.
    if not (found.empty and (found.kind is None or {found.kind, wanted} == {Kind.WAYPOINTS, Kind.AIRPORTS})):
        raise FileError(f"{path.name} is not {wanted.description}. It is {found.description}. {found.remedy}")


def card_kind(path: Path) -> Kind | None:
    """What an instrument reads a file of this name as."""
    return next((kind for kind, name in CARD_NAMES.items() if name == path.name.upper()), None)


def misleading_name(path: Path, kind: Kind) -> str | None:
    """Says so if an instrument or another program would take a file of this name for something else."""
    expected = card_kind(path) or kind
    if expected is not kind:
        return f"An instrument reads a file of this name as {expected.description}, but it is {kind.description}."
    if path.suffix.lower() in (".gpx", ".kml", ".csv", ".gpkg", ".shp", ".geojson", ".txt"):
        return f"The file is {kind.description}, whatever its extension says. Rename it."
    return None


def _by_name(path: Path) -> Kind | None:
    extension = path.suffix.lower()
    if extension == ".ewd":
        return Kind.AIRPORTS if "airport" in path.stem.lower() else Kind.WAYPOINTS
    return Kind.AIRSPACE if extension == ".evd" else Kind.ROUTE if extension in ROUTE_EXTENSIONS else None


def _by_content(head: bytes, size: int, path: Path) -> Kind | None:
    if head.startswith(airspace.TILED_MARK):
        return Kind.AIRSPACE
    points = Kind.ROUTE if path.suffix.lower() in ROUTE_EXTENSIONS else Kind.WAYPOINTS
    scores = {
        points: _waypoints_score(head),
        Kind.AIRPORTS: _airports_score(head, size),
        Kind.AIRSPACE: _airspace_score(head),
    }
    # The name only breaks ties, and lets a badly damaged file pass as what it claims to be.
    named = _by_name(path)
    if named in scores:
        scores[named] += 0.25
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] >= 0.7 else None


def _waypoints_score(head: bytes) -> float:
    size = waypoints.RECORD.itemsize
    if 14 < len(head) < size:
        head = head.ljust(size, b"\0")
    records = np.frombuffer(head, waypoints.RECORD, len(head) // size)
    if not len(records):
        return 0.0
    placed = on_globe(records["latitude"], records["longitude"])
    named = records["ident"][:, 0] >= ord(" ")
    lengths = waypoints.has_good_lengths(records)
    whole = float(np.mean(placed & lengths & named))
    nearly = float(np.mean((lengths | placed) & named & (records["type"] < 27) & (records["ident"][:, 0] < 127)))
    return max(0.5 + whole / 2 if whole > 0.05 else 0.0, nearly / 2)


def _airports_score(head: bytes, size: int) -> float:
    header, entry = airports.HEADER, airports.INDEX_ENTRY
    if size < header.size:
        return 0.0
    index_end = header.unpack_from(head)[0]
    regular = index_end >= header.size and (index_end - header.size) % entry.size == 0
    if size < header.size + entry.size:
        return 0.0 if not regular else 1.0 if size == index_end else 0.5
    count = (min(index_end, len(head)) - header.size) // entry.size if regular and index_end > header.size else 1
    entries = list(entry.iter_unpack(head[header.size : header.size + min(count, 50) * entry.size]))
    marks = [
        (1 <= length <= 6 and ident[0] >= ord(" ")) + (pointer > entry.size) + bool(on_globe(latitude, longitude))
        for _, length, ident, pointer, latitude, longitude in entries
    ]
    if regular and entries[0][3] == index_end and max(marks) >= 2:
        return 1.3
    return 0.95 if marks[0] == 3 or (regular and marks.count(3) > len(marks) / 2) else 0.0


def _airspace_score(head: bytes) -> float:
    offset = 0
    for _ in range(2):  # The second record can vouch for a damaged first one.
        with suppress(IndexError, struct.error):
            following, points_at = airspace.POINTERS.unpack_from(head, offset + airspace.HEAD.size)
            start, offset = offset, max(following, 0)
            if points_at == strings_end(head, start):
                return 1.3
    if len(head) < airspace.HEAD.size:
        return 0.0
    kind, north, west, south, east = airspace.HEAD.unpack_from(head)
    return 0.6 if 0 < kind < 256 and north > south and on_globe(north, west) and on_globe(south, east) else 0.0


def _foreign(head: bytes, path: Path) -> Identity:
    text = head.decode(wide_encoding(head) or "latin-1", "ignore")
    if not re.search(r"[\x00-\x08\x0e-\x19]", text):
        if re.search(r"(?im)^[ \t]*AC[ \t]+\w", text.replace("\r", "\n")):
            return Identity(None, "OpenAir text", 'Read it with "Import OpenAir airspace" (enigma:importopenair).')
        return Identity(None, "text from another program", "If QGIS opens it as a layer, export that layer.")
    base_map = " MGL's base maps also end in .EVD, and cannot be read." if path.suffix.lower() == ".evd" else ""
    remedy = f"Check the file, or copy it again.{base_map}"
    return Identity(None, "in none of the three Enigma formats, or damaged at its start", remedy)
