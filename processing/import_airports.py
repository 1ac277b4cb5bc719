"""An Enigma airports file to layers."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import parameters
from .base import IMPORT, Algorithm, Results

if TYPE_CHECKING:
    from .current_run import Run


class ImportAirports(Algorithm):
    ID = "importairports"
    TITLE = "Import airports"
    GROUP = IMPORT
    ICON = "airports"
    TAGS = "ewd read open runways frequencies aerodromes"
    HELP = (
        "Reads a file in the Enigma Airports data format, such as AIRPORTS.EWD: airports, runways, frequencies, and "
        "data sections (text and images).",
        "The file holds no names. To get them, also choose the waypoint file, WAYPOINT.EWD.",
        parameters.REPORT_HELP,
    )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        parameters.add_conversion(
            self,
            parameters.input_file("Airports file", parameters.AIRPORT_FILES),
            parameters.input_file("Waypoint file with the names", parameters.WAYPOINT_FILES, "WAYPOINTS"),
            parameters.crs(),
            parameters.sink("OUTPUT", "Airports", parameters.POINTS),
            parameters.sink("RUNWAYS", "Runways", parameters.LINES),
            parameters.sink("FREQUENCIES", "Frequencies", parameters.ANY_TABLE),
            parameters.sink("SECTIONS", "Sections", parameters.ANY_TABLE),
        )

    def execute(self, run: Run) -> Results:
        from ..enigma_provider.formats import enigma_files
        from ..enigma_provider.layers import import_airports
        from . import finishing, sinks

        target = run.arguments.target()
        with run.progress.stage(0, 0.3):
            found = enigma_files.read_airports(run.arguments.path(), run.report)
        with run.progress.stage(0.3, 0.5):
            names = None
            if run.arguments.has("WAYPOINTS"):
                names = import_airports.names_from(run.arguments.path("WAYPOINTS"), found, run.report)
            else:
                run.report.note(
                    "The airports have no names. To get them, choose the card's WAYPOINT.EWD for WAYPOINTS."
                )
            layers = {"OUTPUT": import_airports.airport_layer(found, names, target, run.report)}
            if run.arguments.has("RUNWAYS"):
                layers["RUNWAYS"] = import_airports.runway_layer(found, target, run.report)
            if run.arguments.has("FREQUENCIES"):
                layers["FREQUENCIES"] = import_airports.frequency_layer(found)
            if run.arguments.has("SECTIONS"):
                layers["SECTIONS"] = import_airports.section_layer(found, run.report)
                sinks.require_binary_fields(run, "SECTIONS", layers["SECTIONS"])
        return finishing.finish_import(run, layers["OUTPUT"].size, layers)
