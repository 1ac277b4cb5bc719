"""The faults of an airports file."""

from __future__ import annotations

import numpy as np

from ..formats.enigma import Airport, Airports, airports_reader
from ..formats.enigma.airports import section_doubt
from ..geometry import geodesy, runways
from ..model import NO_BEARING, Runway
from ..model.facilities import THRESHOLDS
from ..support import Report, Topic, at_byte
from ..values import designation
from ..values.codes import AIRPORT_TYPES, SECTION_TYPES
from ..values.frequency import VOICE, frequency_text, in_band
from ..values.units import on_globe, to_degrees
from .printable import NOT_ASCII, is_printable


def check(data: bytes, report: Report) -> Airports:
    with report.progress.stage(0, 0.6):
        found = airports_reader.read(data, report, with_spans=True)
    _check_order(data, found, report)
    _check_overlaps(found, report)
    with report.progress.stage(0.6, 1):
        for index in report.progress.each(range(len(found.airports))):
            for doubt in _doubts(found.airports[index]):
                report.add(Topic.DOUBTFUL, found.place(index), doubt)
    _check_runways(found, report)
    return found


def _check_order(data: bytes, found: Airports, report: Report) -> None:
    keys = [data[at + 2 : at + 2 + data[at + 1]] for at in found.entry_offsets]
    seen: set[bytes] = set()
    for index, key in enumerate(keys):
        if key in seen:
            message = "The index has this identifier twice (a double), so a binary search would miss one of them."
            report.add(Topic.FAULT, found.place(index), message)
        elif index and key < keys[index - 1]:
            before = found.airports[index - 1].ident
            message = f"The index is out of order: this follows {before}, so a binary search can miss airports."
            report.add(Topic.FAULT, found.place(index), message)
        seen.add(key)


def _check_overlaps(found: Airports, report: Report) -> None:
    furthest = None
    for span in sorted(found.spans):
        # Airports may well share one image.
        if furthest is not None and span.start < furthest.end and not span.what == furthest.what == "section":
            other = f"the {furthest.what} of {found.airports[furthest.airport].ident}"
            message = f"Its {span.what} overlaps {other}, which takes bytes {furthest.start} to {furthest.end}."
            airport = found.airports[span.airport]
            report.add(Topic.FAULT, at_byte(airport.ident, span.start, airport), message)
        if furthest is None or span.end > furthest.end:
            furthest = span


def _doubts(airport: Airport) -> list[str]:
    doubts = [] if airport.type in AIRPORT_TYPES else [f"The type {airport.type} is an unknown code."]
    texts = [airport.ident]
    for hertz, kind, remark in airport.frequencies:
        texts += kind, remark
        if not in_band(hertz / 1000, VOICE):
            doubts.append(f"The frequency {frequency_text(hertz)} is outside the air bands.")
        if not kind:
            doubts.append(f"The frequency {frequency_text(hertz)} has no type.")
    for runway in airport.runways:
        texts.append(runway.surface)
        if not designation.is_listed(runway.designation):
            doubts.append(f"The runway designation 0x{runway.designation:04X} is an unknown code.")
    unknown = [kind for kind, _ in airport.sections if kind not in SECTION_TYPES]
    doubts += [f"The section type {kind} is an unknown code." for kind in unknown]
    doubts += [f"A section {doubt}." for doubt in map(section_doubt, airport.sections) if doubt]
    return doubts if is_printable("".join(texts)) else [*doubts, NOT_ASCII]


def _check_runways(found: Airports, report: Report) -> None:
    def say(index: int, runway: Runway, topic: Topic, text: str) -> None:
        report.add(topic, found.place(index), f"Runway {designation.designation_text(runway.designation)} {text}.")

    located, positions = [], []
    for index, airport in enumerate(found.airports):
        for runway in airport.runways:
            guides = runway.bearing != NO_BEARING
            if guides and runway.degrees >= 360:
                say(index, runway, Topic.FAULT, f"has the bearing 0x{runway.bearing:04X}, which is no direction")
            if runway.has_ils_data:
                continue
            latitude, longitude, north, east, _, _ = THRESHOLDS.unpack(runway.approach)
            if not (on_globe(latitude, longitude) and on_globe(latitude + north, longitude)):
                say(index, runway, Topic.FAULT, "has a threshold off the globe")
            elif north or east:
                located.append((index, runway))
                second = longitude + east, latitude + north
                positions.append((airport.longitude, airport.latitude, longitude, latitude, *second))
            elif guides:
                say(index, runway, Topic.FAULT, "has a bearing, which switches guidance on, but not two thresholds")

    centres, firsts, seconds = to_degrees(np.array(positions, np.int64).reshape(-1, 3, 2)).transpose(1, 0, 2)
    courses, lengths = geodesy.course_and_distance(firsts, seconds)
    _, distances = geodesy.course_and_distance(centres, firsts)
    figures = np.column_stack([courses, lengths, distances]).tolist()
    for (index, runway), (course, length, distance) in zip(located, figures):
        if distance > runways.FAR_METRES:
            say(index, runway, Topic.DOUBTFUL, f"is far from its airport: {distance / 1000:,.0f} km")
        if runway.degrees < 360 and runways.disagrees(runway.degrees, course, length):
            text = f"has the bearing {runway.degrees}, which disagrees with its thresholds: they run {course:.0f} true"
            say(index, runway, Topic.DOUBTFUL, text)
