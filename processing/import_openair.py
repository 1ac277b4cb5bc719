"""OpenAir text to the airspaces layer."""

from __future__ import annotations

from typing import Any

from ..enigma_provider.layers.import_openair import openair_layer
from . import parameters
from .algorithm import IMPORT, Algorithm
from .run import Results, Run


class ImportOpenAir(Algorithm):
    ID = "importopenair"
    TITLE = "Import OpenAir airspace"
    GROUP = IMPORT
    ICON = "airspace"
    TAGS = "openair txt read open gliding"
    HELP = (
        'Reads classic or extended OpenAir text into a layer that is ready for "Export airspace" or "Export card".',
        "Arcs, circles and airways are geodesic, and stay within the tolerance. A bad record costs that record alone.",
        parameters.REPORT_HELP,
    )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        parameters.add_conversion(
            self,
            parameters.input_file("OpenAir file", parameters.OPENAIR_FILES),
            parameters.tolerance(),
            parameters.crs(),
            parameters.sink("OUTPUT", "Airspaces", parameters.POLYGONS),
        )

    def execute(self, run: Run) -> Results:
        with run.progress.stage(0, 0.5):
            data = openair_layer(run.path(), run.tolerance(), run.target(), run.report)
        return run.finish_import(data.size, {"OUTPUT": data})
