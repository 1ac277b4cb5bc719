"""Makes whole airports of a card's two point files, where one was edited alone, is missing or was replaced."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from ..formats.airports import ELEVATIONS, Airport
from ..formats.kinds import Kind
from ..formats.waypoints import Waypoint, stored_altitude
from ..support.report import Place, Report, Topic
from ..values.codes import AIRPORT_TYPES
from . import base, pairing, wording
from .contents import Contents, Site
from .merging import report_old_edition
from .pairing import Likeness

POINT_FILES = (Kind.AIRPORTS, Kind.WAYPOINTS)
_SAME_SPOT_METRES = 30


def _half(site: Site, kind: Kind) -> Site:
    return Site(site.point) if kind is Kind.WAYPOINTS else Site(None, site.airport)


def with_file_rebuilt(card: Contents, old: Contents, kind: Kind, offset: int, report: Report) -> Contents:
    """The card with one point file as the base has it, and with the edits that the other file still shows."""
    (sound,) = set(POINT_FILES) - {kind}
    sites = old.sites()
    airfields = [site for site in sites if site.point and site.airport]
    now = [half for half in card.sites_in(sound) if half.main.type in AIRPORT_TYPES]
    found = pairing.pair_sites([_half(site, sound) for site in airfields], now, report.progress)
    found.by_equal(lambda site: site.position)
    rebuilt = [site for site in sites if not (site.point and site.airport)]
    for index, row in sorted(found.pairs.items()):
        site, (point, airport) = airfields[index], now[row]
        if site.airport and point:
            site = Site(point, airport_following(site.airport, point, offset))
        elif site.point and airport and site.airport and airport[:5] != site.airport[:5]:
            site = Site(waypoint_of(airport, site.name, offset), airport)
        rebuilt.append(site)
    return card.with_file_of(Contents.of([], rebuilt), kind)


def with_strangers(
    rebuilt: Contents, card: Contents, old: Contents, kind: Kind, report: Report
) -> tuple[Contents, set[str]]:
    """Adds what a replaced file has and the base has not. Also gives the marks of these records of unknown origin."""
    ours, theirs = old.sites_in(kind), card.sites_in(kind)
    found = pairing.pair_sites(ours, theirs, report.progress)
    # What is in the rebuilt file anyway has not given way, and is no stranger.
    kept = rebuilt.keys(kind)
    others = {row for row, half in enumerate(theirs) if (half.point[:6] if half.point else half.content()) not in kept}
    pairs = ((ours[index], theirs[row]) for index, row in found.pairs.items() if row in others)
    report_old_edition([(half.ident, wording.site_differences(half, own)) for own, half in pairs], report)
    added = Contents.of([], [theirs[row] for row in found.new_left if row in others])
    result = replace(rebuilt, airports=rebuilt.airports + added.airports, waypoints=rebuilt.waypoints + added.waypoints)
    alone = {half.content() for half in added.sites()}
    return result, {base.mark(site) for site in result.sites() if site.content() in alone}


def tied_sites(card: Contents, old: Collection[Site], report: Report) -> list[Site]:
    """An instrument renames only the waypoint, which is still that airport's by its place or its name."""
    sites = card.sites()
    orphans = [site for site in sites if site.point is None]
    if not orphans:
        return sites
    names = {site.ident: site.name for site in old if site.airport}
    plain = {site.content() for site in old if not site.airport}
    rows = [
        row
        for row, site in enumerate(sites)
        if not site.airport and site.main.type in AIRPORT_TYPES and site.content() not in plain
    ]
    found = pairing.site_pairing(orphans, [sites[row] for row in rows], report.progress)
    found.by_likeness(Likeness(lambda site: True, _SAME_SPOT_METRES))
    found.by_sole(lambda site: (site.name if site.point else names.get(site.ident)) or None)
    for index, number in found.pairs.items():
        point = sites[rows[number]]
        sites[rows[number]] = Site(point.point, orphans[index].renamed(point.ident).airport)
    return [site for site in sites if site.point] + [orphans[index] for index in found.old_left]


def airport_following(airport: Airport, point: Waypoint, offset: int) -> Airport:
    feet = point.data - offset
    is_new = point.data and abs(feet - airport.elevation) > 1 and feet in ELEVATIONS
    elevation = feet if is_new else airport.elevation
    return Airport(point.ident, point.type, point.latitude, point.longitude, elevation, *airport[5:])


def waypoint_of(airport: Airport, name: str, offset: int) -> Waypoint:
    return Waypoint(airport.ident, name, *airport[1:4], stored_altitude(airport.elevation, offset))


def whole(site: Site, offset: int, report: Report) -> Site:
    """For the pilot's own airfield. An instrument finds it only through its waypoint, and edits only that."""
    point, airport = site
    if airport is None:
        return site
    place = Place(site.ident, "airport on the card")
    if point is None:
        message = "It had no waypoint, and was given one with no name. If you meant to delete it, do so on the chart."
        report.add(Topic.DECIDE, place, message)
        return Site(waypoint_of(airport, "", offset), airport)
    following = airport_following(airport, point, offset)
    if differences := wording.site_differences(Site(None, airport), Site(None, following)):
        message = f"Its waypoint differed from its airport, which now follows it: {'; '.join(differences)}."
        report.add(Topic.DOUBTFUL, place, message)
        return Site(point, following)
    return site
