"""An item of the pilot's own as a form's texts, and the item with some of them changed. All else in it stays."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..formats.airports import NO_BEARING, Airport, Frequency, Runway
from ..formats.airspace import Record
from ..formats.waypoints import stored_altitude
from ..geometry import areas, geodesy, stored
from ..support.errors import EnigmaError
from ..support.labels import label
from ..support.report import Place, Report, Topic
from ..values import positions
from ..values.codes import AIRSPACE_TYPES, ALTITUDE_TYPES, WAYPOINT_TYPES, name_of
from ..values.designation import designation_text
from ..values.units import METRES_PER_NM, to_degrees, to_units
from . import coverage, own_airfield, own_airspace, own_items, point_files, wording
from .contents import Contents, Site
from .own_items import Item

Values = Mapping[str, str]  # By the names of the forms' parameters.
NOTHING = "none"  # Clears a value, since an empty parameter counts as one that is not given.
_RUNWAY = ("RUNWAY", "LENGTH", "SURFACE")
_MOST_CORNERS = 30
_ROUND_WITHIN_METRES = 25


def values_of(item: Item, offset: int) -> dict[str, str]:
    """Those that can be changed, as they would be typed."""
    if isinstance(item.record, Record):
        return _of_airspace(item.record)
    if isinstance(item.record, Site):
        return _of_site(point_files.whole(item.record, offset, Report()), offset)
    return {"ROUTE": item.typed_route}


def _of_airspace(record: Record) -> dict[str, str]:
    lower, upper = record.limits
    return {
        "NAME": record.name,
        "TYPE": name_of(record.type, AIRSPACE_TYPES),
        "LOWER": lower.text(upper=False) or "",
        "UPPER": upper.text(upper=True) or "",
        "OUTLINE": _outline_words(record),
        "TIMES": record.texts.get("times", ""),
    }


def _outline_words(record: Record) -> str:
    """Empty for an outline that nobody would type."""
    if (ring := stored.plain_ring(record)) is None:
        return ""
    centre = areas.centre(record.box)
    around = to_degrees(np.vstack([ring, (ring[1:] + ring[:-1]) / 2]))
    metres = geodesy.course_and_distance(np.broadcast_to(to_degrees(centre), around.shape), around)[1]
    if np.ptp(metres) < _ROUND_WITHIN_METRES:
        return f"{round(metres.max() / METRES_PER_NM, 2):g} NM radius of {wording.place_words(centre)}"
    return " - ".join(map(wording.place_words, ring[:-1].tolist())) if len(ring) <= _MOST_CORNERS + 1 else ""


def _of_site(site: Site, offset: int) -> dict[str, str]:
    values = {"IDENT": site.ident, "NAME": site.name, "POSITION": wording.place_words(site.position)}
    point, airport = site
    if airport is None:
        has_elevation = point and point.type in ALTITUDE_TYPES
        return {**values, "ELEVATION": wording.data_words(point, offset)} if point and has_elevation else values
    values.update(ELEVATION=f"{airport.elevation} ft", TYPE=name_of(airport.type, WAYPOINT_TYPES))
    if not airport.runways:
        values.update(dict.fromkeys(_RUNWAY, ""))
    # A drawn runway's number and length go with its thresholds, which are edited on the chart.
    elif len(airport.runways) == 1 and (runway := airport.runways[0]).bearing == NO_BEARING:
        length = f"{runway.length} ft" if runway.length else ""
        values.update(RUNWAY=designation_text(runway.designation), LENGTH=length, SURFACE=runway.surface)
    if len(airport.frequencies) <= 1:
        values["FREQUENCY"] = "".join(f"{item.hertz / 1e6:.3f}" for item in airport.frequencies)
    return values


def with_change(
    card: Contents, item: Item, given: Values, offset: int, report: Report
) -> tuple[Contents, Record | Site]:
    """The card, and the item in it."""
    old, before = item.record, values_of(item, offset)
    if not isinstance(old, (Record, Site)):
        raise EnigmaError(f"{item.name} is a route. Plan it again under the same name.")
    changeable = ", ".join(map(label, before))
    if foreign := [name for name in given if name not in before]:
        raise EnigmaError(
            f"{label(foreign[0])} of {item.name} cannot be changed here, only {changeable}. Edit it on the chart."
        )
    given = {name: "" if text.lower() == NOTHING else text for name, text in given.items() if text != before[name]}
    if not given:
        raise EnigmaError(f"Nothing is different from what the card has for {item.name}. Change one of {changeable}.")
    values, others = {**before, **given}, own_items.without(card, item)
    if isinstance(old, Record):
        typed = own_airspace.Typed(*(values[name.upper()] for name in own_airspace.Typed._fields))
        area = own_airspace.from_notam(typed, given.get("OUTLINE"), others, report, old)
        return replace(card, airspaces=[area if it is old else it for it in card.airspaces]), area
    site = _changed_site(point_files.whole(old, offset, report), given, values, others, offset, report)
    sites = [site if it.main is old.main else it for it in card.sites()]
    return Contents.of(card.airspaces, sites, card.tiled), site


def _changed_site(old: Site, given: Values, values: Values, others: Contents, offset: int, report: Report) -> Site:
    ident = own_airfield.read_ident(given["IDENT"]) if "IDENT" in given else old.ident
    place = Place(ident, "the form")
    name = own_airfield.read_name(given["NAME"], place, report) if "NAME" in given else old.name
    position = positions.parse_position(given["POSITION"], label("POSITION")) if "POSITION" in given else None
    east, north = to_units(position).tolist() if position else old.position
    if position or "IDENT" in given:
        own_airfield.check_neighbours(others, ident, (east, north), place, report)
    feet = own_airfield.read_elevation(given["ELEVATION"], place, report) if "ELEVATION" in given else None
    point, airport = old
    if airport:
        if position and any(runway.bearing != NO_BEARING for runway in airport.runways):
            report.add(Topic.DOUBTFUL, place, "Its drawn runways move with it. Check their thresholds on the chart.")
        airport = Airport(
            ident,
            own_airfield.read_type(given["TYPE"]) if "TYPE" in given else airport.type,
            north,
            east,
            airport.elevation if feet is None else feet,
            _frequencies(airport, given["FREQUENCY"]) if "FREQUENCY" in given else airport.frequencies,
            _runways(airport, values, place, report) if given.keys() & _RUNWAY else airport.runways,
            airport.sections,
        )
        point = point_files.waypoint_of(airport, name, offset)
    elif point:
        data = point.data if feet is None else stored_altitude(feet, offset)
        point = point._replace(ident=ident, name=name, latitude=north, longitude=east, data=data, stored=b"")
    report.note(f"Understood {ident} as {wording.full_words(Site(point, airport), offset)}.")
    if position:
        coverage.report_place(position, others, place, report)
    return Site(point, airport)


def _runways(old: Airport, values: Values, place: Place, report: Report) -> list[Runway]:
    typed = own_airfield.read_runways(values["RUNWAY"], values["LENGTH"], values["SURFACE"], place, report)
    return [typed[0]._replace(width=old.runways[0].width)] if typed and old.runways else typed


def _frequencies(old: Airport, text: str) -> list[Frequency]:
    """A figure alone keeps the service."""
    typed = own_airfield.read_frequencies(text)
    is_figure = len(typed) == 1 and text[0].isdigit()
    return [old.frequencies[0]._replace(hertz=typed[0].hertz)] if is_figure and old.frequencies else typed
