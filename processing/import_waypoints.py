"""An Enigma waypoint file to a layer."""

from __future__ import annotations

from . import parameters
from .base import EnigmaImport


class ImportWaypoints(EnigmaImport):
    ID = "importwaypoints"
    TITLE = "Import waypoints"
    LAYERS = ("waypoints",)
    ICON = "waypoints"
    TAGS = "ewd read open navaids fixes"
    HELP = (
        "Reads a file in the Enigma waypoint format, such as WAYPOINT.EWD.",
        parameters.OFFSET_HELP,
        parameters.REPORT_HELP,
    )

    def definitions(self) -> parameters.Definitions:
        return [
            parameters.input_file("Waypoint file", parameters.WAYPOINT_FILES),
            parameters.altitude_offset(),
            parameters.crs(),
            parameters.sink("OUTPUT", "Waypoints", parameters.POINTS),
        ]
