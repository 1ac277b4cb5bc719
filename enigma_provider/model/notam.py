"""A NOTAM, as a briefing gives it. Its texts are in capitals, and have not been interpreted."""

from __future__ import annotations

from typing import NamedTuple

from ..support import Origin, Place
from ..values.icao_regions import country_of
from ..values.positions import Position

NOTAMS = "NOTAMs"  # What a card's recipe counts of a briefing.


class QLine(NamedTuple):
    region: str  # The flight information region.
    subject: str  # The Q code's second and third letters, and `condition` its last two.
    condition: str
    levels: tuple[int, int] | None
    centre: Position | None
    radius_nm: int | None


class Notam(NamedTuple):
    number: str  # Such as A0519/26. It is unique only within its state.
    office: str  # That issued it, where the briefing says so.
    q_line: QLine | None
    region: str  # That of the Q line, or else the first place in item A).
    text: str  # Item E).
    start: str
    end: str
    schedule: str
    lower: str
    upper: str
    withdraws: str  # The number of the one that it replaces or cancels.
    only_cancels: bool
    origin: Origin

    @property
    def place(self) -> Place:
        return self.origin.place(self.number)

    def shares_state_with(self, region: str) -> bool:
        """One that names no region may be of any."""
        country = country_of(region)
        return region == self.region or not self.region or bool(country and country == country_of(self.region))
