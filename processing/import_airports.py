"""An Enigma airports file to layers."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import parameters
from .base import IMPORT, Algorithm, Results

if TYPE_CHECKING:
    from .current_run import Run


class ImportAirports(Algorithm):
    ID = "importairports"
    TITLE = "Import airports"
    GROUP = IMPORT
    ICON = "airports"
    TAGS = "ewd read open runways frequencies aerodromes"
    HELP = (
        "Reads a file in the Enigma Airports data format, such as AIRPORTS.EWD: airports, runways, frequencies, and "
        "data sections (text and images).",
        "The file holds no names. To get them, also choose the waypoint file, WAYPOINT.EWD.",
        parameters.REPORT_HELP,
    )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        parameters.add_conversion(
            self,
            parameters.input_file("Airports file", parameters.AIRPORT_FILES),
            parameters.input_file("Waypoint file with the names", parameters.WAYPOINT_FILES, "WAYPOINTS"),
            parameters.crs(),
            parameters.sink("OUTPUT", "Airports", parameters.POINTS),
            parameters.sink("RUNWAYS", "Runways", parameters.LINES),
            parameters.sink("FREQUENCIES", "Frequencies", parameters.ANY_TABLE),
            parameters.sink("SECTIONS", "Sections", parameters.ANY_TABLE),
        )

    def execute(self, run: Run) -> Results:
        from . import importing

        return importing.enigma_file(
            run, OUTPUT="airports", RUNWAYS="runways", FREQUENCIES="frequencies", SECTIONS="sections"
        )
