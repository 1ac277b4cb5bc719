"""A whole card to one GeoPackage."""

from __future__ import annotations

from . import base, parameters
from .base import IMPORT, Algorithm, Results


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

    def execute(self, run: base.Run) -> Results:
        from . import importing

        return importing.card(run)
