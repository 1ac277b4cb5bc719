"""Which tiles hold which airspaces."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..model import Outlined
from ..support import Progress, limits
from ..values.units import DATE_LINE, POLE, Flags, Ints
from .outlines import flat_rings
from .rings import Points, Rings, starts_of
from .stored import TILE_COLUMNS, TILE_COUNT, TILE_MARGIN, TILE_ROWS, TILE_SIZE, tile_box

_TESTS_PER_STEP = 100_000
_GROWN = np.array([tile_box(tile, TILE_MARGIN) for tile in range(TILE_COUNT)])


class Tile(NamedTuple):
    """What a tile holds."""

    airspaces: int
    size: int  # In bytes.


def loads(held: Mapping[int, Sequence[int]], sizes: Sequence[int]) -> dict[int, Tile]:
    """`held` has each tile's records, as indexes of `sizes`."""
    return {tile: Tile(len(rows), sum(sizes[row] for row in rows)) for tile, rows in held.items()}


def members(records: Sequence[Outlined], progress: Progress) -> dict[int, list[int]]:
    """For each tile that has any, the records whose outline or inside meets the tile grown by its margin."""
    pairs = [np.empty((0, 2), np.int64)]
    for batch in progress.batches(len(records), 1024):
        pairs.append(_pairs(flat_rings(records[batch]), sum(map(len, pairs)), progress) + np.array([0, batch.start]))
    tiles, owners = np.concatenate(pairs).T
    by_tile = np.split(owners[np.argsort(tiles, kind="stable")], np.cumsum(np.bincount(tiles)))
    return {tile: rows.tolist() for tile, rows in enumerate(by_tile) if len(rows)}


def _span(low: Ints, high: Ints, count: int) -> tuple[Ints, Ints]:
    """The first of the grown rows or columns that each range meets, and how many."""
    first = np.clip(-((TILE_SIZE + TILE_MARGIN - low) // TILE_SIZE), 0, count - 1)
    return first, np.clip((high + TILE_MARGIN) // TILE_SIZE, 0, count - 1) - first + 1


def _pairs(rings: Rings, count_before: int, progress: Progress) -> Ints:
    """Rows of a tile and a record that it holds."""
    (wests, souths), (easts, norths) = (corner.astype(np.int64).T for corner in rings.bounds())
    first_column, columns = _span(wests + DATE_LINE, easts + DATE_LINE, TILE_COLUMNS)
    first_row, rows = _span(POLE - norths, POLE - souths, TILE_ROWS)
    limits.check_count(count_before + int((rows * columns).sum()), "airspace records in tiles")
    ring = np.repeat(np.arange(len(rows)), rows * columns)
    row, column = np.divmod(np.arange(len(ring)) - starts_of(rows * columns)[ring], columns[ring])
    tile = (first_row[ring] + row) * TILE_COLUMNS + first_column[ring] + column

    # A ring that stays within a tile's longitudes or latitudes cannot get past it without meeting it.
    north, west, south, east = _GROWN[tile].T
    meets = ((wests[ring] >= west) & (easts[ring] <= east)) | ((souths[ring] >= south) & (norths[ring] <= north))
    unsure = np.flatnonzero(~meets)
    for pairs in np.split(unsure, np.flatnonzero(np.diff(ring[unsure])) + 1) if len(unsure) else ():
        points = rings.ring(ring[pairs[0]])
        for some in np.array_split(pairs, min(len(pairs), len(pairs) * len(points) // _TESTS_PER_STEP + 1)):
            progress.update()
            meets[some] = _meets(points, _GROWN[tile[some]])
    owners, tiles = np.divmod(np.unique(rings.owners[ring[meets]] * TILE_COUNT + tile[meets]), TILE_COUNT)
    return np.column_stack([tiles, owners])


def _meets(ring: Points, boxes: Ints) -> Flags:
    """For each box, whether the closed ring's edges or inside meet it. Whole numbers keep this exact."""
    north, west, south, east = boxes.T[:, :, None]
    x, y = np.concatenate([ring, ring[-1:]]).astype(np.int64).T
    x0, x1, y0, y1 = x[:-1], x[1:], y[:-1], y[1:]
    sides = np.stack(
        [(x1 - x0) * (at_y - y0) - (y1 - y0) * (at_x - x0) for at_x in (west, east) for at_y in (south, north)]
    )
    near = (np.minimum(x0, x1) <= east) & (np.maximum(x0, x1) >= west)
    near &= (np.minimum(y0, y1) <= north) & (np.maximum(y0, y1) >= south)
    crossed = near & (sides.min(axis=0) <= 0) & (sides.max(axis=0) >= 0)
    # A box that no edge meets is inside if the ring winds round its south-west corner.
    rising, falling = (y0 <= south) & (y1 > south) & (sides[0] > 0), (y0 > south) & (y1 <= south) & (sides[0] < 0)
    meets: Flags = crossed.any(axis=1) | (rising.sum(axis=1) != falling.sum(axis=1))
    return meets
