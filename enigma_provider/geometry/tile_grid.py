"""The grid of tiles into which a card divides the world."""

from __future__ import annotations

from ..model import Box
from ..values.units import PER_DEGREE

TILE_COLUMNS, TILE_ROWS = 36, 18
TILE_COUNT = TILE_COLUMNS * TILE_ROWS
TILE_SIZE = 10 * PER_DEGREE
TILE_MARGIN = 5 * PER_DEGREE


def tile_box(tile: int, margin: int = 0) -> Box:
    row, column = divmod(tile, TILE_COLUMNS)
    north, west = (TILE_ROWS // 2 - row) * TILE_SIZE, (column - TILE_COLUMNS // 2) * TILE_SIZE
    return Box(north + margin, west - margin, north - TILE_SIZE - margin, west + TILE_SIZE + margin)
