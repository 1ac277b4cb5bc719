"""The routes that are on a card. They hold copies of their points, which an update leaves behind."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ...formats.enigma import AltitudeOffset, Kind, contents, kinds
from ...formats.enigma.kinds import ROUTE_EXTENSIONS
from ...formats.enigma.records import waypoint_file
from ...geometry.areas import metres_between
from ...model import SITE_TYPES, Airspace, Site, content_of
from ...support import EnigmaError, Place, Progress, Report, Topic, files, listed, on_card, whole
from ...support.origins import in_form
from ...values.choices import USUAL_MARGIN_NM
from .. import wording
from ..changes import ADDED, REMOVED, Change
from ..on_disk import enigma_files_in
from . import typed_routes
from .crossings import Crossing, along, beside

_SAME_POINT_METRES, _FURTHEST_MOVE_METRES = 100, 20_000
_MOST_NAMED = 10
_WHERE_IT_APPLIES = ("type", "airspace_class", "lower", "upper", "outline")


class StoredRoute(NamedTuple):
    path: Path
    points: list[Site]
    offset: int  # Feet that its file adds to altitudes.

    @property
    def place(self) -> Place:
        return on_card(self.path.name, "route")

    def crossings(self, airspaces: Sequence[Airspace], progress: Progress) -> list[Crossing]:
        has_any = airspaces and len(self.points) > 1
        return along(typed_routes.degrees_of(self.points), airspaces, progress) if has_any else []

    def as_typed(self, known: typed_routes.Gazetteer) -> str:
        """As `typed_routes.resolve` takes it. A point that the card does not have is given by its position."""
        return " ".join(
            point.ident if _original_of(point, known) else wording.place_words(point.position).replace(" ", "")
            for point in self.points
        )

    def words(self, known: typed_routes.Gazetteer) -> str:
        moved = [copy.ident for copy in self.points if (site := _original_of(copy, known)) and not _is_at(copy, site)]
        stale = f" (it still leads to the old place of {listed(list(dict.fromkeys(moved)), _MOST_NAMED)})"
        return self.as_typed(known) + (stale if moved else "")


def _original_of(point: Site, known: typed_routes.Gazetteer) -> Site | None:
    """What a route's point is a copy of, though that may have moved since."""
    was_typed = point.name == wording.place_words(point.position)
    namesakes = known.by_ident.get(point.ident.upper(), []) if point.ident.isalnum() and not was_typed else []
    site = min(namesakes, key=lambda site: metres_between(point.position, site.position), default=None)
    is_near = site and metres_between(point.position, site.position) < _FURTHEST_MOVE_METRES
    return site if site and (is_near or (point.name and point.name == site.name)) else None


def paths_on(card: Path) -> list[Path]:
    return enigma_files_in(card, ROUTE_EXTENSIONS)


def own_paths_on(card: Path, report: Report) -> list[Path]:
    """Without other programs' files, which are named."""
    own = []
    for path in paths_on(card):
        if (found := kinds.identify(path)).kind in (Kind.ROUTE, Kind.WAYPOINTS):
            own.append(path)
        else:
            report.add(Topic.UNUSED, whole(path.name), f"It was not read, since it is {found.description}.")
    return own


def routes_on(card: Path) -> list[StoredRoute]:
    """Other programs write `.rte` files too. What is damaged is for the check to report."""
    found = []
    for path in paths_on(card):
        with suppress(EnigmaError):
            kinds.require(path, Kind.ROUTE)
            offset = AltitudeOffset.BY_EXTENSION.feet(path, Report())
            points = contents.of_file(files.read_bytes(path), Kind.ROUTE, Report(), offset).sites()
            found.append(StoredRoute(path, points, offset))
    return found


def _is_at(one: Site, other: Site) -> bool:
    return metres_between(one.position, other.position) <= _SAME_POINT_METRES


def report_changes(stored: Sequence[StoredRoute], changes: Sequence[Change], report: Report) -> None:
    if not stored:
        return
    moved: dict[str, list[tuple[Site, Change]]] = {}
    renamed: dict[str, list[tuple[Site, Site]]] = {}
    redrawn = {}
    for change in changes:
        old, new = change.old, change.new
        if isinstance(old, SITE_TYPES) and not (isinstance(new, SITE_TYPES) and _is_at(old, new)):
            moved.setdefault(old.ident, []).append((old, change))
        elif isinstance(old, SITE_TYPES) and isinstance(new, SITE_TYPES) and old.ident != new.ident:
            renamed.setdefault(old.ident, []).append((old, new))
        elif isinstance(new, Airspace) and (not isinstance(old, Airspace) or change.differs_in(*_WHERE_IT_APPLIES)):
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
        if stale := [
            f"{it.ident} (now {new.ident})"
            for it in route.points
            for old, new in renamed.get(it.ident, ())
            if _is_at(it, old)
        ]:
            names = listed(list(dict.fromkeys(stale)), _MOST_NAMED)
            report.add(Topic.DECIDE, route.place, f"This route still has the old identifier of {names}. Plan it again.")
        if areas := [_area_words(redrawn[it.airspace]) for it in route.crossings(list(redrawn), report.progress)]:
            names = listed(list(dict.fromkeys(areas)), _MOST_NAMED)
            report.add(Topic.DECIDE, route.place, f"Airspace along this route is new or has changed: {names}.")


def report_edit(card: Path, change: Change, report: Report) -> None:
    with report.progress.stage(0, 0):
        report_changes(routes_on(card), [change], report)


def following(card: Path, old: Site, new: Site, report: Report) -> dict[Path, bytes]:
    """The routes that lead to a point of the pilot's own, with its correction."""
    before, after = (content_of(site.as_point())._asdict() for site in (old, new))
    changed = {name: value for name, value in after.items() if value != before[name]}
    found = {}
    for route in routes_on(card):
        copies = [point for point in route.points if point.ident == old.ident and _is_at(point, old)]
        if not (changed and copies):
            continue
        # Writing it would lose a damaged record.
        if waypoint_file(route.points, route.offset) != files.read_bytes(route.path):
            message = f"This route is damaged, and keeps the old {old.ident}. Plan it again."
            report.add(Topic.DECIDE, route.place, message)
            continue
        corrected = [point.changed(**changed) if point in copies else point for point in route.points]
        found[route.path] = waypoint_file(corrected, route.offset)
        report.echo(f"Understood that this goes for your route {route.path.name} too.")
        if not _is_at(old, new):
            report.add(Topic.DECIDE, route.place, f"This route moves with {new.ident}. Make its kneeboard page again.")
    return found


def report_new_areas(card: Path, areas: Sequence[Airspace], report: Report) -> dict[Airspace, list[str]]:
    """Gives those that lie on or beside a route of the card's, each with the names of those routes' files."""
    found: dict[Airspace, list[str]] = {}
    for route in report.progress.in_stages([it for it in routes_on(card) if areas and len(it.points) > 1]):
        crossed = list(dict.fromkeys(it.airspace for it in route.crossings(areas, report.progress)))
        others = beside(typed_routes.degrees_of(route.points), areas, crossed, USUAL_MARGIN_NM, report.progress)
        for area in [*crossed, *(it.airspace for it in others)]:
            found.setdefault(area, []).append(route.path.name)
        for area in crossed:
            message = f"Your route {route.path.name} leads through this area, or over or under it. Plan it again."
            report.add(Topic.DECIDE, in_form(area.name, area), message)
    return found


def _area_words(change: Change) -> str:
    return f"{change.item} (new: {change.detail})" if change.change == ADDED else f"{change.item} ({change.detail})"
