"""FlightGear's FG1.4 files to layers."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterFile

from ..enigma_provider.formats import flightgear
from ..enigma_provider.intake import schemas
from ..enigma_provider.layers.import_flightgear import point_layer, runway_layer, taxiway_layer
from . import parameters
from .algorithm import IMPORT, Algorithm
from .run import Results, Run


class ImportFlightGear(Algorithm):
    ID = "importflightgear"
    TITLE = "Import FlightGear FG1.4 data"
    GROUP = IMPORT
    ICON = "airports"
    TAGS = "flightgear apt nav ils fix read open"
    HELP = (
        "Reads default.apt, default.nav, default.ils and default.fix, plain or gzipped, from a folder or from its "
        "Airports and Navaids folders. Any of them may be missing.",
        'The layers are ready for "Export card". What Enigma has no place for is kept in further fields. The later '
        "X-Plane formats (apt.dat) cannot be read.",
        parameters.REPORT_HELP,
    )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        parameters.add_conversion(
            self,
            QgsProcessingParameterFile("INPUT", "FlightGear data folder", QgsProcessingParameterFile.Behavior.Folder),
            parameters.crs(),
            parameters.sink("AIRPORTS", "Airports", parameters.POINTS),
            parameters.sink("RUNWAYS", "Runways", parameters.LINES),
            parameters.sink("TAXIWAYS", "Taxiways", parameters.POLYGONS),
            parameters.sink("NAVAIDS", "Navaids", parameters.POINTS),
            parameters.sink("ILS", "ILS", parameters.POINTS),
            parameters.sink("FIXES", "Fixes", parameters.POINTS),
        )

    def execute(self, run: Run) -> Results:
        target, report = run.target(), run.report
        with run.progress.stage(0, 0.5):
            scenery = flightgear.read(run.path(), report)
        layers = {
            "AIRPORTS": point_layer(schemas.FLIGHTGEAR_AIRPORTS, scenery.airports, target, report),
            "NAVAIDS": point_layer(schemas.FLIGHTGEAR_NAVAIDS, scenery.navaids, target, report),
            "ILS": point_layer(schemas.FLIGHTGEAR_ILS, scenery.ils, target, report),
            "FIXES": point_layer(schemas.WAYPOINTS, scenery.fixes, target, report),
        }
        written = sum(data.size for name, data in layers.items() if run.wants(name))
        layers["RUNWAYS"] = runway_layer(scenery.runways, target, report)
        layers["TAXIWAYS"] = taxiway_layer(scenery.taxiways, target, report)
        return run.finish_import(written, {name: data for name, data in layers.items() if run.wants(name)})
