"""A whole card to one GeoPackage."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..enigma_provider.support import EnigmaError
from . import base, parameters
from .base import IMPORT, Algorithm, Results

if TYPE_CHECKING:
    from .arguments import Arguments


class ImportCard(Algorithm):
    ID = "importcard"
    TITLE = "Import card"
    GROUP = IMPORT
    ICON = "card"
    TAGS = "sd folder geopackage gpkg package read open share"
    HELP = (
        "Reads a card's airspace, airports, waypoints and routes into one GeoPackage. The chart's styles, forms and "
        "relations are stored in it, so it opens as a chart in a QGIS that lacks this plugin.",
        'Edit it, and give it to "Make or update card" as a source: what you did not edit keeps its bytes. Each '
        'airport is in the layer "airports" alone, and not among the waypoints too.',
        parameters.REPORT_HELP,
    )

    def definitions(self) -> parameters.Definitions:
        return [
            parameters.folder("CARD", "Card folder"),
            parameters.crs(),
            parameters.output_file("GeoPackage", parameters.GEOPACKAGES),
        ]

    def take_from_project(self, arguments: Arguments) -> None:
        from ..enigma_provider.layers.layer_sources import open_layers

        path, project = arguments.output_path(), arguments.context.project()
        if project and open_layers(path, project):  # They would go on showing the old file.
            raise EnigmaError(f"{path.name} is open in this project. Remove its layers first, or choose another name.")

    def execute(self, run: base.Run) -> Results:
        from . import importing

        return importing.card(run)
