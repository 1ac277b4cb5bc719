"""An Enigma airspace file to a layer."""

from __future__ import annotations

from . import parameters
from .base import EnigmaImport


class ImportAirspace(EnigmaImport):
    ID = "importairspace"
    TITLE = "Import airspace"
    LAYERS = ("airspaces",)
    ICON = "airspace"
    TAGS = "evd read open tiled"
    HELP = (
        "Reads a linear or tiled file in the Enigma Airspace format, such as AIRSPACE.EVD. Each airspace comes once, "
        "however many tiles hold it.",
        "With an extent, only the airspaces whose boxes meet it are read.",
        parameters.REPORT_HELP,
    )

    def definitions(self) -> parameters.Definitions:
        return [
            parameters.input_file("Airspace file", parameters.AIRSPACE_FILES),
            parameters.extent(),
            parameters.crs(),
            parameters.sink("OUTPUT", "Airspaces", parameters.POLYGONS),
        ]
