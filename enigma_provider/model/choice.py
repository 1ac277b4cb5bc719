"""Which records a card takes. Nothing is clipped, and in doubt a record stays."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..support import Provenance, Report, Topic, counted, listed, refused
from ..values.altitude import Code, Limit, parse_limit
from ..values.countries import code_of
from ..values.units import Flags, Ints
from .airspace import Box
from .bulk import rows_with

# How far air pressure can put a flight level from the altitude of the same figure.
BETWEEN_DATUMS_FEET = 1500
_LOWEST_BARE_FEET = 700

# In a list that was typed, a point outside the area is often a slip, so it is named.
_LONGEST_TYPED_LIST = 300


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

    def reaches(self, floor: Limit) -> bool:
        """Whether an airspace's floor is not above the ceiling."""
        if self.ceiling is None or (feet := floor.feet(upper=False)) is None or floor.is_surface:
            return True
        margin = 0 if floor.code == self.ceiling.code else BETWEEN_DATUMS_FEET
        return feet <= (self.ceiling.feet(upper=True) or 0) + margin

    def of_other_countries(self, stated: Sequence[object], rows: Rows) -> list[int]:
        """Leaves out the rows that state a country which was not chosen, and gives their indexes."""
        unwanted = {value for value in set(stated) if not self.wants_country(value)}
        gone = rows_with(stated, unwanted)
        rows.leave_out(gone, f"{counted(len(gone), 'record')} of other countries were left out.")
        return gone

    def outside(self, is_outside: Flags, name_of: Callable[[int], str], rows: Rows) -> list[int]:
        """Leaves out the points that are outside the extent, and gives their indexes."""
        gone: list[int] = np.flatnonzero(is_outside).tolist()
        if rows.source.publisher or len(is_outside) > _LONGEST_TYPED_LIST:
            rows.leave_out(gone, f"{counted(len(gone), 'point')} outside the extent were left out.")
        else:
            names = listed([name_of(at) for at in gone])
            message = f"Left out for lying outside the extent: {names}. If one should be inside, check its position."
            rows.leave_out(gone, message, Topic.OUTSIDE)
        return gone


class Rows(NamedTuple):
    """The rows of one part of a source, as a choice sees them."""

    source: Provenance
    numbers: Sequence[int | None]
    report: Report

    def leave_out(self, indexes: Sequence[int], message: str, topic: Topic = Topic.NOT_NEEDED) -> None:
        """One counted finding takes the place of the warnings about them."""
        if indexes:
            gone = set(indexes)
            kept = (number for at, number in enumerate(self.numbers) if at not in gone)
            self.report.withdraw(self.source, (self.numbers[at] for at in indexes), kept)
            self.report.skip(topic, self.source.whole, message, len(indexes))


def parse_height(text: str, parameter: str) -> Limit | None:
    """A flight level or an altitude, as for CEILING. None stands for no limit."""
    limit, remark = parse_limit(text, upper=True)
    if not text.strip() or limit.code == Code.OPEN:
        return None
    example = 'Write a flight level or an altitude above the sea, such as "FL100" or "4500 ft".'
    if limit.code == Code.AGL:
        raise refused(parameter, text, f"but the plugin knows no terrain. {example}")
    if remark or limit.code not in (Code.AMSL, Code.FLIGHT_LEVEL) or limit.value <= 0:
        raise refused(parameter, text, f"which cannot be read as a height. {example}")
    if text.strip().isdigit() and limit.value < _LOWEST_BARE_FEET:
        raise refused(parameter, text, f'which may be feet or a flight level. Write "FL{limit.value}", or add "ft".')
    return limit
