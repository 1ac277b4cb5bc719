"""The routes that are on a card. They hold copies of their points, so an update leaves them behind."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ..formats import kinds
from ..formats.airspace import Record
from ..formats.kinds import Kind
from ..support import files
from ..support.errors import EnigmaError
from ..support.report import Place, Report, Topic, listed
from . import contents, routes, wording
from .changes import ADDED, CHANGED, REMOVED, Change
from .contents import Site, metres_between

_SAME_POINT_METRES = 100
_MOST_NAMED = 10


class Route(NamedTuple):
    path: Path
    points: list[Site]

    def as_typed(self, known: routes.Gazetteer) -> str:
        """As `routes.resolve` takes it. It follows a point that has moved or has a new identifier."""
        by_place = {site.position: site.ident for sites in known.by_ident.values() for site in sites}
        words = []
        for point in self.points:
            namesakes = known.by_ident.get(point.ident.upper(), [])
            is_known = any(_is_at(point, site) or (point.name and point.name == site.name) for site in namesakes)
            ident = point.ident if is_known else by_place.get(point.position, "")
            words.append(ident if ident.isalnum() else wording.place_words(point.position).replace(" ", ""))
        return " ".join(words)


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
        place = Place(route.path.name, "route on the card")
        points = [
            f"{point.ident} ({'gone from the card' if change.change == REMOVED else 'moved'})"
            for point in route.points
            for old, change in moved.get(point.ident, ())
            if _is_at(point, old)
        ]
        if points:
            names = listed(list(dict.fromkeys(points)), _MOST_NAMED)
            report.add(Topic.DECIDE, place, f"This route still leads to the old place of {names}. Plan it again.")
        if redrawn and len(route.points) > 1:
            crossed = routes.crossings(routes.degrees_of(route.points), list(redrawn), report.progress)
            areas = [_area_words(redrawn[crossing.airspace]) for crossing in crossed]
            if areas:
                names = listed(list(dict.fromkeys(areas)), _MOST_NAMED)
                report.add(Topic.DECIDE, place, f"Airspace along this route is new or has changed: {names}.")


def report_edit(card: Path, old: Record | Site, new: Record | Site | None, report: Report) -> None:
    """For one item that is changed or removed."""
    change = Change(CHANGED if new else REMOVED, "", "", "", old, new)
    if isinstance(old, Record) and isinstance(new, Record):
        change = change._replace(item=new.name, differences="; ".join(wording.airspace_differences(old, new)))
    with report.progress.stage(0, 0):
        report_changes(on_card(card), [change], report)


def report_new_area(stored: Sequence[Route], area: Record, report: Report) -> None:
    for route in stored:
        if len(route.points) > 1 and routes.crossings(routes.degrees_of(route.points), [area], report.progress):
            message = f"Your route {route.path.name} leads through this area, or over or under it. Plan it again."
            report.add(Topic.DECIDE, Place(area.name, "the form"), message)


def _reaches_elsewhere(old: Record, new: Record, change: Change) -> bool:
    return old.type != new.type or any(what in change.detail for what in ("lower:", "upper:", "outline:", "class:"))


def _area_words(change: Change) -> str:
    return f"{change.item} ({'new: ' * (change.change == ADDED)}{change.detail})"
