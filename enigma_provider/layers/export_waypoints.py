"""Points to the records of a waypoint file or a route."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..formats import waypoints
from ..formats.waypoints import NAME_LENGTH, OFFSET_FEET, Records
from ..geometry import wkb
from ..intake import field_names, flattening
from ..intake.inputs import Input, Settings
from ..intake.reading import read_table
from ..intake.role_table import Column, Table
from ..support.errors import EnigmaError
from ..support.report import Place, Remark, Report, Topic, counted, listed, quoted
from ..support.text import as_text
from ..values.codes import ALTITUDE_TYPES, FREQUENCY_TYPES, WAYPOINT_CODES, WAYPOINT_TYPES
from ..values.frequency import BANDS, parse_kilohertz
from ..values.quantities import parse_feet, parse_number
from .export_points import Points, assign_idents, usable_points

_ALTITUDES = range(-(2**31), 2**31 - OFFSET_FEET)
_LIKELY_ROUTE_POINTS = 100
_SHORT_NAME = re.compile(r"[A-Za-z0-9!#$%&'()@^_`{}~-]{1,8}\.[A-Za-z0-9]{1,3}")


def read_points(source: Input, settings: Settings, are_airports: bool = False) -> Points:
    with settings.report.progress.stage(0, 0.85):
        table = read_table(source, field_names.POINTS, settings, flattening.Wanted.POINTS)
    with settings.report.progress.stage(0.85, 1):
        points = with_target_altitudes(usable_points(table, are_airports, settings.choice))
        return replace(points, is_part=source.is_part)


def with_target_altitudes(points: Points) -> Points:
    """Without the points that order a change of altitude and do not say to which."""
    table = points.table
    orders = [row for row, code in enumerate(points.types) if code == WAYPOINT_CODES["ALTITUDE CHANGE"]]
    gone = {row for row in orders if parse_feet(table.values("elev_ft")[row], None, table.decimal_mark)[0] is None}
    for row in sorted(gone):
        message = f"An ALTITUDE CHANGE point needs a readable altitude, so it was left out. {table.remedy('elev_ft')}"
        table.report.skip(Topic.LEFT_OUT, table.place(row), message)
    return points.without(gone)


def waypoint_records(source: Input, settings: Settings, offset: int, distinct: bool = True) -> Records:
    return waypoints_of([source], settings, offset, distinct)


def waypoints_of(sources: Sequence[Input], settings: Settings, offset: int, distinct: bool = True) -> Records:
    with settings.report.progress.stage(0, 0.8):
        groups = [read_points(source, settings) for source in settings.report.progress.in_stages(sources)]
    assign_idents(groups, distinct)
    return np.concatenate([encode(group, offset) for group in groups])


def route_records(source: Input, settings: Settings, offset: int) -> Records:
    with settings.report.progress.stage(0, 0.8):
        table = read_table(source, field_names.POINTS, settings, flattening.Wanted.POINTS_OR_LINES)
    is_line = any(shape and shape[1] in (wkb.LINE, wkb.MULTI_LINE) for shape in table.geometries or ())
    points = with_target_altitudes(usable_points(_vertices(table, source) if is_line else _in_order(table)))
    assign_idents([points], distinct=False)
    if len(points.types) > _LIKELY_ROUTE_POINTS:
        message = f"The route has {len(points.types):,} points, so it may be a track or a list of waypoints."
        settings.report.add(Topic.DOUBTFUL, table.whole, f'{message} For a list, use "Export waypoints".')
    return encode(points, offset)


def check_route_name(path: Path, report: Report) -> None:
    if not _SHORT_NAME.fullmatch(path.name):
        message = "The file's name is not 8.3 (up to eight letters or digits, a dot and three more), as a card needs."
        report.add(Topic.DOUBTFUL, Place(path.name, "file name"), f"{message} Rename it before you copy it.")


def _in_order(table: Table) -> Table:
    routes = [name for name in dict.fromkeys(map(as_text, table.values("route"))) if name]
    if len(routes) > 1:
        named = "" if table.source else f", by its column of routes: {listed(routes)}"
        raise EnigmaError(
            f"{table.name} holds several routes{named}. Select the points of one, and export only the selection."
        )
    given = table.values("seq")
    if not any(map(as_text, given)):
        table.report.note('The route is in the layer\'s order, since there is no field "seq" that gives another.')
        return table
    numbers = [parse_number(value) for value in given]
    if None in numbers:
        row = numbers.index(None)
        raise EnigmaError(
            f"{table.place(row).item} has {quoted(as_text(given[row]))} as its seq, which is no number, so the "
            f"route's order is unknown. {table.remedy('seq')}"
        )
    order = sorted(range(len(table)), key=lambda row: numbers[row] or 0)
    for before, row in zip(order, order[1:]):
        if numbers[before] == numbers[row]:
            table.say(row, "seq", Remark(Topic.DOUBTFUL, "is also another point's, so the layer's order decided"))
    return table.take(order)


def _vertices(table: Table, source: Input) -> Table:
    """A line's vertices as points. The line's fields describe the line, so only parameters apply to them."""
    lines = wkb.to_rings(table.geometries or []) if len(table) == 1 else None
    if lines is None or lines.with_gaps():
        raise EnigmaError(f"{table.name} has more than one line, or a line with gaps. Select one unbroken line.")
    vertices = np.delete(lines.points, lines.starts[1:-1], axis=0)
    count = len(vertices)
    table.report.records_read += count - 1
    columns = {role: column for role, column in table.take([0] * count).columns.items() if source.expressions.get(role)}
    if "ident" not in columns:
        columns["ident"] = Column([f"WP{number:03}" for number in range(1, count + 1)])
        message = f"A line's vertices have no identifiers, so they became WP001 to WP{count:03}."
        table.report.add(Topic.IDENTIFIER, table.whole, f"{message} Export points to name them.")
    ids = list(range(1, count + 1))
    return replace(table, ids=ids, id_word="vertex", columns=columns, geometries=wkb.points(vertices))


def encode(points: Points, offset: int, elevations: Sequence[int | None] | None = None) -> Records:
    """`elevations` are for airports, whose elevations and frequencies were read and reported already."""
    table = points.table
    types = np.array(points.types, np.uint8)
    data = np.zeros(len(table), np.int64)
    # The data field of a type that no document lists passes through `elev_ft`.
    with_altitude = np.isin(types, list(ALTITUDE_TYPES)) | (types >= len(WAYPOINT_TYPES))
    if elevations is not None:
        data[with_altitude] = np.array([_stored(feet or 0, offset) for feet in elevations], np.int64)[with_altitude]
    else:
        rows = np.flatnonzero(with_altitude).tolist()
        data[rows] = _altitudes(_only(table, rows, "elev_ft"), types[rows].tolist(), offset)
        _report_unused(table, np.flatnonzero(~with_altitude).tolist(), "elev_ft", "Navaids and intersections")
    table.asked.add("freq_khz")
    for code in sorted(FREQUENCY_TYPES.intersection(points.types)):
        rows = np.flatnonzero(types == code).tolist()
        data[rows] = _frequencies(_only(table, rows, "freq_khz"), code)
    if elevations is None and "freq_khz" in table.columns:
        _report_unused(table, np.flatnonzero(~np.isin(types, list(FREQUENCY_TYPES))).tolist(), "freq_khz", "")
    return waypoints.encode(points.idents, table.texts("name", NAME_LENGTH), points.types, data, points.positions)


def _only(table: Table, rows: list[int], role: str) -> Table:
    """Some rows, with only the columns that reading and reporting one role needs."""
    if len(rows) == len(table):
        return table
    columns = {name: column for name, column in table.columns.items() if name in (role, "ident", "name")}
    return replace(table, columns=columns, geometries=None).take(rows)


def _stored(feet: int | None, offset: int) -> int:
    """With the offset, 0 means "no altitude", so the altitude that would give 0 is raised by a foot."""
    return 0 if feet is None else feet + offset or int(bool(offset))


def _altitudes(table: Table, types: list[int], offset: int) -> list[int]:
    feet = table.feet("elev_ft", _ALTITUDES)
    if not offset:
        report_missing_elevations(table, feet)
    elif None in feet:
        names = listed([table.place(row).item for row, value in enumerate(feet) if value is None])
        message = (
            f"{counted(feet.count(None), 'point')} with no altitude may show as -1000 ft on the instrument: {names}."
        )
        table.report.add(Topic.ASSUMED, table.whole, f"{message} {table.remedy('elev_ft')}")
    if offset and -offset in feet:
        for row in (row for row, value in enumerate(feet) if value == -offset and types[row] in ALTITUDE_TYPES):
            table.say(row, "elev_ft", Remark(Topic.NEAREST, 'would be stored as "no altitude", and became -999 ft'))
    return [_stored(value, offset if code in ALTITUDE_TYPES else 0) for value, code in zip(feet, types)]


def report_missing_elevations(table: Table, feet: Sequence[int | None]) -> None:
    text = 'was written as 0 ft, since the instrument\'s files cannot say "no elevation"'
    if "elev_ft" not in table.columns and len(table):
        message = f"No field holds the elevation. For {len(table):,} point(s), it {text}. {table.remedy('elev_ft')}"
        table.report.add(Topic.ASSUMED, table.whole, message)
    elif None in feet:
        message = f"The missing elevation {text}. {table.remedy('elev_ft')}"
        for row in (row for row, value in enumerate(feet) if value is None):
            table.report.add(Topic.ASSUMED, table.place(row), message)


def _frequencies(table: Table, code: int) -> list[int]:
    unit = table.unit("freq_khz")
    found = table.parse("freq_khz", lambda value: parse_kilohertz(value, BANDS[code], unit, most=1))
    return [kilohertz[0] if kilohertz else 0 for kilohertz in found]


def _report_unused(table: Table, rows: list[int], role: str, routine_for: str) -> None:
    """A waypoint has one data field. Losing a navaid's elevation is routine; losing a frequency is not."""
    values = table.values(role)
    given = [row for row in rows if values[row] is not None and as_text(values[row]) not in ("", "0")]
    if given and routine_for:
        message = f"{routine_for} have no place for an elevation. It was left out for {len(given):,} point(s)."
        place, remedy = (table.place(given[0]), f" {table.remedy(role)}") if len(given) == 1 else (table.whole, "")
        table.report.add(Topic.NOT_NEEDED, place, message + remedy)
        return
    for row in given:
        cause = f"The frequency {quoted(as_text(values[row]))} was left out: only a navaid's type has a place for one."
        remedy = table.remedy(role if as_text(table.values("type")[row]) else "type")
        table.report.add(Topic.DROPPED, table.place(row), f"{cause} {remedy}")
