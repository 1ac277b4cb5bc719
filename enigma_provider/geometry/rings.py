"""Many outlines in a few arrays, so that numpy can work on all of them at once."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..values.units import Flags, Ints, Numbers

Points = Numbers  # Rows of x and y.
Part = Sequence[Points]  # A shell, then its holes.
_POINTS_IN_A_LONG_RUN = 100  # From there on, slices are quicker than an index for each point.


class Rings(NamedTuple):
    points: Points
    starts: Ints  # One more than there are rings. No ring is empty.
    owners: Ints  # The feature of each ring, ascending.
    holes: Flags

    @staticmethod
    def of(features: Mapping[int, Iterable[Part]]) -> Rings:
        rings = [
            (ring, owner, number > 0)
            for owner in sorted(features)
            for part in features[owner]
            for number, ring in enumerate(part)
        ]
        return Rings(
            np.concatenate([ring for ring, _, _ in rings]) if rings else np.empty((0, 2), np.int32),
            starts_of([len(ring) for ring, _, _ in rings]),
            np.array([owner for _, owner, _ in rings], np.int64),
            np.array([hole for _, _, hole in rings], bool),
        )

    @property
    def lengths(self) -> Ints:
        return np.diff(self.starts)

    def ring(self, index: int) -> Points:
        return self.points[self.starts[index] : self.starts[index + 1]]

    def parts(self, owner: int) -> list[list[Points]]:
        parts: list[list[Points]] = []
        for index in range(*np.searchsorted(self.owners, [owner, owner + 1])):
            if not self.holes[index]:
                parts.append([])
            parts[-1].append(self.ring(index))
        return parts

    def bounds(self) -> tuple[Points, Points]:
        """Each ring's lowest and highest x and y."""
        if not len(self.owners):
            return self.points, self.points
        low, high = (
            np.column_stack([extreme.reduceat(self.points[:, axis], self.starts[:-1]) for axis in (0, 1)])
            for extreme in (np.minimum, np.maximum)
        )
        return low, high

    def rings_with(self, flags: Flags) -> Ints:
        """The rings that have a flagged point."""
        flagged = np.flatnonzero(flags)
        indexes: Ints = np.unique(np.searchsorted(self.starts, flagged, "right") - 1) if len(flagged) else flagged
        return indexes

    def later_rings(self) -> Ints:
        """The rings that follow another of the same feature."""
        return np.flatnonzero(np.diff(self.owners) == 0) + 1

    def with_gaps(self) -> set[int]:
        """For lines: the features with a part that does not start where the one before it ends."""
        later = self.later_rings()
        gaps = (self.points[self.starts[later]] != self.points[self.starts[later] - 1]).any(axis=1)
        return set(self.owners[later[gaps]].tolist())

    def edge_flags(self, flags: Flags) -> Flags:
        """Takes a flag for each step from a point to the next, and clears the steps from ring to ring."""
        flags[self.starts[1:-1] - 1] = False
        return flags

    def take(self, indexes: Ints) -> Rings:
        lengths = self.lengths[indexes]
        starts = starts_of(lengths)
        runs = np.flatnonzero(np.diff(indexes) != 1) + 1
        if len(runs) * _POINTS_IN_A_LONG_RUN < starts[-1]:
            firsts, lasts = indexes[np.append(0, runs)], indexes[np.append(runs, 0) - 1]
            spans = zip(self.starts[firsts].tolist(), self.starts[lasts + 1].tolist())
            points = np.concatenate([self.points[start:end] for start, end in spans])
        else:
            points = self.points.take(np.repeat(self.starts[indexes] - starts[:-1], lengths) + np.arange(starts[-1]), 0)
        return Rings(points, starts, self.owners[indexes], self.holes[indexes])

    def without(self, owners: Iterable[int]) -> Rings:
        unwanted = list(owners)
        return self.take(np.flatnonzero(~np.isin(self.owners, unwanted))) if unwanted else self

    def replacing(self, features: Mapping[int, Sequence[Part]]) -> Rings:
        """The same rings, with other parts for some features."""
        if not features:
            return self
        new = Rings.of(features)
        both = Rings(
            np.concatenate([self.points, new.points.astype(self.points.dtype)]),
            np.concatenate([self.starts[:-1], new.starts + self.starts[-1]]),
            np.concatenate([self.owners, new.owners]),
            np.concatenate([self.holes, new.holes]),
        )
        kept = np.flatnonzero(np.concatenate([~np.isin(self.owners, list(features)), np.ones(len(new.owners), bool)]))
        return both.take(kept[np.argsort(both.owners[kept], kind="stable")])

    def closed(self) -> Rings:
        first = self.points[self.starts[:-1]]
        is_open = (first != self.points[self.starts[1:] - 1]).any(axis=1)
        if not is_open.any():
            return self
        points = np.insert(self.points, self.starts[1:][is_open], first[is_open], axis=0)
        return self._replace(points=points, starts=starts_of(self.lengths + is_open))

    def without_repeats(self) -> Rings:
        x, y = self.points[:, 0], self.points[:, 1]
        repeats = np.flatnonzero(self.edge_flags((x[1:] == x[:-1]) & (y[1:] == y[:-1]))) + 1
        if not len(repeats):
            return self
        starts = self.starts - np.searchsorted(repeats, self.starts)
        return self._replace(points=np.delete(self.points, repeats, axis=0), starts=starts)


def starts_of(lengths: Sequence[int] | Ints) -> Ints:
    starts = np.zeros(len(lengths) + 1, np.int64)
    starts[1:] = np.cumsum(lengths)
    return starts


def without_repeats(points: Points) -> Points:
    distinct: Points = points[np.append(True, (points[1:] != points[:-1]).any(axis=1))]
    return distinct


def signed_area(ring: Points) -> float:
    """Positive for a closed ring that runs anticlockwise."""
    x, y = (ring - ring[0]).astype(np.float64).T
    return float(np.sum(x[:-1] * y[1:] - x[1:] * y[:-1]) / 2)


def oriented(ring: Points, anticlockwise: bool) -> Points:
    return ring if (signed_area(ring) > 0) == anticlockwise else ring[::-1]


def winding_number(ring: Points, x: float, y: float) -> int:
    """How often a closed ring goes round a point."""
    above = ring[:, 1] > y
    edges = np.flatnonzero(above[1:] != above[:-1])
    start, end = ring[edges] - np.array([x, y], float), ring[edges + 1] - np.array([x, y], float)
    side = start[:, 0] * end[:, 1] - start[:, 1] * end[:, 0]
    rising = above[edges + 1]
    return int(np.count_nonzero(rising & (side > 0)) - np.count_nonzero(~rising & (side < 0)))
