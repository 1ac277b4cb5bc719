"""Points to an Enigma waypoint file."""

from __future__ import annotations

from ..enigma_provider.layers import schemas
from . import parameters
from .base import EnigmaExport


class ExportWaypoints(EnigmaExport):
    ID = "exportwaypoints"
    TITLE = "Export waypoints"
    LAYER = "waypoints"
    ICON = "waypoints"
    TAGS = "ewd write save navaids gpx csv"
    HELP = (
        "Writes points, or a table with latitude and longitude columns, in the Enigma waypoint format. An instrument "
        "looks for the name WAYPOINT.EWD.",
        "Identifiers are made to fit six characters, and made distinct except for navaids and fixes.",
        parameters.FIELDS_HELP,
        parameters.OFFSET_HELP,
        parameters.REPORT_HELP,
    )

    def definitions(self) -> parameters.Definitions:
        return [
            parameters.layer("INPUT", "Waypoints", parameters.ANY_TABLE),
            parameters.extent(),
            parameters.altitude_offset(),
            *parameters.expressions(schemas.WAYPOINTS),
            parameters.output_file("Waypoint file", parameters.WAYPOINT_FILES),
        ]
