"""The three Enigma formats. Their readers and writers need only numpy."""

from .airports import Airport
from .airports_reader import Airports
from .airspace import Record
from .airspace_reader import Airspaces
from .enigma_files import path_on
from .kinds import CARD_NAMES, POINT_FILES, Kind, card_kind
from .waypoints import OFFSET_FEET, AltitudeOffset, Waypoint, Waypoints

__all__ = [
    "Airport", "Airports", "Airspaces", "AltitudeOffset", "CARD_NAMES", "Kind", "OFFSET_FEET", "POINT_FILES", "Record",
    "Waypoint", "Waypoints", "card_kind", "path_on",
]  # fmt: skip
