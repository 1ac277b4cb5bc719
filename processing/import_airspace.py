"""An Enigma airspace file to a layer."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterExtent

from ..enigma_provider.formats import enigma_files
from ..enigma_provider.intake.crs import Reprojection
from ..enigma_provider.layers import import_airspace
from . import parameters
from .algorithm import IMPORT, Algorithm
from .run import Results, Run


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
        extent = None
        if run.wants("EXTENT"):
            frame = Reprojection(run.value("ExtentCrs", "EXTENT"), run.context.transformContext())
            extent = frame.boxes(run.value("Extent", "EXTENT"))
        with run.progress.stage(0, 0.2):
            found = enigma_files.read_airspace(run.path(), run.report, extent)
        with run.progress.stage(0.2, 0.5):
            data = import_airspace.airspace_layer(found.records, found.place, run.target(), run.report)
        return run.finish_import(data.size, {"OUTPUT": data})
