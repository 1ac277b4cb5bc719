"""A route typed as identifiers and positions, and the airspace along it."""

from __future__ import annotations

import difflib
import re
from collections.abc import Sequence
from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np
from shapely.geometry import LineString, Point

from ..formats.airspace import Record
from ..formats.waypoints import Waypoint
from ..geometry import areas, geodesy
from ..support.errors import EnigmaError
from ..support.labels import label
from ..support.progress import Progress
from ..support.report import Place, Report, Topic, counted, listed, quoted
from ..support.text import to_ascii
from ..values import positions
from ..values.airspace_types import is_special_use
from ..values.altitude import Code, Limit
from ..values.codes import ALTITUDE_TYPES, KIND_AFTER_A_NAME
from ..values.units import FULL_CIRCLE, METRES_PER_NM, PER_DEGREE, Floats, to_degrees, to_units
from . import wording
from .choosing import BETWEEN_DATUMS_FEET
from .contents import Site

NEAR_FEET = 500
INSIDE = "inside"
CLIMB_FEET_PER_NM = 200  # The shallowest that instrument departures allow for.
_SHORTEST_CLIMB_NM = 10
_JOINERS = ("DCT", "DIRECT", "-", ">", "->", "→")
_MOST_CANDIDATES = 300
_MOST_WORDS_IN_A_NAME = 6
_STEP_METRES = 4000
_SEAM_METRES = 5  # A gap or a crossing shorter than this is rounding.


class Crossing(NamedTuple):
    airspace: Record
    enter: float  # Nautical miles along the route, as is `leave`.
    leave: float


class Gazetteer:
    """A card's points by identifier, in any letter case."""

    def __init__(self, sites: Sequence[Site]) -> None:
        self.by_ident: dict[str, list[Site]] = {}
        for site in sites:
            self.by_ident.setdefault(site.ident.upper(), []).append(site)

    @cached_property
    def by_name(self) -> dict[tuple[str, ...], list[Site]]:
        """The points whose identifiers may be made up, by the names that the chart shows in their place."""
        found: dict[tuple[str, ...], list[Site]] = {}
        for site in (site for ident, sites in self.by_ident.items() if len(ident) > 4 for site in sites):
            name = site.name.upper()
            for words in {tuple(_words(text, self)) for text in (name, re.sub(KIND_AFTER_A_NAME, "", name))}:
                found.setdefault(words, []).append(site)
        return found

    def first_point(self, words: Sequence[str]) -> tuple[list[Site], int]:
        """What the first words may stand for, and how many they are. Identifiers go before names."""
        for length in range(min(len(words), _MOST_WORDS_IN_A_NAME), 0, -1):
            name = tuple(map(to_ascii, words[:length]))
            if not all(word in self.by_ident for word in words[:length]) and name in self.by_name:
                return self.by_name[name], length
        if words[0] not in self.by_ident:
            raise self.unknown(words[0], label("ROUTE"))
        return self.by_ident[words[0]], 1

    def unknown(self, word: str, what: str) -> EnigmaError:
        return EnigmaError(f"{what} has {quoted(word)}, which is no identifier on the card. {self.offer(word)}")

    def offer(self, word: str) -> str:
        near = difflib.get_close_matches(word[:20], self.by_ident, 5, 0.6)
        named = [ident for ident, sites in self.by_ident.items() if len(word) > 3 and word in sites[0].name.upper()]
        offers = [
            f"{ident} ({self.by_ident[ident][0].name})".replace(" ()", "") for ident in dict.fromkeys(named[:5] + near)
        ]
        return (
            f"Did you mean {', '.join(offers)}?" if offers else "Give an identifier, or a position such as 4936N00848E."
        )


def resolve(text: str, sites: Sequence[Site], report: Report) -> list[Site]:
    """A typed position is a site with no identifier."""
    known = Gazetteer(sites)
    words = _words(text.upper(), known)
    # N47 and E81 are airports as well as halves of a position.
    pieces = (
        [text.upper()]
        if all(word in known.by_ident for word in words)
        else positions.split_positions(text, label("ROUTE"))
    )
    choices: list[list[Site]] = []
    for piece in pieces:
        if not isinstance(piece, str):
            east, north = to_units(piece).tolist()
            choices.append([Site(Waypoint("", positions.position_words(*piece), 0, north, east, 0))])
            continue
        words = _words(piece, known)
        while words:
            candidates, length = known.first_point(words)
            choices.append(candidates)
            del words[:length]
    if len(choices) < 2:
        raise EnigmaError(f'{label("ROUTE")} needs at least two points, such as "EDFE DCT 4936N00848E EDFM".')
    chosen = _shortest(_likeliest(choices))
    for seq, (site, others) in enumerate(zip(chosen, choices), 1):
        if len(others) > 1:
            shared = "identifier" if len({other.ident.upper() for other in others}) == 1 else "name"
            message = (
                f"{len(others)} points have this {shared}. The nearest to the route was taken: "
                f"{wording.site_words(site)}."
            )
            report.add(Topic.DOUBTFUL, Place(site.ident, f"point {seq}"), message)
    return chosen


def _words(text: str, known: Gazetteer) -> list[str]:
    words: list[str] = []
    for word in re.findall(r"[^\s,;]+", text):
        words += [word] if word in known.by_ident else filter(None, re.split(r"->|[->→/]", word))
    return [word for word in words if word not in _JOINERS]


def degrees_of(sites: Sequence[Site]) -> Floats:
    return to_degrees(np.array([site.position for site in sites], np.int64))


def _likeliest(choices: list[list[Site]]) -> list[list[Site]]:
    """Thousands of markers are called OM. Those nearest to the route's surest points are enough to choose from."""
    fewest = min(map(len, choices))
    surest = degrees_of([site for sites in choices if len(sites) == fewest for site in sites][:_MOST_CANDIDATES])

    def nearest(sites: list[Site]) -> list[Site]:
        metres = geodesy.course_and_distance(degrees_of(sites)[:, None], surest[None])[1].min(axis=1)
        return [sites[at] for at in np.argsort(metres, kind="stable")[:_MOST_CANDIDATES].tolist()]

    return [nearest(sites) if len(sites) > _MOST_CANDIDATES else sites for sites in choices]


def _shortest(choices: list[list[Site]]) -> list[Site]:
    """One of each point's candidates, so that the whole route is as short as it can be."""
    lengths, steps = np.zeros(len(choices[0])), []
    for before, after in zip(choices, choices[1:]):
        totals = lengths[:, None] + geodesy.course_and_distance(degrees_of(before)[:, None], degrees_of(after)[None])[1]
        lengths = totals.min(axis=0)
        steps.append(totals.argmin(axis=0))
    picks = [int(lengths.argmin())]
    for step in reversed(steps):
        picks.append(int(step[picks[-1]]))
    return [sites[pick] for sites, pick in zip(choices, reversed(picks))]


def crossings(points: Floats, airspaces: Sequence[Record], progress: Progress) -> list[Crossing]:
    """In order, and one each time that an airspace is entered. `points` are in degrees."""
    stretches: dict[int, list[tuple[float, float]]] = {}
    boxes = np.array([record.box for record in airspaces], np.int64).reshape(-1, 4)
    flown = 0.0
    for course, metres, start in progress.each(
        list(zip(*geodesy.course_and_distance(points[:-1], points[1:]), points)), 1
    ):
        along = np.linspace(0, metres, int(metres // _STEP_METRES) + 2)
        path = geodesy.travel(start, course, along) * PER_DEGREE
        path[1:, 0] -= FULL_CIRCLE * np.cumsum(np.rint(np.diff(path[:, 0]) / FULL_CIRCLE))
        (west, south), (east, north) = path.min(axis=0), path.max(axis=0)
        for shift in (0, FULL_CIRCLE, -FULL_CIRCLE) if metres else ():
            beside = (boxes[:, 1] <= boxes[:, 3]) & ((boxes[:, 1] + shift > east) | (boxes[:, 3] + shift < west))
            for index in np.flatnonzero((boxes[:, 2] <= north) & (boxes[:, 0] >= south) & ~beside).tolist():
                inside = _inside(path - (shift, 0), along, airspaces[index])
                stretches.setdefault(index, []).extend((flown + first, flown + last) for first, last in inside)
        flown += float(metres)
    found = [
        Crossing(airspaces[index], first / METRES_PER_NM, last / METRES_PER_NM)
        for index, parts in stretches.items()
        for first, last in _joined(parts)
    ]
    return sorted(found, key=_along_the_route)


def _along_the_route(item: Crossing) -> tuple[float, int, Record]:
    return round(item.enter, 3), item.airspace.limits[0].feet(upper=False) or 0, item.airspace


def _inside(path: Floats, along: Floats, airspace: Record) -> list[tuple[float, float]]:
    line = LineString(path)
    shared = line.intersection(areas.ground_of(airspace))
    drawn = np.append(0, np.cumsum(np.hypot(*np.diff(path, axis=0).T)))
    pieces = [piece for piece in getattr(shared, "geoms", [shared]) if piece.length]
    ends = [sorted(line.project(Point(piece.coords[end])) for end in (0, -1)) for piece in pieces]
    return [(float(np.interp(first, drawn, along)), float(np.interp(last, drawn, along))) for first, last in ends]


def _joined(stretches: list[tuple[float, float]]) -> list[tuple[float, float]]:
    joined: list[tuple[float, float]] = []
    for first, last in sorted(stretches):
        if joined and first <= joined[-1][1] + _SEAM_METRES:
            joined[-1] = joined[-1][0], max(last, joined[-1][1])
        else:
            joined.append((first, last))
    return [(first, last) for first, last in joined if last - first > _SEAM_METRES]


def is_near(airspace: Record, height: Limit) -> bool:
    """With no terrain to go by, a limit above the ground may be at any height."""
    lower, upper = airspace.limits
    if upper.code == Code.AGL or (lower.code == Code.AGL and not lower.is_surface):
        return True
    feet, floor, top = height.feet(upper=True) or 0, lower.feet(upper=False), upper.feet(upper=True)
    below, above = (NEAR_FEET if limit.code == height.code else BETWEEN_DATUMS_FEET for limit in (lower, upper))
    return (floor is None or feet >= floor - below) and (top is None or feet <= top + above)


def side_of(airspace: Record, height: Limit) -> str:
    """Where that height lies. A limit itself counts as inside, and one of another datum only where it is far off."""
    feet, (lower, upper) = height.feet(upper=True) or 0, airspace.limits
    floor, top = lower.feet(upper=False), upper.feet(upper=True)
    below, above = (0 if limit.code == height.code else BETWEEN_DATUMS_FEET for limit in (lower, upper))
    knows_floor, knows_top = floor is not None and lower.code != Code.AGL, top is not None and upper.code != Code.AGL
    if floor is not None and knows_floor and not lower.is_surface and feet < floor - below:
        return "below"
    if top is not None and knows_top and feet > top + above:
        return "above"
    is_over_floor = lower.is_surface or (knows_floor and feet >= (floor or 0) + below)
    return INSIDE if is_over_floor and knows_top and feet <= (top or 0) - above else "perhaps inside"


def is_below_an_end(crossing: Crossing, height: Limit, total_nm: float) -> bool:
    """Whether the climb to that height, or the descent from it, may pass through the airspace."""
    feet = height.feet(upper=True) or 0
    reach = max(feet / CLIMB_FEET_PER_NM, _SHORTEST_CLIMB_NM)
    is_below = (crossing.airspace.limits[0].feet(upper=False) or 0) < feet
    return is_below and (crossing.enter < reach or crossing.leave > total_nm - reach)


def by_height(
    crossings: Sequence[Crossing], height: Limit | None, route: Floats
) -> tuple[list[Crossing], list[Crossing]]:
    """Those at the planned height, and those below it near the route's ends."""
    if height is None:
        return list(crossings), []
    total_nm = geodesy.course_and_distance(route[:-1], route[1:])[1].sum() / METRES_PER_NM
    others = [item for item in crossings if not is_near(item.airspace, height)]
    level = [item for item in crossings if item not in others]
    return level, [item for item in others if is_below_an_end(item, height, total_nm)]


def _elevation(site: Site, offset: int) -> int | None:
    if site.airport:
        return site.airport.elevation
    return site.point.feet(offset) if site.point else None


def elevations(sites: Sequence[Site], offset: int) -> list[int | None]:
    """In feet. A waypoint's 0 mostly stands for one that its source did not give."""
    return [_elevation(site, offset) if site.airport else _elevation(site, offset) or None for site in sites]


def too_low(sites: Sequence[Site], feet: Sequence[int | None], height: Limit | None) -> list[str]:
    flown = height.feet(upper=True) if height else None
    if not height or flown is None:
        return []
    higher = [f"{site.ident} ({up} ft)" for site, up in zip(sites, feet) if up is not None and up >= flown]
    return [f"{height.text(upper=True)} is not above {listed(list(dict.fromkeys(higher)))}."] if higher else []


def note_special_use(met: Sequence[Crossing], report: Report) -> None:
    special = [item.airspace for item in sorted(met, key=_along_the_route) if is_special_use(item.airspace.type)]
    if names := list(dict.fromkeys(map(wording.airspace_name, special))):
        report.note(f"Look out for special use airspace: {listed(names, 4)}. Read the kneeboard page.")


def with_route_data(
    sites: Sequence[Site], height: Limit | None, offsets: tuple[int, int], report: Report
) -> list[Site]:
    """Gives typed positions their identifiers and the planned height. `offsets` are the card's and the route's."""
    taken = {site.ident for site in sites}
    free = (f"WP{number}" for number in count(1) if f"WP{number}" not in taken)
    made, without_altitude = [], []
    for site in sites:
        main, feet = site.main, _elevation(site, offsets[0]) if site.ident else height and height.feet(upper=True)
        data = (
            site.point.data
            if site.point and main.type not in ALTITUDE_TYPES
            else 0
            if feet is None
            else min(feet + offsets[1], 2**31 - 1)
        )
        point = Waypoint(site.ident or next(free), site.name, main.type, main.latitude, main.longitude, data)
        made.append(Site(point, site.airport))
        without_altitude += [point.ident] if feet is None and main.type in ALTITUDE_TYPES else []
    if without_altitude:
        shown = f"{-offsets[1]} ft"
        message = (
            f"{counted(len(without_altitude), 'point')} with no altitude may show as {shown} on the instrument: "
            f"{listed(without_altitude)}."
        )
        report.add(
            Topic.ASSUMED,
            Place("route", "whole route"),
            f"{message} With {label('ALTITUDE')}, typed positions get that height.",
        )
    report.note(
        f"Understood {label('ROUTE')} as: {'; '.join(f'{site.ident} ({wording.site_words(site)})' for site in made)}."
    )
    return made
