"""Which tiles hold which airspaces."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from shapely.geometry import LineString, box

from ..formats.airspace import TILE_COLUMNS, TILE_COUNT, TILE_MARGIN, TILE_ROWS, TILE_SIZE, Record, tile_box
from ..formats.progress import Progress
from ..formats.units import DATE_LINE, POLE, Ints
from .outlines import flat_rings
from .rings import Points, Rings, starts_of, winding_number

_GROWN = np.array([tile_box(tile, TILE_MARGIN) for tile in range(TILE_COUNT)])


def members(records: Sequence[Record], progress: Progress) -> dict[int, list[int]]:
    """For each tile that has any, the records whose outline or inside meets the tile grown by its margin."""
    found: dict[int, list[int]] = {}
    for batch in progress.batches(len(records), 1024):
        tiles, owners = _pairs(flat_rings(records[batch]))
        for tile, owner in zip(tiles.tolist(), (owners + batch.start).tolist()):
            found.setdefault(tile, []).append(owner)
    return found


def _span(low: Ints, high: Ints, count: int) -> tuple[Ints, Ints]:
    """The first of the grown rows or columns that each range meets, and how many."""
    first = np.clip(-((TILE_SIZE + TILE_MARGIN - low) // TILE_SIZE), 0, count - 1)
    return first, np.clip((high + TILE_MARGIN) // TILE_SIZE, 0, count - 1) - first + 1


def _pairs(rings: Rings) -> tuple[Ints, Ints]:
    (wests, souths), (easts, norths) = (corner.astype(np.int64).T for corner in rings.bounds())
    first_column, columns = _span(wests + DATE_LINE, easts + DATE_LINE, TILE_COLUMNS)
    first_row, rows = _span(POLE - norths, POLE - souths, TILE_ROWS)
    ring = np.repeat(np.arange(len(rows)), rows * columns)
    row, column = np.divmod(np.arange(len(ring)) - starts_of(rows * columns)[ring], columns[ring])
    tile = (first_row[ring] + row) * TILE_COLUMNS + first_column[ring] + column

    # A ring that stays within a tile's longitudes or latitudes cannot get past it without meeting it.
    north, west, south, east = _GROWN[tile].T
    meets = ((wests[ring] >= west) & (easts[ring] <= east)) | ((souths[ring] >= south) & (norths[ring] <= north))
    for pair in np.flatnonzero(~meets).tolist():
        meets[pair] = _meets(rings.ring(ring[pair]), *_GROWN[tile[pair]].tolist())
    owners, tiles = np.divmod(np.unique(rings.owners[ring[meets]] * TILE_COUNT + tile[meets]), TILE_COUNT)
    return tiles, owners


def _meets(ring: Points, north: int, west: int, south: int, east: int) -> bool:
    x, y = ring[:, 0], ring[:, 1]
    if np.any((x >= west) & (x <= east) & (y >= south) & (y <= north)) or winding_number(ring, west, south):
        return True
    return len(ring) > 1 and bool(LineString(ring).intersects(box(west, south, east, north)))
