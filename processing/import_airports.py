"""An Enigma airports file to layers."""

from __future__ import annotations

from typing import Any

from ..enigma_provider.formats import enigma_files
from ..enigma_provider.layers import import_airports
from . import parameters
from .algorithm import IMPORT, Algorithm
from .run import Results, Run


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
        target = run.target()
        with run.progress.stage(0, 0.3):
            found = enigma_files.read_airports(run.path(), run.report)
        with run.progress.stage(0.3, 0.5):
            names = None
            if run.wants("WAYPOINTS"):
                names = import_airports.names_from(run.path("WAYPOINTS"), found, run.report)
            else:
                run.report.note(
                    "The airports have no names. To get them, choose the card's WAYPOINT.EWD for WAYPOINTS."
                )
            layers = {"OUTPUT": import_airports.airport_layer(found, names, target, run.report)}
            if run.wants("RUNWAYS"):
                layers["RUNWAYS"] = import_airports.runway_layer(found, target, run.report)
            if run.wants("FREQUENCIES"):
                layers["FREQUENCIES"] = import_airports.frequency_layer(found)
            if run.wants("SECTIONS"):
                layers["SECTIONS"] = import_airports.section_layer(found)
                run.require_binary_fields("SECTIONS", layers["SECTIONS"])
        return run.finish_import(layers["OUTPUT"].size, layers)
