"""A table of runways to records."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

import numpy as np

from ..formats.airports import ELEVATIONS, ILS_BIT, NO_BEARING, NO_THRESHOLDS, SURFACE_LENGTH, THRESHOLDS, Runway
from ..geometry import geodesy, runways, wkb
from ..intake.role_table import OTHER_KIND, Table
from ..support.report import Remark, Topic, counted, quoted
from ..support.text import as_text
from ..values import designation
from ..values.quantities import parse_flag, parse_number
from ..values.units import METRES_PER_FOOT, Floats, Ints, nearest, to_degrees, to_units
from .export_points import column_degrees

_SIZES = range(2**16)
# How far the thresholds' direction may be from the runway's number. Magnetic variation explains the first.
_ODD_DEGREES, _REVERSED_DEGREES = 45, 135
_SHORTEST_RUNWAY_FEET, _SHORTEST_PAD_FEET = 100, 10
_NO_GUIDANCE = "so the runway has no GPS approach guidance"


def runways_of(
    table: Table, airport_positions: Ints, airport_elevations: Sequence[int | None]
) -> Iterator[tuple[int, Runway]]:
    """Each runway with its row. The other arguments have an entry for each row."""
    closed_words = {value for value in set(table.values("closed")) if parse_flag(value)}
    rows = []
    for row, value in enumerate(table.values("closed")):
        if value in closed_words:
            table.report.add(Topic.CLOSED, table.place(row), "The runway is closed, so it was left out.")
        else:
            rows.append(row)
    maker = _Maker(table if len(rows) == len(table) else table.take(rows), airport_positions[rows])
    for index in table.report.progress.each(range(len(rows))):
        if runway := maker.runway(index, airport_elevations[rows[index]]):
            yield rows[index], runway
    if maker.unplaced_elevations:
        message = "Threshold elevations need both thresholds' positions. They were left out for"
        table.report.add(Topic.NOT_NEEDED, table.whole, f"{message} {counted(maker.unplaced_elevations, 'runway')}.")


def _parse_bearing(value: object) -> tuple[int | None, Remark | None]:
    degrees = parse_number(value)
    if degrees is not None and 0 <= degrees <= 360:
        return nearest(degrees) % 360, None
    return None, Remark(Topic.UNREADABLE, f"is not 0 to 360 degrees, {_NO_GUIDANCE}") if as_text(value) else None


def _parse_ils_data(value: object) -> tuple[bytes | None, Remark | None]:
    digits = as_text(value).replace(" ", "")
    if re.fullmatch(f"[0-9a-fA-F]{{{2 * THRESHOLDS.size}}}", digits):
        return bytes.fromhex(digits), None
    return None, Remark(Topic.UNREADABLE, "is not 32 hexadecimal digits, and was left out") if digits else None


def _metres(feet: list[int | None]) -> Floats:
    return np.array([value or 0 for value in feet], np.float64) * METRES_PER_FOOT


class _Maker:
    def __init__(self, table: Table, airport_positions: Ints) -> None:
        self.table = table
        self.unplaced_elevations = 0  # In a known source, where they are routine.
        self.codes = table.parse("runway", designation.parse_designation)
        self.lengths, self.widths = table.feet("length_ft", _SIZES), table.feet("width_ft", _SIZES)
        self.elevations = list(zip(table.feet("elev1_ft", ELEVATIONS), table.feet("elev2_ft", ELEVATIONS)))
        self.surfaces = table.texts("surface", SURFACE_LENGTH)
        self.bearings = table.parse("bearing", _parse_bearing)
        self.ils_data = table.parse("ils_data", _parse_ils_data)
        self.cautions, self.headings, self.names = map(table.values, ("caution", "heading", "runway"))

        ends = self._thresholds()
        located = np.isfinite(ends).all(axis=(1, 2))
        ends[~located] = 0
        units = to_units(ends)
        courses, apart, from_airport = np.zeros((3, len(ends)))
        firsts = ends[located, 0]
        courses[located], apart[located] = geodesy.course_and_distance(firsts, ends[located, 1])
        from_airport[located] = geodesy.course_and_distance(to_degrees(airport_positions[located]), firsts)[1]
        self.located, self.courses, self.apart = located.tolist(), courses.tolist(), apart.tolist()
        self.firsts, self.offsets = units[:, 0].tolist(), (units[:, 1] - units[:, 0]).tolist()
        self.from_airport = from_airport.tolist()

    def _warn(self, row: int, topic: Topic, message: str) -> None:
        self.table.report.add(topic, self.table.place(row), message)

    def _thresholds(self) -> Floats:
        """Not-a-number where a runway lacks either."""
        table = self.table
        broken = set()
        if table.geometries is None:
            ends = np.stack([column_degrees(table, f"lon{end}", f"lat{end}") for end in (1, 2)], axis=1)
            columns = zip(*map(table.values, ("lat1", "lon1", "lat2", "lon2")))
            given = np.array([values.count(None) + values.count("") < len(values) for values in columns], bool)
        else:
            lines = wkb.to_rings(table.geometries)
            ends = np.full((len(table), 2, 2), np.nan)
            ends[lines.owners[::-1], 0] = lines.points[lines.starts[:-1]][::-1]
            ends[lines.owners, 1] = lines.points[lines.starts[1:] - 1]
            broken = lines.with_gaps()
            ends[list(broken)] = np.nan
            ends = table.crs.to_degrees(ends)
            given = np.array([shape is not None for shape in table.geometries], bool)
        usable = (np.abs(ends) <= (180, 90)).all(axis=(1, 2))
        for row in np.flatnonzero(given & ~usable).tolist():
            is_other = row in broken or (table.geometries and table.geometries[row] == OTHER_KIND)
            cause = (
                "Its geometry is no unbroken line"
                if is_other
                else "A threshold is missing, unreadable or off the globe"
            )
            self._warn(row, Topic.DROPPED, f"{cause}, {_NO_GUIDANCE} and no position.")
        ends[~usable] = np.nan

        if "displaced1" in table.columns:
            displaced = np.column_stack([_metres(table.feet(f"displaced{end}", _SIZES)) for end in (1, 2)])
            rows = np.flatnonzero(usable & displaced.any(axis=1))
            ends[rows] = runways.moved_inward(ends[rows], _metres(self.lengths)[rows], displaced[rows])
            for row in rows[np.isnan(ends[rows, 0, 0])].tolist():
                self._warn(row, Topic.DROPPED, f"Its displaced thresholds pass each other, {_NO_GUIDANCE}.")
        return ends

    def runway(self, row: int, airport_elevation: int | None) -> Runway | None:
        code = self.codes[row]
        if code is None:
            code = self._code_from_direction(row)
        if code is None:
            return None
        if self.cautions[row]:
            self._warn(row, Topic.DOUBTFUL, f"The runway {self.cautions[row]}.")
        length = self.lengths[row]
        shortest = _SHORTEST_PAD_FEET if designation.nominal_heading(code) is None else _SHORTEST_RUNWAY_FEET
        # A known source's own slips are not slips in reading it.
        if length and length < shortest and not self.table.source:
            self.table.say(
                row, "length_ft", Remark(Topic.DOUBTFUL, f"was kept as {length} ft, in which no aircraft fits")
            )
        bearing, approach = self._approach(row, code, airport_elevation)
        return Runway(code, self.lengths[row] or 0, self.widths[row] or 0, bearing, self.surfaces[row], approach)

    def _code_from_direction(self, row: int) -> int | None:
        has_line = self.located[row] and any(self.offsets[row])
        heading = self.courses[row] if has_line else parse_number(self.headings[row])
        given = as_text(self.names[row])
        cause = f"The designation {quoted(given)} names no direction" if given else "It has no designation"
        remedy = self.table.remedy("runway")
        if heading is None or not 0 <= heading <= 360:
            self._warn(
                row, Topic.LEFT_OUT, f"{cause}, and there are no thresholds or heading. It was left out. {remedy}"
            )
            return None
        code = designation.from_heading(heading)
        origin = "its thresholds' true direction" if has_line else "its heading"
        self._warn(
            row, Topic.ASSUMED, f"{cause}. It became {designation.designation_text(code)}, from {origin}. {remedy}"
        )
        return code

    def _approach(self, row: int, code: int, airport_elevation: int | None) -> tuple[int, bytes]:
        bearing = self.bearings[row]
        if ils_data := self.ils_data[row]:
            if bearing is not None:
                if self.located[row]:
                    self._warn(
                        row, Topic.DROPPED, "Its ils_data takes the place of its thresholds, which were left out."
                    )
                return bearing | ILS_BIT, ils_data
            self.table.say(row, "ils_data", Remark(Topic.DROPPED, "was left out, since it needs a bearing"))
        if not self._has_thresholds(row):
            return NO_BEARING, NO_THRESHOLDS

        bearing = self._checked_bearing(row, code)
        first, second = self.elevations[row]
        if first is None or second is None:
            if airport_elevation is None:
                bearing, outcome = None, f"The airport has none either. It was written as 0 ft, {_NO_GUIDANCE}"
            else:
                outcome = f"It took the airport's, {airport_elevation} ft"
            self._warn(row, Topic.ASSUMED, f"A threshold has no elevation. {outcome}. {self.table.remedy('elev1_ft')}")
            first, second = (airport_elevation or 0 if feet is None else feet for feet in (first, second))
        (longitude, latitude), (east, north) = self.firsts[row], self.offsets[row]
        approach = THRESHOLDS.pack(latitude, longitude, north, east, first, second)
        return NO_BEARING if bearing is None else bearing, approach

    def _has_thresholds(self, row: int) -> bool:
        east, north = self.offsets[row]
        if not self.located[row]:
            if self.bearings[row] is not None:
                self.table.say(row, "bearing", Remark(Topic.DROPPED, "was left out, since it needs both thresholds"))
            elif self.elevations[row] != (None, None) and self.table.source:
                self.unplaced_elevations += 1
            elif self.elevations[row] != (None, None):
                self._warn(
                    row, Topic.DROPPED, "Its threshold elevations were left out, since they need both positions."
                )
            return False
        if (east or north) and east in ELEVATIONS and north in ELEVATIONS:
            return True
        cause = "are in one place" if not (east or north) else "are too far apart for the format's 16-bit offset"
        self._warn(row, Topic.DROPPED, f"Its thresholds {cause}. They were left out, {_NO_GUIDANCE}.")
        return False

    def _checked_bearing(self, row: int, code: int) -> int | None:
        """A layer's own bearing decides. One that is computed is withheld where the thresholds look wrong."""
        course, decided = self.courses[row], "bearing" in self.table.columns
        bearing = self.bearings[row] if decided else nearest(course) % 360
        nominal = designation.nominal_heading(code)
        off = 0 if nominal is None else abs((course - nominal + 180) % 360 - 180)
        far = self.from_airport[row] > runways.FAR_METRES
        if far or off > _ODD_DEGREES:
            doubt = f"It is {self.from_airport[row] / 1000:,.0f} km from its airport"
            if not far:
                doubt = f"Its thresholds run {course:.0f} degrees true, which does not suit its designation"
            withheld = not decided and (far or off > _REVERSED_DEGREES)
            outcome = f"They were kept without a bearing, {_NO_GUIDANCE}" if withheld else "They were kept"
            self._warn(row, Topic.DOUBTFUL, f"{doubt}. Check both thresholds and their order. {outcome}.")
            return None if withheld else bearing
        if bearing is not None and runways.disagrees(bearing, course, self.apart[row]):
            text = f"was kept, but the thresholds run {course:.0f} degrees true"
            self.table.say(row, "bearing", Remark(Topic.DOUBTFUL, text))
        return bearing
