"""Airport layers to an Enigma airports file."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..enigma_provider.intake import schemas
from . import parameters
from .base import EXPORT, Algorithm, Results

if TYPE_CHECKING:
    from .current_run import Run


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
        from ..enigma_provider.formats import airports
        from ..enigma_provider.formats.kinds import Kind
        from ..enigma_provider.intake.parts import Holds
        from ..enigma_provider.layers.export_airports import airports_of, read_parts
        from ..enigma_provider.layers.export_points import assign_idents
        from ..enigma_provider.layers.export_waypoints import read_points
        from . import finishing
        from .finishing import NewFile
        from .given_layers import AIRPORT_PARTS

        path, settings = finishing.output_file(run, Kind.AIRPORTS), run.settings
        inputs = finishing.read_inputs(run, INPUT=Holds.AIRPORTS, **AIRPORT_PARTS)
        with run.progress.stage(0.2, 0.4):
            groups = [read_points(source, settings, are_airports=True) for source in inputs["INPUT"]]
        finishing.require_something(run, sum(len(group.types) for group in groups), "airports")
        assign_idents(groups, first_are_airports=len(groups))
        with run.progress.stage(0.4, 0.6):
            parts = read_parts({name.lower(): sources for name, sources in inputs.items()}, settings)
        with run.progress.stage(0.6, 0.9):
            records = [record for fields in airports_of(groups, parts, run.progress) for record in fields.records]
        run.report.note('The airports\' names belong in the waypoint file. "Export card" writes both files.')
        return finishing.finish_export(run, len(records), [NewFile(path, Kind.AIRPORTS, airports.write(records))])
