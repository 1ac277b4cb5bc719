"""An outline that is given corner by corner, each with the way to the next: a line, an arc or a border."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np

from ...geometry import drawing, edges, geodesy
from ...geometry.elements import AirwayPoint, ArcBetween, Course, Element, Line, Position
from ...geometry.rings import without_repeats
from ...support import LimitError, quoted
from ...values.units import Floats
from .drafts import Outline

_NEAR_A_BORDER_METRES = 2_000
_SAME_CORNER_DEGREES = 3e-5  # About three metres, by which a circle may miss its own start.


class AroundCentre(NamedTuple):
    centre: Position
    clockwise: bool


@dataclass(eq=False)
class AlongBorder:
    name: str
    points: Floats | None  # Drawn, so that its edges are straight. None where the file lacks it.
    is_damaged: bool = False


class Corner(NamedTuple):
    position: Position
    onward: Course | AroundCentre | AlongBorder


def ring_of(corners: Sequence[Corner], outline: Outline) -> Outline:
    """The last corner leads back to the first. A single one with an arc is a circle."""
    return path_of([*corners, *corners[:1]], outline)


def path_of(corners: Sequence[Corner], outline: Outline) -> Outline:
    """Gives the outline its elements."""
    elements: list[Element] = []
    outline.elements, first = elements, 0
    for at, ((start, onward), (end, next_onward)) in enumerate(zip(corners, corners[1:])):
        if isinstance(onward, Course):
            if next_onward is onward and at < len(corners) - 2:
                continue
            points = np.empty((at + 2 - first, 2))
            points.ravel()[:] = list(chain.from_iterable(corner.position for corner in corners[first : at + 2]))
            elements.append(Line(points, onward))
        elif isinstance(onward, AlongBorder):
            if start != end or all(corner.position == start for corner in corners):  # Else it only repeats a corner.
                elements.append(along_border(onward, start, end, outline))
        elif math.dist(start, end) > _SAME_CORNER_DEGREES:
            elements.append(ArcBetween(onward.centre, start, end, onward.clockwise))
        elif _is_whole_circle(corners, at):
            elements.append(ArcBetween(onward.centre, start, start, onward.clockwise))
        first = at + 1
    circles = [at for at, it in enumerate(elements) if isinstance(it, ArcBetween) and it.start == it.end]
    if len(circles) > 1:
        _make_holes(elements, circles)
    return outline


def _is_whole_circle(corners: Sequence[Corner], at: int) -> bool:
    """For an arc that ends where it starts. Many files only repeat a corner, as the first one at the end."""
    if at == 0 and all(corner == corners[0] for corner in corners):
        return True
    return corners[at].onward not in (corners[at - 1 if at else -2].onward, corners[at + 1].onward)


def _make_holes(elements: list[Element], circles: list[int]) -> None:
    """A ring-shaped airspace is two circles and a cut between them. The inner must run against the outer one."""
    arcs = {at: arc for at in circles if isinstance(arc := elements[at], ArcBetween)}
    outer = max(arcs.values(), key=lambda arc: geodesy.metres_between(arc.centre, arc.start))
    for at, arc in arcs.items():
        elements[at] = arc if arc is outer else arc._replace(clockwise=not outer.clockwise)


def along_border(border: AlongBorder, start: Position, end: Position, outline: Outline) -> Line:
    """What is doubtful about it is noted in the outline."""
    if border.points is None or len(border.points) < 2:
        line = Line(np.array([start, end]), Course.GREAT_CIRCLE)
        doubt = "which the file lacks. That part was drawn straight"
    else:
        points, metres_off, has_two_ways = edges.along_border(border.points, start, end)
        line = Line(points, Course.STRAIGHT)
        doubt = "which is a ring. The shorter way round was taken" if has_two_ways else ""
        if metres_off > _NEAR_A_BORDER_METRES:
            doubt = f"from a corner that is {metres_off / 1000:,.0f} km off it. The two were joined straight"
    if border.is_damaged:
        doubt = "which could not be read whole. It was drawn straight past the fault"
    if doubt:
        name = f"the border {quoted(border.name)}" if border.name else "a border"
        outline.doubt(f"Its outline follows {name}, {doubt}.")
    return line


def points_along(outline: Outline, tolerance: float) -> Floats | None:
    """For a path that is no ring."""
    try:
        return drawing.draw(outline.elements, tolerance, outline.remarks)[0] if outline.elements else None
    except LimitError as error:
        outline.failure = str(error)
        return None


def as_corridor(outline: Outline, metres: float, tolerance: float) -> None:
    """Makes a centre line into the band of that width."""
    path = points_along(outline, tolerance)
    bends = [] if path is None else _bends(path, tolerance)
    outline.elements = [AirwayPoint(Position(*point), metres) for point in bends] if len(bends) > 1 else []


def _bends(path: Floats, tolerance: float) -> list[list[float]]:
    """Its ends, and the points at which it leaves a great circle. Each costs a disc and a band."""
    path = without_repeats(path)
    courses, metres = geodesy.course_and_distance(path[:-1], path[1:])
    turns = np.radians(np.abs((courses[1:] - geodesy.course_and_distance(path[1:-1], path[:-2])[0]) % 360 - 180))
    kept, turned, length = [0], 0.0, float(metres[:1].sum())
    for at, (turn, onward) in enumerate(zip(turns.tolist(), metres[1:].tolist()), 1):
        turned, length = turned + turn, length + onward
        if turned * length > tolerance:
            kept.append(at)
            turned, length = 0.0, onward
    points: list[list[float]] = path[sorted({*kept, len(path) - 1})].tolist()
    return points
