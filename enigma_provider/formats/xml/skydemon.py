"""SkyDemon's flight plans. They have no specification, and name few points or none."""

from __future__ import annotations

from collections.abc import Sequence

from ...geometry.areas import metres_between
from ...model import Airfield, Dataset, Point, Route, Site
from ...support import IN_THE_FILE, EnigmaError, Topic, at_line, listed, quoted
from ...values.positions import Position, position_of
from ...values.units import PER_DEGREE
from ..probe import Reading

# Publishers differ by this much on where an airfield is. Any other point must be at the very place.
_AIRFIELD_METRES, _POINT_METRES = 500, 100


def dataset(reading: Reading) -> Dataset:
    root, report = reading.xml(), reading.report
    routes = [*root.all("PrimaryRoute"), *root.all("Route")]
    if not routes:
        raise EnigmaError("It is a flight plan with no route. Save the plan again with its route.")
    route, *others = routes
    for other in others:
        message = "Only the file's first route was read. Save this one as a file of its own."
        report.add(Topic.UNUSED, at_line("further route", other.line), message)
    hints = {_position(it.attributes.get("Location", "")): it.attributes.get("Name", "") for it in root.below("Hint")}
    hints.pop(None, None)
    legs = [it for it in route.children if "To" in it.attributes and it.tag != "Alternate"]
    if alternates := [it.attributes.get("To", "") for it in route.all("Alternate")]:
        names = listed([hints.get(_position(text)) or text for text in alternates])
        report.add(
            Topic.NOT_NEEDED, at_line("alternates", route.line), f"A route has no place for the alternates {names}."
        )
    if levels := list(dict.fromkeys(it.attributes["Level"] for it in (route, *legs) if "Level" in it.attributes)):
        message = f"The plan's cruising levels, {quoted(listed(levels))}, were not used. Each point has only its own."
        report.add(Topic.NOT_NEEDED, at_line("cruising altitude", route.line), message)
    points: list[Point | None] = []
    on_card = reading.sites_on_card()
    for step in (route, *legs):
        text = step.attributes.get("Start" if step is route else "To", "")
        if position := _position(text):
            name = hints.get(position, "").strip()
            points.append(_named(Point.in_degrees("", name, 0, position, origin=reading.at(step.line)), on_card))
        else:
            message = f"{quoted(text)} is no position. The route lacks this point."
            report.skip(Topic.NO_GEOMETRY, at_line(f"line {step.line}", step.line), message, remedy=IN_THE_FILE)
            points.append(None)
    return Dataset(route=Route(points))


def _position(text: str) -> Position | None:
    north, _, east = text.strip().partition(" ")
    return position_of(east, north)


def _named(point: Point, on_card: Sequence[Site]) -> Point:
    """With the values of what the card has at its place. Its position, and a name that it has, stay."""
    near = [
        (metres, at)
        for at, site in enumerate(on_card)
        if abs(site.latitude - point.latitude) < PER_DEGREE // 100
        and (metres := metres_between(site.position, point.position))
        <= (_AIRFIELD_METRES if isinstance(site, Airfield) else _POINT_METRES)
    ]
    if not near:
        return point
    site = on_card[min(near)[1]]
    values = {name: getattr(site, name) for name in ("ident", "type", "elevation", "kilohertz")}
    return point._replace(name=point.name or site.name, **values)
