"""Which records a card takes. Nothing is clipped, and in doubt a record stays."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from shapely.geometry import box as rectangle

from ..formats.airspace import Box, Record
from ..geometry import areas
from ..support.errors import EnigmaError
from ..support.labels import label
from ..support.report import quoted
from ..values.altitude import Code, Limit, parse_limit
from ..values.countries import code_of
from ..values.units import Flags, Ints

# How far air pressure can put a flight level from the altitude of the same figure.
BETWEEN_DATUMS_FEET = 1500
_LOWEST_BARE_FEET = 700


class Choice(NamedTuple):
    countries: Sequence[str] = ()
    extent: Sequence[Box] = ()
    ceiling: Limit | None = None

    def wants_country(self, stated: object) -> bool:
        return not self.countries or code_of(stated) in (None, *self.countries)

    def holds(self, positions: Ints) -> Flags:
        """For rows of longitude and latitude, in units."""
        x, y = positions[:, 0], positions[:, 1]
        inside = np.full(len(positions), not self.extent)
        for north, west, south, east in self.extent:
            inside |= (x >= west) & (x <= east) & (y >= south) & (y <= north)
        return inside

    def meets(self, airspace: Record) -> bool:
        own = airspace.box
        for north, west, south, east in self.extent:
            if (
                own.south > north
                or own.north < south
                or (own.west <= own.east and (own.west > east or own.east < west))
            ):
                continue
            is_inside = west <= own.west <= own.east <= east and south <= own.south and own.north <= north
            if is_inside or areas.ground_of(airspace).intersects(rectangle(west, south, east, north)):
                return True
        return not self.extent

    def reaches(self, airspace: Record) -> bool:
        """Whether its floor is not above the ceiling."""
        floor = airspace.limits[0]
        feet = floor.feet(upper=False)
        if self.ceiling is None or feet is None:
            return True
        margin = 0 if floor.code == self.ceiling.code else BETWEEN_DATUMS_FEET
        return floor.is_surface or feet <= (self.ceiling.feet(upper=True) or 0) + margin


def parse_height(text: str, parameter: str) -> Limit | None:
    """A flight level or an altitude, as for CEILING. None stands for no limit."""
    limit, remark = parse_limit(text, upper=True)
    if not text.strip() or limit.code == Code.OPEN:
        return None
    example = 'Write a flight level or an altitude above the sea, such as "FL100" or "4500 ft".'
    if limit.code == Code.AGL:
        raise EnigmaError(f"{label(parameter)} is {quoted(text)}, but the plugin knows no terrain. {example}")
    if remark or limit.code not in (Code.AMSL, Code.FLIGHT_LEVEL) or limit.value <= 0:
        raise EnigmaError(f"{label(parameter)} is {quoted(text)}, which cannot be read as a height. {example}")
    if text.strip().isdigit() and limit.value < _LOWEST_BARE_FEET:
        raise EnigmaError(
            f'{label(parameter)} is {quoted(text)}, which may be feet or a flight level. Write "FL{limit.value}", '
            f'or add "ft".'
        )
    return limit
