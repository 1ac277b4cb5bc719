"""Airport layers to an Enigma airports file."""

from __future__ import annotations

from ..enigma_provider.layers import schemas
from . import parameters
from .base import EnigmaExport


class ExportAirports(EnigmaExport):
    ID = "exportairports"
    TITLE = "Export airports"
    LAYER = "airports"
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

    def definitions(self) -> parameters.Definitions:
        return [
            parameters.layer("INPUT", "Airports", parameters.ANY_TABLE),
            *parameters.airport_parts(),
            parameters.extent(),
            *parameters.expressions(schemas.AIRPORTS),
            parameters.output_file("Airports file", parameters.AIRPORT_FILES),
        ]
