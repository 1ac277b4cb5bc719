"""Finds the rings that cross themselves, without a call to GEOS for each ring."""

from __future__ import annotations

import numpy as np
import shapely.wkb

from ..support import LimitError, limits
from ..values.units import Flags, Ints
from . import wkb
from .rings import Points, Rings, starts_of

_APART = 2**29  # More than any ring's width in units.
_MOST_PARTNERS = 8  # A ring whose edges each overlap more others from west to east is quicker in GEOS.
_PAIRS_PER_STEP = 500_000
_MOST_PAIRS = 50_000_000


def simple_rings(rings: Rings) -> Flags:
    """For closed rings of whole units, with no repeated points: which enclose ground and never meet themselves."""
    enclosing = rings.lengths >= 4
    simple = enclosing & _star_shaped(rings) if len(enclosing) else enclosing
    # In a triangle every edge is beside the others, so a flat one would pass.
    if len(unsure := np.flatnonzero((rings.lengths > 4) & ~simple)):
        simple[unsure] = _have_edges_apart(rings.take(unsure))
    for index in np.flatnonzero(enclosing & ~simple).tolist():
        simple[index] = shapely.wkb.loads(wkb.line(rings.ring(index))).is_simple
    return simple


def _have_edges_apart(rings: Rings) -> Flags:
    """The rings in which it is certain that no edge meets any but the two beside it."""
    lengths = rings.lengths
    ring_of = np.repeat(np.arange(len(lengths), dtype=np.int64), lengths)
    x, y = rings.points[:, 0] + ring_of * _APART, rings.points[:, 1]
    edges = np.flatnonzero(ring_of[1:] == ring_of[:-1])
    order, partners = _overlaps(x[edges], x[edges + 1])
    edges = edges[order]
    apart: Flags = np.add.reduceat(partners, starts_of(lengths - 1)[:-1]) <= lengths * _MOST_PARTNERS
    partners *= np.repeat(apart, lengths - 1)
    one = np.repeat(edges, partners)
    other = edges[np.arange(len(one)) + np.repeat(np.arange(1, len(edges) + 1) - starts_of(partners)[:-1], partners)]
    souths, norths = np.minimum(y[:-1], y[1:]), np.maximum(y[:-1], y[1:])
    near = np.flatnonzero((souths[one] <= norths[other]) & (souths[other] <= norths[one]) & (np.abs(one - other) > 1))
    one, other = one[near], other[near]
    a, b, c, d = (rings.points[at].astype(np.int64) for at in (one, one + 1, other, other + 1))
    are_first_and_last = np.abs(one - other) == lengths[ring_of[one]] - 2
    apart[ring_of[one[(_sides(a, b, c, d) <= 0) & (_sides(c, d, a, b) <= 0) & ~are_first_and_last]]] = False
    return apart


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
        crossings += int(np.count_nonzero((_sides(a, b, c, d) < 0) & (_sides(c, d, a, b) < 0)))
        if crossings > limits.CROSSINGS_PER_RING:
            raise LimitError(f"crosses itself more often than the limit of {limits.CROSSINGS_PER_RING:,}")


def _overlaps(start: Points, end: Points) -> tuple[Ints, Ints]:
    """The edges' order along one axis, and how many of the following edges each overlaps."""
    low, high = np.minimum(start, end), np.maximum(start, end)
    order = np.argsort(low, kind="stable")
    return order, np.searchsorted(low[order], high[order], "right") - np.arange(len(order)) - 1


def _sides(a: Points, b: Points, c: Points, d: Points) -> Points:
    """1 where c and d are on one side of the line through a and b, -1 where on both, and 0 where one is on it."""
    along = b - a
    sides = [along[:, 0] * (point[:, 1] - a[:, 1]) - along[:, 1] * (point[:, 0] - a[:, 0]) for point in (c, d)]
    product: Points = np.sign(sides[0]) * np.sign(sides[1])
    return product
