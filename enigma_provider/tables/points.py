"""The rows of a table that are points: each has a position and a type, and is wanted."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from operator import itemgetter

import numpy as np

from ..formats.sheet import OTHER_KIND, Wanted
from ..geometry import wkb
from ..model import Choice, Holds, other_rows
from ..support import EnigmaError, Origin, Place, Report, Topic, as_text, quoted
from ..values.codes import ALTITUDE_CHANGE
from ..values.quantities import parse_feet, parse_flag
from ..values.units import Flags, Floats, Ints, to_units
from ..values.waypoint_types import is_closed, parse_airport_type, parse_waypoint_type
from . import position_doubts, route_order
from .columns import field_names
from .columns.picks import NoPosition
from .coordinates import column_degrees
from .parts import Part, Settings
from .reading import read_table
from .table import Table

CLOSED_MESSAGE = "It is closed, so it was left out."
_TOTAL = re.compile(
    r"(?i)(grand |sub)?(total[es]?|totaal|summe|somme|suma|gesamt\w*|ergebnis|average|mittelwert)\b|(?-i:Sum)\b"
)


@dataclass
class Points:
    table: Table
    positions: Ints  # Rows of longitude and latitude, in units.
    types: list[int]
    wanted: list[str]  # The identifiers as they were given.
    left_out: dict[str, Topic]  # Why each key that was given is not written.

    def keys(self) -> list[str]:
        """What the tables of runways and frequencies call each point."""
        return self.table.strings("key") if "key" in self.table.columns else self.wanted

    def take(self, rows: Sequence[int]) -> Points:
        if len(rows) == len(self.types):
            return self
        types, wanted = [self.types[row] for row in rows], [self.wanted[row] for row in rows]
        positions = self.positions[np.array(rows, np.int64)]
        return replace(self, table=self.table.take(rows), positions=positions, types=types, wanted=wanted)

    def without(self, rows: Collection[int]) -> Points:
        return self.take(other_rows(len(self.table), rows)) if rows else self


def read_points(part: Part, settings: Settings, are_airports: bool = False) -> Points:
    is_route = part.holds is Holds.ROUTE
    with settings.report.progress.stage(0, 0.85):
        table = read_table(part, field_names.POINTS, settings, Wanted.POINTS_OR_LINES if is_route else Wanted.POINTS)
    with settings.report.progress.stage(0.85, 1):
        points = usable_points(route_order.in_order(table) if is_route else table, are_airports, settings)
    table = points.table
    orders = [row for row, code in enumerate(points.types) if code == ALTITUDE_CHANGE]
    gone = [row for row in orders if parse_feet(table.values("elev_ft")[row], None, table.decimal_mark)[0] is None]
    for row in gone:
        report_no_altitude(table.place(row), table.report)
    return points.without(set(gone))


def report_no_altitude(place: Place, report: Report) -> None:
    message = "An ALTITUDE CHANGE point needs a readable altitude, so it was left out."
    report.skip(Topic.LEFT_OUT, place, message, remedy=place.origin.provenance.remedy("elev_ft"))


def usable_points(table: Table, are_airports: bool = False, settings: Settings | None = None) -> Points:
    settings, table = settings or Settings(table.report), _single_points(table)
    degrees = _degrees(table)
    is_placed = (np.abs(degrees) <= (360, 90)).all(axis=1)
    table.report.locate((Origin(table.source, row), tuple(spot)) for row, spot in zip(table.ids, degrees))
    left_out = dict.fromkeys(table.unchosen, Topic.NOT_NEEDED)
    position_doubts.report(table, degrees, is_placed, settings)
    gone = _unwanted_rows(table, degrees, is_placed, settings.choice)
    closed = table.rows_where("type", is_closed) + table.rows_where("closed", parse_flag)
    faults = dict.fromkeys(closed, (Topic.CLOSED, CLOSED_MESSAGE))
    for row in np.flatnonzero(~is_placed).tolist():
        faults.setdefault(row, (Topic.NO_GEOMETRY, _position_fault(table, row, degrees[row])))
    if table.geometries is None:
        last = len(table) - 1
        faults.update(_total_row(table, degrees, is_written=last not in faults and last not in gone))
    for row, (topic, message) in sorted(faults.items()):
        if row not in gone:
            table.report.skip(topic, table.place(row), message)
            gone[row] = topic
    if gone:
        keys = table.strings("key" if "key" in table.columns else "ident")
        left_out.update((keys[row], topic) for row, topic in gone.items())
        table, degrees = table.without(gone), np.delete(degrees, list(gone), axis=0)
    for row in np.flatnonzero(np.abs(degrees[:, 0]) > 180).tolist():
        given = degrees[row, 0]
        degrees[row, 0] -= np.copysign(360, given)
        message = "The longitude {given:g} was written as {written:g}."
        table.report.add(Topic.NEAREST, table.place(row), message, given=given, written=degrees[row, 0])
    types = table.parse("type", parse_airport_type if are_airports else parse_waypoint_type)
    return Points(table, to_units(degrees), types, table.strings("ident"), left_out)


def _unwanted_rows(table: Table, degrees: Floats, is_placed: Flags, choice: Choice) -> dict[int, Topic]:
    gone: set[int] = set()
    if choice.extent:
        is_outside = is_placed & ~choice.holds(to_units(np.where(is_placed[:, None], degrees, 0)))
        table.outside = degrees[is_outside]
        gone.update(choice.outside(is_outside, lambda row: table.place(row).item, table.rows))
    of_an_ils = [row for row, is_no_point in enumerate(table.values("no_point")) if is_no_point and row not in gone]
    message = "An ILS is one point on a card, its localiser. Its glide slopes and DMEs were left out"
    table.rows.leave_out(of_an_ils, f"{message}: {len(of_an_ils):,} in all.")
    return dict.fromkeys([*gone, *of_an_ils], Topic.NOT_NEEDED)


def _total_row(table: Table, degrees: Floats, is_written: bool) -> dict[int, tuple[Topic, str]]:
    """The sums or the means of a column can be a position too."""
    last = len(table) - 1
    if table.source.publisher or last < 1:
        return {}
    is_named = _TOTAL.match(as_text(table.values("ident")[last]) or as_text(table.values("name")[last]))
    is_sum = last > 1 and degrees[last].all() and np.allclose(degrees[last], degrees[:last].sum(axis=0), 0, 1e-6)
    if is_named and is_sum:
        return {last: (Topic.LEFT_OUT, "Its position is the sum of the rows above: it is a total, and was left out.")}
    if is_named and is_written:
        message = "The last row may be a total, and no place. It was written: delete it if it is one."
        table.report.add(Topic.DOUBTFUL, table.place(last), message)
    return {}


def _single_points(table: Table) -> Table:
    """Each point of a multipoint becomes a row."""
    if not table.geometries or wkb.MULTI_POINT not in map(itemgetter(1), filter(None, table.geometries)):
        return table
    singles: list[tuple[int, bytes | None]] = []
    for row, shape in enumerate(table.geometries):
        members = wkb.split_points(shape) if shape and shape[1] == wkb.MULTI_POINT else []
        singles += [(row, member) for member in members] or [(row, shape)]
    table.report.records_read += len(singles) - len(table)
    table = table.take([row for row, _ in singles])
    table.geometries = [single for _, single in singles]
    return table


def _degrees(table: Table) -> Floats:
    if table.geometries is not None:
        return table.crs.to_degrees(wkb.point_coordinates(table.geometries))
    if len(table) and not {"latitude", "longitude"} <= set(table.columns):
        raise EnigmaError(
            f"{table.name} has no geometry, and no latitude and longitude columns were found in its header, "
            f'{quoted(", ".join(table.field_names))}. Name them "latitude" and "longitude" in the first row, or choose '
            "a layer of points."
        )
    return column_degrees(table, "longitude", "latitude")


def _position_fault(table: Table, row: int, degrees: Floats) -> str:
    advice = "Correct its position." if table.source.is_editable else ""
    if np.isfinite(degrees).all():
        cause = f"It is off the globe, at latitude {degrees[1]:g}, longitude {degrees[0]:g}"
        if table.geometries is None:
            advice = "A table's positions must be degrees; load others as a layer with their CRS."
    elif isinstance(both := table.values("latitude")[row], NoPosition):
        cause = f"{quoted(both)} cannot be read as a position, such as 473000N 0081500E"
    elif table.geometries is None:
        given = (f"{role} {quoted(as_text(table.values(role)[row]))}" for role in ("latitude", "longitude"))
        cause = f"The {' and '.join(given)} cannot be read as a position, such as 47.5 or 47°30'N"
    elif (shape := table.geometries[row]) == OTHER_KIND or (shape and shape[1] == wkb.LINE):
        cause, advice = "Its geometry is no point", "Choose a layer of points."
    elif shape and np.isfinite(wkb.point_coordinates([shape])).all():
        cause = f"Its position cannot be converted from {table.crs.name}"
    else:
        cause = "It has no geometry"
    return f"{cause}. It was left out. {advice}".strip()
