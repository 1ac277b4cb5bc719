"""OpenAir text to the airspaces layer."""

from __future__ import annotations

from ..enigma_provider.formats import registry
from . import base, parameters
from .base import IMPORT, Algorithm, Results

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

    def definitions(self) -> parameters.Definitions:
        return [
            parameters.input_file("OpenAir file", registry.OPENAIR.file_filter),
            parameters.tolerance(),
            parameters.crs(),
            parameters.advanced(parameters.choice("UNIT", "Unit of limits that name none", _UNITS)),
            parameters.sink("OUTPUT", "Airspaces", parameters.POLYGONS),
        ]

    def execute(self, run: base.Run) -> Results:
        from . import importing

        return importing.openair_file(run, list(_UNITS.values())[run.arguments.option("UNIT")])
