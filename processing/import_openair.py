"""OpenAir text to the airspaces layer."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingParameterEnum

from . import parameters
from .base import IMPORT, Algorithm, Results

if TYPE_CHECKING:
    from .current_run import Run

_UNITS = {"Feet, with a warning if they look like metres": None, "Metres": "m", "Feet": "ft"}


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
            parameters.advanced(
                QgsProcessingParameterEnum("UNIT", "Unit of limits that name none", list(_UNITS), defaultValue=0)
            ),
            parameters.sink("OUTPUT", "Airspaces", parameters.POLYGONS),
        )

    def execute(self, run: Run) -> Results:
        from ..enigma_provider.layers.import_openair import openair_layer
        from . import finishing

        unit = list(_UNITS.values())[run.arguments.option("UNIT")]
        with run.progress.stage(0, 0.5):
            data = openair_layer(
                run.arguments.path(), run.arguments.tolerance(), run.arguments.target(), run.report, unit
            )
        return finishing.finish_import(run, data.size, {"OUTPUT": data})
