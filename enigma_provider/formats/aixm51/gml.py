"""AIXM's share of GML: points, curves and surfaces. The CRS decides the order of the axes."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, Union
from urllib.parse import unquote

import numpy as np

from ...geometry import drawing, geodesy
from ...geometry.elements import ArcBetween, ArcByAngles, Circle, Course, Line, Position
from ...geometry.elements import Element as Piece
from ...support import quoted
from ...values.quantities import parse_number
from ...values.units import Floats
from ..official import corners
from ..official.account import BadRecord
from ..official.corners import AlongBorder
from ..official.drafts import Outline
from ..official.measures import metres_of, position_of
from ..xml.xml_tree import Element

# WGS 84, and the datums that are within a few metres of it.
_NORTH_FIRST, _EAST_FIRST = re.compile(r"EPSG.*\b(4326|4979|4258|4269)$"), re.compile(r"CRS:?8[34]H?$|/EPSG\.XML#4326$")
_GEODESICS, _STRAIGHTS = ("GeodesicString", "Geodesic"), ("LineStringSegment", "LineString", "LinearRing")
_POINTS, _CURVES = ("Point", "ElevatedPoint"), ("Curve", "ElevatedCurve")
_LARGEST_GAP_METRES = 1_000


class Link(NamedTuple):
    """To a point, a curve or a border that is given elsewhere in the file."""

    target: str
    title: str


class _Run(NamedTuple):
    points: Floats | list[Position | Link]
    course: Course


class _Around(NamedTuple):
    centre: Position | Link
    radius: float
    courses: tuple[float, float] | None  # True, at its start and its end. None for a circle.


Segment = Union[_Run, _Around, ArcBetween, Link]


def target_of(reference: str) -> str:
    """The same for `urn:uuid:X`, `#uuid.X`, an XPointer to X, and X as an identifier or a `gml:id`."""
    text = reference.strip()
    if "%" in text or "'" in text or '"' in text:
        text = next(reversed(re.findall(r"""['"]([^'"]+)['"]""", unquote(text))), text)
    return re.sub(r"^(urn:uuid:|urn\.uuid\.|uuid\.)", "", text.rpartition("#")[2].lower())


def link_in(element: Element) -> Link | None:
    reference = element.attributes.get("href")
    return Link(target_of(reference), element.attributes.get("title", "")) if reference else None


@lru_cache(maxsize=64)
def _is_north_first(crs: str) -> bool:
    if not (_NORTH_FIRST.search(crs.upper()) or _EAST_FIRST.search(crs.upper())):
        raise BadRecord(f"Its coordinates are in {quoted(crs)}, and only degrees of WGS 84 can be read.")
    return not _EAST_FIRST.search(crs.upper())


class _Frame(NamedTuple):
    """What an element takes from those around it."""

    crs: str
    dimensions: str

    def inside(self, element: Element) -> _Frame:
        given = element.attributes
        return (
            _Frame(given.get("srsName", self.crs).strip(), given.get("srsDimension", self.dimensions))
            if given
            else self
        )


class Geometry:
    """Reads the file's geometry, and keeps what a link may lead to."""

    def __init__(self) -> None:
        self.crs = ""  # Of the whole file, where it states one.
        self.lacks_crs = False
        self.points: dict[str, Position] = {}
        self.borders: dict[str, tuple[str, list[Segment]]] = {}
        self._curves: dict[str, list[Segment]] = {}
        self._traced: dict[str, Floats] = {}

    def _top(self) -> _Frame:
        return _Frame(self.crs, "")

    def point(self, holder: Element, frame: _Frame | None = None) -> Position | None:
        """`holder` is the property that the point is in."""
        for point in (child for child in holder.children if child.tag in _POINTS):
            for given in (
                child for child in point.children if child.text.strip() and child.tag in ("pos", "coordinates")
            ):
                position = Position(*self._figures(given, (frame or self._top()).inside(point))[0].tolist())
                self.points[target_of(point.attributes.get("id", ""))] = position
                return position
        return None

    def _figures(self, element: Element, frame: _Frame) -> Floats:
        frame, text = frame.inside(element), element.text
        words = (text.replace(",", " ") if element.tag == "coordinates" else text).split()
        size = (
            3 if frame.dimensions == "3" or frame.crs.endswith("4979") or (element.tag, len(words)) == ("pos", 3) else 2
        )
        self.lacks_crs |= not frame.crs
        try:
            figures = np.array(words, np.float64).reshape(-1, size)[:, :2]
        except ValueError:
            figures = np.empty((0, 2))
        if not len(figures):
            raise BadRecord(f"The coordinates {quoted(' '.join(words), 40)} are no pairs of numbers.")
        points: Floats = figures[:, ::-1] if _is_north_first(frame.crs or "EPSG:4326") else figures
        if not (is_sound := np.abs(points) <= (180, 90)).all():
            row = int(is_sound.all(axis=1).argmin())
            position_of(None, None, *words[row * size : row * size + 2])
        return points

    def curve(self, element: Element, frame: _Frame | None = None) -> list[Segment]:
        """Of a curve, a ring, a segment, or anything that only holds these."""
        frame, tag = (frame or self._top()).inside(element), element.tag
        if tag in _GEODESICS or tag in _STRAIGHTS:
            return [_Run(self._run(element, frame), Course.GREAT_CIRCLE if tag in _GEODESICS else Course.STRAIGHT)]
        if tag in ("ArcByCenterPoint", "CircleByCenterPoint"):
            return [self._around(element, frame)]
        if tag in ("Arc", "ArcString", "Circle"):
            return list(self._through_points(element, frame))
        if not element.children:
            return list(filter(None, [link_in(element)]))
        if tag == "segments" and (odd := [it.tag for it in element.children if not _is_segment(it.tag)]):
            raise BadRecord(f"A curve of the kind {quoted(odd[0])} cannot be drawn.")
        found = [it for child in element.children if child.tag != "annotation" for it in self.curve(child, frame)]
        if tag in _CURVES:
            self._curves[target_of(element.attributes.get("id", ""))] = found
        return list(map(_reversed, found[::-1])) if element.attributes.get("orientation") == "-" else found

    def rings(self, holder: Element, frame: _Frame | None = None) -> Iterator[list[list[Segment]]]:
        """For each patch of the surfaces in it: the outer ring, and then the holes."""
        frame = (frame or self._top()).inside(holder)
        if outer := holder.first("exterior"):
            yield [self.curve(ring, frame) for ring in (outer, *holder.all("interior"))]
        else:
            yield from (patch for child in holder.children for patch in self.rings(child, frame))

    def _run(self, segment: Element, frame: _Frame) -> Floats | list[Position | Link]:
        found: list[Position | Link] = []
        for child in segment.children:
            if child.tag in ("posList", "coordinates") and len(segment.children) == 1:
                return self._figures(child, frame)
            if child.tag in ("pos", "posList", "coordinates"):
                found += [Position(*row) for row in self._figures(child, frame).tolist()]
            elif child.tag in ("pointProperty", "pointRep"):
                found.append(self.point(child, frame) or link_in(child) or position_of(None, None))
        return found or [position_of(None, None)]

    def _places(self, segment: Element, frame: _Frame) -> list[Position | Link]:
        points = self._run(segment, frame)
        return points if isinstance(points, list) else [Position(*row) for row in points.tolist()]

    def _around(self, segment: Element, frame: _Frame) -> _Around:
        given = segment.first("radius") or segment
        radius = metres_of(given.text.strip(), given.attributes.get("uom", ""), "radius")
        centre = self._places(segment, frame)[0]
        if segment.tag == "CircleByCenterPoint":
            return _Around(centre, radius, None)
        start, end = (_degrees(segment.first(tag)) for tag in ("startAngle", "endAngle"))
        # Angles turn from the first axis towards the second.
        is_north_first = _is_north_first(frame.crs or "EPSG:4326")
        return _Around(centre, radius, (start, end) if is_north_first else (90 - start, 90 - end))

    def _through_points(self, segment: Element, frame: _Frame) -> Iterator[Segment]:
        points = [self._position(place) for place in self._places(segment, frame)]
        if len(points) < 3 or not len(points) % 2:
            raise BadRecord("An arc lacks one of its three points.")
        for three in zip(points[::2], points[1::2], points[2::2]):
            arc = drawing.arc_through(*three)
            if arc and segment.tag == "Circle":
                arc = arc._replace(end=arc.start)
            yield arc or _Run(list(three), Course.GREAT_CIRCLE)

    def _position(self, place: Position | Link) -> Position:
        if isinstance(place, Position):
            return place
        if place.target not in self.points:
            raise BadRecord(f"It refers to the point {quoted(place.title or place.target)}, which the file lacks.")
        return self.points[place.target]

    def outline(self, segments: Sequence[Segment], tolerance: float, is_ring: bool = True) -> Outline:
        """Once the whole file is read."""
        parts = [self._border(it, tolerance) if isinstance(it, Link) else self._piece(it) for it in segments]
        outline, borders = Outline(), [part for part in parts if isinstance(part, AlongBorder)]
        if len(borders) < len(parts):
            outline.elements = _joined(parts, outline, is_ring)
        elif lacking := [border.name for border in borders if border.points is None or border.is_damaged]:
            raise BadRecord(f"It is made of other curves, and the file lacks {quoted(lacking[0] or 'one')}.")
        else:
            outline.elements = _end_to_end([border.points for border in borders if border.points is not None])
        return outline

    def _piece(self, segment: _Run | _Around | ArcBetween) -> Piece:
        if isinstance(segment, _Run):
            given = segment.points
            points = np.array([self._position(place) for place in given]) if isinstance(given, list) else given
            return Line(points, segment.course)
        if isinstance(segment, ArcBetween):
            return segment
        centre = self._position(segment.centre)
        if segment.courses is None:
            return Circle(centre, segment.radius)
        start, end = segment.courses
        return ArcByAngles(centre, segment.radius, start % 360, end % 360, clockwise=end >= start)

    def _border(self, link: Link, tolerance: float) -> AlongBorder:
        """A curve that another airspace has is followed in the same way."""
        name, segments = self.borders.get(link.target) or (link.title, self._curves.get(link.target, []))
        if link.target not in self._traced:
            pieces = [self._piece(segment) for segment in segments if not isinstance(segment, Link)]
            if not pieces:
                return AlongBorder(name, None)
            self._traced[link.target] = drawing.draw(pieces, tolerance, [])[0]
        return AlongBorder(name, self._traced[link.target], any(isinstance(it, Link) for it in segments))


def _reversed(segment: Segment) -> Segment:
    if isinstance(segment, _Run):
        return segment._replace(points=segment.points[::-1])
    if isinstance(segment, _Around) and segment.courses:
        return segment._replace(courses=segment.courses[::-1])
    if isinstance(segment, ArcBetween):
        return ArcBetween(segment.centre, segment.end, segment.start, not segment.clockwise)
    return segment


def _is_segment(tag: str) -> bool:
    return tag in (*_GEODESICS, *_STRAIGHTS, "ArcByCenterPoint", "CircleByCenterPoint", "Arc", "ArcString", "Circle")


def _degrees(angle: Element | None) -> float:
    number = parse_number(angle.text) if angle else None
    if angle is None or number is None or abs(number) > 1e4:
        raise BadRecord("An arc lacks its start angle or its end angle.")
    return float(np.degrees(number)) if angle.attributes.get("uom", "").lower() == "rad" else number


def _end_of(piece: Piece, last: bool) -> Position:
    if isinstance(piece, Line):
        return Position(*piece.points[-1 if last else 0].tolist())
    if isinstance(piece, (ArcByAngles, Circle)):
        course = 0 if isinstance(piece, Circle) else piece.end if last else piece.start
        return Position(*geodesy.travel(piece.centre, course, piece.radius).tolist())
    if isinstance(piece, ArcBetween):
        return piece.end if last else piece.start
    return piece if isinstance(piece, Position) else piece.position


def _joined(parts: list[Piece | AlongBorder], outline: Outline, is_ring: bool) -> list[Piece]:
    """A border runs from where the part before it ends to where the next starts, or else to the next border."""
    first = next(at for at, part in enumerate(parts) if not isinstance(part, AlongBorder))
    parts, pieces = parts[first:] + parts[:first], list[Piece]()
    for part, following in zip(parts, [*parts[1:], parts[0]]):
        if isinstance(part, AlongBorder):
            start = _end_of(pieces[-1], last=True)
            end = _meeting(part, following, start) if isinstance(following, AlongBorder) else _end_of(following, False)
            part = corners.along_border(part, start, end, outline)
        pieces.append(part)
    for piece, following in zip(pieces, [*pieces[1:], *pieces[: is_ring and len(pieces) > 1]]):
        _mind_the_gap(piece, following, outline)
    return pieces


def _end_to_end(curves: list[Floats]) -> list[Piece]:
    """Whole curves, each turned so that it starts where the one before it ends."""
    turned: list[Floats] = []
    for own in curves:
        others = turned[-1][-1:] if turned else curves[1 % len(curves)][[0, -1]]
        to_start, to_end = geodesy.course_and_distance(own[[0, -1], None], others)[1].min(axis=1)
        is_backward = to_end < to_start if turned else to_start < to_end
        turned.append(own[::-1] if is_backward else own)
    return [Line(points, Course.STRAIGHT) for points in turned]


def _meeting(one: AlongBorder, other: AlongBorder, fallback: Position) -> Position:
    if one.points is None or other.points is None:
        return fallback
    ends, others = one.points[[0, -1]], other.points[[0, -1]]
    return Position(*ends[geodesy.course_and_distance(ends[:, None], others)[1].min(axis=1).argmin()].tolist())


def _mind_the_gap(before: Piece, after: Piece, outline: Outline) -> None:
    """An arc whose angles are meant in another way shows by not meeting its neighbours."""
    if ArcByAngles in (type(before), type(after)):
        metres = geodesy.metres_between(_end_of(before, last=True), _end_of(after, last=False))
        if metres > _LARGEST_GAP_METRES:
            outline.doubt(f"An arc ends {metres / 1000:,.0f} km from the next part. The two were joined straight.")
