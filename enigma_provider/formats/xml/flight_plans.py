"""The flight plans of Garmin (.fpl), which most planning apps export too, and of Little Navmap (.lnmpln)."""

from __future__ import annotations

from ...model import Dataset, Point, Route
from ...support import IN_THE_FILE, EnigmaError, Report, Topic, at_line, listed, quoted
from ...values.codes import WAYPOINT_CODES
from ...values.positions import position_of
from ...values.quantities import parse_feet
from ..probe import Reading
from .xml_tree import Element

_SHARED_TYPES = {"AIRPORT": "AIRPORT", "VOR": "VOR", "NDB": "NDB", "": "WAYPOINT"}
_GARMIN_TYPES = {**_SHARED_TYPES, "INT": "INTERSECTION", "INT-VRP": "REP-PT", "USER WAYPOINT": "WAYPOINT"}
_LITTLE_NAVMAP_TYPES = {**_SHARED_TYPES, "WAYPOINT": "INTERSECTION", "USER": "WAYPOINT", "UNKNOWN": "WAYPOINT"}


def dataset(reading: Reading) -> Dataset:
    root = reading.xml()
    return Dataset(route=Route((_read_garmin if root.tag == "flight-plan" else _read_little_navmap)(root, reading)))


def _read_garmin(root: Element, reading: Reading) -> list[Point | None]:
    """The table holds the points, and the route their order."""
    report = reading.report
    table: dict[tuple[str, ...], list[Element]] = {}
    for point in (point for group in root.all("waypoint-table") for point in group.all("waypoint")):
        table.setdefault(_key(point, ""), []).append(point)
    routes = root.all("route")
    if not routes or not routes[0].all("route-point"):
        raise EnigmaError("It is a flight plan with no route. Save the plan again with its route.")
    for other in routes[1:]:
        message = "Only the file's first route was read. Save this one as a file of its own."
        report.add(Topic.UNUSED, at_line(other.value("route-name") or "route", other.line), message)
    steps = routes[0].all("route-point")
    visited = {_key(step, "waypoint-") for step in steps}
    if spare := [key[0] for key in table if key not in visited]:
        message = f"The plan lists points that its route does not visit: {listed(spare)}."
        report.add(Topic.NOT_NEEDED, at_line(spare[0], routes[0].line), message)
    _report_cruise(root, "flight-data", "altitude-ft", report)
    return [_garmin_point(step, table.get(_key(step, "waypoint-"), []), reading) for step in steps]


def _report_cruise(root: Element, group_tag: str, tag: str, report: Report) -> None:
    for group in root.below(group_tag):
        if feet := group.value(tag):
            message = f"The plan's cruising altitude, {quoted(feet)}, was not used. Each point has only its own."
            report.add(Topic.NOT_NEEDED, at_line("cruising altitude", group.line), message)


def _key(element: Element, prefix: str) -> tuple[str, ...]:
    return tuple(element.value(prefix + name).upper() for name in ("identifier", "type", "country-code"))


def _garmin_point(step: Element, found: list[Element], reading: Reading) -> Point | None:
    if len({(point.value("lat"), point.value("lon")) for point in found[:100]}) != 1:
        cause = "lists at several places" if found else "does not list, with this type and country"
        message = f"The route visits a point that the plan's table {cause}. The route lacks it. Save the plan again."
        place = at_line(step.value("waypoint-identifier") or "route point", step.line)
        reading.report.skip(Topic.DAMAGED, place, message)
        return None
    point = found[0]
    height = (point.value("altitude-ft"), "ft") if point.value("altitude-ft") else (point.value("elevation"), "m")
    texts = map(point.value, ("identifier", "comment", "type", "lon", "lat"))
    return _point(point.line, [*texts, *height], _GARMIN_TYPES, reading)


def _read_little_navmap(root: Element, reading: Reading) -> list[Point | None]:
    report = reading.report
    for group in root.below("Procedures"):
        if names := [f"{item.tag} {item.value('Name')}".strip() for item in group.children]:
            message = f"Procedures are not expanded, so the route lacks the points of {listed(names)}."
            report.add(Topic.DROPPED, at_line("procedures", group.line), message)
    for group in root.below("Alternates"):
        if names := [item.value("Ident") for item in group.children]:
            message = f"A route has no place for the alternates {listed(names)}."
            report.add(Topic.NOT_NEEDED, at_line("alternates", group.line), message)
    _report_cruise(root, "Header", "CruisingAlt", report)
    route = []
    for point in (point for group in root.below("Waypoints") for point in group.all("Waypoint")):
        place = (point.first("Pos") or point).attributes
        texts = [*map(point.value, ("Ident", "Name", "Type")), *(place.get(key, "") for key in ("Lon", "Lat", "Alt"))]
        route.append(_point(point.line, [*texts, "ft"], _LITTLE_NAVMAP_TYPES, reading))
    if not route:
        raise EnigmaError("It is a flight plan with no waypoints. Save the plan again with its route.")
    return route


def _point(line: int, texts: list[str], types: dict[str, str], reading: Reading) -> Point | None:
    ident, name, kind, east, north, height, unit = texts
    place, report = at_line(ident or f"line {line}", line), reading.report
    if (position := position_of(east, north)) is None:
        cause = f"The latitude {quoted(north)} and longitude {quoted(east)} are no position"
        report.skip(Topic.NO_GEOMETRY, place, f"{cause}. The route lacks this point.", remedy=IN_THE_FILE)
        return None
    feet, remark = parse_feet(height, unit)
    report.remark(remark, place, "The altitude", height)
    if kind.upper() not in types:
        report.add(Topic.UNREADABLE, place, f"The type {quoted(kind)} is not known, and became WAYPOINT.")
    code = WAYPOINT_CODES[types.get(kind.upper(), "WAYPOINT")]
    return Point.in_degrees(ident, name, code, position, elevation=feet, origin=reading.at(line))
