"""An Enigma airspace file to a layer."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingParameterExtent

from . import parameters
from .base import IMPORT, Algorithm, Results

if TYPE_CHECKING:
    from .current_run import Run


class ImportAirspace(Algorithm):
    ID = "importairspace"
    TITLE = "Import airspace"
    GROUP = IMPORT
    ICON = "airspace"
    TAGS = "evd read open tiled"
    HELP = (
        "Reads a linear or tiled file in the Enigma Airspace format, such as AIRSPACE.EVD. Each airspace comes once, "
        "however many tiles hold it.",
        "With an extent, only the airspaces whose boxes meet it are read.",
        parameters.REPORT_HELP,
    )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        parameters.add_conversion(
            self,
            parameters.input_file("Airspace file", parameters.AIRSPACE_FILES),
            QgsProcessingParameterExtent("EXTENT", "Extent", optional=True),
            parameters.crs(),
            parameters.sink("OUTPUT", "Airspaces", parameters.POLYGONS),
        )

    def execute(self, run: Run) -> Results:
        from . import importing

        return importing.enigma_file(run, OUTPUT="airspaces")
