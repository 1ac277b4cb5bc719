"""A small map of airspaces and points."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime
from itertools import compress

import numpy as np

from ...geometry import areas, stored
from ...geometry.rings import without_repeats
from ...model import Airspace
from ...values import periods
from ...values.airspace_types import is_special_use
from ...values.units import FULL_CIRCLE, METRES_PER_NM, METRES_PER_UNIT, Floats, Ints
from . import markup

RED, BLUE, GREY, ORANGE = "#c81e28", "#1e5ac8", "#9aa0ad", "#d76e00"
BLACK, MAGENTA = "#1c1c22", "#be148c"
_MARGIN = 26
_SCALE_BARS_NM = 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000
_LEAST_SPAN = 9_000  # Units, about 3 NM.


def colour_of(record: Airspace) -> str:
    return RED if is_special_use(record.type) else BLUE


def colour_on(record: Airspace, now: datetime) -> str:
    return GREY if periods.has_ended(record.times, now) else colour_of(record)


def corners(records: Sequence[Airspace]) -> list[tuple[int, int]]:
    return [corner for it in records for corner in ((it.box.west, it.box.south), (it.box.east, it.box.north))]


class Sketch:
    def __init__(self, positions: Sequence[tuple[int, int]], width: int, height: int, clear_nm: float = 0) -> None:
        """Fits positions in units, and `clear_nm` around them. It is centred on the date line if that is narrower."""
        self._width, self._height = width, height
        self._shapes: list[str] = []
        self._labelled: list[tuple[float, float, float]] = []  # The middle of each label, and half its width.
        points = np.array(positions or [(0, 0)], np.int64)
        self._is_pacific = bool(np.ptp(points[:, 0] % FULL_CIRCLE) < np.ptp(points[:, 0]) / 2)
        points = self._unwrapped(points)
        low, high = points.min(axis=0), points.max(axis=0)
        self._middle = (low + high) / 2
        stretch = np.array([areas.shrinking(self._middle[1]), -1])
        room = 2 * clear_nm * METRES_PER_NM / METRES_PER_UNIT
        spans = np.maximum((high - low) * np.abs(stretch) + room, _LEAST_SPAN)
        self._scale = stretch * min((width - 2 * _MARGIN) / spans[0], (height - 2 * _MARGIN) / spans[1])

    def _unwrapped(self, points: Ints) -> Ints:
        return np.column_stack([points[:, 0] % FULL_CIRCLE, points[:, 1]]) if self._is_pacific else points

    def place(self, positions: Sequence[tuple[int, int]] | Ints) -> Floats:
        points = self._unwrapped(np.array(positions, np.int64).reshape(-1, 2))
        placed: Floats = (points - self._middle) * self._scale + (self._width / 2, self._height / 2)
        return placed

    def in_sight(self, records: Sequence[Airspace]) -> list[Airspace]:
        placed = self.place(corners(records)).reshape(-1, 2, 2)
        is_seen = (placed.max(axis=1) >= 0) & (placed.min(axis=1) <= (self._width, self._height))
        return list(compress(records, is_seen.all(axis=1)))

    def line(self, positions: Ints, colour: str) -> None:
        points = " ".join(f"{x:.1f} {y:.1f}" for x, y in self.place(positions).tolist())
        self._shapes.append(f'<path d="M{points}" fill="none" stroke="{colour}" stroke-width="2"/>')

    def outlines(self, records: Sequence[Airspace], colour: str, width: float, opacity: float = 0) -> None:
        rings = stored.split([record.points for record in records])[0]
        pixels = np.rint(self.place(rings.points) * 2) / 2
        look = f'fill="{colour}" fill-opacity="{opacity}" stroke="{colour}" stroke-width="{width}"'
        paths = []
        for start, end in zip(rings.starts[:-1].tolist(), rings.starts[1:].tolist()):
            ring = pixels[start:end]
            ring = without_repeats(ring)
            if len(ring) > 2:
                paths.append('<path d="M' + " ".join(f"{x:g} {y:g}" for x, y in ring.tolist()) + 'Z"/>')
        self._shapes.append(f'<g {look} stroke-linejoin="round">{"".join(paths)}</g>')

    def dots(self, positions: Sequence[tuple[int, int]], colour: str, radius: float) -> None:
        spots = sorted({(x, y) for x, y in np.rint(self.place(positions)).tolist()})
        circles = "".join(f'<circle cx="{x:g}" cy="{y:g}" r="{radius}"/>' for x, y in spots)
        self._shapes.append(f'<g fill="{colour}">{circles}</g>')

    def label(self, position: tuple[int, int], text: str, below: int = 4) -> None:
        x, y = self.place([position])[0].tolist()
        self._shapes.append(markup.label(x, y + below, text))

    def label_near(self, position: tuple[int, int], text: str, colour: str, is_on_it: bool = False) -> None:
        """Where it covers no other such label. One that has no room, or lies out of sight, is left out."""
        (x, y), half = self.place([position])[0].tolist(), len(text) * 3.6 + 1
        for east, south in [(0, 0), (0, 12), (half * 2, 0), (-half * 2, 0)] if is_on_it else [(0, -11), (0, 12)]:
            a, b = x + east, y + south
            is_free = all(abs(a - u) >= half + other or abs(b - v) >= 11 for u, v, other in self._labelled)
            if is_free and half < a < self._width - half and 8 < b < self._height - 8:
                self._labelled.append((a, b, half))
                self._shapes.append(markup.label(a, b + 4, text, colour=colour, has_halo=True))
                return

    def picture(self, description: str) -> markup.Html:
        pixels_per_nm = abs(self._scale[1]) * METRES_PER_NM / METRES_PER_UNIT
        miles = max((length for length in _SCALE_BARS_NM if length * pixels_per_nm < 130), default=0.1)
        bar = f'<path d="M12 {self._height - 14}v4h{miles * pixels_per_nm:.0f}v-4" fill="none" stroke="#1c1c22"/>'
        scale = markup.label(12, self._height - 18, f"{miles:g} NM, north is up", "start")
        return markup.picture([*self._shapes, bar, scale], self._width, self._height, description)
