"""Points to an Enigma waypoint file."""

from __future__ import annotations

from typing import Any

from ..enigma_provider.formats.kinds import Kind
from ..enigma_provider.intake import schemas
from ..enigma_provider.layers import export_waypoints
from . import parameters
from .algorithm import EXPORT, Algorithm
from .run import Results, Run


class ExportWaypoints(Algorithm):
    ID = "exportwaypoints"
    TITLE = "Export waypoints"
    GROUP = EXPORT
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

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        parameters.add_conversion(
            self,
            parameters.layer("INPUT", "Waypoints", parameters.ANY_TABLE),
            parameters.altitude_offset(),
            *parameters.expressions(schemas.WAYPOINTS),
            parameters.output_file("Waypoint file", parameters.WAYPOINT_FILES),
        )

    def execute(self, run: Run) -> Results:
        path = run.output_path(Kind.WAYPOINTS)
        with run.progress.stage(0, 0.9):
            records = export_waypoints.waypoint_records(run.layer(), run.settings(), run.altitude_offset(path))
        run.require_something(len(records), "waypoints")
        return run.finish_export(len(records), {path: [records.tobytes()]})
