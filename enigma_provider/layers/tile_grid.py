"""The grid of an airspace file's tiles."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ..formats.airspace import TILE_COUNT, tile_box
from ..geometry.rings import Rings
from ..intake.crs import Reprojection
from ..intake.schemas import TILES
from .layer_data import LayerData, polygon_geometries


def tile_layer(contents: Mapping[int, tuple[int, int]] | None) -> LayerData:
    """`contents` has each tile's count of airspaces and bytes, and is None where there is no airspace file."""
    tiles = range(0 if contents is None else TILE_COUNT)
    squares = {}
    for tile in tiles:
        north, west, south, east = tile_box(tile)
        squares[tile] = [[np.array([(west, south), (east, south), (east, north), (west, north), (west, south)])]]
    rows = [(tile, *(contents or {}).get(tile, (0, 0))) for tile in tiles]
    return LayerData.of_rows(TILES, rows, polygon_geometries(Rings.of(squares), len(rows), Reprojection()))
