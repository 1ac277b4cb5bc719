"""One of the files of FlightGear or X-Plane as airfields or points."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Sequence
from datetime import date
from functools import lru_cache
from typing import cast

import numpy as np

from ...geometry import geodesy
from ...geometry.runways import thresholds_from_centre
from ...model import Airfield, Dataset, Frequency, Holds, Point, Site, SourceRunway
from ...support import Origin, Provenance, Topic, as_text, whole
from ...values.codes import WAYPOINT_CODES
from ...values.designation import designation_text, opposite_end, parse_designation
from ...values.periods import cycle_start
from ...values.units import METRES_PER_FOOT, Floats, nearest
from ..probe import Probe, Reading
from . import fg14
from .codes import BESIDE_A_LOCALISER
from .scenery import Scenery, Spot, Strip, Words

_CYCLE = re.compile(r"[\sIA]*\d{3,4} VERSION.*?CYCLE (?:20)?(\d\d)\.?(0[1-9]|1[0-4])\b", re.IGNORECASE)


def recognises(probe: Probe) -> bool:
    return fg14.content_of(probe.text, probe.path.name) is not None


def stated_date(text: str) -> date | None:
    """A simulator's cycle, such as 2013.10 or 2401, is an AIRAC cycle."""
    cycle = _CYCLE.match(text)
    return cycle_start(2000 + int(cycle[1]), int(cycle[2])) if cycle else None


def read_scenery(reading: Reading) -> tuple[Scenery, list[Spot] | None]:
    """With the points of a file of navaids or fixes, or None for one of airports."""
    scenery, kind = Scenery(), fg14.content_of(reading.probe.text, reading.path.name) or ""
    fg14.read_file(reading.path, reading.source, kind, scenery, reading.report)
    if kind == "airports":
        return scenery, None
    ils = [spot for spot in scenery.ils if spot.words["part"] not in BESIDE_A_LOCALISER]
    if count := len(scenery.ils) - len(ils):
        message = f"An ILS is one point, its localiser. Its glide slopes and DMEs were left out: {count:,} in all."
        reading.report.skip(Topic.NOT_NEEDED, whole(reading.path.name), message, count)
    return scenery, [*scenery.navaids, *ils, *scenery.fixes]


def dataset(reading: Reading) -> Dataset:
    scenery, spots = read_scenery(reading)
    if spots is not None:
        return Dataset(sites=[_point(spot, reading) for spot in spots], always_has=(Holds.WAYPOINTS,))
    # An airport's runways and frequencies are in the lines below its own.
    lines = [_line(airport.words) for airport in scenery.airports]
    runways: list[list[SourceRunway]] = [[] for _ in lines]
    frequencies: list[list[Frequency]] = [[] for _ in lines]
    for runway in described(scenery.runways, reading.source):
        runways[bisect_right(lines, runway.origin.row or 0) - 1].append(runway)
    for words in scenery.frequencies:
        hertz = nearest(cast(float, words["freq_mhz"]) * 1e6)
        frequency = Frequency(hertz, as_text(words["type"]), as_text(words["remark"]))
        frequencies[bisect_right(lines, _line(words)) - 1].append(frequency)
    airfields: list[Site] = []
    for spot, own, radios in zip(scenery.airports, map(tuple, runways), map(tuple, frequencies)):
        point = _point(spot, reading)
        airfields.append(Airfield.at(point, is_closed=spot.type == "closed", source_runways=own, frequencies=radios))
    return Dataset(sites=airfields, always_has=(Holds.AIRPORTS,))


def _line(words: Words) -> int:
    return cast(int, words.get("line", 0))


def _point(spot: Spot, reading: Reading) -> Point:
    code, country = as_text(spot.words.get("icao_code")), as_text(spot.words.get("country"))
    values = {"elevation": spot.elevation, "kilohertz": spot.kilohertz or 0, "codes": (code,) if code else ()}
    kind, origin = WAYPOINT_CODES.get(spot.type, 0), reading.at(_line(spot.words))
    return Point.in_degrees(spot.ident, spot.name or "", kind, spot.position, country=country, origin=origin, **values)


def described(strips: Sequence[Strip], source: Provenance) -> list[SourceRunway]:
    strips = _measured(strips)
    centres, headings, sizes = figures(strips)
    ends = thresholds_from_centre(centres, headings, sizes[:, 0], sizes[:, 2:])
    # A runway across the date line stays short.
    ends[:, 1, 0] += 360 * np.rint((ends[:, 0, 0] - ends[:, 1, 0]) / 360)
    runways = []
    for strip, thresholds in zip(strips, ends.tolist()):
        has_ground = strip.length > sum(strip.displaced)
        # A helipad's heading is how it is painted, and no approach path.
        has_approach = has_ground and (strip.ends or opposite_end(strip.name))
        names = strip.airport, _both_ends(strip.name), Origin(source, _line(strip.words))
        ground = strip.length or None, strip.width or None, as_text(strip.words.get("surface"))
        line, bearing = thresholds if has_ground else None, nearest(strip.heading) % 360 if has_approach else None
        runways.append(SourceRunway(*names, *ground, line, bearing=bearing, heading=strip.heading))
    return runways


def figures(strips: Sequence[Strip]) -> tuple[Floats, Floats, Floats]:
    """Centres, headings, and rows of length, width and both displacements in metres."""
    centres = np.array([strip.centre for strip in strips], np.float64).reshape(-1, 2)
    sizes = np.array([(strip.length, strip.width, *strip.displaced) for strip in strips], np.float64).reshape(-1, 4)
    return centres, np.array([strip.heading for strip in strips], np.float64), sizes * METRES_PER_FOOT


@lru_cache(maxsize=1024)
def _both_ends(first: str) -> str:
    """What Enigma cannot hold, such as a centre runway, stays as it is for the export to report."""
    code, remark = parse_designation(first)
    if code is not None and not remark:
        return designation_text(code)
    second = opposite_end(first)
    return f"{first}/{second}" if second else first


def _measured(strips: Sequence[Strip]) -> list[Strip]:
    """Gives the runways that have two ends the centre, heading and length that lead to those ends."""
    measured = list(strips)
    rows = [row for row, strip in enumerate(strips) if strip.ends]
    ends = np.array([strips[row].ends for row in rows], np.float64).reshape(-1, 2, 2)
    courses, metres = geodesy.course_and_distance(ends[:, 0], ends[:, 1])
    centres = geodesy.travel(ends[:, 0], courses, metres / 2)
    headings = geodesy.course_and_distance(centres, ends[:, 1])[0]
    for row, (east, north), heading, length in zip(rows, centres.tolist(), headings.tolist(), metres.tolist()):
        feet = nearest(length / METRES_PER_FOOT)
        measured[row] = strips[row]._replace(centre=(east, north), heading=heading, length=feet)
    return measured
