"""Any number of layers to the files of a card."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterFolderDestination, QgsProcessingParameterMultipleLayers

from ..enigma_provider.formats.kinds import CARD_NAMES, Kind
from ..enigma_provider.layers import export_card
from ..enigma_provider.layers.export_airports import Parts
from . import parameters
from .algorithm import EXPORT, Algorithm
from .run import Results, Run


class ExportCard(Algorithm):
    ID = "exportcard"
    TITLE = "Export card"
    GROUP = EXPORT
    ICON = "card"
    TAGS = "sd folder write save openaip faa ourairports"
    HELP = (
        "Writes AIRSPACE.EVD, AIRPORTS.EWD and WAYPOINT.EWD into one folder, each only if there is input for it. Every "
        "airport is also a waypoint, with its name and the same identifier.",
        "All files are prepared before any is replaced, and each replaced file is kept, as AIRSPACE.BAK for example.",
        "The layers of openAIP, the FAA, OurAirports and GPX are known. Other layers' fields are recognised by name.",
        parameters.REPORT_HELP,
    )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        parameters.add_conversion(
            self,
            QgsProcessingParameterMultipleLayers("AIRSPACE", "Airspace layers", parameters.POLYGONS, optional=True),
            parameters.layer("AIRPORTS", "Airports", parameters.ANY_TABLE),
            *parameters.airport_parts(),
            QgsProcessingParameterMultipleLayers("WAYPOINTS", "Waypoint layers", parameters.ANY_TABLE, optional=True),
            parameters.tiled(),
            parameters.tolerance(),
            parameters.advanced(parameters.altitude_offset()),
            QgsProcessingParameterFolderDestination("OUTPUT", "Card folder"),
        )

    def execute(self, run: Run) -> Results:
        folder = run.output_path()
        has_points = run.inputs["AIRPORTS"] or run.inputs["WAYPOINTS"]
        card = export_card.Card(
            run.inputs["AIRSPACE"],
            run.optional_layer("AIRPORTS"),
            Parts(*map(run.optional_layer, ("RUNWAYS", "FREQUENCIES", "SECTIONS"))),
            run.inputs["WAYPOINTS"],
            run.value("Boolean", "TILED"),
            run.altitude_offset(folder / CARD_NAMES[Kind.WAYPOINTS]) if has_points else 0,
        )
        with run.progress.stage(0, 0.9):
            prepared = export_card.prepare(card, run.settings())
        for kind, count in prepared.counts.items():
            run.require_something(count, f"records for {CARD_NAMES[kind]}")
            run.report.note(f"{CARD_NAMES[kind]}: {count:,} records.")
        return run.finish_export(prepared.written, export_card.targets(folder, card, prepared, run.report), folder)
