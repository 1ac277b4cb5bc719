"""Plans a route on a card: its points, the airspace along it, and what the card may lack there."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import NamedTuple, TypeVar

from ...formats.enigma import AltitudeOffset, Kind, kinds
from ...formats.enigma.records import waypoint_file
from ...model import AIRSPACE, Airfield, Airspace, Site, content_of, parse_height
from ...sources.opener import Opener
from ...support import EnigmaError, Report, Topic, counted, label, listed, on_card, whole
from ...tables.parts import Settings
from ...values import periods
from ...values.airspace_types import is_special_use
from ...values.altitude import Limit
from ...values.codes import ALTITUDE_TYPES
from .. import recipe, wording
from ..build.exports import Export, NewFile, check_route_name
from ..build.fitting import report_raised_altitudes
from ..on_disk import doubt_of_age, read_card
from . import coverage, crossings, hazards, plan_files, typed_routes
from .coverage import WorldMap
from .crossings import Beside, Crossing
from .hazards import Hazard

_LEAST_ROOM_FEET, _WITHOUT_A_HEIGHT_FEET = 3500, 12_000
M = TypeVar("M", Crossing, Beside, Hazard)


@dataclass
class RoutePlan:
    points: list[Site]
    elevations: list[int | None]  # Of the ground, where they are known.
    height: Limit | None
    crossed: list[Crossing]  # At any height.
    level: list[Crossing]  # At or near that height.
    below: list[Crossing]  # In the climb or the descent.
    near: list[Beside]  # At or near that height.
    margin_nm: float
    airspaces: Sequence[Airspace]  # All the card's.
    age: str
    gaps: Sequence[str]
    now: datetime = field(default_factory=lambda: periods.start_of(None))

    @cached_property
    def top_feet(self) -> int:
        """Of the side view."""
        flown = self.height.feet(upper=True) or 0 if self.height else 0
        floors = [(item.airspace.floor_feet or 0) + 1500 for item in self.level + self.below]
        return max(flown * 3 // 2, flown + _LEAST_ROOM_FEET if self.height else _WITHOUT_A_HEIGHT_FEET, *floors)

    @cached_property
    def others(self) -> list[Crossing]:
        """Those above and below that the side view has room for."""
        listed_ones = {*self.level, *self.below}
        return [it for it in self.crossed if it not in listed_ones and (it.airspace.floor_feet or 0) < self.top_feet]

    def worst_first(self, items: Sequence[M]) -> list[M]:
        return sorted(items, key=lambda item: hazards.rank(item.airspace, self.now))

    @cached_property
    def hazards(self) -> list[Hazard]:
        """The serious airspace that the route enters or passes closely, each once, and the worst first."""
        met = [Hazard(it.airspace, self.side_of(it.airspace) or "perhaps inside", it.enter) for it in self.level]
        met += [Hazard(it.airspace, "perhaps inside, climbing or descending", it.enter) for it in self.below]
        met += [Hazard(it.airspace, f"{it.off:.2f} NM beside", it.at) for it in self.near]
        found: dict[Airspace, Hazard] = {}
        for hazard in self.worst_first([it for it in met if hazards.is_serious(it.airspace, self.now)]):
            found.setdefault(hazard.airspace, hazard)
        return list(found.values())

    def side_of(self, airspace: Airspace) -> str:
        return crossings.side_of(airspace, self.height) if self.height else ""

    @property
    def too_low(self) -> list[str]:
        flown = self.height.feet(upper=True) if self.height else None
        if not self.height or flown is None:
            return []
        pairs = zip(self.points, self.elevations)
        higher = dict.fromkeys(f"{it.ident} ({feet} ft)" for it, feet in pairs if feet is not None and feet >= flown)
        return [f"{self.height.text(upper=True)} is not above {listed(list(higher))}."] if higher else []


class Request(NamedTuple):
    folder: Path
    route: str  # Its points, or a plan's file.
    altitude: str
    margin_nm: float
    path: Path  # The route's file, which is not written here.


def plan_route(request: Request, world: WorldMap, opener: Opener, settings: Settings) -> tuple[RoutePlan, Export]:
    folder, path, report, progress = request.folder, request.path, settings.report, settings.report.progress
    height = parse_height(request.altitude, "ALTITUDE")
    if kinds.card_kind(path):
        remedy = "End the route's name in .ERT."
        raise EnigmaError(f"OUTPUT is {path.name}, the name of one of a card's own files. {remedy}")
    with progress.stage(0, 0.3):
        card = read_card(folder, progress).contents
    offset = AltitudeOffset.BY_EXTENSION.feet(path, report)
    with progress.stage(0.3, 0.4):
        if plan_file := plan_files.path_in(request.route):
            sites = plan_files.read(plan_file, card.sites(), offset, opener, settings)
        else:
            sites = typed_routes.resolve(request.route, card.sites(), report)
    points, degrees = _as_route_points(sites, height, offset, report), typed_routes.degrees_of(sites)
    with progress.stage(0.4, 0.7):
        crossed = crossings.along(degrees, card.airspaces, progress)
    level, below = crossings.by_height(crossed, height, degrees)
    with progress.stage(0.7, 0.9):
        at_height = [it for it in card.airspaces if height is None or crossings.is_near(it, height)]
        near = crossings.beside(degrees, at_height, [it.airspace for it in crossed], request.margin_nm, progress)
    stored = None
    with suppress(EnigmaError):
        stored = recipe.read(folder)
    age = doubt_of_age(folder) or (stored.age_words(date.today()) if stored else "The card's age is not known.")
    with progress.stage(0.9, 1):
        gaps = list(coverage.gaps_along(degrees, height, card, stored, world, progress))
    if report.skipped:
        gaps.insert(0, f"{counted(report.skipped, 'point')} of the plan could not be read, so this is another route.")
    elevations = list(map(_known_elevation, sites))
    plan = RoutePlan(
        points, elevations, height, crossed, level, below, near, request.margin_nm, card.airspaces, age, gaps
    )
    _report(plan, report)
    check_route_name(path, report)
    return plan, Export(len(points), [NewFile(path, Kind.ROUTE, [waypoint_file(points, offset)])])


def _report(plan: RoutePlan, report: Report) -> None:
    for record, side, at in plan.hazards:
        words = f"At {at:.1f} NM you are {side} ({wording.airspace_words(record)})."
        report.add(Topic.DECIDE, on_card(wording.airspace_name(record), AIRSPACE, record), words)
    special = [it.airspace for it in plan.worst_first(plan.level + plan.below) if is_special_use(it.airspace.type)]
    if names := [wording.airspace_name(it) for it in special if not periods.has_ended(it.times, plan.now)]:
        report.echo(
            f"Look out for special use airspace: {listed(list(dict.fromkeys(names)), 4)}. Read the kneeboard page."
        )
    for gap in plan.gaps:
        report.add(Topic.DOUBTFUL, on_card("airspace"), gap)
    for words in plan.too_low:
        report.add(Topic.DOUBTFUL, whole("route", "route"), f"{words} Check {label('ALTITUDE')}.")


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
