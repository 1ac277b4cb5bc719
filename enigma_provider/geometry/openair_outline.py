"""Draws the points, arcs, circles and airways of an OpenAir record."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ..formats.openair import AirwayPoint, ArcBetween, ArcByAngles, Circle, Element, Position
from ..support import limits
from ..support.errors import LimitError
from ..support.report import Remark, Topic
from ..values.units import Floats
from . import geodesy

_SLIGHT_METRES, _SLIGHT_SHARE = 200, 0.05


def draw(elements: Sequence[Element], tolerance: float, remarks: list[Remark]) -> list[Floats]:
    """Rings in degrees that together cover the airspace. They may be open, and may overlap."""
    _require_few(least_points(elements, tolerance))
    tolerance = geodesy.before_rounding(tolerance)
    airway = [element for element in elements if isinstance(element, AirwayPoint)]
    pieces = []
    count = 0
    for piece in _airway(airway, tolerance) if airway else (_piece(item, tolerance, remarks) for item in elements):
        pieces.append(piece)
        count += len(piece)
        _require_few(count)
    return pieces if airway else [np.concatenate(pieces)]


def least_points(elements: Sequence[Element], tolerance: float) -> int:
    """An estimate that costs no drawing, so that a refusal is quick. An arc that is refused alone counts as one."""
    counts = [geodesy.least_segments(*arc, geodesy.before_rounding(tolerance)) for arc in map(_arc, elements) if arc]
    return len(elements) + sum(count for count in counts if count <= limits.POINTS_PER_CURVE)


def _arc(element: Element) -> tuple[float, float] | None:
    """The radius and the sweep."""
    if isinstance(element, ArcBetween):
        courses, radii = geodesy.course_and_distance(element.centre, [element.start, element.end])
        return max(float(radii.max()), 1), _sweep(float(courses[0]), float(courses[1]), element.clockwise)
    if isinstance(element, ArcByAngles):
        return element.radius, _sweep(element.start, element.end, element.clockwise)
    if isinstance(element, Position):
        return None
    return element.radius if isinstance(element, Circle) else element.width / 2, 360


def _require_few(count: int) -> None:
    if count > limits.POINTS_PER_AIRSPACE:
        raise LimitError(f"needs more points than the limit of {limits.POINTS_PER_AIRSPACE:,}; raise TOLERANCE")


def _sweep(start: float, end: float, clockwise: bool) -> float:
    """An arc that ends where it starts is a whole circle."""
    return ((end - start) % 360 or 360) if clockwise else -((start - end) % 360 or 360)


def _circle(centre: Position, radius: float, tolerance: float) -> Floats:
    return geodesy.arc(centre, (radius, radius), 0, 360, tolerance)[:-1]


def _piece(element: Element, tolerance: float, remarks: list[Remark]) -> Floats:
    if isinstance(element, Circle):
        return _circle(element.centre, element.radius, tolerance)
    if isinstance(element, ArcByAngles):
        sweep = _sweep(element.start, element.end, element.clockwise)
        return geodesy.arc(element.centre, (element.radius, element.radius), element.start, sweep, tolerance)
    if not isinstance(element, ArcBetween):
        return np.array([element])
    courses, radii = (
        part.tolist() for part in geodesy.course_and_distance(element.centre, [element.start, element.end])
    )
    if abs(radii[0] - radii[1]) > max(_SLIGHT_METRES, _SLIGHT_SHARE * max(radii)):
        text = f"An arc's ends are {radii[0]:,.0f} m and {radii[1]:,.0f} m from its centre. It was drawn through both."
        remarks.append(Remark(Topic.DOUBTFUL, text))
    sweep = _sweep(courses[0], courses[1], element.clockwise)
    points = geodesy.arc(element.centre, (radii[0], radii[1]), courses[0], sweep, tolerance)
    points[0], points[-1] = element.start, element.end
    return points


def _airway(points: list[AirwayPoint], tolerance: float) -> Iterator[Floats]:
    """A band along each segment, and a disc at each bend."""
    for number, (start, end) in enumerate(zip(points, points[1:])):
        half = end.width / 2
        right, left = (geodesy.beside(start.position, end.position, side * half, tolerance) for side in (1, -1))
        yield np.concatenate([right, left[::-1]])
        if number:
            yield _circle(start.position, half, tolerance)
