"""Points or a line to an Enigma route."""

from __future__ import annotations

from typing import Any

from ..enigma_provider.formats.kinds import Kind
from ..enigma_provider.intake import schemas
from ..enigma_provider.layers import export_waypoints
from . import parameters
from .algorithm import EXPORT, Algorithm
from .run import Results, Run


class ExportRoute(Algorithm):
    ID = "exportroute"
    TITLE = "Export route"
    GROUP = EXPORT
    ICON = "route"
    TAGS = "rte ert write save flightplan gpx"
    HELP = (
        "Writes points, or the vertices of one line, as a route in the Enigma waypoint format. Points go in the order "
        'of their field "seq", or else in the layer\'s order.',
        "A card needs a short file name: at most eight characters before .ERT or .RTE.",
        parameters.FIELDS_HELP,
        parameters.OFFSET_HELP,
        parameters.REPORT_HELP,
    )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        parameters.add_conversion(
            self,
            parameters.layer("INPUT", "Route (points, or one line)", parameters.ANY_TABLE),
            parameters.altitude_offset(),
            *parameters.expressions(schemas.ROUTE),
            parameters.output_file("Route file", parameters.ROUTE_FILES),
        )

    def execute(self, run: Run) -> Results:
        path = run.output_path(Kind.ROUTE)
        with run.progress.stage(0, 0.9):
            records = export_waypoints.route_records(run.layer(), run.settings(), run.altitude_offset(path))
        run.require_something(len(records), "route points")
        export_waypoints.check_route_name(path, run.report)
        return run.finish_export(len(records), {path: [records.tobytes()]})
