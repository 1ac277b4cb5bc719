"""Waypoint and airports files read as their documents lay them out, with none of the plugin's code."""

import struct
import zipfile
from typing import NamedTuple

# Types of waypoint.
WAYPOINT, AIRPORT, AIRFIELD, INTERSECTION, NDB, VORTAC, VOR = 0, 1, 4, 7, 11, 13, 15


class StoredPoint(NamedTuple):
    ident: str
    name: str
    type: int
    data: int
    lat: int
    lon: int


class StoredAirport(NamedTuple):
    elevation: int
    frequencies: list  # Hertz and type.
    runways: list  # Designation, length, width, bearing, surface, and the six figures of the thresholds.
    sections: list  # Type, and all bytes from its start on.


def stored_points(path):
    return [
        StoredPoint(ident.decode(), name.decode(), kind, data, lat, lon)
        for lat, lon, data, kind, ident, name in struct.iter_unpack("<iiiB7p28p", path.read_bytes())
    ]


def stored_airports(path):
    data, found = path.read_bytes(), {}
    for _, ident, at, _, _ in struct.iter_unpack("<B7piii", data[4 : struct.unpack_from("<i", data)[0]]):
        runways_at, sections_at, elevation, *counts = struct.unpack_from("<iih3B", data, at)
        frequencies, runways = (
            [struct.unpack_from(form, data, at + 13 + to) for to in struct.unpack_from(f"<{count}i", data, start)]
            for form, count, start in (("<I5p", counts[0], at + 13), ("<4H9pii4h", counts[1], runways_at))
        )
        entries = struct.iter_unpack("<IH", data[sections_at : sections_at + 6 * counts[2]])
        sections = [(kind, data[start:]) for start, kind in entries]
        found[ident.decode()] = StoredAirport(elevation, frequencies, runways, sections)
    return found


def all_files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def all_contents(folder):
    """Of every file, and of every member of a zip."""
    found = set(all_files(folder).values())
    for path in folder.rglob("*.ZIP"):
        with zipfile.ZipFile(path) as archive:
            found.update(map(archive.read, archive.namelist()))
    return found


def texts_of(airport):
    """Each text section's lines, up to its closing 0."""
    texts = (data.partition(b"\0")[0] for kind, data in airport.sections if kind == 0)
    return [text.decode().split("\x0c\x0a")[:-1] for text in texts]
