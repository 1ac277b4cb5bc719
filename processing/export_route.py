"""Points or a line to an Enigma route."""

from __future__ import annotations

from ..enigma_provider.layers import schemas
from . import parameters
from .base import EnigmaExport


class ExportRoute(EnigmaExport):
    ID = "exportroute"
    TITLE = "Export route"
    LAYER = "route"
    ICON = "route"
    TAGS = "rte ert write save flightplan gpx"
    HELP = (
        "Writes points, or the vertices of one line, as a route in the Enigma waypoint format. Points go in the order "
        'of their field "seq", or else in the layer\'s order. A Garmin, SkyDemon or Little Navmap plan, a GPX '
        "route and a SeeYou task go in by their path.",
        "A card needs a short file name: at most eight characters before .ERT or .RTE.",
        parameters.FIELDS_HELP,
        parameters.OFFSET_HELP,
        parameters.REPORT_HELP,
    )

    def definitions(self) -> parameters.Definitions:
        return [
            parameters.layer("INPUT", "Route (points, one line, or a flight plan)", parameters.ANY_TABLE),
            parameters.extent(),
            parameters.altitude_offset(),
            *parameters.expressions(schemas.ROUTE),
            parameters.output_file("Route file", parameters.ROUTE_FILES),
        ]
