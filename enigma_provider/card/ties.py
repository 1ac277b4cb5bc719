"""Keeps an airport the same in AIRPORTS.EWD and WAYPOINT.EWD, whichever is edited."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..formats.airports import ELEVATIONS, Airport
from ..formats.waypoints import Waypoint
from ..support.errors import EnigmaError
from ..support.report import Place, Report, Topic, quoted
from ..values.codes import AIRPORT_TYPES
from .contents import Contents, Site, metres_between
from .pairing import SAME_PLACE_METRES
from .point_files import waypoint_of
from .wording import PARTS


class AirportRow(NamedTuple):
    """An airport without its parts."""

    ident: str
    type: int
    latitude: int
    longitude: int
    elevation: int
    name: str


def taken_message(ident: str) -> str:
    return f'The identifier {quoted(ident)} belongs to another point. Choose a new one in the field "ident".'


def with_airports_edited(
    card: Contents, edits: Sequence[tuple[AirportRow | None, AirportRow | None]], offset: int, report: Report
) -> Contents:
    """Each edit is an airport before and after. None stands for one that is new, or deleted."""
    sites: list[Site | None] = list(card.sites())
    before = _unique_idents(sites)
    places = {site.ident: at for at, site in enumerate(sites) if site and site.airport}
    for old, new in edits:
        at = places.get(old.ident) if old else _lone_waypoint(sites, new)
        site = sites[at] if at is not None else None
        if new is None:
            _report_deleted(site and site.airport, report)
        else:
            # The layer's names may be older than the waypoint file.
            is_same_name = site and site.point and (old.name == new.name if old else not new.name)
            name = site.name if site and is_same_name else new.name
            parts = site.airport[5:] if site and site.airport else ([], [], [])
            airport = Airport(*new[:5], *parts)
            site = Site(waypoint_of(airport, name, offset), airport)
        if at is None:
            sites.append(site)
        else:
            sites[at] = site if new else None
    if doubled := [ident for ident, count in _unique_idents(sites).items() if count > max(before[ident], 1)]:
        raise EnigmaError(taken_message(doubled[0]))
    return Contents.of(card.airspaces, [site for site in sites if site], card.tiled)


def _unique_idents(sites: Sequence[Site | None]) -> Counter[str]:
    return Counter(site.ident for site in sites if site and site.needs_own_ident)


def _lone_waypoint(sites: Sequence[Site | None], new: AirportRow | None) -> int | None:
    """A new airport takes over the waypoint that already stands for it."""
    for at, site in enumerate(sites):
        is_its_own = site and new and not site.airport and site.ident == new.ident and site.main.type in AIRPORT_TYPES
        if (
            site
            and new
            and is_its_own
            and metres_between(site.position, (new.longitude, new.latitude)) <= SAME_PLACE_METRES
        ):
            return at
    return None


def _report_deleted(airport: Airport | None, report: Report) -> None:
    if airport:
        parts = [f"{len(getattr(airport, kind))} {kind}" for kind in PARTS if getattr(airport, kind)]
        along = f", with its {' and '.join(parts)}" if parts else ""
        report.add(Topic.LOST, Place(airport.ident, ""), f"The airport was deleted from both files{along}.")


def airports_after(card: Contents, edits: Mapping[int, Waypoint | None], offset: int, report: Report) -> list[Airport]:
    """`edits` has each edited or deleted waypoint by its row in the card's file."""
    airports = []
    for row, site in enumerate(card.sites()):
        point = edits.get(row)
        if site.airport is None:
            continue
        if row not in edits:
            airports.append(site.airport)
        elif point is None:
            _report_deleted(site.airport, report)
        else:
            airports.append(_following(site.airport, point, offset))
    counts = Counter(airport.ident for airport in airports)
    if doubled := [
        point.ident for point in edits.values() if point and point.type in AIRPORT_TYPES and counts[point.ident] > 1
    ]:
        raise EnigmaError(taken_message(doubled[0]))
    return airports


def _following(airport: Airport, point: Waypoint, offset: int) -> Airport:
    elevation = point.data - offset if point.data or not offset else airport.elevation
    if point.type not in AIRPORT_TYPES:
        raise EnigmaError(
            f'{airport.ident} is an airport in AIRPORTS.EWD, so the field "type" must stay a type of airport. '
            "To make something else of it, delete it and add a new point."
        )
    if elevation not in ELEVATIONS:
        raise EnigmaError(
            f'{airport.ident} is an airport, which cannot be at {elevation:,} ft. Edit the field "elev_ft".'
        )
    return Airport(point.ident, point.type, point.latitude, point.longitude, elevation, *airport[5:])
