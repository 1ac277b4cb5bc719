"""Whether what a pilot types lies where the card has data."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..geometry import areas, geodesy
from ..support.report import Place, Report, Topic
from ..values.altitude import Limit
from ..values.positions import Position, position_words
from ..values.units import METRES_PER_NM, Floats, to_degrees, to_units
from .contents import Contents
from .recipe import Recipe

_FAR_NM = 300
_FEWEST_FOR_DOUBT = 15  # A card with fewer records covers no region yet.
_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
_STEPS_OF_A_LEG = 50


def report_place(position: Position, card: Contents, place: Place, report: Report) -> None:
    """A swapped or mistyped position reads like a good one, until it is told by the nearest airport."""
    spots = [(airport.longitude, airport.latitude) for airport in card.airports]
    spots += [(point.longitude, point.latitude) for point in card.waypoints]
    spots += [areas.centre(record.box) for record in card.airspaces]
    if not spots:
        return
    degrees = to_degrees(np.array(spots, np.int64))
    courses, metres = geodesy.course_and_distance(degrees, np.broadcast_to(position, degrees.shape))
    miles = metres / METRES_PER_NM
    if card.airports:
        nearest = int(miles[: len(card.airports)].argmin())
        direction = _COMPASS[round(courses[nearest] / 45) % len(_COMPASS)]
        (site,) = (site for site in card.sites() if site.airport is card.airports[nearest])
        airport = f"{site.ident} ({site.name})" if site.name else site.ident
        report.note(f"Understood its place as {miles[nearest]:,.1f} NM {direction} of {airport}.")
    if len(spots) >= _FEWEST_FOR_DOUBT and miles.min() > _FAR_NM:
        message = f"{position_words(*position)} is {miles.min():,.0f} NM from all else on the card."
        report.add(Topic.DOUBTFUL, place, f"{message} Check the order of its figures, and east and west.")


def gaps_along(route: Floats, height: Limit | None, card: Contents, recipe: Recipe | None) -> Sequence[str]:
    """Why the card's airspace along a route may be incomplete."""
    if not card.airspaces:
        return ["The card has no airspace, so none can be listed along the route."]
    if recipe is None:
        return []
    gaps, choice = [], recipe.choice()
    courses, metres = geodesy.course_and_distance(route[:-1], route[1:])
    for start, course, length in zip(route, courses, metres) if choice.extent else ():
        path = geodesy.travel(start, np.full(_STEPS_OF_A_LEG, course), np.linspace(0, length, _STEPS_OF_A_LEG))
        if not choice.holds(to_units(path)).all():
            gaps.append("The route leaves the area that the card was made for. Airspace out there is missing.")
            break
    if choice.ceiling and (height is None or (height.feet(upper=True) or 0) > (choice.ceiling.feet(upper=True) or 0)):
        gaps.append(f"The card was made up to {recipe.ceiling}. Airspace that starts above that is missing.")
    return gaps
