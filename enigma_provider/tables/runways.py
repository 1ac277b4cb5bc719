"""A table of runways to the model."""

from __future__ import annotations

import re
from itertools import repeat

import numpy as np

from ..formats.sheet import OTHER_KIND
from ..geometry import wkb
from ..geometry.runways import moved_inward
from ..model import ELEVATIONS, SourceRunway, other_rows, records_of
from ..model.facilities import RUNWAY_SIZES, THRESHOLDS
from ..support import Remark, Topic, as_text
from ..values.plausibility import length_doubt
from ..values.quantities import parse_flag, parse_number
from ..values.units import METRES_PER_FOOT, Flags, Floats, nearest
from .coordinates import column_degrees
from .table import Table

NO_GUIDANCE = "so the runway has no GPS approach guidance"


def read_runways(table: Table) -> tuple[list[int], list[SourceRunway]]:
    """The open runways, with their rows."""
    closed = set(table.rows_where("closed", parse_flag))
    for row in sorted(closed):
        table.report.add(Topic.CLOSED, table.place(row), "The runway is closed, so it was left out.")
    rows, table = other_rows(len(table), closed), table.without(closed)
    names, lengths = table.strings("runway"), table.feet("length_ft", RUNWAY_SIZES)
    # A known publisher's own slips are not slips in reading its table.
    for row, doubt in enumerate(() if table.source.publisher else map(length_doubt, lengths, names)):
        if doubt:
            table.say(row, "length_ft", doubt)
    return rows, records_of(
        SourceRunway,
        len(table),
        airfield=table.strings("airport"),
        name=names,
        origin=table.origins(),
        length=lengths,
        width=table.feet("width_ft", RUNWAY_SIZES),
        elevations=zip(table.feet("elev1_ft", ELEVATIONS), table.feet("elev2_ft", ELEVATIONS)),
        surface=table.strings("surface"),
        bearing=table.parse("bearing", _parse_bearing),
        states_bearing=repeat("bearing" in table.columns),
        ils_data=table.parse("ils_data", _parse_ils_data),
        heading=table.parse("heading", lambda value: (parse_number(value), None)),
        caution=table.strings("caution"),
        thresholds=_thresholds(table, lengths),
    )


def _parse_bearing(value: object) -> tuple[int | None, Remark | None]:
    degrees = parse_number(value)
    if degrees is not None and 0 <= degrees <= 360:
        return nearest(degrees) % 360, None
    return None, Remark(Topic.UNREADABLE, f"is not 0 to 360 degrees, {NO_GUIDANCE}") if as_text(value) else None


def _parse_ils_data(value: object) -> tuple[bytes | None, Remark | None]:
    digits = as_text(value).replace(" ", "")
    if re.fullmatch(f"[0-9a-fA-F]{{{2 * THRESHOLDS.size}}}", digits):
        return bytes.fromhex(digits), None
    return None, Remark(Topic.UNREADABLE, "is not 32 hexadecimal digits, and was left out") if digits else None


def _metres(feet: list[int | None]) -> Floats:
    return np.array([value or 0 for value in feet], np.float64) * METRES_PER_FOOT


def _thresholds(table: Table, lengths: list[int | None]) -> list[list[list[float]] | None]:
    """None where a runway has neither. One that cannot be read is not a number, which the builder reports."""
    if table.geometries is None:
        ends = np.stack([column_degrees(table, f"lon{end}", f"lat{end}") for end in (1, 2)], axis=1)
        columns = map(table.values, ("lat1", "lon1", "lat2", "lon2"))
        is_given = ~np.all([np.fromiter(map({None, ""}.__contains__, it), bool, len(it)) for it in columns], axis=0)
    else:
        lines = wkb.to_rings(table.geometries)
        ends = np.full((len(table), 2, 2), np.nan)
        ends[lines.owners[::-1], 0] = lines.points[lines.starts[:-1]][::-1]
        ends[lines.owners, 1] = lines.points[lines.starts[1:] - 1]
        ends = table.crs.to_degrees(ends)
        is_given = np.array([shape is not None for shape in table.geometries], bool)
        no_lines = {row for row, shape in enumerate(table.geometries) if shape == OTHER_KIND}
        for row in sorted(lines.with_gaps() | no_lines):
            message = f"Its geometry is no unbroken line, {NO_GUIDANCE} and no position."
            table.report.add(Topic.DROPPED, table.place(row), message)
            is_given[row] = False
    if "displaced1" in table.columns:
        displaced = np.column_stack([_metres(table.feet(f"displaced{end}", RUNWAY_SIZES)) for end in (1, 2)])
        rows = np.flatnonzero(are_on_globe(ends) & is_given & displaced.any(axis=1))
        ends[rows] = moved_inward(ends[rows], _metres(lengths)[rows], displaced[rows])
        for row in rows[np.isnan(ends[rows, 0, 0])].tolist():
            message = f"Its displaced thresholds pass each other, {NO_GUIDANCE}."
            table.report.add(Topic.DROPPED, table.place(row), message)
            is_given[row] = False
    given = iter(ends[is_given].tolist())
    return [next(given) if has_any else None for has_any in is_given.tolist()]


def are_on_globe(ends: Floats) -> Flags:
    found: Flags = (np.abs(ends) <= (180, 90)).all(axis=(1, 2))
    return found
