"""The airspace on a route's line, seen from the side."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...support.text import shortened
from ...values import periods
from ...values.altitude import Code
from .. import wording
from ..routes.crossings import Crossing
from ..routes.route_plan import RoutePlan
from . import markup, sketch

_WIDTH, _HEIGHT = 700, 340
_LEFT, _RIGHT, _TOP, _BOTTOM = 52, 24, 22, 38
_LINE, _LETTER = 12, 7  # Pixels that a label's line and its letter take.
_LONGEST_NAME = 30


class _Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def meets(self, other: _Box) -> bool:
        return (
            self.left < other.right and other.left < self.right and self.top < other.bottom and other.top < self.bottom
        )


def picture(plan: RoutePlan, totals: Sequence[float], numbered: Sequence[tuple[int, Crossing]]) -> markup.Html:
    return markup.picture(_SideView(plan, totals).shapes(numbered), _WIDTH, _HEIGHT, "Side view of the airspace")


class _SideView:
    def __init__(self, plan: RoutePlan, totals: Sequence[float]) -> None:
        self._plan, self._totals = plan, totals
        self._taken: list[_Box] = []

    def _x(self, miles: float) -> float:
        return _LEFT + miles / (self._totals[-1] or 1) * (_WIDTH - _LEFT - _RIGHT)

    def _y(self, feet: float) -> float:
        top = self._plan.top_feet
        return _HEIGHT - _BOTTOM - min(max(feet, 0), top) / top * (_HEIGHT - _TOP - _BOTTOM)

    def shapes(self, numbered: Sequence[tuple[int, Crossing]]) -> Iterator[str]:
        yield from self._heights()
        boxes = [self._box(item) for _, item in numbered]
        yield from map(self._area, (item for _, item in numbered), boxes)
        yield from self._points()
        if height := self._plan.height:
            y = self._y(height.feet(upper=True) or 0)
            self._taken.append(_Box(_LEFT, y - 1, _WIDTH, y + 1))
            yield f'<path d="M{_LEFT} {y:.0f}H{_WIDTH - _RIGHT}" stroke="{sketch.MAGENTA}" stroke-width="2"/>'
        # The narrow ones first, which have the least choice of a place.
        for (number, item), box in sorted(zip(numbered, boxes), key=lambda it: it[1].right - it[1].left):
            yield self._name(number, item, box)

    def _heights(self) -> Iterator[str]:
        top = self._plan.top_feet
        step = next((step for step in (1000, 2000, 5000, 10_000) if top / step <= 9), (top // 50_000 + 1) * 10_000)
        for feet in range(0, top + 1, step):
            yield f'<path d="M{_LEFT} {self._y(feet):.0f}H{_WIDTH - _RIGHT}" stroke="#e2e4ea"/>'
            yield markup.label(_LEFT - 4, self._y(feet) + 4, f"{feet}", "end", "#555560")
        yield markup.label(_LEFT - 4, 12, "ft", "end", "#555560")

    def _box(self, item: Crossing) -> _Box:
        high, low = self._y(item.airspace.top_feet or self._plan.top_feet), self._y(item.airspace.floor_feet or 0)
        left = self._x(item.enter)
        return _Box(left, min(high, low), max(self._x(item.leave), left + 1), max(high, low, min(high, low) + 1))

    def _area(self, item: Crossing, box: _Box) -> str:
        record = item.airspace
        dashes = ' stroke-dasharray="4 3"' if Code.AGL in (record.lower.code, record.upper.code) else ""
        width, height = box.right - box.left, box.bottom - box.top
        size = f'x="{box.left:.1f}" y="{box.top:.1f}" width="{width:.1f}" height="{height:.1f}"'
        colour = sketch.colour_on(record, self._plan.now)
        return f'<rect {size} fill="{colour}" fill-opacity="0.13" stroke="{colour}"{dashes}/>'

    def _name(self, number: int, item: Crossing, box: _Box) -> str:
        """Just above its floor, or else higher inside it. Where no name has room, the number leads to the table."""
        record = item.airspace
        name = shortened(wording.airspace_name(record), _LONGEST_NAME)
        name += f" ({record.airspace_class[:1]})" if len(record.airspace_class) == 1 else ""
        name = f"ENDED {name}" if periods.has_ended(record.times, self._plan.now) else name
        rows = [box.bottom - 3 - row * _LINE for row in range(max(int((box.bottom - box.top - 3) / _LINE), 1))]
        spots = [(text, y) for text in (f"{number} {name}", str(number)) for y in rows]
        spots += [(str(number), box.top - row * _LINE) for row in range(1, 4) if box.top - row * _LINE > _LINE]
        placed = [(text, self._room(text, (box.left + box.right) / 2, y)) for text, y in spots]
        text, room = next((it for it in placed if not any(map(it[1].meets, self._taken))), placed[-1])
        self._taken.append(room)
        colour = sketch.colour_on(record, self._plan.now)
        return markup.label((room.left + room.right) / 2, room.bottom - 1, text, colour=colour, has_halo=True)

    @staticmethod
    def _room(text: str, x: float, y: float) -> _Box:
        half = len(text) * _LETTER / 2 + 2
        x = min(max(x, _LEFT + half), _WIDTH - half)
        return _Box(x - half, y - _LINE + 2, x + half, y + 1)

    def _points(self) -> Iterator[str]:
        last_label = -math.inf
        for site, total in zip(self._plan.points, self._totals):
            x = self._x(total)
            yield f'<path d="M{x:.0f} {_TOP}V{_HEIGHT - _BOTTOM + 5}" stroke="#555560" stroke-width="0.6"/>'
            if x - last_label > 44:
                last_label = x
                yield markup.label(x, _HEIGHT - _BOTTOM + 17, site.ident)
                yield markup.label(x, _HEIGHT - _BOTTOM + 31, f"{total:.0f} NM", colour="#555560")
