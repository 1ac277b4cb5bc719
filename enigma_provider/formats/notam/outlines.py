"""The ground of each NOTAM: the shapes in its item E) that its Q circle bears out, and that circle itself."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ...geometry import drawing, elements, geodesy, outlines, wkb
from ...geometry.elements import Circle, Element
from ...model.notam import Notam, QLine
from ...support import EnigmaError, Progress, Topic
from ...values.choices import DEFAULT_TOLERANCE
from ...values.positions import Position, position_words
from ...values.units import METRES_PER_NM
from . import shapes

# The Q circle's centre is rounded to a minute, and its radius to a mile.
SLACK_NM = 2
LARGEST_Q_CIRCLE_NM = 25
_ITEM = "Its item E)"


@dataclass
class Ground:
    parts: list[bytes] = field(default_factory=list)  # The sound shapes, as well-known binary.
    faults: list[str] = field(default_factory=list)  # Sentences. With any, the parts are not the whole area.
    cautions: list[str] = field(default_factory=list)  # Sentences about a whole area.


def read_all(notams: Sequence[Notam], tolerance: float, progress: Progress) -> list[Ground]:
    grounds = [Ground() for _ in notams]
    found: list[tuple[int, list[Element]]] = []
    with progress.stage(0, 0.5):
        for at, notam in enumerate(progress.each(notams, 256)):
            found += [(at, shape) for shape in _shapes(notam, grounds[at], tolerance)]
    with progress.stage(0.5, 1):
        drawn = drawing.draw_all([shape for _, shape in found], tolerance, progress)
    for (at, _), (shape, remarks, failure) in zip(found, drawn):
        if shape and not any(remark.topic is Topic.REPAIRED for remark in remarks):
            grounds[at].parts.append(shape)
        else:
            grounds[at].faults.append(f"An outline in its item E) {failure or 'crosses itself'}.")
    return grounds


def _shapes(notam: Notam, ground: Ground, tolerance: float) -> list[list[Element]]:
    try:
        found = shapes.read(notam.text, _ITEM)
    except EnigmaError as error:
        ground.faults.append(str(error))
        return []
    ground.faults += [f"{_ITEM} {doubt}." for doubt in found.doubts]
    if not (found.shapes or found.doubts):
        ground.faults.append(f"{_ITEM} gives no circle and no list of corners.")
    q_line, sound = notam.q_line, found.shapes
    if q_line and q_line.centre and q_line.radius_nm is not None:
        beyond = [_furthest_nm(shape, q_line.centre, tolerance) - q_line.radius_nm for shape in sound]
        if max(beyond, default=0) > SLACK_NM:
            ground.faults.append(f"An outline in its item E) reaches {max(beyond):,.1f} NM beyond its Q circle.")
        sound = [shape for shape, miles in zip(sound, beyond) if miles <= SLACK_NM]
    else:
        ground.cautions.append("Its Q line has no circle, so its outline could not be checked.")
    if found.exception:
        ground.cautions.append(f'Its outline is drawn whole, though it says "{found.exception[:50]}".')
    if others := [place for place in found.places if sound and not any(_is_within(place, it) for it in sound)]:
        ground.cautions.append(f"It also names {position_words(*others[0])}, outside the outline that is drawn.")
    return sound


def _furthest_nm(shape: Sequence[Element], centre: Position, tolerance: float) -> float:
    if isinstance(circle := shape[0], Circle):
        return (geodesy.metres_between(centre, circle.centre) + circle.radius) / METRES_PER_NM
    corners = [item for item in shape if isinstance(item, elements.Position)]
    if len(corners) == len(shape):
        return max(geodesy.metres_between(centre, corner) for corner in corners) / METRES_PER_NM
    points = drawing.draw(shape, max(tolerance, DEFAULT_TOLERANCE), [])[0]
    return float(geodesy.course_and_distance(centre, points)[1].max()) / METRES_PER_NM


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
