"""Airport records to their four layers."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from ...formats.enigma import Airports
from ...formats.enigma.airports import decode_section_text, section_doubt
from ...geometry import wkb
from ...model import NO_BEARING, Runway, SourceRunway, columns_of
from ...model.facilities import THRESHOLDS
from ...support import Report, Topic
from ...values.codes import AIRPORT_TYPES, TEXT_SECTION, name_of
from ...values.designation import designation_text
from ...values.units import on_globe, to_degrees
from ..crs import Reprojection
from ..layer_data import Columns, LayerData, outside_message, point_geometries, unit_positions
from ..schemas import AIRPORTS, FREQUENCIES, RUNWAYS, SECTIONS

_designation = lru_cache(maxsize=1024)(designation_text)
_NOWHERE = (np.nan,) * 4


def airport_layer(found: Airports, names: list[str | None] | None, target: Reprojection, report: Report) -> LayerData:
    airports = found.airports
    values = columns_of(airports, "ident", "elevation", "longitude", "latitude")
    positions = unit_positions(values["longitude"], values["latitude"])
    types = [name_of(airport.type, AIRPORT_TYPES) for airport in airports]
    columns: Columns = [values["ident"], names or [None] * len(airports), types, values["elevation"]]
    return LayerData(AIRPORTS, columns, point_geometries(positions, target, found.place, report)).located()


def runway_layer(found: Airports, target: Reprojection, report: Report) -> LayerData:
    rows, ends, owners = [], [], []
    for index in report.progress.each(range(len(found.airports))):
        ident = found.airports[index].ident
        for runway in found.airports[index].runways:
            name = _designation(runway.designation)
            approach, line, doubt = _approach(runway)
            if doubt:
                report.add(Topic.UNREADABLE, found.place(index), f"Runway {name} {doubt}.")
            rows.append((ident, name, runway.length or None, runway.width or None, runway.surface or None, *approach))
            ends.append(line)
            owners.append((index, name))
    degrees = to_degrees(np.array(ends, np.float64).reshape(-1, 2, 2))
    lines = target.from_degrees(degrees)
    for row in np.flatnonzero(np.isfinite(degrees[:, 0, 0]) & ~np.isfinite(lines).all(axis=(1, 2))).tolist():
        index, name = owners[row]
        report.add(Topic.DROPPED, found.place(index), f"Runway {name} has no line. {outside_message(target)}")
    return LayerData.of_rows(RUNWAYS, rows, wkb.two_point_lines(lines))


def _approach(runway: Runway) -> tuple[tuple[Any, ...], tuple[float, ...], str | None]:
    """The fields from `bearing` to `ils_data`, the thresholds' positions, and what could not be read."""
    bearing = None if runway.bearing == NO_BEARING else runway.degrees
    doubt = None
    if bearing is not None and bearing >= 360:
        bearing, doubt = None, f"has the bearing 0x{runway.bearing:04X}, which is no direction"
    if runway.has_ils_data:
        return (bearing, None, None, runway.approach.hex()), _NOWHERE, doubt
    latitude, longitude, north, east, first, second = THRESHOLDS.unpack(runway.approach)
    if (north or east) and on_globe(latitude, longitude) and on_globe(latitude + north, longitude):
        return (bearing, first, second, None), (longitude, latitude, longitude + east, latitude + north), doubt
    if latitude or longitude:
        doubt = "has thresholds that are off the globe or in one place, so it has no line"
    return (bearing, first or None, second or None, None), _NOWHERE, doubt


def frequency_layer(found: Airports) -> LayerData:
    rows = [
        (airport.ident, kind or None, hertz / 1e6 if hertz else None, remark or None)
        for airport in found.airports
        for hertz, kind, remark in airport.frequencies
    ]
    return LayerData.of_rows(FREQUENCIES, rows)


def section_layer(found: Airports, report: Report | None = None) -> LayerData:
    for index, airport in enumerate(found.airports):
        for doubt in map(section_doubt, airport.sections):
            if doubt and report:
                report.add(Topic.DOUBTFUL, found.place(index), f"A section {doubt}.")
    rows = [
        (airport.ident, kind, *((decode_section_text(data) or None, None) if kind == TEXT_SECTION else (None, data)))
        for airport in found.airports
        for kind, data in airport.sections
    ]
    return LayerData.of_rows(SECTIONS, rows)


def source_runway_layer(runways: Sequence[SourceRunway], target: Reprojection) -> LayerData:
    rows = [
        (it.airfield, it.name or None, it.length, it.width, it.surface or None, it.bearing, *it.elevations, None)
        for it in runways
    ]
    ends = np.array([it.thresholds or np.full((2, 2), np.nan) for it in runways], np.float64).reshape(-1, 2, 2)
    layer = LayerData.of_rows(RUNWAYS, rows, wkb.two_point_lines(target.from_degrees(ends)))
    return layer._replace(lines=[it.origin.row or 0 for it in runways])
