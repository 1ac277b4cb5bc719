"""Whether what a pilot types lies where the card has data."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from ...formats.enigma.contents import Contents
from ...geometry import areas, geodesy
from ...model import Airspace, Choice, airfields_in, lasting
from ...support import Place, Progress, Report, Topic, listed
from ...values.altitude import Limit
from ...values.countries import NAMES
from ...values.designation import COMPASS_POINTS
from ...values.positions import Position, position_words
from ...values.units import METRES_PER_NM, Floats, to_degrees, to_units
from ..recipe import Recipe
from ..update.gaps import OutlineOf, bare_airports, bare_countries, with_a_tower
from . import crossings

_FAR_NM = 300
_FEWEST_FOR_DOUBT = 15  # A card with fewer records covers no region yet.
_MOST_STEPS = 200  # Along a route.
_FEWEST_OF_A_COUNTRY = 50  # Airspaces. A card with fewer is someone's own drawing.
_ROUND_AN_AIRPORT_NM, _GAP_REACH_NM = 10, 50


class WorldMap(NamedTuple):
    """QGIS supplies it."""

    countries_under: Callable[[Floats, Floats], Mapping[str, bool]]
    outline_of: OutlineOf


def report_place(position: Position, card: Contents, place: Place, report: Report) -> None:
    """A swapped or mistyped position reads like a good one, until it is told by the nearest airport."""
    airfields = airfields_in(card.sites())
    spots = [site.position for site in airfields] + [(point.longitude, point.latitude) for point in card.waypoints]
    spots += [areas.centre(record.box) for record in card.airspaces]
    if not spots:
        return
    degrees = to_degrees(np.array(spots, np.int64))
    courses, metres = geodesy.course_and_distance(degrees, np.broadcast_to(position, degrees.shape))
    miles = metres / METRES_PER_NM
    if airfields:
        nearest = int(miles[: len(airfields)].argmin())
        direction = COMPASS_POINTS[round(courses[nearest] / 45) % len(COMPASS_POINTS)]
        site = airfields[nearest]
        airport = f"{site.ident} ({site.name})" if site.name else site.ident
        off = f"{miles[nearest]:,.1f} NM {direction} of " if miles[nearest] >= 0.05 else "that of "
        report.echo(f"Understood its place as {off}{airport}.")
    if len(spots) >= _FEWEST_FOR_DOUBT and miles.min() > _FAR_NM:
        message = f"{position_words(*position)} is {miles.min():,.0f} NM from all else on the card."
        report.add(Topic.DOUBTFUL, place, f"{message} Check the order of its figures, and east and west.")


def gaps_along(
    route: Floats, height: Limit | None, card: Contents, recipe: Recipe | None, world: WorldMap, progress: Progress
) -> Sequence[str]:
    """Why the card's airspace along a route may be incomplete."""
    if not (airspaces := lasting(card.airspaces)):
        but = " but that of NOTAMs, so no other" if card.airspaces else ", so none"
        return [f"The card has no airspace{but} can be listed along the route."]
    path = crossings.path_of(route)
    gaps, choice = [], recipe.choice() if recipe else Choice()
    if not choice.holds(to_units(path)).all():
        gaps.append("The route leaves the area that the card was made for. Airspace out there is missing.")
    covers_a_region = len(airspaces) >= _FEWEST_OF_A_COUNTRY
    centres = to_degrees(np.array([areas.centre(record.box) for record in airspaces], np.int64))
    under = world.countries_under(path, centres) if covers_a_region or choice.countries else {}
    lacking = [code for code in under if (covers_a_region and not under[code]) or not choice.wants_country(code)]
    if foreign := [NAMES[code] for code in lacking if code in NAMES]:
        gaps.append(f"The route seems to enter {listed(foreign)}, for which the card may lack airspace.")
    others = under.keys() - set(lacking)
    on_the_way = choice._replace(countries=[code for code in choice.countries if code in others])
    for code in bare_countries(airspaces, on_the_way, world.outline_of):
        gaps.append(f"The route runs in {NAMES[code]}, where the card has no airspace. Add a source for it.")
    gaps += _bare_airports_near(path, card, airspaces, progress)
    flown = height.feet(upper=True) or 0 if height else math.inf
    if recipe and choice.ceiling and flown > (choice.ceiling.feet(upper=True) or 0):
        gaps.append(f"The card was made up to {recipe.ceiling}. Airspace that starts above that is missing.")
    return gaps


def _bare_airports_near(
    path: Floats, card: Contents, airspaces: Sequence[Airspace], progress: Progress
) -> Iterator[str]:
    """An airport with no airspace over it stands for the ground that is nearer to it than to one that has some."""
    towered = with_a_tower(card.airports)
    places = to_degrees(np.array([(it.longitude, it.latitude) for it in towered], np.int64).reshape(-1, 2))
    in_reach = np.abs(places[:, 1] - path[:, 1].mean()) <= np.ptp(path[:, 1]) + _GAP_REACH_NM / 59
    towered, places = list(compress(towered, in_reach)), places[in_reach]
    samples = path[np.linspace(0, len(path) - 1, min(len(path), _MOST_STEPS)).astype(int)]
    if not towered:
        return
    miles = geodesy.course_and_distance(samples[:, None], places[None])[1] / METRES_PER_NM
    reach = np.clip(miles.min(axis=1, keepdims=True), _ROUND_AN_AIRPORT_NM, _GAP_REACH_NM)
    if bare := bare_airports(airspaces, list(compress(towered, (miles <= reach).any(axis=0))), progress):
        yield (
            f"The route runs near {listed(bare, 8)}, with a tower and no airspace from the surface on the card. A "
            "source may lack that region, or the airport may have closed."
        )
