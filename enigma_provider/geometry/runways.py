"""Runway thresholds and taxiway outlines. Lengths are in metres; ends have the shape (runway, end, axis)."""

from __future__ import annotations

import math

import numpy as np

from ..values.units import Floats
from .geodesy import course_and_distance, travel

# No runway is further than this from its airport's reference point.
FAR_METRES = 15_000
_BEARING_SLACK_DEGREES = 3
_ROUNDING_METRES = 1


def disagrees(bearing: float, course: float, metres_apart: float) -> bool:
    """Whether a bearing is further from the thresholds' course than rounding explains."""
    slack = _BEARING_SLACK_DEGREES + math.degrees(math.atan2(_ROUNDING_METRES, metres_apart))
    return abs((bearing - course + 180) % 360 - 180) > slack


def thresholds_from_centre(centres: Floats, headings: Floats, lengths: Floats, displaced: Floats) -> Floats:
    """`lengths` include the displaced parts. The first threshold is the one approached on the heading."""
    first = travel(centres, headings + 180, lengths / 2 - displaced[:, 0])
    return np.stack([first, travel(centres, headings, lengths / 2 - displaced[:, 1])], axis=1)


def moved_inward(ends: Floats, lengths: Floats, displaced: Floats) -> Floats:
    """Moves a runway's ends to its landing thresholds, unless its length shows that they are there already.

    Gives not-a-number where nothing of the runway would be left between them.
    """
    course, apart = course_and_distance(ends[:, 0], ends[:, 1])
    total = displaced.sum(axis=1)
    already = (lengths > 0) & (np.abs(apart - (lengths - total)) < np.abs(apart - lengths))
    moved = np.stack(
        [travel(ends[:, 0], course, displaced[:, 0]), travel(ends[:, 0], course, apart - displaced[:, 1])], axis=1
    )
    moved[total >= apart] = np.nan
    return np.where(already[:, None, None], ends, moved)


def rectangles(centres: Floats, headings: Floats, lengths: Floats, widths: Floats) -> Floats:
    """Closed rings of five points."""
    along = np.array([-1, -1, 1, 1, -1]) * lengths[:, None] / 2
    across = np.array([-1, 1, 1, -1, -1]) * widths[:, None] / 2
    return travel(centres[:, None], headings[:, None] + np.degrees(np.arctan2(across, along)), np.hypot(along, across))
