"""The values of the sources' points and airfields, as a card holds them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...formats.enigma.waypoints import stored_altitude
from ...model import ELEVATIONS, Point, Site, columns_of, place_of
from ...support import Place, Remark, Report, Topic, counted, listed, quoted
from ...support.report import MOST_ROUTINE_ROWS
from ...tables.sites import POINT_ALTITUDES, has_altitude, report_unplaced_elevations, report_unplaced_frequency
from ...tables.table import say, within
from ...values import identifiers
from ...values.codes import ALTITUDE_CHANGE, ALTITUDE_TYPES, FREQUENCY_TYPES
from ...values.frequency import BANDS, in_band, parse_kilohertz
from .groups import Group

_NO_ELEVATION = 'was written as 0 ft, since the instrument\'s files cannot say "no elevation".'


def airfield_elevations(group: Group, report: Report, needs_one: bool = True) -> list[int | None]:
    """None where one is missing, which an Enigma file then has as 0."""
    elevations = [site.elevation for site in group.sites]
    for row, feet in enumerate(elevations if group.table is None else ()):
        elevations[row], remark = within(feet, ELEVATIONS)
        if remark:
            say(report, place_of(group.sites[row]), "elev_ft", feet, remark)
    if needs_one:
        report_missing_elevations([site for site, feet in zip(group.sites, elevations) if feet is None], report)
    return elevations


def report_missing_elevations(sites: Sequence[Site], report: Report) -> None:
    if not sites:
        return
    source = sites[0].origin.provenance
    remedy = source.remedy("elev_ft")
    if source.has("elev_ft"):
        for site in sites:
            report.add(Topic.ASSUMED, place_of(site), f"The missing elevation {_NO_ELEVATION}", remedy)
    else:
        message = f"No field holds the elevation. For {len(sites):,} point(s), it {_NO_ELEVATION}"
        report.add(Topic.ASSUMED, source.whole, message, remedy)


def point_values(group: Group, offset: int | None, report: Report) -> dict[str, list[Any]]:
    """The columns `elevation` and `kilohertz`. `offset` is what an Enigma file will add to altitudes, if it is one."""
    sites = group.sites if group.table is not None else _with_data_that_fits(group.sites, report)
    columns = columns_of(sites, "elevation", "kilohertz")
    if offset is None:
        return columns
    elevations = columns["elevation"]
    with_altitude = set(filter(has_altitude, range(256)))
    missing = [row for row, feet in enumerate(elevations) if feet is None and sites[row].type in with_altitude]
    if not offset:
        report_missing_elevations([sites[row] for row in missing], report)
        for row in missing:
            elevations[row] = 0 if sites[row].type in ALTITUDE_TYPES else None
        return columns
    report_raised_altitudes(sites, offset, report)
    if missing:
        names = listed([place_of(sites[row]).item for row in missing])
        message = f"{counted(len(missing), 'point')} with no altitude may show as -1000 ft on the instrument: {names}."
        report.add(Topic.ASSUMED, group.source.whole, message, group.source.remedy("elev_ft"))
    for row, feet in enumerate(elevations):
        if feet == -offset and sites[row].type in ALTITUDE_TYPES:
            elevations[row] = stored_altitude(feet, offset) - offset
            remark = Remark(Topic.NEAREST, f'would be stored as "no altitude", and became {elevations[row]} ft')
            say(report, place_of(sites[row]), "elev_ft", feet, remark)
    return columns


def report_raised_altitudes(sites: Sequence[Site], offset: int, report: Report) -> None:
    """The real routes that show the offset have only airports, so it may be a planner's height above those."""
    for site in sites if offset else ():
        if site.type == ALTITUDE_CHANGE and site.elevation is not None:
            message = (
                f"This altitude change to {site.elevation} ft is stored as {site.elevation + offset}, with the "
                "altitude offset. It is not known whether an instrument takes that off again. Check it there first."
            )
            place = place_of(site) if site.origin.row else Place(site.ident, "route", spot=site)
            report.add(Topic.DOUBTFUL, place, message)


def _with_data_that_fits(given: Sequence[Site], report: Report) -> list[Site]:
    """A known format's points. A table's reader does the same while it parses."""
    sites = list(given)
    unplaced = [row for row, site in enumerate(sites) if site.elevation and not has_altitude(site.type)]
    report_unplaced_elevations(unplaced, lambda row: place_of(sites[row]), report)
    for row, site in enumerate(sites):
        feet, remark = within(site.elevation if has_altitude(site.type) else None, POINT_ALTITUDES)
        if remark:
            say(report, place_of(site), "elev_ft", site.elevation, remark)
        kilohertz = [site.kilohertz]
        if site.kilohertz and site.type in FREQUENCY_TYPES and not in_band(site.kilohertz, BANDS[site.type]):
            kilohertz, remark = parse_kilohertz(site.kilohertz, BANDS[site.type], "khz", most=1)
            say(report, place_of(site), "freq_khz", site.kilohertz, remark)
        elif site.kilohertz and site.type not in FREQUENCY_TYPES:
            kilohertz = []
            report_unplaced_frequency(site.kilohertz, place_of(site), site.origin.provenance.remedy("type"), report)
        if isinstance(site, Point) and (feet != site.elevation or kilohertz != [site.kilohertz]):
            sites[row] = site._replace(elevation=feet, kilohertz=next(iter(kilohertz), 0))
    return sites


def report_idents(renamed: Sequence[tuple[Site, str]], report: Report) -> None:
    """Takes one group's sites that are not written with the identifier that they came with, each with its new one."""
    remedy = renamed[0][0].origin.provenance.remedy("ident")
    routine = {"have no identifier": [pair for pair in renamed if not pair[0].ident]}
    if report.is_brief:
        too_long = [(site, ident) for site, ident in renamed if site.ident and not identifiers.fits(site.ident)]
        routine["have an identifier that does not fit 6 characters"] = too_long
    counted_already: set[int] = set()
    for cause, pairs in routine.items():
        if len(pairs) > MOST_ROUTINE_ROWS:
            examples = listed([f"{ident} for {place_of(site).item}" for site, ident in pairs[:5]])
            message = f"{len(pairs):,} points {cause}, and were given one, such as {examples}."
            place, idents = pairs[0][0].origin.provenance.whole, [ident for _, ident in pairs]
            report.add_for_all(Topic.IDENTIFIER, place, message, idents, remedy)
            counted_already.update(id(site) for site, _ in pairs)
    for site, ident in renamed:
        if id(site) in counted_already:
            continue
        message = "The identifier {given} does not fit 6 ASCII characters, and became {made}."
        if not site.ident:
            message = "There is no identifier, so it was given {made}."
        elif identifiers.fits(site.ident):
            message = "The identifier {given} belongs to another point, so this one became {made}."
        report.add(Topic.IDENTIFIER, place_of(site), message, remedy, given=quoted(site.ident), made=quoted(ident))
