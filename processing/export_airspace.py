"""A polygon layer to an Enigma airspace file."""

from __future__ import annotations

from ..enigma_provider.layers import schemas
from . import parameters
from .base import EnigmaExport


class ExportAirspace(EnigmaExport):
    ID = "exportairspace"
    TITLE = "Export airspace"
    LAYER = "airspaces"
    ICON = "airspace"
    TAGS = "evd write save tiled openaip faa"
    HELP = (
        "Writes polygons in the Enigma Airspace format. An instrument looks for the name AIRSPACE.EVD.",
        "It knows the layers of openAIP and the FAA. Outlines are repaired, cut open at holes and split at the date "
        "line. No airspace is left out because of an attribute.",
        parameters.FIELDS_HELP,
        parameters.REPORT_HELP,
    )

    def definitions(self) -> parameters.Definitions:
        return [
            parameters.layer("INPUT", "Airspaces", parameters.POLYGONS),
            parameters.extent(),
            parameters.tiled(),
            parameters.tolerance(),
            *parameters.expressions(schemas.AIRSPACES),
            parameters.output_file("Airspace file", parameters.AIRSPACE_FILES),
        ]
