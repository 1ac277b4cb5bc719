"""What airspace records store of an outline: its points, its box, and the tiles that it lies in."""

from __future__ import annotations

import struct
from collections.abc import Sequence

import numpy as np

from ..model import Box, Outlined, records_of
from ..values.units import FULL_CIRCLE, PER_DEGREE, Flags, Ints, on_globe
from .rings import Rings, starts_of

POINT = struct.Struct("<2i")  # latitude; longitude
SEPARATOR = (200 * PER_DEGREE, 0)
SHORT_SEPARATOR = (200, 0)
TILE_COLUMNS, TILE_ROWS = 36, 18
TILE_COUNT = TILE_COLUMNS * TILE_ROWS
TILE_SIZE = 10 * PER_DEGREE
TILE_MARGIN = 5 * PER_DEGREE


def _as_one_number(point: tuple[int, int]) -> int:
    return int.from_bytes(POINT.pack(*point), "little", signed=True)


def _swapped(pairs: Ints) -> Ints:
    """Latitude and longitude in the other order. A reversed view would slow down every later step."""
    halves = pairs.view("<u8")
    swapped = halves << np.uint64(32)
    swapped |= halves >> np.uint64(32)
    return swapped.view("<i8")


def split(point_lists: Sequence[bytes]) -> tuple[Rings, Flags]:
    """The records' rings as they are stored, and which records end with the document's separator."""
    counts = np.array([len(points) // POINT.size for points in point_lists], np.int64)
    firsts = starts_of(counts)
    pairs = np.frombuffer(b"".join(point_lists), "<i8")
    last = np.zeros(len(counts), np.int64)
    last[counts > 0] = pairs[firsts[1:][counts > 0] - 1]
    is_separator = pairs == _as_one_number(SEPARATOR)
    # (200, 0) is also a place in the Gulf of Guinea, so it separates only in a record that ends with it.
    spells_short = last == _as_one_number(SHORT_SEPARATOR)
    if spells_short.any():
        is_separator |= (pairs == _as_one_number(SHORT_SEPARATOR)) & np.repeat(spells_short, counts)

    separators = np.flatnonzero(is_separator)
    breaks = np.union1d(firsts, separators + 1)
    starts = breaks - np.searchsorted(separators, breaks)
    filled = np.diff(starts) > 0
    points = _swapped(pairs[~is_separator]).view("<i4").reshape(-1, 2)
    owners = np.searchsorted(firsts, breaks[:-1][filled], "right") - 1
    rings = Rings(points, np.append(starts[:-1][filled], len(points)), owners, np.zeros(len(owners), bool))
    return rings, last == _as_one_number(SEPARATOR)


def plain_ring(record: Outlined) -> Ints | None:
    """The one closed ring that most records are, on the globe and with no repeated point."""
    pairs, box = np.frombuffer(record.points, "<i8"), record.box
    if len(pairs) < 5 or box.west > box.east or pairs[-1] != _as_one_number(SEPARATOR) or pairs[0] != pairs[-2]:
        return None
    ring = _swapped(pairs[:-1]).view("<i4").reshape(-1, 2)
    return ring if (pairs[1:] != pairs[:-1]).all() and on_globe(ring[:, 1], ring[:, 0]).all() else None


def join(rings: Rings, count: int) -> list[bytes]:
    """The points of each of `count` records, with a separator behind each ring."""
    pairs = _swapped(np.ascontiguousarray(rings.points, "<i4").view("<i8").ravel())
    data = np.insert(pairs, rings.starts[1:], _as_one_number(SEPARATOR)).tobytes()
    firsts = np.searchsorted(rings.owners, np.arange(count + 1))
    ends = ((rings.starts[firsts] + firsts) * POINT.size).tolist()
    return [data[start:end] for start, end in zip(ends, ends[1:])]


def boxes(rings: Rings) -> dict[int, Box]:
    """Each feature's box. It crosses the date line where rings lie on both sides and that makes it narrower."""
    (wests, souths), (easts, norths) = (corner.T.tolist() for corner in rings.bounds())
    of_rings = records_of(Box, len(wests), north=norths, west=wests, south=souths, east=easts)
    found = dict(zip(rings.owners.tolist(), of_rings))
    for owner in set(rings.owners[rings.later_rings()].tolist()):
        found[owner] = _around(of_rings[slice(*np.searchsorted(rings.owners, [owner, owner + 1]))])
    return found


def _around(parts: list[Box]) -> Box:
    norths, wests, souths, easts = zip(*parts)
    plain = Box(max(norths), min(wests), min(souths), max(easts))
    eastern, western = [west for west in wests if west > 0], [east for east in easts if east < 0]
    on_both_sides = eastern and western and len(eastern) + len(western) == len(parts)
    if on_both_sides and min(eastern) - max(western) > FULL_CIRCLE - (plain.east - plain.west):
        return plain._replace(west=min(eastern), east=max(western))
    return plain


def tile_box(tile: int, margin: int = 0) -> Box:
    row, column = divmod(tile, TILE_COLUMNS)
    north, west = (TILE_ROWS // 2 - row) * TILE_SIZE, (column - TILE_COLUMNS // 2) * TILE_SIZE
    return Box(north + margin, west - margin, north - TILE_SIZE - margin, west + TILE_SIZE + margin)
