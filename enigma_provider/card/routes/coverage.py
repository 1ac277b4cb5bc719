"""Whether what a pilot types lies where the card has data."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from ...formats.enigma.contents import Contents
from ...geometry import areas, geodesy
from ...model import Choice, airfields_in
from ...support import Place, Report, Topic, listed
from ...values.altitude import Limit
from ...values.countries import NAMES
from ...values.positions import Position, position_words
from ...values.units import METRES_PER_NM, Floats, to_degrees, to_units
from ..recipe import Recipe

_FAR_NM = 300
_FEWEST_FOR_DOUBT = 15  # A card with fewer records covers no region yet.
_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
_STEP_METRES, _MOST_STEPS = 2000, 500  # Along a leg.
_FEWEST_OF_A_COUNTRY = 50  # Airspaces. A card with fewer is someone's own drawing.
CountriesUnder = Callable[[Floats, Floats], Mapping[str, bool]]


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
        direction = _COMPASS[round(courses[nearest] / 45) % len(_COMPASS)]
        site = airfields[nearest]
        airport = f"{site.ident} ({site.name})" if site.name else site.ident
        report.echo(f"Understood its place as {miles[nearest]:,.1f} NM {direction} of {airport}.")
    if len(spots) >= _FEWEST_FOR_DOUBT and miles.min() > _FAR_NM:
        message = f"{position_words(*position)} is {miles.min():,.0f} NM from all else on the card."
        report.add(Topic.DOUBTFUL, place, f"{message} Check the order of its figures, and east and west.")


def gaps_along(
    route: Floats, height: Limit | None, card: Contents, recipe: Recipe | None, countries_under: CountriesUnder
) -> Sequence[str]:
    """Why the card's airspace along a route may be incomplete."""
    if not card.airspaces:
        return ["The card has no airspace, so none can be listed along the route."]
    steps = []
    for start, course, metres in zip(route, *geodesy.course_and_distance(route[:-1], route[1:])):
        count = min(int(metres // _STEP_METRES) + 2, _MOST_STEPS)
        steps.append(geodesy.travel(start, course, np.linspace(0, metres, count)))
    path = np.vstack(steps)
    gaps, choice = [], recipe.choice() if recipe else Choice()
    if not choice.holds(to_units(path)).all():
        gaps.append("The route leaves the area that the card was made for. Airspace out there is missing.")
    covers_a_region = len(card.airspaces) >= _FEWEST_OF_A_COUNTRY
    centres = to_degrees(np.array([areas.centre(record.box) for record in card.airspaces], np.int64))
    under = countries_under(path, centres) if covers_a_region or choice.countries else {}
    lacking = [code for code in under if (covers_a_region and not under[code]) or not choice.wants_country(code)]
    if foreign := [NAMES[code] for code in lacking if code in NAMES]:
        gaps.append(f"The route seems to enter {listed(foreign)}, for which the card may lack airspace.")
    flown = height.feet(upper=True) or 0 if height else math.inf
    if recipe and choice.ceiling and flown > (choice.ceiling.feet(upper=True) or 0):
        gaps.append(f"The card was made up to {recipe.ceiling}. Airspace that starts above that is missing.")
    return gaps
