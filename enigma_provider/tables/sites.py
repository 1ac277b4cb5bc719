"""A table's points to the model, with the elevation or the frequency that each one's type has a place for."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ..formats.enigma import OFFSET_FEET
from ..model import ELEVATIONS, Airfield, Point, records_of
from ..support import Place, PlaceOfRow, Remedy, Report, Topic, as_text, quoted
from ..values.codes import ALTITUDE_TYPES, FREQUENCY_TYPES, WAYPOINT_TYPES
from ..values.frequency import BANDS, parse_kilohertz
from ..values.units import Flags
from .points import Points
from .table import Table

POINT_ALTITUDES = range(-(2**31), 2**31 - OFFSET_FEET)


def has_altitude(code: int) -> bool:
    """The data field of a type that no document lists passes for one."""
    return code in ALTITUDE_TYPES or code >= len(WAYPOINT_TYPES)


def airfields_from(points: Points) -> list[Airfield]:
    """Without their runways and frequencies, which are read once it is known which airfields stay."""
    table = points.table
    if "type" not in table.columns and len(table):
        message = "No field holds the type, so every airport's is unspecified."
        table.report.add(Topic.ASSUMED, table.whole, message, table.remedy("type"))
    elevations, remarks = table.feet("elev_ft", ELEVATIONS), table.strings("remarks")
    return records_of(Airfield, len(table), elevation=elevations, remarks=remarks, **shared_columns(points))


def points_from(points: Points) -> list[Point]:
    table, types = points.table, np.array(points.types, np.int64)
    is_height = np.isin(types, list(filter(has_altitude, set(points.types))))
    elevations, kilohertz = np.full(len(table), None, object), np.zeros(len(table), np.int64)
    elevations[is_height] = _only(table, is_height, "elev_ft").feet("elev_ft", POINT_ALTITUDES)
    report_unplaced_elevations(_filled(table, ~is_height, "elev_ft"), table.place, table.report)
    for code in sorted(FREQUENCY_TYPES.intersection(points.types)):
        parser = partial(parse_kilohertz, band=BANDS[code], unit=table.unit("freq_khz"), most=1)
        found = _only(table, types == code, "freq_khz").parse("freq_khz", parser)
        kilohertz[types == code] = [values[0] if values else 0 for values in found]
    for row in _filled(table, ~np.isin(types, list(FREQUENCY_TYPES)), "freq_khz"):
        remedy = table.remedy("freq_khz" if as_text(table.values("type")[row]) else "type")
        report_unplaced_frequency(table.values("freq_khz")[row], table.place(row), remedy, table.report)
    values = {"elevation": elevations.tolist(), "kilohertz": kilohertz.tolist(), **shared_columns(points)}
    return records_of(Point, len(table), **values)


def shared_columns(points: Points) -> dict[str, Iterable[Any]]:
    table = points.table
    longitudes, latitudes = points.positions.T.tolist()
    return {
        "ident": points.wanted,
        "name": table.strings("name"),
        "type": points.types,
        "latitude": latitudes,
        "longitude": longitudes,
        "codes": [codes or () for codes in table.values("codes")],
        "origin": table.origins(),
    }


def _only(table: Table, is_wanted: Flags, role: str) -> Table:
    """Some rows, with only the columns that reading and reporting one role needs."""
    if is_wanted.all():
        return table
    columns = {name: column for name, column in table.columns.items() if name in (role, "ident", "name")}
    return replace(table, columns=columns, geometries=None).take(np.flatnonzero(is_wanted).tolist())


def _filled(table: Table, is_asked: Flags, role: str) -> list[int]:
    values, rows = table.values(role), np.flatnonzero(is_asked).tolist()
    return [row for row in rows if values[row] is not None and as_text(values[row]) not in ("", "0")]


def report_unplaced_elevations(rows: Sequence[int], place: PlaceOfRow, report: Report) -> None:
    """A waypoint has one data field. Losing a navaid's elevation is routine; losing a frequency is not."""
    if rows:
        first = place(rows[0])
        source, cause = first.origin.provenance, "Navaids and intersections have no place for an elevation."
        where, remedy = (first, source.remedy("elev_ft")) if len(rows) == 1 else (source.whole, Remedy())
        report.add(Topic.NOT_NEEDED, where, f"{cause} It was left out for {len(rows):,} point(s).", remedy)


def report_unplaced_frequency(value: object, place: Place, remedy: Remedy, report: Report) -> None:
    message = "The frequency {value} was left out: only a navaid's type has a place for one."
    report.add(Topic.DROPPED, place, message, remedy, value=quoted(as_text(value)))
