"""An item of the pilot's own as a form's texts, and the item with some of them changed. All else in it stays."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...formats.enigma import airports
from ...formats.enigma.contents import Contents
from ...geometry import areas, geodesy, stored
from ...model import NO_BEARING, SITE_TYPES, Airfield, Airspace, Frequency, Runway, Site
from ...support import EnigmaError, Place, Report, Topic, label
from ...support.origins import in_form
from ...values import positions
from ...values.codes import AIRSPACE_TYPES, ALTITUDE_TYPES, TEXT_SECTION, WAYPOINT_TYPES, name_of
from ...values.designation import designation_text
from ...values.units import METRES_PER_NM, to_degrees, to_units
from .. import wording
from ..routes import coverage
from ..routes.stored_routes import StoredRoute
from ..update import point_files
from . import own_airfield, own_airspace, own_items
from .own_items import Item, Listing

Values = Mapping[str, str]  # By the names of the forms' parameters.
NOTHING = "none"  # Clears a value, since an empty parameter counts as one that is not given.
_RUNWAY = ("RUNWAY", "LENGTH", "SURFACE")
_MOST_CORNERS = 30
_ROUND_WITHIN_METRES = 25


def values_of(item: Item) -> dict[str, str]:
    """Those that can be changed, as they would be typed."""
    if item.note:
        is_text = item.note.type == TEXT_SECTION
        return {"TEXT": airports.decode_section_text(item.note.data)} if is_text else {"PICTURE": ""}
    if isinstance(item.record, Airspace):
        return _of_airspace(item.record)
    if isinstance(item.record, SITE_TYPES):
        return _of_site(point_files.made_whole(item.record, Report()))
    return {"ROUTE": item.typed_route}


def _of_airspace(record: Airspace) -> dict[str, str]:
    return {
        "NAME": record.name,
        "TYPE": name_of(record.type, AIRSPACE_TYPES),
        "LOWER": record.lower.text(upper=False) or "",
        "UPPER": record.upper.text(upper=True) or "",
        "OUTLINE": _outline_words(record),
        "TIMES": record.times,
    }


def _outline_words(record: Airspace) -> str:
    """Empty for an outline that nobody would type."""
    if (ring := stored.plain_ring(record)) is None:
        return ""
    centre = areas.centre(record.box)
    around = to_degrees(np.vstack([ring, (ring[1:] + ring[:-1]) / 2]))
    metres = geodesy.course_and_distance(np.broadcast_to(to_degrees(centre), around.shape), around)[1]
    if np.ptp(metres) < _ROUND_WITHIN_METRES:
        return f"{round(metres.max() / METRES_PER_NM, 2):g} NM radius of {wording.place_words(centre)}"
    return " - ".join(map(wording.place_words, ring[:-1].tolist())) if len(ring) <= _MOST_CORNERS + 1 else ""


def _of_site(site: Site) -> dict[str, str]:
    values = {"IDENT": site.ident, "NAME": site.name, "POSITION": wording.place_words(site.position)}
    if site.type in ALTITUDE_TYPES:
        values["ELEVATION"] = wording.data_words(site)
    if not isinstance(site, Airfield):
        return values
    values["TYPE"] = name_of(site.type, WAYPOINT_TYPES)
    if not site.runways:
        values.update(dict.fromkeys(_RUNWAY, ""))
    # A drawn runway's number and length go with its thresholds, which are edited on the chart.
    elif len(site.runways) == 1 and (runway := site.runways[0]).bearing == NO_BEARING:
        length = f"{runway.length} ft" if runway.length else ""
        values.update(RUNWAY=designation_text(runway.designation), LENGTH=length, SURFACE=runway.surface)
    if len(site.frequencies) <= 1:
        values["FREQUENCY"] = "".join(item.figure for item in site.frequencies)
    return values


def changed(listing: Listing, item: Item, given: Values, report: Report) -> Airspace | Site:
    """The item with the values that are given."""
    old, before = item.record, values_of(item)
    if isinstance(old, StoredRoute):
        raise EnigmaError(f"{item.name} is a route. Plan it again under the same name.")
    changeable = ", ".join(map(label, before))
    if foreign := [name for name in given if name not in before]:
        remedy = "Edit it on the chart."
        raise EnigmaError(f"{label(foreign[0])} of {item.name} cannot be changed here, only {changeable}. {remedy}")
    given = {name: "" if text.lower() == NOTHING else text for name, text in given.items() if text != before[name]}
    if not given:
        raise EnigmaError(f"Nothing is different from what the card has for {item.name}. Change one of {changeable}.")
    values, others = {**before, **given}, own_items.replaced(listing, item)
    if isinstance(old, Airspace):
        return own_airspace.from_notam(own_airspace.Typed.of(values), given.get("OUTLINE"), others, report, old)
    return _changed_site(point_files.made_whole(old, report), given, values, others, report)


def _changed_site(old: Site, given: Values, values: Values, others: Contents, report: Report) -> Site:
    ident = own_airfield.read_ident(given["IDENT"]) if "IDENT" in given else old.ident
    place = in_form(ident)
    name = own_airfield.read_name(given["NAME"], place, report) if "NAME" in given else old.name
    position = positions.parse_position(given["POSITION"], label("POSITION")) if "POSITION" in given else None
    east, north = to_units(position).tolist() if position else old.position
    if position or "IDENT" in given:
        own_airfield.check_neighbours(others, ident, (east, north), place, report)
    new: dict[str, Any] = {"ident": ident, "name": name, "latitude": north, "longitude": east}
    if "ELEVATION" in given:
        new["elevation"] = own_airfield.read_elevation(given["ELEVATION"], place, report)
    if isinstance(old, Airfield):
        if position and any(runway.bearing != NO_BEARING for runway in old.runways):
            report.add(Topic.DOUBTFUL, place, "Its drawn runways move with it. Check their thresholds on the chart.")
        if "TYPE" in given:
            new["type"] = own_airfield.read_type(given["TYPE"])
        if "FREQUENCY" in given:
            new["frequencies"] = tuple(_frequencies(old, given["FREQUENCY"], report))
        if given.keys() & _RUNWAY:
            new["runways"] = tuple(_runways(old, values, place, report))
    site = old.changed(**new)
    report.echo(f"Understood {ident} as {wording.full_words(site)}.")
    if position:
        coverage.report_place(position, others, place, report)
    return site


def _runways(old: Airfield, values: Values, place: Place, report: Report) -> list[Runway]:
    typed = own_airfield.read_runways(values["RUNWAY"], values["LENGTH"], values["SURFACE"], place, report)
    return [typed[0]._replace(width=old.runways[0].width)] if typed and old.runways else typed


def _frequencies(old: Airfield, text: str, report: Report) -> list[Frequency]:
    """A figure alone keeps the service."""
    typed = own_airfield.read_frequencies(text, report)
    is_figure = len(typed) == 1 and text[0].isdigit()
    return [old.frequencies[0]._replace(hertz=typed[0].hertz)] if is_figure and old.frequencies else typed
