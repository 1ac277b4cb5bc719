"""An airspace, as a source gives it and as a card holds it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple, Protocol

from ..support import Origin, Place
from ..support.origins import NO_ORIGIN
from ..values.altitude import Limit
from ..values.codes import BOTH_LEVELS
from ..values.frequency import kilohertz_in_name
from ..values.notam import number_in

AIRSPACE = "airspace"
# The model's fields that hold text, with the names that the format and the layers have for them.
_TEXTS = "icao", "name", "airspace_class", "exception", "comm_name", "level", "times", "weather"
TEXT_FIELDS = {name: name.removeprefix("airspace_") for name in _TEXTS}


class Box(NamedTuple):
    """In units. West is greater than east where the box crosses the date line."""

    north: int
    west: int
    south: int
    east: int


class Outlined(Protocol):
    """Whatever has an outline as a card stores it. `geometry/stored.py` reads and makes the points."""

    @property
    def box(self) -> Box: ...

    @property
    def points(self) -> bytes: ...


class Airspace(NamedTuple):
    name: str
    type: int  # A code of AIRSPACE_TYPES.
    lower: Limit
    upper: Limit
    airspace_class: str = ""
    kilohertz: tuple[int, int] = (0, 0)  # 0 stands for none.
    icao: str = ""
    comm_name: str = ""
    exception: str = ""
    level: str = BOTH_LEVELS
    times: str = ""
    weather: str = ""
    # On a card. The builder makes these of `shape`.
    box: Box = Box(0, 0, 0, 0)
    points: bytes = b""
    # In a source. The builder clears these, so that equal airspaces are equal wherever they came from.
    shape: bytes | None = None  # Polygons in degrees, as well-known binary.
    country: str = ""
    origin: Origin = NO_ORIGIN

    @property
    def place(self) -> Place:
        return self.origin.place(self.name)

    @property
    def notam_number(self) -> str:
        """An area from a NOTAM is named after it."""
        return number_in(self.name)

    @property
    def radio_kilohertz(self) -> list[int]:
        """Its frequencies. Many sources have one only in the name."""
        return list(filter(None, self.kilohertz)) or kilohertz_in_name(self.name)

    @property
    def floor_feet(self) -> int | None:
        return self.lower.feet(upper=False)

    @property
    def top_feet(self) -> int | None:
        return self.upper.feet(upper=True)

    @property
    def limits_in_words(self) -> str:
        return f"{self.lower.words(upper=False)} to {self.upper.words(upper=True)}"


def lasting(airspaces: Iterable[Airspace]) -> list[Airspace]:
    """Without the areas of NOTAMs, which come and go, and fill no gap in a country's airspace."""
    return [record for record in airspaces if not record.notam_number]
