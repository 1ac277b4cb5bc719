"""Makes whole airfields of a card's two point files, where one was edited alone."""

from __future__ import annotations

from collections.abc import Sequence

from ...formats.enigma import records
from ...formats.enigma.contents import Contents
from ...model import Airfield, Point, Site, airfields_in, content_of
from ...model.sites import AIRPORT
from ...support import Progress, Report, Topic, on_card
from ...values.codes import AIRPORT_TYPES
from .. import pairing, wording
from ..pairing import Likeness

_SAME_SPOT_METRES = 30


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
    place, agreeing = on_card(site.ident, AIRPORT, site), site._replace(has_waypoint=True, lagging=None)
    if not site.has_waypoint:
        message = "It had no waypoint, and was given one with no name. If you meant to delete it, do so on the chart."
        report.add(Topic.DECIDE, place, message)
    elif differences := wording.site_differences(site, agreeing):
        message = f"Its waypoint differed from its airport, which now follows it: {'; '.join(differences)}."
        report.add(Topic.DOUBTFUL, place, message)
    return agreeing
