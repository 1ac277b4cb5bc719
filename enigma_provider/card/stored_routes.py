"""The routes that are on a card. They hold copies of their points, which an update leaves behind."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from ..formats import kinds, waypoints
from ..formats.airspace import Record
from ..formats.kinds import Kind
from ..formats.waypoints import AltitudeOffset, Waypoint
from ..support import files
from ..support.errors import EnigmaError
from ..support.progress import Progress
from ..support.report import Place, Report, Topic, listed
from . import contents, routes, wording
from .changes import ADDED, CHANGED, REMOVED, Change
from .contents import Site, metres_between

_SAME_POINT_METRES, _FURTHEST_MOVE_METRES = 100, 20_000
_MOST_NAMED = 10


class Route(NamedTuple):
    path: Path
    points: list[Site]

    @property
    def place(self) -> Place:
        return Place(self.path.name, "route on the card")

    def crossings(self, airspaces: Sequence[Record], progress: Progress) -> list[routes.Crossing]:
        has_any = airspaces and len(self.points) > 1
        return routes.crossings(routes.degrees_of(self.points), airspaces, progress) if has_any else []

    def as_typed(self, known: routes.Gazetteer) -> str:
        """As `routes.resolve` takes it. A point that the card does not have is given by its position."""
        return " ".join(
            point.ident if _on_card(point, known) else wording.place_words(point.position).replace(" ", "")
            for point in self.points
        )

    def words(self, known: routes.Gazetteer) -> str:
        moved = [point.ident for point in self.points if (site := _on_card(point, known)) and not _is_at(point, site)]
        stale = f" (it still leads to the old place of {listed(list(dict.fromkeys(moved)), _MOST_NAMED)})"
        return self.as_typed(known) + stale * bool(moved)


def _on_card(point: Site, known: routes.Gazetteer) -> Site | None:
    """What a route's point is a copy of, though that may have moved since."""
    was_typed = point.name == wording.place_words(point.position)
    namesakes = known.by_ident.get(point.ident.upper(), []) if point.ident.isalnum() and not was_typed else []
    site = min(namesakes, key=lambda site: metres_between(point.position, site.position), default=None)
    is_near = site and metres_between(point.position, site.position) < _FURTHEST_MOVE_METRES
    return site if site and (is_near or (point.name and point.name == site.name)) else None


def paths_on(card: Path) -> list[Path]:
    found = files.entries(card) if card.is_dir() else []
    return [path for path in found if path.suffix.lower() in (".ert", ".rte") and path.is_file()]


def on_card(card: Path) -> list[Route]:
    """Other programs write `.rte` files too. What is damaged is for the check to report."""
    found = []
    for path in paths_on(card):
        with suppress(EnigmaError):
            kinds.require(path, Kind.ROUTE)
            found.append(Route(path, contents.of_file(files.read_bytes(path), Kind.ROUTE, Report()).sites()))
    return found


def _is_at(one: Site, other: Site) -> bool:
    return metres_between(one.position, other.position) <= _SAME_POINT_METRES


def report_changes(stored: Sequence[Route], changes: Sequence[Change], report: Report) -> None:
    if not stored:
        return
    moved: dict[str, list[tuple[Site, Change]]] = {}
    redrawn = {}
    for change in changes:
        old, new = change.old, change.new
        if isinstance(old, Site) and not (isinstance(new, Site) and _is_at(old, new)):
            moved.setdefault(old.ident, []).append((old, change))
        elif isinstance(new, Record) and (not isinstance(old, Record) or _reaches_elsewhere(old, new, change)):
            redrawn[new] = change
    for route in report.progress.in_stages(stored):
        points = [
            f"{point.ident} ({'gone from the card' if change.change == REMOVED else 'moved'})"
            for point in route.points
            for old, change in moved.get(point.ident, ())
            if _is_at(point, old)
        ]
        if points:
            names = listed(list(dict.fromkeys(points)), _MOST_NAMED)
            report.add(Topic.DECIDE, route.place, f"This route still leads to the old place of {names}. Plan it again.")
        if areas := [_area_words(redrawn[it.airspace]) for it in route.crossings(list(redrawn), report.progress)]:
            names = listed(list(dict.fromkeys(areas)), _MOST_NAMED)
            report.add(Topic.DECIDE, route.place, f"Airspace along this route is new or has changed: {names}.")


def report_edit(card: Path, old: Record | Site, new: Record | None, report: Report) -> None:
    """For an area that is changed, or an item that is removed."""
    change = Change(CHANGED if new else REMOVED, "", "", "", old, new)
    if isinstance(old, Record) and new:
        change = change._replace(item=new.name, differences="; ".join(wording.airspace_differences(old, new)))
    with report.progress.stage(0, 0):
        report_changes(on_card(card), [change], report)


def following(card: Path, old: Site, new: Site, offset: int, report: Report) -> dict[Path, bytes]:
    """The routes that lead to a point of the pilot's own, with its correction."""
    found = {}
    for route in on_card(card):
        offsets = offset, AltitudeOffset.BY_EXTENSION.feet(route.path, Report())
        before, after = (site.main for site in routes.with_route_data([old, new], None, offsets, Report()))
        changed: dict[str, Any] = {field: now for field, was, now in zip(Waypoint._fields, before, after) if was != now}
        points = [site.point for site in route.points if site.point]
        copies = [point for point in points if point.ident == old.ident and _is_at(Site(point), old)]
        if not (changed and copies):
            continue
        if b"".join(waypoints.write(points)) != files.read_bytes(route.path):  # Writing it would lose a damaged record.
            report.add(
                Topic.DECIDE, route.place, f"This route is damaged, and keeps the old {old.ident}. Plan it again."
            )
            continue
        corrected = (point._replace(**changed, stored=b"") if point in copies else point for point in points)
        found[route.path] = b"".join(waypoints.write(corrected))
        report.note(f"Understood that this goes for your route {route.path.name} too.")
        if not _is_at(old, new):
            report.add(Topic.DECIDE, route.place, f"This route moves with {new.ident}. Make its kneeboard page again.")
    return found


def report_new_area(stored: Sequence[Route], area: Record, report: Report) -> None:
    for route in stored:
        if route.crossings([area], report.progress):
            message = f"Your route {route.path.name} leads through this area, or over or under it. Plan it again."
            report.add(Topic.DECIDE, Place(area.name, "the form"), message)


def _reaches_elsewhere(old: Record, new: Record, change: Change) -> bool:
    return old.type != new.type or any(what in change.detail for what in ("lower:", "upper:", "outline:", "class:"))


def _area_words(change: Change) -> str:
    return f"{change.item} ({'new: ' * (change.change == ADDED)}{change.detail})"
