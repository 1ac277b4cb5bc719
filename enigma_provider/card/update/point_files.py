"""Makes whole airfields of a card's two point files, where one was edited alone, is missing or was replaced."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ...formats.enigma import POINT_FILES, Kind, records
from ...formats.enigma.contents import Contents
from ...model import Airfield, Point, Site, airfields_in, content_of
from ...model.sites import AIRPORT
from ...support import Progress, Report, Topic, on_card
from ...values.codes import AIRPORT_TYPES
from .. import pairing, wording
from ..history import base
from ..pairing import Likeness
from .merging import report_old_edition

_SAME_SPOT_METRES = 30


def with_file_rebuilt(card: Contents, old: Contents, kind: Kind, progress: Progress) -> Contents:
    """The card with one point file as the base has it, and with the edits that the other file still shows."""
    (sound,) = set(POINT_FILES) - {kind}
    sites = old.sites()
    airfields, rebuilt = airfields_in(sites), [site for site in sites if not isinstance(site, Airfield)]
    now = [half for half in card.sites_in(sound) if half.type in AIRPORT_TYPES]
    found = pairing.pair_sites(old.with_sites(airfields).sites_in(sound), now, progress)
    found.by_equal(lambda site: site.position)
    pairs = [(airfields[index], now[row]) for index, row in sorted(found.pairs.items())]
    edited = [
        was.following(half) if isinstance(half, Point) else half._replace(name=was.name, has_waypoint=True)
        for was, half in pairs
    ]
    return card.with_file_of(old.with_sites([*rebuilt, *edited]), kind)


def add_unknown_origin(
    rebuilt: Contents, card: Contents, old: Contents, kind: Kind, report: Report
) -> tuple[Contents, set[str]]:
    """Adds what a replaced file has and the base has not. Also gives the marks of these records."""
    ours, theirs = old.sites_in(kind), card.sites_in(kind)
    found = pairing.pair_sites(ours, theirs, report.progress)
    # What is in the rebuilt file anyway has not given way, and its origin is known.
    kept = rebuilt.keys(kind)
    others = {row for row, half in enumerate(theirs) if content_of(half) not in kept}
    pairs = ((ours[index], theirs[row]) for index, row in found.pairs.items() if row in others)
    report_old_edition([(half.ident, wording.site_differences(half, own)) for own, half in pairs], report)
    halves = [theirs[row] for row in found.new_left if row in others]
    added, alone = card.with_sites(halves), set(map(content_of, halves))
    result = replace(rebuilt, airports=rebuilt.airports + added.airports, waypoints=rebuilt.waypoints + added.waypoints)
    return result, {base.mark(site, card.offset) for site in result.sites() if content_of(site) in alone}


def tied_sites(card: Contents, old: Sequence[Site], progress: Progress) -> list[Site]:
    """The card's sites, with each edit of one file taken for an edit of the whole airfield."""
    sites, known = card.sites(), {site.ident: site for site in airfields_in(old)}
    for row, site in enumerate(sites):
        if isinstance(site, Airfield) and site.lagging and (was := known.get(site.ident)):
            is_airports_edit = site.elevation == was.elevation and not was.lagging
            sites[row] = site.changed(elevation=site.lagging.elevation) if is_airports_edit else site
    orphans = [site for site in airfields_in(sites) if not site.has_waypoint]
    if not orphans:
        return sites
    # An instrument renames only the waypoint, which is still that airport's by its place or its name.
    plain = {content_of(site) for site in old if isinstance(site, Point)}
    points = [
        (row, site)
        for row, site in enumerate(sites)
        if isinstance(site, Point) and site.type in AIRPORT_TYPES and content_of(site) not in plain
    ]
    found = pairing.site_pairing(orphans, [point for _, point in points], progress)
    found.by_likeness(Likeness(lambda site: True, _SAME_SPOT_METRES))
    found.by_sole(lambda site: (site if site.has_waypoint else known.get(site.ident, site)).name or None)
    for index, number in found.pairs.items():
        row, point = points[number]
        sites[row] = records.tied(orphans[index]._replace(ident=point.ident), point, card.offset)
    return [site for site in sites if site.has_waypoint] + [orphans[index] for index in found.old_left]


def made_whole(site: Site, report: Report) -> Site:
    """For the pilot's own airfield. An instrument finds it only through its waypoint, and edits only that."""
    if not isinstance(site, Airfield):
        return site
    place, agreeing = on_card(site.ident, AIRPORT), site._replace(has_waypoint=True, lagging=None)
    if not site.has_waypoint:
        message = "It had no waypoint, and was given one with no name. If you meant to delete it, do so on the chart."
        report.add(Topic.DECIDE, place, message)
    elif differences := wording.site_differences(site, agreeing):
        message = f"Its waypoint differed from its airport, which now follows it: {'; '.join(differences)}."
        report.add(Topic.DOUBTFUL, place, message)
    return agreeing
