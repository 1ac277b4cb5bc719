"""An Enigma waypoint file to a layer."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import parameters
from .base import IMPORT, Algorithm, Results

if TYPE_CHECKING:
    from .current_run import Run


class ImportWaypoints(Algorithm):
    ID = "importwaypoints"
    TITLE = "Import waypoints"
    GROUP = IMPORT
    ICON = "waypoints"
    TAGS = "ewd read open navaids fixes"
    HELP = (
        "Reads a file in the Enigma waypoint format, such as WAYPOINT.EWD.",
        parameters.OFFSET_HELP,
        parameters.REPORT_HELP,
    )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        parameters.add_conversion(
            self,
            parameters.input_file("Waypoint file", parameters.WAYPOINT_FILES),
            parameters.altitude_offset(),
            parameters.crs(),
            parameters.sink("OUTPUT", "Waypoints", parameters.POINTS),
        )

    def execute(self, run: Run) -> Results:
        from . import importing

        return importing.enigma_file(run, OUTPUT="waypoints")
