"""The Enigma waypoint format, which serves waypoint files and routes."""

from __future__ import annotations

import struct
from collections.abc import Iterable, Mapping
from enum import IntEnum
from itertools import compress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...model import columns_of, records_of
from ...support import Place, Report, Topic, at_byte, limits, text
from ...values.codes import ALTITUDE_TYPES, FREQUENCY_TYPES, WAYPOINT_TYPES
from ...values.frequency import BANDS, Band, frequency_text
from ...values.lengths import IDENT_LENGTH, NAME_LENGTH
from ...values.units import PER_DEGREE, Flags, Ints, Structures, on_globe, position_text
from .arrays import strings as strings
from .arrays import structures

RECORD = np.dtype(
    [
        ("latitude", "<i4"),
        ("longitude", "<i4"),
        ("data", "<i4"),
        ("type", "u1"),
        ("ident_length", "u1"),
        ("ident", "u1", IDENT_LENGTH),
        ("name_length", "u1"),
        ("name", "u1", NAME_LENGTH),
    ]
)
_PACKED = struct.Struct(f"<3iBB{IDENT_LENGTH}sB{NAME_LENGTH}s")
Records = Structures

OFFSET_FEET = 1000


class AltitudeOffset(IntEnum):
    """In the order of the ALTITUDE_OFFSET parameter."""

    BY_EXTENSION = 0
    NONE = 1
    PLUS_1000 = 2

    def feet(self, path: Path, report: Report) -> int:
        by_extension = self is AltitudeOffset.BY_EXTENSION
        raised = path.suffix.lower() == ".ert" if by_extension else self is AltitudeOffset.PLUS_1000
        report.note(
            f"{path.name}: altitude offset: {'plus 1000 ft' if raised else 'none'} "
            f"({'by the file extension' if by_extension else 'as ALTITUDE_OFFSET says'})."
        )
        return OFFSET_FEET if raised else 0


class Waypoints(NamedTuple):
    """A file's readable records, as columns."""

    records: Records
    numbers: Ints  # Each record's place in the file, from 0.
    idents: list[str]
    names: list[str]

    def place(self, index: int) -> Place:
        spot = tuple(int(self.records[axis][index]) / PER_DEGREE for axis in ("longitude", "latitude"))
        return at_byte(self.idents[index], int(self.numbers[index]) * RECORD.itemsize, spot)


def has_good_lengths(records: Records) -> Flags:
    good: Flags = (records["ident_length"] >= 1) & (records["ident_length"] <= IDENT_LENGTH)
    return good & (records["name_length"] <= NAME_LENGTH)


def read(data: bytes, report: Report) -> Waypoints:
    count, spare = divmod(len(data), RECORD.itemsize)
    limits.check_count(count, "waypoints")
    records = np.frombuffer(data, RECORD, count)
    good = has_good_lengths(records) & on_globe(records["latitude"], records["longitude"])
    bad = np.flatnonzero(~good)
    for number, ident in report.progress.each(list(zip(bad.tolist(), strings(records[bad], "ident")))):
        place = at_byte(ident or f"waypoint {number + 1}", number * RECORD.itemsize)
        report.skip(Topic.DAMAGED, place, f"Waypoint {number + 1} {_fault(records[number])}. Copy the file again.")
    if spare:
        report.skip(
            Topic.DAMAGED,
            at_byte(f"waypoint {count + 1}", count * RECORD.itemsize),
            f"Waypoint {count + 1} has only {spare} of its 48 bytes: the file's size is no multiple of 48. "
            "It may have been cut short in copying.",
        )
    if len(bad):
        records = records[good]
    return Waypoints(records, np.flatnonzero(good), strings(records, "ident"), strings(records, "name"))


def _fault(record: Any) -> str:
    if not 1 <= record["ident_length"] <= IDENT_LENGTH:
        return f"gives its identifier a length of {record['ident_length']}, where 1 to {IDENT_LENGTH} is allowed"
    if record["name_length"] > NAME_LENGTH:
        return f"gives its name a length of {record['name_length']}, where at most {NAME_LENGTH} is allowed"
    return f"is off the globe, at {position_text(int(record['latitude']), int(record['longitude']))}"


def altitudes(records: Records, offset: int) -> tuple[Ints, Flags]:
    """Feet, and which records have them. The data field of an unlisted type passes through as it is."""
    stored = records["data"].astype(np.int64)
    is_altitude = np.isin(records["type"], list(ALTITUDE_TYPES))
    feet = np.where(is_altitude, stored - offset, stored)
    present = is_altitude & (stored != 0) if offset else is_altitude
    return feet, present | (records["type"] >= len(WAYPOINT_TYPES))


def fits_band(kilohertz: Any, band: Band) -> Flags:
    fits: Flags = np.logical_or.reduce([(kilohertz >= low) & (kilohertz <= high) for low, high in band])
    return fits


def frequencies(waypoints: Waypoints, report: Report) -> tuple[Ints, Flags]:
    """Kilohertz, and which records have them. Some programs store hertz, which the band gives away."""
    types = waypoints.records["type"]
    kilohertz = waypoints.records["data"].astype(np.int64) & 0xFFFFFFFF
    present = np.isin(types, list(FREQUENCY_TYPES)) & (kilohertz != 0)
    for code in np.unique(types[present]).tolist():
        rows = np.flatnonzero(present & (types == code))
        stored = kilohertz[rows]
        for index in rows[~fits_band(stored, BANDS[code]) & fits_band(stored / 1000, BANDS[code])].tolist():
            hertz = int(kilohertz[index])
            kilohertz[index] = (hertz + 500) // 1000
            report.add(
                Topic.NEAREST,
                waypoints.place(index),
                "The frequency is stored as {stored}, which fits its band only in hertz, where the format has "
                "kilohertz. It was read as {read}.",
                stored=hertz,
                read=frequency_text(hertz),
            )
    return kilohertz, present


class Waypoint(NamedTuple):
    """One record as plain values. Positions are in units."""

    ident: str
    name: str
    type: int
    latitude: int
    longitude: int
    data: int
    stored: bytes = b""  # Only where the record was read with leftovers behind its strings, which it then keeps.

    def feet(self, offset: int) -> int | None:
        """None for a type that has no altitude. With an offset, a stored 0 stands for none too."""
        return self.data - offset if self.type in ALTITUDE_TYPES and (self.data or not offset) else None

    def pack(self) -> bytes:
        ident, name, kind, latitude, longitude, data, stored = self
        return stored or _PACKED.pack(
            latitude, longitude, data, kind, len(ident), text.encode(ident), len(name), text.encode(name)
        )


def stored_altitude(feet: int | None, offset: int) -> int:
    """With an offset, 0 stands for no altitude, so the altitude that would give 0 is raised by a foot."""
    if feet is None:
        return 0
    return 1 if offset and feet == -offset else min(feet + offset, 2**31 - 1)


def as_list(found: Waypoints) -> list[Waypoint]:
    records = found.records
    has_leftovers = np.zeros(len(records), bool)
    for field in ("ident", "name"):
        is_used = np.arange(records[field].shape[1]) < records[f"{field}_length"][:, None]
        has_leftovers |= ((records[field] != 0) != is_used).any(axis=1)
    stored = [b""] * len(records)
    for row in np.flatnonzero(has_leftovers).tolist():
        stored[row] = records[row].tobytes()
    numbers = {field: records[field].tolist() for field in ("type", "latitude", "longitude", "data")}
    return records_of(Waypoint, len(records), ident=found.idents, name=found.names, stored=stored, **numbers)


def write(points: Iterable[Waypoint]) -> list[bytes]:
    """Takes values that fit their fields."""
    return [packed(columns_of(list(points), *Waypoint._fields))]


def packed(columns: Mapping[str, list[Any]]) -> bytes:
    """Takes a column for each field of `Waypoint`."""
    records = structures(RECORD, {name: column for name, column in columns.items() if name != "stored"})
    for row in compress(range(len(records)), columns["stored"]):
        records[row] = np.frombuffer(columns["stored"][row], RECORD)[0]
    return records.tobytes()
