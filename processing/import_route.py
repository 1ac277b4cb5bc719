"""An Enigma route to its points and legs."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import parameters
from .base import IMPORT, Algorithm, Results

if TYPE_CHECKING:
    from .current_run import Run


class ImportRoute(Algorithm):
    ID = "importroute"
    TITLE = "Import route"
    GROUP = IMPORT
    ICON = "route"
    TAGS = "rte ert read open legs flightplan"
    HELP = (
        "Reads a route in the Enigma waypoint format (.ERT or .RTE): its points in order, and its legs with geodesic "
        "distance and true course.",
        parameters.OFFSET_HELP,
        parameters.REPORT_HELP,
    )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        parameters.add_conversion(
            self,
            parameters.input_file("Route file", parameters.ROUTE_FILES),
            parameters.altitude_offset(),
            parameters.crs(),
            parameters.sink("OUTPUT", "Route", parameters.POINTS),
            parameters.sink("LEGS", "Legs", parameters.LINES),
        )

    def execute(self, run: Run) -> Results:
        from . import importing

        return importing.enigma_file(run, OUTPUT="route", LEGS="legs")
