"""Airport layers to an Enigma airports file."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..enigma_provider.layers import schemas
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
        from . import exporting

        return exporting.one_file(run, "airports")
