"""What an airfield has: runways, frequencies, and sections with text or pictures."""

from __future__ import annotations

import struct
from collections.abc import Sequence
from typing import NamedTuple, Union

from ..support import Origin, Place

# first threshold's latitude and longitude; the second's, relative to it; both elevations
THRESHOLDS = struct.Struct("<iihhhh")
ELEVATIONS = range(-(2**15), 2**15)
NO_BEARING = 0xFFFF
ILS_BIT = 0x0200
NO_THRESHOLDS = bytes(THRESHOLDS.size)

RUNWAY_SIZES = range(2**16)
UNTYPED_FREQUENCY = "COM"
VHF_KILOHERTZ = range(108_000, 137_000)
# The station to call before landing, the likeliest first.
_CALLED = ("TWR", "AFIS", "INFO", "RDO", "A/G", "CTAF", "UNIC", "SAFE", "GLID", UNTYPED_FREQUENCY)
_RANKS = {name: rank for rank, name in enumerate((*_CALLED, "ATIS", "APP", "GND"))}
# The airfield's fields that hold them, which are the names of their layers too.
FACILITIES = ("runways", "frequencies", "sections")


class Frequency(NamedTuple):
    hertz: int
    type: str
    remark: str

    @property
    def figure(self) -> str:
        """In megahertz, as a radio shows it."""
        return f"{self.hertz / 1e6:.3f}"


def in_order_of_calling(frequencies: Sequence[Frequency]) -> list[Frequency]:
    return sorted(frequencies, key=lambda item: _RANKS.get(item.type.upper(), len(_RANKS)))


def main_frequency(frequencies: Sequence[Frequency]) -> Frequency | None:
    """The one to call before landing. An airfield that has only such as ATIS or radar has none."""
    called = (it for it in in_order_of_calling(frequencies) if it.type.upper() in _CALLED)
    return next((it for it in called if it.hertz // 1000 in VHF_KILOHERTZ), None)


class Runway(NamedTuple):
    designation: int
    length: int
    width: int
    bearing: int
    surface: str
    approach: bytes  # THRESHOLDS, or the undecided ILS bytes.

    @property
    def has_ils_data(self) -> bool:
        return self.bearing != NO_BEARING and bool(self.bearing & ILS_BIT)

    @property
    def degrees(self) -> int:
        """Bits 0 to 8 of the bearing. Only values below 360 are directions."""
        return self.bearing & (ILS_BIT - 1)


class Section(NamedTuple):
    type: int
    data: bytes


Facility = Union[Runway, Frequency, Section]


class SourceRunway(NamedTuple):
    """A runway as a source describes it. The builder checks it against its airfield, and makes a `Runway` of it."""

    airfield: str  # As the source names it.
    name: str  # As it is painted, such as 09C/27C.
    origin: Origin
    length: int | None = None  # In feet, as are the width and the elevations.
    width: int | None = None
    surface: str = ""
    thresholds: Sequence[Sequence[float]] | None = None  # Longitude and latitude of each, in degrees.
    elevations: tuple[int | None, int | None] = (None, None)
    bearing: int | None = None  # For approach guidance.
    states_bearing: bool = True  # If not, it is worked out from the thresholds.
    heading: float | None = None  # Stands in for a name that tells no direction.
    ils_data: bytes | None = None
    caution: str = ""  # Continues "The runway ...".

    @property
    def place(self) -> Place:
        return self.origin.place(self.airfield, self.name)
