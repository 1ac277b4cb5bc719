"""An Enigma route to its points and legs."""

from __future__ import annotations

from . import parameters
from .base import EnigmaImport


class ImportRoute(EnigmaImport):
    ID = "importroute"
    TITLE = "Import route"
    LAYERS = ("route", "legs")
    ICON = "route"
    TAGS = "rte ert read open legs flightplan"
    HELP = (
        "Reads a route in the Enigma waypoint format (.ERT or .RTE): its points in order, and its legs with geodesic "
        "distance and true course.",
        parameters.OFFSET_HELP,
        parameters.REPORT_HELP,
    )

    def definitions(self) -> parameters.Definitions:
        return [
            parameters.input_file("Route file", parameters.ROUTE_FILES),
            parameters.altitude_offset(),
            parameters.crs(),
            parameters.sink("OUTPUT", "Route", parameters.POINTS),
            parameters.sink("LEGS", "Legs", parameters.LINES),
        ]
