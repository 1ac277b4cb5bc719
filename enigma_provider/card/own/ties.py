"""Keeps an airfield the same in AIRPORTS.EWD and WAYPOINT.EWD, whichever is edited."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Optional

from ...formats.enigma.contents import Contents
from ...geometry.areas import metres_between
from ...model import ELEVATIONS, FACILITIES, Airfield, Point, Site, airfields_in
from ...support import EnigmaError, FieldError, Place, Report, Topic, field_label, quoted
from ...values.codes import AIRPORT_TYPES
from ..pairing import SAME_PLACE_METRES

AirfieldEdits = Sequence[tuple[Optional[Airfield], Optional[Airfield]]]


def ident_taken(ident: str) -> FieldError:
    message = f"The identifier {quoted(ident)} belongs to another point. Choose a new one in {field_label('ident')}."
    return FieldError(message, "ident")


def with_airports_edited(card: Contents, edits: AirfieldEdits, report: Report) -> Contents:
    """Each edit is an airfield before and after, or None where it is new or deleted. It keeps its facilities."""
    sites: list[Site | None] = list(card.sites())
    before = unique_idents(sites)
    places = {site.ident: at for at, site in enumerate(sites) if isinstance(site, Airfield)}
    for old, new in edits:
        at = places.get(old.ident) if old else _lone_waypoint(sites, new) if new else None
        site = sites[at] if at is not None else None
        if new and site and site.has_waypoint and new.name == (old.name if old else ""):
            new = new._replace(name=site.name)  # The layer's names may be older than the waypoint file.
        if isinstance(site, Airfield):
            if new is None:
                _report_deleted(site, report)
            new = new and new._replace(runways=site.runways, frequencies=site.frequencies, sections=site.sections)
        if at is None:
            sites.append(new)
        else:
            sites[at] = new
    refuse_new_doubles(before, unique_idents(sites))
    return card.with_sites([site for site in sites if site])


def unique_idents(sites: Iterable[Site | None]) -> Counter[str]:
    return Counter(site.ident for site in sites if site and site.needs_own_ident)


def refuse_new_doubles(before: Counter[str], after: Counter[str]) -> None:
    """Doubles that a file had already are not an edit's doing."""
    for ident, times in after.items():
        if times > max(before[ident], 1):
            raise ident_taken(ident)


def _lone_waypoint(sites: Sequence[Site | None], new: Airfield) -> int | None:
    """A new airfield takes over the waypoint that already stands for it."""
    for at, site in enumerate(sites):
        is_namesake = isinstance(site, Point) and site.ident == new.ident and site.type in AIRPORT_TYPES
        if site and is_namesake and metres_between(site.position, new.position) <= SAME_PLACE_METRES:
            return at
    return None


def _report_deleted(airfield: Airfield, report: Report) -> None:
    parts = [f"{len(getattr(airfield, kind))} {kind}" for kind in FACILITIES if getattr(airfield, kind)]
    along = f", with its {' and '.join(parts)}" if parts else ""
    report.add(Topic.LOST, Place(airfield.ident, "", spot=airfield), f"The airport was deleted from both files{along}.")


def airfields_after(sites: Sequence[Site], edits: Mapping[int, Point | None], report: Report) -> list[Airfield]:
    """`edits` has each edited or deleted waypoint by its row in the card's file."""
    airfields = []
    for row, site in enumerate(sites):
        if not isinstance(site, Airfield):
            continue
        if row not in edits:
            airfields.append(site)
        elif point := edits[row]:
            _require_an_airport(site.ident, point)
            airfields.append(site.following(point))
        else:
            _report_deleted(site, report)
    refuse_new_doubles(unique_idents(airfields_in(sites)), unique_idents(airfields))
    return airfields


def _require_an_airport(ident: str, point: Point) -> None:
    if point.type not in AIRPORT_TYPES:
        raise EnigmaError(
            f"{ident} is an airport in AIRPORTS.EWD, so {field_label('type')} must stay a type of airport. "
            "To make something else of it, delete it and add a new point."
        )
    if point.elevation is not None and point.elevation not in ELEVATIONS:
        remedy = f"Edit {field_label('elev_ft')}."
        raise EnigmaError(f"{ident} is an airport, which cannot be at {point.elevation:,} ft. {remedy}")
