"""What airports, waypoints and routes have in common: a position, a type and an identifier."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate

import numpy as np

from ..card.choosing import Choice
from ..geometry import wkb
from ..intake.position_columns import NoPosition
from ..intake.role_table import OTHER_KIND, Table
from ..support.errors import EnigmaError
from ..support.report import MOST_ROUTINE_ROWS, Remark, Topic, counted, listed, quoted
from ..support.text import as_text
from ..values import identifiers
from ..values.codes import SHARED_IDENT_TYPES
from ..values.quantities import parse_coordinate, parse_flag
from ..values.units import Flags, Floats, Ints, to_units
from ..values.waypoint_types import is_closed, parse_airport_type, parse_waypoint_type

# In a list that was typed, a point outside the area is often a slip, so it is named.
_LONGEST_TYPED_LIST, _MOST_NAMED = 300, 20
_IN_PARTS = re.compile(r"[-+]?\d+[- :'\"]+\d[\d.,]*")
_TOTAL = re.compile(
    r"(?i)(grand |sub)?(total[es]?|totaal|summe|somme|suma|gesamt\w*|ergebnis|average|mittelwert)\b|(?-i:Sum)\b"
)


@dataclass
class Points:
    """The rows of a table that can be written."""

    table: Table
    positions: Ints  # Rows of longitude and latitude, in units.
    types: list[int]
    wanted: list[str]  # The identifiers as they were given.
    left_out: dict[str, Topic]  # Why each key that was given is not written.
    idents: list[str] = field(default_factory=list)
    is_part: bool = False  # Of a layer that is filtered, or a selection.

    def keys(self) -> list[str]:
        """What the tables of runways and frequencies call each point."""
        return _keys(self.table) if "key" in self.table.columns else self.wanted

    def take(self, rows: Sequence[int]) -> Points:
        types, wanted = [self.types[row] for row in rows], [self.wanted[row] for row in rows]
        positions = self.positions[np.array(rows, np.int64)]
        return Points(self.table.take(rows), positions, types, wanted, self.left_out, is_part=self.is_part)

    def without(self, rows: set[int]) -> Points:
        return self.take([row for row in range(len(self.table)) if row not in rows]) if rows else self


def _keys(table: Table) -> list[str]:
    return [as_text(value) for value in table.values("key" if "key" in table.columns else "ident")]


def usable_points(table: Table, are_airports: bool = False, choice: Choice | None = None) -> Points:
    table = _single_points(table)
    degrees = _degrees(table)
    is_placed = (np.abs(degrees) <= (360, 90)).all(axis=1)
    left_out = dict.fromkeys(table.unchosen, Topic.NOT_NEEDED)
    gone = _unwanted_rows(table, degrees, is_placed, choice or Choice())
    faults = dict.fromkeys(_closed_rows(table), (Topic.CLOSED, "It is closed, so it was left out."))
    for row in np.flatnonzero(~is_placed).tolist():
        faults.setdefault(row, (Topic.NO_GEOMETRY, _position_fault(table, row, degrees[row])))
    if table.geometries is None:
        _report_swapped(table, degrees)
        faults.update(_total_row(table, degrees))
    for row, (topic, message) in sorted(faults.items()):
        if row not in gone:
            table.report.skip(topic, table.place(row), message)
            gone[row] = topic
    if gone:
        keys = _keys(table)
        left_out.update((keys[row], topic) for row, topic in gone.items())
        table, degrees = table.without(gone), np.delete(degrees, list(gone), axis=0)
    for row in np.flatnonzero(np.abs(degrees[:, 0]) > 180).tolist():
        given = degrees[row, 0]
        degrees[row, 0] -= np.copysign(360, given)
        table.report.add(
            Topic.NEAREST, table.place(row), f"The longitude {given:g} was written as {degrees[row, 0]:g}."
        )
    types = table.parse("type", parse_airport_type if are_airports else parse_waypoint_type)
    return Points(table, to_units(degrees), types, [as_text(value) for value in table.values("ident")], left_out)


def _unwanted_rows(table: Table, degrees: Floats, is_placed: Flags, choice: Choice) -> dict[int, Topic]:
    outside = []
    if choice.extent:
        outside = np.flatnonzero(is_placed & ~choice.holds(to_units(np.where(is_placed[:, None], degrees, 0)))).tolist()
    if outside and not table.source and len(table) <= _LONGEST_TYPED_LIST:
        names = listed([table.place(row).item for row in outside], _MOST_NAMED)
        message = f"Left out for lying outside the extent: {names}. If one should be inside, check its position."
        table.not_asked_for(outside, message, Topic.OUTSIDE)
    elif outside:
        table.not_asked_for(outside, f"{counted(len(outside), 'point')} outside the extent were left out.")
    gone = dict.fromkeys(outside, Topic.NOT_NEEDED)
    if parts := [row for row, is_part in enumerate(table.values("no_point")) if is_part and row not in gone]:
        message = "An ILS is one point on a card, its localiser. Its glide slopes and DMEs were left out"
        table.not_asked_for(parts, f"{message}: {len(parts):,} in all.")
    return {**gone, **dict.fromkeys(parts, Topic.NOT_NEEDED)}


def _report_swapped(table: Table, degrees: Floats) -> None:
    longitudes, latitudes = np.abs(degrees).T
    with np.errstate(invalid="ignore"):
        swapped = np.flatnonzero((latitudes > 90) & (latitudes <= 180) & (longitudes <= 90))
    if len(swapped):
        message = (
            f"{counted(len(swapped), 'row')}, such as {table.place(int(swapped[0])).item}, would be on the globe with "
            "latitude and longitude swapped. If the columns are swapped, all the other points are in the wrong place."
        )
        table.report.add(Topic.DOUBTFUL, table.whole, message)


def _total_row(table: Table, degrees: Floats) -> dict[int, tuple[Topic, str]]:
    """The sums or the means of a column can be a position too."""
    last = len(table) - 1
    if table.source or last < 1:
        return {}
    is_named = _TOTAL.match(table.place(last).item)
    is_sum = last > 1 and degrees[last].all() and np.allclose(degrees[last], degrees[:last].sum(axis=0), 0, 1e-6)
    if is_named and is_sum:
        return {last: (Topic.LEFT_OUT, "Its position is the sum of the rows above: it is a total, and was left out.")}
    if is_named:
        message = "The last row may be a total, and no place. It was written: delete it if it is one."
        table.report.add(Topic.DOUBTFUL, table.place(last), message)
    return {}


def _single_points(table: Table) -> Table:
    """Each point of a multipoint becomes a row."""
    if not table.geometries or not any(shape and shape[1] == wkb.MULTI_POINT for shape in table.geometries):
        return table
    singles: list[tuple[int, bytes | None]] = []
    for row, shape in enumerate(table.geometries):
        members = wkb.split_points(shape) if shape and shape[1] == wkb.MULTI_POINT else []
        singles += [(row, member) for member in members] or [(row, shape)]
    table.report.records_read += len(singles) - len(table)
    table = table.take([row for row, _ in singles])
    table.geometries = [single for _, single in singles]
    return table


def column_degrees(table: Table, longitude: str, latitude: str) -> Floats:
    """Positions from two columns. Not-a-number stands for what is missing or cannot be read."""
    return np.array([_axis(table, longitude, "EW"), _axis(table, latitude, "NS")], np.float64).T.copy()


def _axis(table: Table, role: str, hemispheres: str) -> list[float | None]:
    values = table.values(role)
    # Most values are plain decimals, which need no pattern. One with a leading zero may be degrees and minutes.
    degrees = [
        float(value)
        if type(value) is str
        and value.isascii()
        and (bare := value.removeprefix("-")).replace(".", "", 1).isdigit()
        and bare[0] != "0"
        else None
        for value in values
    ]
    others = [row for row, value in enumerate(degrees) if value is None and values[row] not in (None, "")]
    for row in table.report.progress.each(others):
        degrees[row] = None if type(values[row]) is NoPosition else parse_coordinate(values[row], hemispheres)
    in_parts = [row for row in others if degrees[row] is not None and _IN_PARTS.fullmatch(as_text(values[row]))]
    if len(in_parts) * 2 <= sum(value is not None for value in degrees):
        for row in in_parts:
            text = f"was read as degrees and minutes, {degrees[row]:.5f}, though the other rows are not written so"
            table.say(row, role, Remark(Topic.DOUBTFUL, text))
    return degrees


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
    elif isinstance(both := table.values("latitude")[row], NoPosition):
        cause = f"{quoted(both)} cannot be read as a position, such as 473000N 0081500E"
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


def assign_idents(groups: Sequence[Points], distinct: bool = True, first_are_airports: int = 0) -> None:
    """Fills in `idents` for groups that share one file. With `distinct`, only navaids and fixes may share one.

    `first_are_airports` counts the groups at the start that hold airports.
    """
    choose_idents(groups, distinct, first_are_airports)
    for group in groups:
        report_idents(group)


def choose_idents(groups: Sequence[Points], distinct: bool, first_are_airports: int) -> None:
    firsts = [0, *accumulate(len(group.wanted) for group in groups)]
    wanted = [ident for group in groups for ident in group.wanted]
    unique = [distinct and code not in SHARED_IDENT_TYPES for group in groups for code in group.types]
    unique[: firsts[first_are_airports]] = [True] * firsts[first_are_airports]
    columns = [(group.table.values("codes"), group.table.values("name")) for group in groups]

    def claim_of(index: int) -> identifiers.Claim:
        number = bisect_right(firsts, index) - 1
        row, (codes, names) = index - firsts[number], columns[number]
        return identifiers.Claim(codes[row] or (), as_text(names[row]), str(groups[number].positions[row].tolist()))

    reserved = {key for group in groups for key, topic in group.left_out.items() if topic is not Topic.NOT_NEEDED}
    idents = identifiers.assign(wanted, unique, claim_of, reserved)
    for group, first in zip(groups, firsts):
        group.idents = idents[first : first + len(group.wanted)]


def report_idents(group: Points) -> None:
    table = group.table
    changed = [row for row, (given, ident) in enumerate(zip(group.wanted, group.idents)) if given != ident]
    missing = [row for row in changed if not group.wanted[row]]
    too_long = [row for row in changed if group.wanted[row] and not identifiers.fits(group.wanted[row])]
    too_long = too_long if table.report.is_brief else []
    for rows, cause in (
        (missing, "have no identifier"),
        (too_long, "have an identifier that does not fit 6 characters"),
    ):
        if len(rows) > MOST_ROUTINE_ROWS:
            examples = listed([f"{group.idents[row]} for {table.place(row).item}" for row in rows[:5]])
            message = f"{len(rows):,} points {cause}, and were given one, such as {examples}. {table.remedy('ident')}"
            table.report.add(Topic.IDENTIFIER, table.whole, message)
            changed = sorted(set(changed).difference(rows))
    for row in changed:
        given, ident = group.wanted[row], group.idents[row]
        if not given:
            change = f"There is no identifier, so it was given {quoted(ident)}."
        elif identifiers.fits(given):
            change = f"The identifier {quoted(given)} belongs to another point, so this one became {quoted(ident)}."
        else:
            change = f"The identifier {quoted(given)} does not fit 6 ASCII characters, and became {quoted(ident)}."
        table.report.add(Topic.IDENTIFIER, table.place(row), f"{change} {table.remedy('ident')}")
