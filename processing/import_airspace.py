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
        from ..enigma_provider.formats import enigma_files
        from ..enigma_provider.layers import import_airspace
        from . import finishing

        with run.progress.stage(0, 0.2):
            found = enigma_files.read_airspace(run.arguments.path(), run.report, run.arguments.extent())
        with run.progress.stage(0.2, 0.5):
            data = import_airspace.airspace_layer(found.records, found.place, run.arguments.target(), run.report)
        return finishing.finish_import(run, data.size, {"OUTPUT": data})
