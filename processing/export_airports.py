"""Airport layers to an Enigma airports file."""

from __future__ import annotations

from typing import Any

from ..enigma_provider.formats import airports
from ..enigma_provider.formats.kinds import Kind
from ..enigma_provider.intake import schemas
from ..enigma_provider.layers.export_airports import Parts, airport_records
from ..enigma_provider.layers.export_points import assign_idents
from ..enigma_provider.layers.export_waypoints import read_points
from . import parameters
from .algorithm import EXPORT, Algorithm
from .run import Results, Run


class ExportAirports(Algorithm):
    ID = "exportairports"
    TITLE = "Export airports"
    GROUP = EXPORT
    ICON = "airports"
    TAGS = "ewd write save runways frequencies openaip ourairports"
    HELP = (
        "Writes airports, with their runways, frequencies and sections, in the Enigma Airports data format. An "
        "instrument looks for the name AIRPORTS.EWD.",
        'The instrument finds an airport through its waypoint, which also holds the name. "Export card" writes both '
        "files together. The tables of openAIP and OurAirports are known.",
        parameters.FIELDS_HELP,
        parameters.REPORT_HELP,
    )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        parameters.add_conversion(
            self,
            parameters.layer("INPUT", "Airports", parameters.ANY_TABLE),
            *parameters.airport_parts(),
            *parameters.expressions(schemas.AIRPORTS),
            parameters.output_file("Airports file", parameters.AIRPORT_FILES),
        )

    def execute(self, run: Run) -> Results:
        settings = run.settings()
        with run.progress.stage(0, 0.3):
            points = read_points(run.layer(), settings, are_airports=True)
        run.require_something(len(points.types), "airports")
        assign_idents([points], first_are_airports=True)
        parts = Parts(*map(run.optional_layer, ("RUNWAYS", "FREQUENCIES", "SECTIONS")))
        with run.progress.stage(0.3, 0.9):
            records = airport_records(points, parts, settings)[0]
        run.report.note('The airports\' names belong in the waypoint file. "Export card" writes both files.')
        return run.finish_export(len(records), {run.output_path(Kind.AIRPORTS): airports.write(records)})
