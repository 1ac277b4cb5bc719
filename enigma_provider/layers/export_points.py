"""What airports, waypoints and routes have in common: a position, a type and an identifier."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate

import numpy as np

from ..geometry import wkb
from ..intake.role_table import OTHER_KIND, Table
from ..support.errors import EnigmaError
from ..support.report import Topic, quoted
from ..support.text import as_text
from ..values import identifiers
from ..values.codes import SHARED_IDENT_TYPES
from ..values.quantities import parse_coordinate, parse_flag
from ..values.units import Floats, Ints, to_units
from ..values.waypoint_types import is_closed, parse_airport_type, parse_waypoint_type


@dataclass
class Points:
    """The rows of a table that can be written."""

    table: Table
    positions: Ints  # Rows of longitude and latitude, in units.
    types: list[int]
    wanted: list[str]  # The identifiers as they were given.
    left_out: dict[str, Topic]  # Why each identifier that was given is not written.
    idents: list[str] = field(default_factory=list)
    is_part: bool = False  # Of a layer that is filtered, or a selection.

    def without(self, rows: set[int]) -> Points:
        kept = [row for row in range(len(self.table)) if row not in rows]
        types, wanted = [self.types[row] for row in kept], [self.wanted[row] for row in kept]
        return Points(self.table.take(kept), self.positions[kept], types, wanted, self.left_out, is_part=self.is_part)


def usable_points(table: Table, are_airports: bool = False) -> Points:
    table = _single_points(table)
    degrees = _degrees(table)
    wanted = [as_text(value) for value in table.values("ident")]
    gone = dict.fromkeys(_closed_rows(table), (Topic.CLOSED, "It is closed, so it was left out."))
    for row in np.flatnonzero(~(np.abs(degrees) <= (360, 90)).all(axis=1)).tolist():
        gone.setdefault(row, (Topic.NO_GEOMETRY, _position_fault(table, row, degrees[row])))
    for row, (topic, message) in sorted(gone.items()):
        table.report.skip(topic, table.place(row), message)
    left_out = {wanted[row]: topic for row, (topic, _) in gone.items()}
    if gone:
        table, degrees = table.without(gone), np.delete(degrees, list(gone), axis=0)
        wanted = [ident for row, ident in enumerate(wanted) if row not in gone]

    for row in np.flatnonzero(np.abs(degrees[:, 0]) > 180).tolist():
        given = degrees[row, 0]
        degrees[row, 0] -= np.copysign(360, given)
        table.report.add(
            Topic.NEAREST, table.place(row), f"The longitude {given:g} was written as {degrees[row, 0]:g}."
        )
    types = table.parse("type", parse_airport_type if are_airports else parse_waypoint_type)
    return Points(table, to_units(degrees), types, wanted, left_out)


def _single_points(table: Table) -> Table:
    """Each point of a multipoint becomes a row."""
    if not table.geometries or not any(shape and shape[1] == wkb.MULTI_POINT for shape in table.geometries):
        return table
    singles: list[tuple[int, bytes | None]] = []
    for row, shape in enumerate(table.geometries):
        members = wkb.split_points(shape) if shape and shape[1] == wkb.MULTI_POINT else []
        singles += [(row, member) for member in members] or [(row, shape)]
    table = table.take([row for row, _ in singles])
    table.geometries = [single for _, single in singles]
    return table


def column_degrees(table: Table, longitude: str, latitude: str) -> Floats:
    """Positions from two columns. Not-a-number stands for what is missing or cannot be read."""
    axes = [
        [_coordinate(value, hemispheres) for value in table.report.progress.each(table.values(role), 16_384)]
        for role, hemispheres in ((longitude, "EW"), (latitude, "NS"))
    ]
    return np.array(axes, np.float64).T.copy()


def _coordinate(value: object, hemispheres: str) -> float | None:
    if value is None or value == "":
        return None
    # Most values are plain decimals, which need no pattern.
    if type(value) is str and value.isascii() and value.removeprefix("-").replace(".", "", 1).isdigit():
        return float(value)
    return parse_coordinate(value, hemispheres)


def _degrees(table: Table) -> Floats:
    if table.geometries is not None:
        return table.crs.to_degrees(wkb.point_coordinates(table.geometries))
    if not {"latitude", "longitude"} <= set(table.columns):
        raise EnigmaError(
            f"{table.name} has no geometry, and no latitude and longitude columns were found in its header, "
            f'{quoted(", ".join(table.field_names))}. Name them "latitude" and "longitude" in the first row, or choose '
            "a layer of points."
        )
    return column_degrees(table, "longitude", "latitude")


def _closed_rows(table: Table) -> list[int]:
    rows = []
    for role, means_closed in (("type", is_closed), ("closed", parse_flag)):
        if words := {value for value in set(table.values(role)) if means_closed(value)}:
            rows += [row for row, value in enumerate(table.values(role)) if value in words]
    return rows


def _position_fault(table: Table, row: int, degrees: Floats) -> str:
    if np.isfinite(degrees).all():
        cause = f"It is off the globe, at latitude {degrees[1]:g}, longitude {degrees[0]:g}"
        if table.geometries is None:
            return (
                f"{cause}. It was left out. A table's positions must be degrees; load others as a layer with their CRS."
            )
    elif table.geometries is None:
        latitude, longitude = (quoted(as_text(table.values(role)[row])) for role in ("latitude", "longitude"))
        cause = (
            f"The latitude {latitude} and longitude {longitude} cannot be read as a position, such as 47.5 or 47°30'N"
        )
    elif (shape := table.geometries[row]) == OTHER_KIND or (shape and shape[1] == wkb.LINE):
        return "Its geometry is no point. It was left out. Choose a layer of points."
    elif shape and np.isfinite(wkb.point_coordinates([shape])).all():
        cause = f"Its position cannot be converted from {table.crs.name}"
    else:
        cause = "It has no geometry"
    return f"{cause}. It was left out. Correct its position."


def assign_idents(groups: Sequence[Points], distinct: bool = True, first_are_airports: bool = False) -> None:
    """Fills in `idents` for groups that share one file. With `distinct`, only navaids and fixes may share one."""
    firsts = [0, *accumulate(len(group.wanted) for group in groups)]
    wanted = [ident for group in groups for ident in group.wanted]
    unique = [distinct and code not in SHARED_IDENT_TYPES for group in groups for code in group.types]
    if first_are_airports:
        unique[: firsts[1]] = [True] * firsts[1]
    columns = [(group.table.values("codes"), group.table.values("name")) for group in groups]

    def claim_of(index: int) -> identifiers.Claim:
        number = bisect_right(firsts, index) - 1
        row, (codes, names) = index - firsts[number], columns[number]
        return identifiers.Claim(codes[row] or (), as_text(names[row]), str(groups[number].positions[row].tolist()))

    idents = identifiers.assign(wanted, unique, claim_of, {ident for group in groups for ident in group.left_out})
    for group, first in zip(groups, firsts):
        group.idents = idents[first : first + len(group.wanted)]
        if group.idents != group.wanted:
            _report_idents(group)


def _report_idents(group: Points) -> None:
    table = group.table
    for row, (given, ident) in enumerate(zip(group.wanted, group.idents)):
        if given == ident:
            continue
        if not given:
            change = f"There is no identifier, so it was given {quoted(ident)}."
        elif identifiers.fits(given):
            change = f"The identifier {quoted(given)} belongs to another point, so this one became {quoted(ident)}."
        else:
            change = f"The identifier {quoted(given)} does not fit 6 ASCII characters, and became {quoted(ident)}."
        table.report.add(Topic.IDENTIFIER, table.place(row), f"{change} {table.remedy('ident')}")
