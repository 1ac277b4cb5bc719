"""The ground of each NOTAM: the shapes in its item E) that its Q circle bears out, and that circle itself."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import compress

import numpy as np

from ...geometry import drawing, elements, geodesy, outlines, wkb
from ...geometry.elements import Circle, Element
from ...model.notam import Notam, QLine
from ...support import EnigmaError, Progress, Topic
from ...support.text import shortened
from ...values.choices import DEFAULT_TOLERANCE
from ...values.positions import Position, position_words
from ...values.units import METRES_PER_NM
from . import shapes
from .shapes import Found

# The Q circle's centre is rounded to a minute, and its radius to a mile.
SLACK_NM = 2
LARGEST_Q_CIRCLE_NM = 25
_MOST_PLACES = 20
_Owned = tuple[int, list[Element]]  # A shape, after the index of its NOTAM.
_ITEM = "Its item E)"


@dataclass
class Ground:
    parts: list[bytes] = field(default_factory=list)  # The sound shapes, as well-known binary.
    faults: list[str] = field(default_factory=list)  # Sentences. With any, the parts are not the whole area.
    cautions: list[str] = field(default_factory=list)  # Sentences about a whole area.


def read_all(notams: Sequence[Notam], tolerance: float, progress: Progress) -> list[Ground]:
    grounds = [Ground() for _ in notams]
    with progress.stage(0, 0.5):
        read = [_read(notam, ground) for notam, ground in zip(progress.each(notams, 256), grounds)]
    found = _within_q_circles([(at, shape) for at, it in enumerate(read) for shape in it.shapes], notams, grounds)
    with progress.stage(0.5, 1):
        drawn = drawing.draw_all([shape for _, shape in found], tolerance, progress)
    for (at, _), (shape, remarks, failure) in zip(found, drawn):
        if shape and not any(remark.topic is Topic.REPAIRED for remark in remarks):
            grounds[at].parts.append(shape)
        else:
            grounds[at].faults.append(f"An outline in its item E) {failure or 'crosses itself'}.")
    return grounds


def _read(notam: Notam, ground: Ground) -> Found:
    try:
        found = shapes.read(notam.text, _ITEM)
    except EnigmaError as error:
        ground.faults.append(str(error))
        return Found()
    ground.faults += [f"{_ITEM} {doubt}." for doubt in found.doubts]
    if not (found.shapes or found.doubts):
        ground.faults.append(f"{_ITEM} gives no circle and no list of corners.")
    if _q_circle(notam) is None:
        ground.cautions.append("Its Q line has no circle, so its outline could not be checked.")
    if found.exception:
        ground.cautions.append(f'Its outline is drawn whole, though it says "{shortened(found.exception, 50)}".')
    if others := [
        place for place in found.places[:_MOST_PLACES] if not any(_is_within(place, it) for it in found.shapes)
    ]:
        ground.cautions.append(f"It also names {position_words(*others[0])}, outside the outline that is drawn.")
    return found


def _q_circle(notam: Notam) -> tuple[float, float, int] | None:
    q_line = notam.q_line
    return (*q_line.centre, q_line.radius_nm) if q_line and q_line.centre and q_line.radius_nm is not None else None


def _within_q_circles(found: list[_Owned], notams: Sequence[Notam], grounds: Sequence[Ground]) -> list[_Owned]:
    """The others become faults. All are measured at once, which is many times quicker."""
    rows = [
        (number, *circle, *point)
        for number, (at, shape) in enumerate(found)
        if (circle := _q_circle(notams[at]))
        for point in _furthest_points(shape)
    ]
    table, beyond = np.array(rows, np.float64).reshape(-1, 7), np.zeros(len(found))
    metres = geodesy.course_and_distance(table[:, 1:3], table[:, 4:6])[1] + table[:, 6] if rows else table[:, 6]
    np.maximum.at(beyond, table[:, 0].astype(int), metres / METRES_PER_NM - table[:, 3])
    for number in np.flatnonzero(beyond > SLACK_NM).tolist():
        fault = f"An outline in its item E) reaches {beyond[number]:,.1f} NM beyond its Q circle."
        grounds[found[number][0]].faults.append(fault)
    return list(compress(found, beyond <= SLACK_NM))


def _furthest_points(shape: Sequence[Element]) -> list[tuple[float, float, float]]:
    """Each is a position, and the metres that the shape reaches beyond it."""
    if isinstance(circle := shape[0], Circle):
        return [(*circle.centre, circle.radius)]
    corners = [(*item, 0.0) for item in shape if isinstance(item, elements.Position)]
    if len(corners) == len(shape):
        return corners
    return [(east, north, 0) for east, north in drawing.draw(shape, DEFAULT_TOLERANCE, [])[0].tolist()]


def _is_within(place: Position, shape: Sequence[Element]) -> bool:
    """Of a list of corners, its box is taken."""
    if isinstance(circle := shape[0], Circle):
        return geodesy.metres_between(place, circle.centre) <= circle.radius
    corners = np.array([item for item in shape if isinstance(item, elements.Position)])
    return bool(((corners.min(axis=0) <= place) & (place <= corners.max(axis=0))).all())


def has_small_circle(q_line: QLine) -> bool:
    return q_line.centre is not None and 0 < (q_line.radius_nm or 0) <= LARGEST_Q_CIRCLE_NM


def q_circles(q_lines: Sequence[QLine], tolerance: float, progress: Progress) -> list[bytes | None]:
    """Takes those that have a small circle."""
    centres = (elements.Position(*q_line.centre or (0, 0)) for q_line in q_lines)
    circles = [[Circle(centre, (it.radius_nm or 0) * METRES_PER_NM)] for centre, it in zip(centres, q_lines)]
    return [drawn.shape for drawn in drawing.draw_all(circles, tolerance, progress)]


def joined(parts: Sequence[bytes], progress: Progress) -> bytes | None:
    if len(parts) < 2:
        return next(iter(parts), None)
    rings = wkb.to_rings(list(parts))
    return outlines.for_layer(rings._replace(owners=np.zeros_like(rings.owners)), progress).shapes(1)[0]
