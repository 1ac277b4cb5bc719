"""Plans a route on a card: its points, the airspace along it, and what the card may lack there."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from itertools import count
from pathlib import Path
from typing import NamedTuple

from ...formats.enigma import AltitudeOffset, Kind, kinds
from ...formats.enigma.records import waypoint_file
from ...model import Airfield, Site, content_of, parse_height
from ...support import EnigmaError, Report, Topic, counted, label, listed, on_card, whole
from ...values.altitude import Limit
from ...values.codes import ALTITUDE_TYPES
from .. import recipe, wording
from ..build.exports import Export, NewFile, check_route_name
from ..build.fitting import report_raised_altitudes
from ..on_disk import doubt_of_age, read_card
from . import coverage, crossings, typed_routes
from .crossings import Crossing


class RoutePlan(NamedTuple):
    points: list[Site]
    elevations: list[int | None]  # Of the ground, where they are known.
    height: Limit | None
    level: list[Crossing]  # At or near that height.
    below: list[Crossing]  # In the climb or the descent.
    age: str
    gaps: Sequence[str]

    @property
    def too_low(self) -> list[str]:
        flown = self.height.feet(upper=True) if self.height else None
        if not self.height or flown is None:
            return []
        pairs = zip(self.points, self.elevations)
        higher = dict.fromkeys(f"{it.ident} ({feet} ft)" for it, feet in pairs if feet is not None and feet >= flown)
        return [f"{self.height.text(upper=True)} is not above {listed(list(higher))}."] if higher else []


def plan_route(
    folder: Path, text: str, altitude: str, path: Path, countries_under: coverage.CountriesUnder, report: Report
) -> tuple[RoutePlan, Export]:
    """`path` is the route's file, which is not written here."""
    height = parse_height(altitude, "ALTITUDE")
    if kinds.card_kind(path):
        remedy = "End the route's name in .ERT."
        raise EnigmaError(f"OUTPUT is {path.name}, the name of one of a card's own files. {remedy}")
    with report.progress.stage(0, 0.4):
        card = read_card(folder, report.progress).contents
    offset = AltitudeOffset.BY_EXTENSION.feet(path, report)
    sites = typed_routes.resolve(text, card.sites(), report)
    points, degrees = _as_route_points(sites, height, offset, report), typed_routes.degrees_of(sites)
    with report.progress.stage(0.4, 1):
        level, below = crossings.by_height(crossings.along(degrees, card.airspaces, report.progress), height, degrees)
    crossings.note_special_use(level + below, report)
    stored = None
    with suppress(EnigmaError):
        stored = recipe.read(folder)
    age = stored.age_words(date.today()) if stored else "The card's age is not known."
    age = doubt_of_age(folder) or age
    gaps = coverage.gaps_along(degrees, height, card, stored, countries_under)
    plan = RoutePlan(points, list(map(_known_elevation, sites)), height, level, below, age, gaps)
    for words in plan.too_low:
        report.add(Topic.DOUBTFUL, whole("route", "route"), f"{words} Check {label('ALTITUDE')}.")
    for gap in gaps:
        report.add(Topic.DOUBTFUL, on_card("airspace"), gap)
    check_route_name(path, report)
    return plan, Export(len(points), [NewFile(path, Kind.ROUTE, [waypoint_file(points, offset)])])


def _known_elevation(site: Site) -> int | None:
    """A waypoint's 0 mostly stands for one that its source did not give."""
    if isinstance(site, Airfield):
        return site.elevation
    return site.elevation if site.elevation and site.type in ALTITUDE_TYPES else None


def _as_route_points(sites: Sequence[Site], height: Limit | None, offset: int, report: Report) -> list[Site]:
    """Gives typed positions their identifiers and the planned height."""
    taken = {site.ident for site in sites}
    free = (f"WP{number}" for number in count(1) if f"WP{number}" not in taken)
    feet = height.feet(upper=True) if height else None
    made = [content_of(site) if site.ident else site._replace(ident=next(free), elevation=feet) for site in sites]
    if bare := [site.ident for site in made if site.elevation is None and site.type in ALTITUDE_TYPES]:
        message = f"{counted(len(bare), 'point')} with no altitude may show as {-offset} ft on the instrument"
        remedy = f"With {label('ALTITUDE')}, typed positions get that height."
        report.add(Topic.ASSUMED, whole("route", "route"), f"{message}: {listed(bare)}. {remedy}")
    report_raised_altitudes(made, offset, report)
    understood = "; ".join(f"{site.ident} ({wording.site_words(site)})" for site in made)
    report.echo(f"Understood {label('ROUTE')} as: {understood}.")
    return made
