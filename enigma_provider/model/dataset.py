"""All that one file of a known format holds."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, NamedTuple

from ..support import Report
from .airspace import Airspace
from .notam import Notam
from .sites import Airfield, Point, Site


class Holds(Enum):
    """The values are the words for the user. Those of the plugin's layers are the layers' names."""

    AIRSPACE = "airspaces"
    AIRPORTS = "airports"
    WAYPOINTS = "waypoints"
    RUNWAYS = "runways"
    FREQUENCIES = "frequencies"
    SECTIONS = "sections"
    ROUTE = "route"
    LEGS = "legs"
    LINES = "lines"
    TRACK = "track"
    UNKNOWN = "columns that were not recognised"


class Route(NamedTuple):
    points: Sequence[Point | None]  # None stands for one that could not be read.
    complaints: Report | None = None  # Those that concern only the route, in a file that holds more.


@dataclass
class Dataset:
    airspaces: list[Airspace] = field(default_factory=list)
    sites: list[Site] = field(default_factory=list)
    route: Route | None = None
    always_has: tuple[Holds, ...] = ()  # The layers that it has even when they are empty.
    keys: list[str] | None = None  # What its layers call each site, where that is not its identifier.
    further: dict[str, list[Any]] = field(default_factory=dict)  # Each site's values that only layers show, by field.
    notams: list[Notam] = field(default_factory=list)  # A briefing's, in place of airspaces.

    @property
    def holds(self) -> list[Holds]:
        """Where there are both, the waypoints include the airports, as on a card."""
        kinds = set(map(type, self.sites))
        found = {
            Holds.AIRSPACE: bool(self.airspaces),
            Holds.WAYPOINTS: Point in kinds,
            Holds.AIRPORTS: Airfield in kinds,
            Holds.ROUTE: self.route is not None,
        }
        return [holds for holds, has_any in found.items() if has_any or holds in self.always_has]
