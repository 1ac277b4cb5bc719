"""A source's runways as a card holds them. Approach guidance is switched on only where the thresholds look right."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain
from typing import NamedTuple, Optional

import numpy as np

from ...geometry import geodesy
from ...geometry.runways import FAR_METRES, disagrees
from ...model import ELEVATIONS, NO_BEARING, Runway, SourceRunway, records_of
from ...model.facilities import ILS_BIT, NO_THRESHOLDS, THRESHOLDS
from ...support import Remark, Report, Topic, counted, quoted
from ...tables.runways import NO_GUIDANCE, are_on_globe
from ...tables.table import fitted_texts, say
from ...values import designation
from ...values.lengths import SURFACE_LENGTH
from ...values.units import Ints, nearest, to_degrees, to_units

# How far the thresholds' direction may be from the runway's number. Magnetic variation explains the first.
ODD_DEGREES, _REVERSED_DEGREES = 45, 135
_nominal_heading = lru_cache(maxsize=1024)(designation.nominal_heading)
Elevations = Sequence[Optional[int]]


class _Line(NamedTuple):
    """A runway's thresholds, in units."""

    first: Sequence[int]  # Longitude and latitude.
    step: Sequence[int]  # To the second.
    course: float
    metres: float
    metres_from_airfield: float


def fit_runways(
    given: Sequence[SourceRunway], positions: Ints, elevations: Elevations, report: Report
) -> Iterator[tuple[int, Runway]]:
    """Each runway with its index. All are of one source. The other arguments are those of each one's airfield."""
    surfaces = fitted_texts([it.surface for it in given], SURFACE_LENGTH, "surface", lambda at: given[at].place, report)
    designations = {name: designation.parse_designation(name) for name in {runway.name for runway in given}}
    unplaced = 0
    rows = zip(report.progress.each(given), _lines(given, positions, report), elevations, surfaces)
    for at, (runway, line, elevation, surface) in enumerate(rows):
        code, remark = designations[runway.name]
        if remark:
            say(report, runway.place, "runway", runway.name, remark)
        if code is None and (code := _from_direction(runway, line, report)) is None:
            continue
        if runway.caution:
            report.add(Topic.DOUBTFUL, runway.place, f"The runway {runway.caution}.")
        if runway.ils_data and runway.bearing is not None:
            bearing, approach = runway.bearing | ILS_BIT, runway.ils_data
            if line:
                message = "Its ils_data takes the place of its thresholds, which were left out."
                report.add(Topic.DROPPED, runway.place, message)
        else:
            if runway.ils_data:
                remark = Remark(Topic.DROPPED, "was left out, since it needs a bearing")
                say(report, runway.place, "ils_data", runway.ils_data.hex(), remark)
            bearing, approach = NO_BEARING, NO_THRESHOLDS
            if line:
                bearing, approach = _approach(runway, line, code, elevation, report)
            elif _has_unplaced_elevations(runway, report):
                unplaced += 1
        yield at, Runway(code, runway.length or 0, runway.width or 0, bearing, surface, approach)
    if unplaced:
        message = "Threshold elevations need both thresholds' positions. They were left out for"
        report.add(Topic.NOT_NEEDED, given[0].origin.provenance.whole, f"{message} {counted(unplaced, 'runway')}.")


def _lines(given: Sequence[SourceRunway], positions: Ints, report: Report) -> list[_Line | None]:
    rows = np.array([at for at, runway in enumerate(given) if runway.thresholds], np.int64)
    figures = chain.from_iterable(chain.from_iterable(runway.thresholds or () for runway in given))
    ends = np.fromiter(figures, np.float64).reshape(-1, 2, 2)
    is_usable = are_on_globe(ends)
    for at in rows[~is_usable].tolist():
        message = f"A threshold is missing, unreadable or off the globe, {NO_GUIDANCE} and no position."
        report.add(Topic.DROPPED, given[at].place, message)
    rows, ends = rows[is_usable], ends[is_usable]
    units, (courses, metres) = to_units(ends), geodesy.course_and_distance(ends[:, 0], ends[:, 1])
    away = geodesy.course_and_distance(to_degrees(positions[rows]), ends[:, 0])[1]
    columns = units[:, 0], units[:, 1] - units[:, 0], courses, metres, away
    lines = records_of(_Line, len(rows), **{name: column.tolist() for name, column in zip(_Line._fields, columns)})
    return list(map(dict(zip(rows.tolist(), lines)).get, range(len(given))))


def _from_direction(runway: SourceRunway, line: _Line | None, report: Report) -> int | None:
    """The designation of a runway whose name tells none."""
    heading, whence = runway.heading, "its heading"
    if line and any(line.step):
        heading, whence = line.course, "its thresholds' true direction"
    cause = "The designation {given} names no direction" if runway.name else "It has no designation"
    remedy, given = runway.origin.provenance.remedy("runway"), quoted(runway.name)
    if heading is None or not 0 <= heading <= 360:
        message = cause + ", and there are no thresholds or heading. It was left out."
        report.add(Topic.LEFT_OUT, runway.place, message, remedy, given=given)
        return None
    code = designation.from_heading(heading)
    message = cause + ". It became {made}, from " + whence + "."
    report.add(Topic.ASSUMED, runway.place, message, remedy, given=given, made=designation.designation_text(code))
    return code


def _has_unplaced_elevations(runway: SourceRunway, report: Report) -> bool:
    """Reports what a runway with no thresholds loses. In a publisher's data that is routine, and only counted."""
    if runway.bearing is not None:
        remark = Remark(Topic.DROPPED, "was left out, since it needs both thresholds")
        say(report, runway.place, "bearing", runway.bearing, remark)
    elif runway.elevations != (None, None):
        if runway.origin.provenance.publisher:
            return True
        message = "Its threshold elevations were left out, since they need both positions."
        report.add(Topic.DROPPED, runway.place, message)
    return False


def _approach(runway: SourceRunway, line: _Line, code: int, elevation: int | None, report: Report) -> tuple[int, bytes]:
    """The bearing and the thresholds, as they are stored. `elevation` is the airfield's."""
    (longitude, latitude), (east, north) = line.first, line.step
    if not (east or north) or east not in ELEVATIONS or north not in ELEVATIONS:
        cause = "are too far apart for the format's 16-bit offset" if east or north else "are in one place"
        report.add(Topic.DROPPED, runway.place, f"Its thresholds {cause}. They were left out, {NO_GUIDANCE}.")
        return NO_BEARING, NO_THRESHOLDS
    bearing, (first, second) = _checked_bearing(runway, line, code, report), runway.elevations
    if first is None or second is None:
        outcome = "It took the airport's, {feet} ft."
        if elevation is None:
            bearing, outcome = None, f"The airport has none either. It was written as 0 ft, {NO_GUIDANCE}."
        remedy = runway.origin.provenance.remedy("elev1_ft")
        report.add(Topic.ASSUMED, runway.place, "A threshold has no elevation. " + outcome, remedy, feet=elevation)
        first, second = (elevation or 0 if feet is None else feet for feet in (first, second))
    return NO_BEARING if bearing is None else bearing, THRESHOLDS.pack(latitude, longitude, north, east, first, second)


def degrees_off(course: float, code: int) -> float | None:
    """From the direction that a designation tells, if it tells one."""
    nominal = _nominal_heading(code)
    return None if nominal is None else abs((course - nominal + 180) % 360 - 180)


def _checked_bearing(runway: SourceRunway, line: _Line, code: int, report: Report) -> int | None:
    """A source's own bearing decides. One that is computed is withheld where the thresholds look wrong."""
    bearing = runway.bearing if runway.states_bearing else nearest(line.course) % 360
    off = degrees_off(line.course, code) or 0
    is_far = line.metres_from_airfield > FAR_METRES
    if is_far or off > ODD_DEGREES:
        doubt = f"Its thresholds run {line.course:.0f} degrees true, which does not suit its designation"
        if is_far:
            doubt = f"It is {line.metres_from_airfield / 1000:,.0f} km from its airport"
        is_withheld = not runway.states_bearing and (is_far or off > _REVERSED_DEGREES)
        outcome = f"They were kept without a bearing, {NO_GUIDANCE}" if is_withheld else "They were kept"
        report.add(Topic.DOUBTFUL, runway.place, f"{doubt}. Check both thresholds and their order. {outcome}.")
        return None if is_withheld else bearing
    if bearing is not None and disagrees(bearing, line.course, line.metres):
        remark = Remark(Topic.DOUBTFUL, f"was kept, but the thresholds run {line.course:.0f} degrees true")
        say(report, runway.place, "bearing", bearing, remark)
    return bearing
