"""Finds the rings that cross themselves, without a call to GEOS for each ring."""

from __future__ import annotations

import numpy as np
import shapely.wkb

from ..support import LimitError, limits
from ..values.units import Flags, Ints
from . import wkb
from .rings import Points, Rings, starts_of

_RINGS_PER_CALL = 12
_APART = 2.0**28  # More than any ring's width in units, and small enough to leave doubles exact.
_PAIRS_PER_STEP = 500_000
_MOST_PAIRS = 50_000_000


def simple_rings(rings: Rings) -> Flags:
    """For closed rings of whole units, with no repeated points: which enclose ground and never meet themselves."""
    enclosing = rings.lengths >= 4
    simple = enclosing & _star_shaped(rings) if len(enclosing) else enclosing
    unsure = np.flatnonzero(enclosing & ~simple)
    if not len(unsure):
        return simple
    # Set side by side, a group of rings is simple exactly if each of them is.
    group = rings.take(unsure)
    order = np.arange(len(unsure))
    points = group.points.astype(np.float64)
    points[:, 0] += np.repeat(order % _RINGS_PER_CALL * _APART, group.lengths)
    groups = group._replace(points=points, owners=order // _RINGS_PER_CALL)
    for number, lines in enumerate(wkb.multi_lines(groups, int(groups.owners[-1]) + 1)):
        members = unsure[number * _RINGS_PER_CALL : (number + 1) * _RINGS_PER_CALL]
        simple[members] = shapely.wkb.loads(lines).is_simple or [
            shapely.wkb.loads(wkb.line(rings.ring(index))).is_simple for index in members
        ]
    return simple


def _star_shaped(rings: Rings) -> Flags:
    """A ring that turns one way round a point, and does so once, is simple. Most airspace is of that shape."""
    firsts, lengths = rings.starts[:-1], rings.lengths
    x, y = rings.points[:, 0].astype(np.int64), rings.points[:, 1].astype(np.int64)
    x -= np.repeat(np.add.reduceat(x, firsts) // lengths, lengths)
    y -= np.repeat(np.add.reduceat(y, firsts) // lengths, lengths)
    turns = x[:-1] * y[1:] - x[1:] * y[:-1]
    above = y > 0

    def has(flags: Flags) -> Flags:
        found: Flags = np.logical_or.reduceat(np.append(rings.edge_flags(flags), False), firsts)
        return found

    rises = np.searchsorted(np.flatnonzero(rings.edge_flags(above[1:] & ~above[:-1])), rings.starts)
    star: Flags = ~(has(turns <= 0) & has(turns >= 0)) & (np.diff(rises) == 1)
    return star


def require_few_crossings(*rings: Points) -> None:
    """Repair takes time by the crossings, of which a scribble of n points can have n squared."""
    edges = sum(len(ring) - 1 for ring in rings)
    if edges * edges / 2 <= limits.CROSSINGS_PER_RING:
        return
    start = np.concatenate([ring[:-1] for ring in rings]).astype(np.float64)
    end = np.concatenate([ring[1:] for ring in rings]).astype(np.float64)
    order, partners = min((_overlaps(start[:, axis], end[:, axis]) for axis in (0, 1)), key=lambda pair: pair[1].sum())
    start, end = start[order], end[order]
    before = starts_of(partners)
    if before[-1] > _MOST_PAIRS:
        raise LimitError(f"is too tangled to count its crossings against the limit of {limits.CROSSINGS_PER_RING:,}")
    crossings = 0
    for low in range(0, int(before[-1]), _PAIRS_PER_STEP):
        pair = np.arange(low, min(low + _PAIRS_PER_STEP, int(before[-1])))
        one = np.searchsorted(before, pair, "right") - 1
        other = one + 1 + pair - before[one]
        a, b, c, d = start[one], end[one], start[other], end[other]
        crossings += int(np.count_nonzero(_straddles(a, b, c, d) & _straddles(c, d, a, b)))
        if crossings > limits.CROSSINGS_PER_RING:
            raise LimitError(f"crosses itself more often than the limit of {limits.CROSSINGS_PER_RING:,}")


def _overlaps(start: Points, end: Points) -> tuple[Ints, Ints]:
    """The edges' order along one axis, and how many of the following edges each overlaps."""
    low, high = np.minimum(start, end), np.maximum(start, end)
    order = np.argsort(low)
    return order, np.searchsorted(low[order], high[order], "right") - np.arange(len(order)) - 1


def _straddles(a: Points, b: Points, c: Points, d: Points) -> Flags:
    """Whether c and d are on different sides of the line through a and b."""
    along = b - a
    sides = [along[:, 0] * (point[:, 1] - a[:, 1]) - along[:, 1] * (point[:, 0] - a[:, 0]) for point in (c, d)]
    straddles: Flags = sides[0] * sides[1] < 0
    return straddles
