"""The faults of a waypoint file or a route."""

from __future__ import annotations

import numpy as np

from ..formats.enigma import Waypoints, waypoints
from ..support import Report, Topic
from ..values.codes import FREQUENCY_TYPES, WAYPOINT_TYPES
from ..values.frequency import BANDS
from .printable import NOT_ASCII, is_printable

# Below the Dead Sea, or above any flight level, with or without the offset.
_LIKELY_FEET = (-2_000, 100_000)


def check(data: bytes, report: Report) -> Waypoints:
    found = waypoints.read(data, report)
    types = found.records["type"]
    kilohertz = found.records["data"].astype(np.int64) & 0xFFFFFFFF
    doubts: list[tuple[int, str]] = []
    for code in sorted(FREQUENCY_TYPES):
        rows = np.flatnonzero((types == code) & (kilohertz != 0))
        rows = rows[~waypoints.fits_band(kilohertz[rows], BANDS[code])]
        for row, as_hertz in zip(rows.tolist(), waypoints.fits_band(kilohertz[rows] / 1000, BANDS[code])):
            hint = " It would fit as hertz, but the format has kilohertz." if as_hertz else ""
            message = f"The frequency {kilohertz[row]} kHz is outside the band of {WAYPOINT_TYPES[code]}."
            doubts.append((row, message + hint))
    listed = types < len(WAYPOINT_TYPES)
    doubts += [(row, f"The type {types[row]} is an unknown code.") for row in np.flatnonzero(~listed).tolist()]
    feet, present = waypoints.altitudes(found.records, 0)
    unlikely = listed & present & ((feet < _LIKELY_FEET[0]) | (feet > _LIKELY_FEET[1]))
    doubts += [(row, f"The altitude {feet[row]} ft is unlikely.") for row in np.flatnonzero(unlikely).tolist()]
    for row in report.progress.each(range(len(found.idents)), 16_384):
        if not (found.idents[row] and is_printable(found.idents[row] + found.names[row])):
            doubts.append((row, NOT_ASCII))
    for row, message in sorted(doubts):
        report.add(Topic.DOUBTFUL, found.place(row), message)
    return found
