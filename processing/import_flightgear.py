"""FlightGear's and X-Plane's files to layers."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingParameterFile

from ..enigma_provider.intake import schemas
from . import parameters
from .base import IMPORT, Algorithm, Results

if TYPE_CHECKING:
    from .current_run import Run


class ImportFlightGear(Algorithm):
    ID = "importflightgear"
    TITLE = "Import FlightGear data"
    GROUP = IMPORT
    ICON = "airports"
    TAGS = "flightgear xplane apt nav ils fix read open"
    HELP = (
        "Reads apt.dat, nav.dat and fix.dat of FlightGear or X-Plane, or FG1.4's default.apt, default.nav, default.ils "
        "and default.fix. They may be gzipped, and lie in the folder or in its Airports and Navaids folders. Any of "
        "them may be missing.",
        'The layers are ready for "Export card". What Enigma has no place for is kept in further fields. This is a '
        "simulator's data, and not made for navigation.",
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
            parameters.sink("FREQUENCIES", "Frequencies", parameters.ANY_TABLE),
        )

    def execute(self, run: Run) -> Results:
        from ..enigma_provider.formats import flightgear
        from ..enigma_provider.layers.import_flightgear import (
            airport_layer,
            frequency_layer,
            point_layer,
            runway_layer,
            taxiway_layer,
        )
        from . import finishing

        target, report = run.arguments.target(), run.report
        with run.progress.stage(0, 0.5):
            scenery = flightgear.read(run.arguments.path(), report)
        layers = {
            "AIRPORTS": airport_layer(scenery.airports, target, report),
            "NAVAIDS": point_layer(schemas.FLIGHTGEAR_NAVAIDS, scenery.navaids, target, report),
            "ILS": point_layer(schemas.FLIGHTGEAR_ILS, scenery.ils, target, report),
            "FIXES": point_layer(schemas.WAYPOINTS, scenery.fixes, target, report),
        }
        written = sum(data.size for name, data in layers.items() if run.arguments.has(name))
        layers["RUNWAYS"] = runway_layer(scenery.runways, target, report)
        layers["FREQUENCIES"] = frequency_layer(scenery)
        layers["TAXIWAYS"] = taxiway_layer(scenery.taxiways, target, report)
        return finishing.finish_import(
            run, written, {name: data for name, data in layers.items() if run.arguments.has(name)}
        )
