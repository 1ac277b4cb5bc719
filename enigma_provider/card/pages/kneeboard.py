"""A route's page for the kneeboard: what to heed, its legs, the airspace on and beside it, and two pictures."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime
from itertools import accumulate, compress, count

from ...geometry import areas, geodesy
from ...model import Airfield, Airspace, Site
from ...model.facilities import in_order_of_calling
from ...support import listed
from ...values import periods
from ...values.codes import FREQUENCY_TYPES
from ...values.units import METRES_PER_NM, to_units
from .. import wording
from ..routes import crossings, hazards, typed_routes
from ..routes.crossings import CLIMB_FEET_PER_NM, INSIDE
from ..routes.route_plan import RoutePlan
from . import side_view, sketch
from .markup import Html, alert, page, quiet, table, tag

_MAP_WIDTH, _MAP_HEIGHT = 700, 330
_MOST_FREQUENCIES = 5
_AIRSPACE_COLUMNS = ("Airspace", "Type", "Lower", "Upper", "Radio", "You are")


def of_route(plan: RoutePlan) -> str:
    degrees = typed_routes.degrees_of(plan.points)
    courses, metres = (column.tolist() for column in geodesy.course_and_distance(degrees[:-1], degrees[1:]))
    totals = [0.0, *accumulate(length / METRES_PER_NM for length in metres)]
    numbers = count(1)
    level = [(next(numbers), item) for item in plan.worst_first(plan.level)]
    near = [(next(numbers), item) for item in plan.worst_first(plan.near)]
    others, below = ([(next(numbers), item) for item in plan.worst_first(it)] for it in (plan.others, plan.below))
    shown = f"at or near {plan.height.text(upper=True)}" if plan.height else "at any height"
    on_line = ("In NM", "Out NM")
    parts = [
        quiet(f"{totals[-1]:.1f} NM. Courses are true, at the start of the leg that leads to the point. {plan.age}"),
        *_to_heed(plan),
        tag("h2", "Legs"),
        _legs(plan, courses, totals),
        tag("h2", f"Airspace along the route, {shown}"),
        _airspace_table(plan, on_line, level) if level else tag("p", "The card has none."),
    ]
    if plan.margin_nm:
        parts.append(tag("h2", f"Beside the route, within {plan.margin_nm:g} NM"))
        parts.append(_airspace_table(plan, ("At NM", "Off NM"), near) if near else tag("p", "The card has none."))
    if others:
        parts += [tag("h2", "Above and below the route"), _airspace_table(plan, on_line, others)]
    if below:
        parts += [tag("h2", "Lower down, in the climb or the descent"), _airspace_table(plan, on_line, below, False)]
    parts += [
        tag("h2", f"Side view, up to {plan.top_feet:,} ft"),
        side_view.picture(plan, totals, level + below + others),
        tag("h2", "Map"),
        _map(plan, [(number, item[0]) for group in (level, near, below) for number, item in group]),
        quiet(
            "Red is special use, blue is other airspace, and grey has ended. The numbers are those of the tables. "
            "Flight levels are drawn at standard pressure. Thin outlines on the map lie further off, or above."
        ),
        alert(
            "The plugin knows no terrain. Limits above the ground (AGL, dashed) are approximate: they are drawn as if "
            "the ground were at sea level, and such airspace is always listed."
        ),
        quiet(
            f"Only the card's airspace is listed. One climb and one descent are allowed for, at {CLIMB_FEET_PER_NM} "
            "ft a mile, and no stop on the way. Check NOTAMs and a current chart."
        ),
    ]
    return page(f"{plan.points[0].ident} to {plan.points[-1].ident}", parts)


def _to_heed(plan: RoutePlan) -> list[Html]:
    rows = [
        (tag("span", wording.airspace_name(record), style="alert"), wording.airspace_words(record), f"{at:.1f}", side)
        for record, side, at in plan.hazards
    ]
    parts = [table(("Airspace", "Type and limits", "At NM", "You are"), rows)] if rows else []
    parts += map(alert, [*plan.gaps, *plan.too_low])
    return [tag("h2", "Look first"), *parts] if parts else []


def _legs(plan: RoutePlan, courses: Sequence[float], totals: Sequence[float]) -> Html:
    figures = [("", "", "0.0")]
    for course, before, total in zip(courses, totals, totals[1:]):
        direction = f"{(round(course) + 359) % 360 + 1:03}°" if total > before else ""
        figures.append((direction, f"{total - before:.1f}", f"{total:.1f}"))
    rows = [
        (tag("b", site.ident), site.name, *leg, _radio(site), "" if feet is None else feet)
        for site, leg, feet in zip(plan.points, figures, plan.elevations)
    ]
    return table(("Point", "Name", "True course", "Leg NM", "Total NM", "Radio", "Elev. ft"), rows)


def _radio(site: Site) -> str:
    if isinstance(site, Airfield):
        radios = [f"{item.type} {item.figure}" for item in in_order_of_calling(site.frequencies)]
        return listed(list(dict.fromkeys(radios)), _MOST_FREQUENCIES)
    return wording.data_words(site) if site.type in FREQUENCY_TYPES else ""


def _airspace_table(
    plan: RoutePlan, miles: tuple[str, str], items: Sequence[tuple[int, crossings.Met]], has_side: bool = True
) -> Html:
    """Without the columns that are empty, since a kneeboard is narrow."""
    rows = []
    for number, item in items:
        record, first, second = item
        is_beside = isinstance(item, crossings.Beside)
        side = plan.side_of(record) if has_side and not is_beside else ""
        figures = f"{first:.1f}", f"{second:.2f}" if is_beside else f"{second:.1f}"
        rows.append((number, *figures, *airspace_cells(record, plan.now), tag("b", side) if side == INSIDE else side))
    used = [any(column) for column in zip(*rows)]
    return table(list(compress(("No.", *miles, *_AIRSPACE_COLUMNS), used)), [list(compress(row, used)) for row in rows])


def airspace_cells(record: Airspace, now: datetime) -> tuple[object, ...]:
    name = tag("span", wording.airspace_name(record), style="alert" if hazards.is_serious(record, now) else "")
    state = periods.state_words(record.times, now)
    remarks = "; ".join(filter(None, (record.times, record.exception)))
    return (
        tag("span", name, tag("b", f" ({state})") if state else "", tag("span", f" {remarks}", style="quiet")),
        wording.airspace_kind(record),
        *(record.lower.words(upper=False), record.upper.words(upper=True)),
        " ".join(filter(None, [*(f"{value / 1000:.3f}" for value in record.radio_kilohertz), record.comm_name])),
    )


def _map(plan: RoutePlan, numbered: Sequence[tuple[int, Airspace]]) -> Html:
    path = crossings.path_of(typed_routes.degrees_of(plan.points))
    drawn = sketch.Sketch(to_units(path).tolist(), _MAP_WIDTH, _MAP_HEIGHT, clear_nm=plan.margin_nm + 3)
    listed_ones = list(dict.fromkeys(record for _, record in numbered))
    around = [it for it in drawn.in_sight(plan.airspaces) if (it.floor_feet or 0) < plan.top_feet]
    for records, width, opacity in (([it for it in around if it not in listed_ones], 0.4, 0), (listed_ones, 1.2, 0.1)):
        for colour in (sketch.GREY, sketch.BLUE, sketch.RED):
            drawn.outlines([it for it in records if sketch.colour_on(it, plan.now) == colour], colour, width, opacity)
    drawn.line(to_units(path), sketch.MAGENTA)
    drawn.dots([site.position for site in plan.points], sketch.MAGENTA, 3)
    for site in plan.points:
        drawn.label_near(site.position, site.ident, sketch.BLACK)
    for number, record in numbered:
        drawn.label_near(areas.centre(record.box), str(number), sketch.colour_on(record, plan.now), is_on_it=True)
    return drawn.picture("Map of the route")
