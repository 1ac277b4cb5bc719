"""Any number of layers to the files of a card."""

from __future__ import annotations

from . import base, parameters
from .base import EXPORT, Algorithm, Results


class ExportCard(Algorithm):
    ID = "exportcard"
    TITLE = "Export card"
    GROUP = EXPORT
    ICON = "card"
    TAGS = "sd folder write save openaip faa ourairports"
    HELP = (
        "Writes AIRSPACE.EVD, AIRPORTS.EWD and WAYPOINT.EWD into one folder, each only if there is input for it. Every "
        "airport is also a waypoint, with its name and the same identifier.",
        'Each file is replaced whole. To keep a card current without losing your own points and edits, use "Make or '
        'update card" (enigma:makecard), which also takes your files as they are.',
        "All files are prepared before any is replaced, and each replaced file is kept, as AIRSPACE.BAK for example.",
        "The layers of openAIP, the FAA, OurAirports and GPX are known. Other layers' fields are recognised by name.",
        parameters.REPORT_HELP,
    )

    def definitions(self) -> parameters.Definitions:
        return [
            parameters.layers("AIRSPACE", "Airspace layers", parameters.POLYGONS),
            parameters.layer("AIRPORTS", "Airports", parameters.ANY_TABLE),
            *parameters.airport_parts(),
            parameters.layers("WAYPOINTS", "Waypoint layers", parameters.ANY_TABLE),
            parameters.extent(),
            parameters.tiled(),
            parameters.tolerance(),
            parameters.advanced(parameters.altitude_offset()),
            parameters.output_folder("Card folder"),
        ]

    def execute(self, run: base.Run) -> Results:
        from . import exporting

        return exporting.card(run)
