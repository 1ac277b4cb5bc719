"""Any number of layers to the files of a card."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingParameterFolderDestination, QgsProcessingParameterMultipleLayers

from . import parameters
from .base import EXPORT, Algorithm, Results

if TYPE_CHECKING:
    from .current_run import Run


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
        from ..enigma_provider.card.contents import path_on
        from ..enigma_provider.formats.kinds import CARD_NAMES, Kind
        from ..enigma_provider.intake.parts import Holds
        from ..enigma_provider.layers import export_card
        from . import finishing
        from .finishing import NewFile
        from .given_layers import AIRPORT_PARTS

        folder, report = run.arguments.output_path(), run.report
        inputs = finishing.read_inputs(
            run, AIRSPACE=Holds.AIRSPACE, AIRPORTS=Holds.AIRPORTS, WAYPOINTS=Holds.WAYPOINTS, **AIRPORT_PARTS
        )
        parts = {name.lower(): inputs[name] for name in AIRPORT_PARTS}
        layers = export_card.Layers(inputs["AIRSPACE"], inputs["AIRPORTS"], parts, inputs["WAYPOINTS"])
        has_points = layers.airports or layers.waypoints
        offset = run.arguments.offset(path_on(folder, Kind.WAYPOINTS), report) if has_points else 0
        with run.progress.stage(0.2, 0.9):
            made = export_card.files_of(layers, run.arguments.boolean("TILED"), offset, run.settings)
        for kind, count in made.counts.items():
            finishing.require_something(run, count, f"records for {CARD_NAMES[kind]}")
            report.note(f"{CARD_NAMES[kind]}: {count:,} records.")
        export_card.warn_of_stranded_airports(folder, made.contents, report)
        new_files = [NewFile(path_on(folder, kind), kind, chunks) for kind, chunks in made.contents.items()]
        return finishing.finish_export(run, made.written, new_files, folder)
