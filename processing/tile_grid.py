"""The tiles of the Enigma Airspace format, as a layer."""

from __future__ import annotations

from . import base, parameters
from .base import CHECK, Algorithm, Results


class TileGrid(Algorithm):
    ID = "tilegrid"
    TITLE = "Tile grid"
    GROUP = CHECK
    ICON = "airspace"
    TAGS = "tiles evd size bytes"
    HELP = (
        "Draws the 648 tiles of the Enigma Airspace format, each 10 degrees wide and high. An instrument reads only "
        "the tile that it is in.",
        "With airspace, each tile has the count of airspaces and of bytes that an export would put into it: all that "
        "comes within 5 degrees of it.",
    )

    def definitions(self) -> parameters.Definitions:
        return [
            parameters.layer("INPUT", "Airspaces", parameters.POLYGONS, optional=True),
            parameters.sink("OUTPUT", "Tiles", parameters.POLYGONS),
        ]

    def execute(self, run: base.Run) -> Results:
        from . import exporting

        return exporting.tile_grid(run)
