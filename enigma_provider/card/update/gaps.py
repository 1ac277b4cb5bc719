"""Where a card that has airspace seems to lack it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Optional

import numpy as np
from shapely import wkb
from shapely.geometry import Point, box
from shapely.prepared import prep

from ...formats.enigma import Airport
from ...geometry import areas
from ...model import Airspace, Choice
from ...support import Progress
from ...values.altitude import Code
from ...values.codes import AIRSPACE_CODES, WAYPOINT_CODES
from ...values.units import PER_DEGREE

# A country's outline in degrees, as well-known binary, by its code. QGIS supplies it.
OutlineOf = Callable[[str], Optional[bytes]]
_LARGER = (WAYPOINT_CODES["AIRPORT"], WAYPOINT_CODES["MAJOR AIRPORT"])
_REGIONS = (AIRSPACE_CODES["FIR"], AIRSPACE_CODES["UIR"])  # They lie over everything, and so show nothing.


class _Ground:
    """The ground under a card's airspaces, other than regions."""

    def __init__(self, airspaces: Sequence[Airspace]) -> None:
        self._airspaces = airspaces = [record for record in airspaces if record.type not in _REGIONS]
        self._boxes = np.array([record.box for record in airspaces], np.int64).reshape(-1, 4).T
        self._shape = lru_cache(maxsize=None)(lambda row: areas.ground_of(airspaces[row]))

    def over(self, x: float, y: float, accepts: Callable[[Airspace], bool] = lambda _: True) -> bool:
        north, west, south, east = self._boxes
        rows = np.flatnonzero((south <= y) & (y <= north) & ((west > east) | ((west <= x) & (x <= east)))).tolist()
        return any(accepts(self._airspaces[row]) and self._shape(row).intersects(Point(x, y)) for row in rows)


def with_a_tower(airports: Sequence[Airport]) -> list[Airport]:
    """Of the large and medium ones."""
    return [it for it in airports if it.type in _LARGER and any(radio.type == "TWR" for radio in it.frequencies)]


def bare_airports(airspaces: Sequence[Airspace], airports: Sequence[Airport], progress: Progress) -> list[str]:
    """Those with a tower that have no airspace from the surface."""
    ground, bare = _Ground(airspaces), []
    for airport in progress.each(with_a_tower(airports), 64):

        def reaches_it(record: Airspace, feet: int = airport.elevation) -> bool:
            is_below = record.lower.code == Code.AMSL and record.lower.value <= feet
            return record.lower.is_surface or is_below

        if not ground.over(airport.longitude, airport.latitude, reaches_it):
            bare.append(airport.ident)
    return sorted(bare)


def bare_countries(airspaces: Sequence[Airspace], choice: Choice, outline_of: OutlineOf) -> list[str]:
    """The chosen ones that have the middle of no airspace, and none over their own middle. Borders are rough."""
    centres = [(x / PER_DEGREE, y / PER_DEGREE) for x, y in (areas.centre(record.box) for record in airspaces)]
    extent = [box(*(edge / PER_DEGREE for edge in (it.west, it.south, it.east, it.north))) for it in choice.extent]
    bare = []
    for code in choice.countries:
        if not (outline := outline_of(code)):
            continue
        country = wkb.loads(outline)
        ready, middle = prep(country), country.representative_point()
        is_chosen = not extent or any(map(ready.intersects, extent))
        if not is_chosen or any(ready.intersects(Point(it)) for it in centres):
            continue
        if not _Ground(airspaces).over(middle.x * PER_DEGREE, middle.y * PER_DEGREE):
            bare.append(code)
    return bare
