"""A route's page for the kneeboard: its legs, the airspace along it, and a side view."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, compress

from ...geometry import geodesy
from ...model import Airfield, Site
from ...support import listed
from ...values.airspace_types import is_special_use
from ...values.altitude import Code, Limit
from ...values.codes import FREQUENCY_TYPES
from ...values.units import METRES_PER_NM
from .. import wording
from ..routes import typed_routes
from ..routes.crossings import CLIMB_FEET_PER_NM, INSIDE, Crossing, side_of
from ..routes.route_plan import RoutePlan
from . import markup, sketch
from .markup import Html, alert, page, quiet, table, tag

_WIDTH, _HEIGHT = 700, 300
_LEFT, _RIGHT, _TOP, _BOTTOM = 52, 24, 22, 38
_MOST_FREQUENCIES = 5
_AIRSPACE_COLUMNS = ("No.", "In NM", "Out NM", "Airspace", "Type", "Lower", "Upper", "Radio", "You are")
_CALLED_FIRST = ("TWR", "AFIS", "CTAF", "INFO", "A/G", "RDO", "UNIC", "COM", "ATIS", "APP", "GND")


def of_route(plan: RoutePlan) -> str:
    points, elevations, height, level, below, age, gaps = plan
    degrees = typed_routes.degrees_of(points)
    courses, metres = (column.tolist() for column in geodesy.course_and_distance(degrees[:-1], degrees[1:]))
    totals = [0.0, *accumulate(length / METRES_PER_NM for length in metres)]
    legs: list[tuple[object, ...]] = [(tag("b", points[0].ident), points[0].name, "", "", "0.0", _radio(points[0]))]
    for site, course, length, total in zip(points[1:], courses, metres, totals[1:]):
        direction = f"{(round(course) + 359) % 360 + 1:03}°" if length else ""
        miles = f"{length / METRES_PER_NM:.1f}", f"{total:.1f}"
        legs.append((tag("b", site.ident), site.name, direction, *miles, _radio(site)))
    shown = f"at or near {height.text(upper=True)}" if height else "at any height"
    lower_down = tag("h2", "Lower down, in the climb or the descent"), _airspace_table(below, len(level) + 1)
    parts = [
        quiet(f"{totals[-1]:.1f} NM. Courses are true, at the start of the leg that leads to the point. {age}"),
        tag("h2", "Legs"),
        table(
            ("Point", "Name", "True course", "Leg NM", "Total NM", "Radio", "Elev. ft"),
            [(*leg, "" if feet is None else feet) for leg, feet in zip(legs, elevations)],
        ),
        *(alert(words) for words in plan.too_low),
        tag("h2", f"Airspace along the route, {shown}"),
        *(alert(gap) for gap in gaps),
        _airspace_table(level, 1, height) if level else tag("p", "The card has none."),
        *(lower_down if below else ()),
        tag("h2", "Side view of this airspace"),
        markup.picture(_side_view(plan, totals), _WIDTH, _HEIGHT, "Side view of the airspace"),
        quiet(
            "Red is special use, blue is other airspace, and the numbers are those of the table. Flight levels are "
            "drawn at standard pressure."
        ),
        alert(
            "The plugin knows no terrain. Limits above the ground (AGL, dashed) are approximate: they are drawn as if "
            "the ground were at sea level, and such airspace is always listed."
        ),
        quiet(
            "Only the card's airspace on the line itself is listed. One climb and one descent are allowed for, at "
            f"{CLIMB_FEET_PER_NM} ft a mile, and no stop on the way. Check NOTAMs and a current chart."
        ),
    ]
    return page(f"{points[0].ident} to {points[-1].ident}", parts)


def _airspace_table(crossings: Sequence[Crossing], first_number: int, height: Limit | None = None) -> Html:
    """Without the columns that are empty, since a kneeboard is narrow."""
    rows = []
    for number, item in enumerate(crossings, first_number):
        side = side_of(item.airspace, height) if height else ""
        rows.append((*_crossing_row(number, item), tag("b", side) if side == INSIDE else side))
    used = [any(column) for column in zip(*rows)]
    return table(list(compress(_AIRSPACE_COLUMNS, used)), [list(compress(row, used)) for row in rows])


def _radio(site: Site) -> str:
    if isinstance(site, Airfield):
        ranks = {name: rank for rank, name in enumerate(_CALLED_FIRST)}
        frequencies = sorted(site.frequencies, key=lambda item: ranks.get(item.type, len(ranks)))
        radios = [f"{item.type} {item.hertz / 1e6:.3f}" for item in frequencies]
        return listed(list(dict.fromkeys(radios)), _MOST_FREQUENCIES)
    return wording.data_words(site) if site.type in FREQUENCY_TYPES else ""


def _crossing_row(number: int, crossing: Crossing) -> tuple[object, ...]:
    record = crossing.airspace
    name = tag("span", wording.airspace_name(record), style="alert" if is_special_use(record.type) else "")
    remarks = "; ".join(filter(None, (record.exception, record.times)))
    return (
        *(number, f"{crossing.enter:.1f}", f"{crossing.leave:.1f}"),
        tag("span", name, tag("span", f" {remarks}", style="quiet")),
        wording.airspace_kind(record),
        *(wording.limit_words(record.lower, False), wording.limit_words(record.upper, True)),
        " ".join(filter(None, [*(f"{value / 1000:.3f}" for value in record.kilohertz if value), record.comm_name])),
    )


def _side_view(plan: RoutePlan, totals: list[float]) -> Iterator[str]:
    points, height, crossings = plan.points, plan.height, plan.level + plan.below
    flown = height.feet(upper=True) or 0 if height else 0
    floors = [item.airspace.floor_feet or 0 for item in crossings]
    top = max(flown * 1.5, flown + 3000, 0 if height else 12_000, *(floor + 1500 for floor in floors))

    def x(miles: float) -> float:
        return _LEFT + miles / (totals[-1] or 1) * (_WIDTH - _LEFT - _RIGHT)

    def y(feet: float) -> float:
        return _HEIGHT - _BOTTOM - min(max(feet, 0), top) / top * (_HEIGHT - _TOP - _BOTTOM)

    step = next((step for step in (1000, 2000, 5000, 10_000) if top / step <= 9), int(top // 50_000 + 1) * 10_000)
    for feet in range(0, int(top) + 1, step):
        yield f'<path d="M{_LEFT} {y(feet):.0f}H{_WIDTH - _RIGHT}" stroke="#e2e4ea"/>'
        yield markup.label(_LEFT - 4, y(feet) + 4, f"{feet}", "end", "#555560")
    yield markup.label(_LEFT - 4, 12, "ft", "end", "#555560")
    used: list[tuple[float, float]] = []
    for number, (item, floor) in enumerate(zip(crossings, floors), 1):
        lower, upper = item.airspace.lower, item.airspace.upper
        left, right, high, low = x(item.enter), x(item.leave), y(upper.feet(upper=True) or top), y(floor)
        dashes = ' stroke-dasharray="4 3"' if Code.AGL in (lower.code, upper.code) else ""
        colour = sketch.colour_of(item.airspace)
        size = (
            f'x="{left:.1f}" y="{min(high, low):.1f}" width="{max(right - left, 1):.1f}" '
            f'height="{max(abs(low - high), 1):.1f}"'
        )
        yield f'<rect {size} fill="{colour}" fill-opacity="0.13" stroke="{colour}"{dashes}/>'
        spot = (left + right) / 2, low - 4
        while any(abs(spot[0] - other[0]) < 15 and abs(spot[1] - other[1]) < 11 for other in used) and spot[1] > _TOP:
            spot = spot[0], spot[1] - 11
        used.append(spot)
        yield markup.label(*spot, str(number), colour=colour)
    if height:
        yield f'<path d="M{_LEFT} {y(flown):.0f}H{_WIDTH - _RIGHT}" stroke="#be148c" stroke-width="2"/>'
    last_label = -math.inf
    for site, total in zip(points, totals):
        yield f'<path d="M{x(total):.0f} {_TOP}V{_HEIGHT - _BOTTOM + 5}" stroke="#555560" stroke-width="0.6"/>'
        if x(total) - last_label > 44:
            last_label = x(total)
            yield markup.label(last_label, _HEIGHT - _BOTTOM + 17, site.ident)
            yield markup.label(last_label, _HEIGHT - _BOTTOM + 31, f"{total:.0f} NM", colour="#555560")
