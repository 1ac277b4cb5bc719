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
        from ..enigma_provider.formats import enigma_files
        from ..enigma_provider.formats.kinds import Kind
        from ..enigma_provider.layers import import_waypoints
        from . import finishing

        with run.progress.stage(0, 0.1):
            found = enigma_files.read_waypoints(run.arguments.path(), run.report, Kind.ROUTE)
        offset, target = run.arguments.offset(run.arguments.path(), run.report), run.arguments.target()
        layers = {"OUTPUT": import_waypoints.waypoint_layer(found, offset, target, run.report, as_route=True)}
        if run.arguments.has("LEGS"):
            with run.progress.stage(0.1, 0.5):
                layers["LEGS"] = import_waypoints.legs_layer(found, target, run.progress)
        return finishing.finish_import(run, layers["OUTPUT"].size, layers)
