"""The outlines of airspaces (Abd, Acr), and the borders that they follow (Gbr)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from ...geometry import drawing, geodesy
from ...geometry.elements import Circle, Course, Position
from ...support import Topic, quoted
from ..official import corners
from ..official.account import Account, BadRecord
from ..official.corners import AlongBorder, AroundCentre, Corner
from ..official.drafts import Outline
from ..official.measures import failure_of, metres_of
from .nodes import Node
from .records import Index, Readers, Uid, position_in, record_of, uid_of

_COURSES = {"GRC": Course.GREAT_CIRCLE, "END": Course.GREAT_CIRCLE, "RHL": Course.RHUMB_LINE}


class Boundary(NamedTuple):
    owner: Uid
    line: int
    outline: Outline
    corners: Sequence[Corner] = ()  # Where it must wait for its borders.
    borders: Sequence[tuple[int, Uid]] = ()  # Each with its corner.
    width: float = 0  # Of a corridor.


class Boundaries:
    def __init__(self, account: Account) -> None:
        self._account = account
        self._boundaries: list[Boundary] = []
        self._borders: list[tuple[Uid, AlongBorder]] = []

    def readers(self) -> Readers:
        return {"Abd": self._read, "Acr": self._read, "Gbr": self._read_border}

    def _read(self, node: Node) -> None:
        outline, line = Outline(), node.line
        boundary = Boundary(uid_of(node.first(f"{node.tag}Uid", "AseUid")), line, outline)
        vertices = node.all("Avx")
        try:
            # Older files give a circle as a vertex.
            if circles := node.all("Circle") or [it for it in vertices[:1] if it.value("codeType").upper() == "CIR"]:
                line = circles[0].line
                outline.elements = [_circle(circles[0].values)]
            elif vertices:
                width = metres_of(node.value("valWidth"), node.value("uomWidth"), "width") if node.tag == "Acr" else 0
                found, borders = [], []
                for vertex, following in zip(vertices, [*vertices[1:], vertices[0]]):
                    line = vertex.line
                    found.append(_corner(vertex.values, following, outline))
                    if vertex.children and vertex.value("codeType").upper() == "FNT":
                        borders.append((len(found) - 1, uid_of(vertex.first("GbrUid"))))
                boundary = boundary._replace(corners=found, borders=borders, width=width)
        except BadRecord as fault:
            outline.failure = failure_of(fault, line)
        for first in (circles or vertices)[:1]:
            self._account.note_datum(first.value("codeDatum"), first.line)
        self._boundaries.append(boundary if boundary.borders else self._joined(boundary))

    def _joined(self, boundary: Boundary) -> Boundary:
        outline = boundary.outline
        if boundary.width:
            corners.as_corridor(
                corners.path_of(boundary.corners, outline), boundary.width, self._account.reading.tolerance
            )
        elif boundary.corners:
            corners.ring_of(boundary.corners, outline)
        return Boundary(boundary.owner, boundary.line, outline)

    def _read_border(self, node: Node) -> None:
        record, found, outline = record_of(node), [], Outline()
        vertices, name = node.all("Gbv"), record.text("txtName")
        for vertex, following in zip(vertices, [*vertices[1:], *vertices[-1:]]):
            try:
                found.append(_corner(vertex.values, following, outline))
            except BadRecord as fault:
                place = self._account.at(vertex.line).place(name)
                self._account.report.add(Topic.DAMAGED, place, f"{fault} The border lacks this corner.")
        points = corners.points_along(corners.path_of(found, outline), self._account.reading.tolerance)
        self._borders.append((record.uid, AlongBorder(name, points, outline.is_doubtful or len(found) < len(vertices))))

    def borrow_borders(self, others: Iterable[Node]) -> None:
        """From another file's nodes, which are read only where this one names borders that it lacks."""
        known = Index(uid for uid, _ in self._borders)
        named = {uid for boundary in self._boundaries for _, uid in boundary.borders}
        if lacking := {uid.mid for uid in named if uid.mid and not known.find(uid)}:
            for node in others:
                if node.tag == "Gbr" and record_of(node).uid.mid in lacking:
                    self._read_border(node)

    def with_their_borders(self) -> Iterator[Boundary]:
        """Once, when the whole file is read."""
        index, unused = Index(uid for uid, _ in self._borders), set(range(len(self._borders)))
        for boundary in self._account.report.progress.each(self._boundaries):
            found = list(boundary.corners)
            for at, uid in boundary.borders:
                rows = index.find(uid)
                unused.difference_update(rows[:1])
                border = self._borders[rows[0]][1] if rows else AlongBorder(uid.word("txtName"), None)
                found[at] = Corner(found[at].position, border)
            yield self._joined(boundary._replace(corners=found)) if found else boundary
        for _ in unused:
            self._account.pass_over("Gbr")
        self._boundaries, self._borders = [], []


def _circle(values: dict[str, str]) -> Circle:
    centre = next((ending for ending in ("Cen", "Arc") if f"geoLat{ending}" in values), "")
    value, unit = (values.get(tag) or values.get(f"{tag}Arc", "") for tag in ("valRadius", "uomRadius"))
    return Circle(position_in(values, centre), metres_of(value, unit, "radius"))


def _corner(values: dict[str, str], following: Node, outline: Outline) -> Corner:
    """What is doubtful about it is noted in the outline."""
    code, position = values.get("codeType", "").upper(), position_in(values)
    if code in _COURSES:
        return Corner(position, _COURSES[code])
    if code in ("CWA", "CCA"):
        centre = position_in(values, "Arc")
        _check_radius(values, position, centre, outline)
        return Corner(position, AroundCentre(centre, clockwise=code == "CWA"))
    if code == "FNT":
        return Corner(position, AlongBorder("", None))  # Until the borders are read.
    if code != "ABE":
        outline.doubt(f"An edge is of the unknown kind {quoted(code)}, and was drawn straight.")
    elif arc := drawing.arc_through(position, position_in(values, "Arc"), position_in(following.values)):
        return Corner(position, AroundCentre(arc.centre, arc.clockwise))
    return Corner(position, Course.GREAT_CIRCLE)


def _check_radius(values: dict[str, str], start: Position, centre: Position, outline: Outline) -> None:
    if centre == (0, 0):
        raise BadRecord("An arc's centre is 0 N 0 E, which stands for none.")
    with suppress(BadRecord):  # An arc needs none.
        stated = metres_of(values.get("valRadiusArc", ""), values.get("uomRadiusArc", ""), "radius")
        metres = geodesy.metres_between(centre, start)
        if drawing.are_unlike(stated, metres):
            outline.doubt(
                f"An arc has a radius of {stated:,.0f} m, but was drawn through its ends, at {metres:,.0f} m."
            )
