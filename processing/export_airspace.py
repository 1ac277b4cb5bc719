"""A polygon layer to an Enigma airspace file."""

from __future__ import annotations

from typing import Any

from ..enigma_provider.formats.kinds import Kind
from ..enigma_provider.intake import schemas
from ..enigma_provider.layers import export_airspace
from . import parameters
from .algorithm import EXPORT, Algorithm
from .run import Results, Run


class ExportAirspace(Algorithm):
    ID = "exportairspace"
    TITLE = "Export airspace"
    GROUP = EXPORT
    ICON = "airspace"
    TAGS = "evd write save tiled openaip faa"
    HELP = (
        "Writes polygons in the Enigma Airspace format. An instrument looks for the name AIRSPACE.EVD.",
        "It knows the layers of openAIP and the FAA. Outlines are repaired, cut open at holes and split at the date "
        "line. No airspace is left out because of an attribute.",
        parameters.FIELDS_HELP,
        parameters.REPORT_HELP,
    )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        parameters.add_conversion(
            self,
            parameters.layer("INPUT", "Airspaces", parameters.POLYGONS),
            parameters.tiled(),
            parameters.tolerance(),
            *parameters.expressions(schemas.AIRSPACES),
            parameters.output_file("Airspace file", parameters.AIRSPACE_FILES),
        )

    def execute(self, run: Run) -> Results:
        with run.progress.stage(0, 0.8):
            records = export_airspace.airspace_records(run.layer(), run.settings())
        run.require_something(len(records), "airspaces")
        with run.progress.stage(0.8, 0.9):
            chunks = export_airspace.file_chunks(records, run.value("Boolean", "TILED"), run.progress)
        return run.finish_export(len(records), {run.output_path(Kind.AIRSPACE): chunks})
