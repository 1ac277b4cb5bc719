"""FlightGear's and X-Plane's files to layers."""

from __future__ import annotations

from . import base, parameters
from .base import IMPORT, Algorithm, Results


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

    def definitions(self) -> parameters.Definitions:
        return [
            parameters.folder("INPUT", "FlightGear data folder"),
            parameters.crs(),
            parameters.sink("AIRPORTS", "Airports", parameters.POINTS),
            parameters.sink("RUNWAYS", "Runways", parameters.LINES),
            parameters.sink("TAXIWAYS", "Taxiways", parameters.POLYGONS),
            parameters.sink("NAVAIDS", "Navaids", parameters.POINTS),
            parameters.sink("ILS", "ILS", parameters.POINTS),
            parameters.sink("FIXES", "Fixes", parameters.POINTS),
            parameters.sink("FREQUENCIES", "Frequencies", parameters.ANY_TABLE),
        ]

    def execute(self, run: base.Run) -> Results:
        from . import importing

        return importing.flightgear_folder(run)
