"""An Enigma airports file to layers."""

from __future__ import annotations

from . import parameters
from .base import EnigmaImport


class ImportAirports(EnigmaImport):
    ID = "importairports"
    TITLE = "Import airports"
    LAYERS = ("airports", "runways", "frequencies", "sections")
    ICON = "airports"
    TAGS = "ewd read open runways frequencies aerodromes"
    HELP = (
        "Reads a file in the Enigma Airports data format, such as AIRPORTS.EWD: airports, runways, frequencies, and "
        "data sections (text and images).",
        "The file holds no names. They come from the WAYPOINT.EWD beside it, or from the waypoint file that you "
        "choose. In a project, an airport's form has tabs for its runways, frequencies and sections.",
        parameters.REPORT_HELP,
    )

    def definitions(self) -> parameters.Definitions:
        return [
            parameters.input_file("Airports file", parameters.AIRPORT_FILES),
            parameters.input_file(
                "Waypoint file with the names (if not beside it)", parameters.WAYPOINT_FILES, "WAYPOINTS"
            ),
            parameters.crs(),
            parameters.sink("OUTPUT", "Airports", parameters.POINTS),
            parameters.sink("RUNWAYS", "Runways", parameters.LINES),
            parameters.sink("FREQUENCIES", "Frequencies", parameters.ANY_TABLE),
            parameters.sink("SECTIONS", "Sections", parameters.ANY_TABLE),
        ]
