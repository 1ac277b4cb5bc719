"""The fields that users' layers have: the known sources, and the names that any other layer is searched for.

A role is what an export needs: a field of the plugin's own layer, or a help such as `latitude` or `closed`.
To add a source, add an entry to SOURCES.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ..support.text import as_text
from ..values.airspace_types import class_in_name
from ..values.identifiers import IDENT_LENGTH
from ..values.quantities import parse_number, tidy
from . import openaip

AIRSPACE, POINTS, RUNWAYS, FREQUENCIES, SECTIONS = "airspace", "points", "runways", "frequencies", "sections"


class Take(NamedTuple):
    """Where a role's value comes from. `convert` gets each field's value, or None for a field that is not there."""

    fields: str  # Separated by spaces.
    convert: Callable[..., Any] | None = None
    unit: str | None = None


class Source(NamedTuple):
    name: str
    table: str
    signature: str  # The fields that give the source away.
    roles: Mapping[str, Take]
    nested: str = ""  # Where a user's table could have the same names: fields of which one must hold nested values.


def first_given(*values: Any) -> Any:
    return next((value for value in values if as_text(value)), None)


def joined(*values: Any) -> str:
    return " ".join(filter(None, map(as_text, values)))


def position_from_parts(degrees: Any, minutes: Any, seconds: Any, hemisphere: Any) -> str:
    side = as_text(hemisphere)
    is_word = side.lower() in ("north", "south", "east", "west")
    return joined(degrees, first_given(minutes, seconds and 0), seconds, side[0] if is_word else side)


def all_given(*values: Any) -> tuple[str, ...]:
    return tuple(filter(None, map(as_text, values)))


def both_ends(first: Any, second: Any) -> str:
    first, second = (as_text(end).strip("-") for end in (first, second))
    return f"{first}/{second}" if second else first


def limit_from_parts(value: Any, unit: Any, datum: Any) -> Any:
    """A limit from its figure, unit and datum, as the FAA and AIXM hold them."""
    figure, unit, datum = parse_number(value), tidy(unit), tidy(datum)
    if datum in ("UNL", "UNLTD", "UNLIMITED"):
        return "UNL"
    if "NOTAM" in datum:
        return "NOTAM"
    if figure is None:
        return joined(value, unit, datum) if tidy(value)[:1].isdigit() else first_given(value, datum)
    if figure == _FAA_NO_FIGURE:
        return f"none given ({as_text(value)})"
    return f"FL{as_text(value)}" if unit == "FL" else joined(value, unit, datum)


def _own_limit(text: Any, feet: Any) -> Any:
    """The derived figure has no datum, so alone it is reported and not used."""
    return f"only {as_text(feet)}, in the derived field" if feet is not None and not text and as_text(feet) else text


_FAA_NO_FIGURE = -9998
_FAA_TYPES = {"A": "ALERT", "D": "DANGER", "CTA-P": "CTA"}


def _faa_type(code: Any) -> str:
    return _FAA_TYPES.get(tidy(code), as_text(code))


def _faa_2014_lower(value: Any) -> Any:
    return "SFC" if re.fullmatch("0+", as_text(value)) else value


def _navaid_frequency(own: Any, paired: Any) -> Any:
    """OurAirports writes -1 for none."""
    return next((value for value in (own, paired) if as_text(value) not in ("", "-1", "0")), None)


def _gpx_name(description: Any, comment: Any, name: Any) -> Any:
    """A name that is too long for an identifier is kept as the name, if there is no other."""
    return first_given(description, comment, name if len(as_text(name)) > IDENT_LENGTH else None)


_OURAIRPORTS_POINT = {"elev_ft": Take("elevation_ft", unit="ft")}
_OPENAIP_POINT = {"name": Take("name"), "elev_ft": Take("elevation", openaip.length, "m")}

SOURCES = (
    Source(
        "the plugin's own airspace",
        AIRSPACE,
        "lower upper lower_ft upper_ft comm_name",
        {role: Take(f"{role} {role}_ft", _own_limit) for role in ("lower", "upper")},
    ),
    Source(
        "openAIP airspace",
        AIRSPACE,
        "icaoClass upperLimit",
        {
            "type": Take("type", openaip.coded(openaip.AIRSPACE_TYPES)),
            "class": Take("icaoClass", openaip.coded(openaip.CLASSES)),
            "lower": Take("lowerLimit", openaip.limit),
            "upper": Take("upperLimit", openaip.limit),
            "freq1_mhz": Take("frequencies", openaip.airspace_frequencies),
            "comm_name": Take("frequencies", openaip.call_signs),
            "times": Take("hoursOfOperation byNotam onDemand onRequest activeFrom activeUntil", openaip.times),
        },
    ),
    Source(
        "FAA airspace",
        AIRSPACE,
        "TYPE_CODE UPPER_VAL LOWER_VAL",
        {
            "icao": Take("ICAO_ID IDENT", first_given),
            "type": Take("TYPE_CODE", _faa_type),
            "lower": Take("LOWER_VAL LOWER_UOM LOWER_CODE", limit_from_parts),
            "upper": Take("UPPER_VAL UPPER_UOM UPPER_CODE", limit_from_parts),
            "comm_name": Take("COMM_NAME CONT_AGENT", first_given),
            "level": Take("LEVEL_CODE LEVEL", first_given),
            "times": Take("TIMESOFUSE WKHR_RMK WKHR_CODE", first_given),
        },
    ),
    Source(
        "FAA airspace of 2014",
        AIRSPACE,
        "AIRSPACE NAME LOWALT HIGHALT",
        {"class": Take("NAME", class_in_name), "lower": Take("LOWALT", _faa_2014_lower), "upper": Take("HIGHALT")},
    ),
    Source(
        "openAIP navaids",
        POINTS,
        "identifier type frequency name",
        {
            **_OPENAIP_POINT,
            "ident": Take("identifier"),
            "type": Take("type", openaip.coded(openaip.NAVAID_TYPES)),
            "freq_khz": Take("frequency", openaip.frequency),
        },
        nested="frequency elevation",
    ),
    *(
        Source(
            "openAIP airports",
            POINTS,
            f"type elevation {mark}",
            {
                **_OPENAIP_POINT,
                "ident": Take("icaoCode altIdentifier", first_given),
                "codes": Take("altIdentifier", all_given),
                "type": Take("type private", openaip.airport_type),
                "runways": Take("runways", openaip.runway_rows),
                "frequencies": Take("frequencies", openaip.frequency_rows),
            },
            nested="" if mark == "trafficType" else "elevation runways frequencies",
        )
        for mark in ("trafficType", "runways", "icaoCode country")
    ),
    Source(
        "OurAirports navaids",
        POINTS,
        "ident frequency_khz dme_channel",
        {**_OURAIRPORTS_POINT, "freq_khz": Take("frequency_khz dme_frequency_khz", _navaid_frequency, "khz")},
    ),
    Source("OurAirports airports", POINTS, "ident elevation_ft iso_country gps_code", _OURAIRPORTS_POINT),
    Source(
        "OurAirports runways",
        RUNWAYS,
        "airport_ident le_ident he_ident",
        {
            "airport": Take("airport_ident"),
            "runway": Take("le_ident he_ident", both_ends),
            "heading": Take("le_heading_degT"),
            **{
                role.format(number): Take(f"{end}_{name}", unit=unit)
                for number, end in ((1, "le"), (2, "he"))
                for role, name, unit in (
                    ("lat{}", "latitude_deg", None),
                    ("lon{}", "longitude_deg", None),
                    ("elev{}_ft", "elevation_ft", "ft"),
                    ("displaced{}", "displaced_threshold_ft", "ft"),
                )
            },
        },
    ),
    Source(
        "OurAirports frequencies",
        FREQUENCIES,
        "airport_ident frequency_mhz description",
        {"airport": Take("airport_ident"), "freq_mhz": Take("frequency_mhz", unit="mhz")},
    ),
    *(
        Source(
            "GPX",
            POINTS,
            signature,
            {
                "ident": Take("name"),
                "name": Take(f"{texts} name", _gpx_name),
                "elev_ft": Take(elevation, unit="m"),
                "seq": Take("route_point_id track_seg_point_id", first_given),
                "route": Take("route_fid track_fid track_seg_id", joined),
            },
        )
        for signature, texts, elevation in (
            ("name ele desc", "desc cmt", "ele"),
            # As QGIS's own GPX provider names them.
            ("name elevation comment description source url", "description comment", "elevation"),
        )
    ),
)

# For layers of no known source, and for the roles that a source does not list: each role's names, best first.
NAMES = {
    AIRSPACE: {
        "name": "name airspace_name title label airspace designation nom id",
        "icao": "icao icao_id icao_code ident designator",
        "type": "type airspace_type type_code kind category typ",
        "class": "class airspace_class icao_class klasse classe",
        "lower": "lower lower_limit lower_alt lower_altitude floor base bottom low low_alt min_alt",
        "upper": "upper upper_limit upper_alt upper_altitude ceiling top high high_alt max_alt",
        "freq1_mhz": "freq1 frequency1 freq frequency frequencies radio",
        "freq2_mhz": "freq2 frequency2",
        "comm_name": "comm_name call_sign station",
        "exception": "exception exceptions remarks remark notes note comment",
        "level": "level",
        "times": "times hours operating_hours times_of_use schedule",
        "weather": "weather",
    },
    POINTS: {
        "ident": "ident identifier icao icao_code code short_name waypoint wpt designator gps_code local_code "
        "kennung id",
        "name": "name long_name airport_name waypoint_name title description desc label nom",
        "type": "type waypoint_type airport_type kind category typ",
        "elev_ft": "elev elevation alt altitude height ele hohe hoehe",
        "freq_khz": "freq frequency",
        "latitude": "latitude lat latitude_deg lat_deg latitude_dd lat_dd breite y",
        "longitude": "longitude lon long lng longitude_deg lon_deg long_deg longitude_dd lon_dd long_dd lange laenge x",
        "seq": "seq sequence order no nr",
        "closed": "closed",
    },
    RUNWAYS: {
        "airport": "airport airport_ident airport_code airport_id icao",
        "runway": "runway designation designator rwy name ident",
        "length_ft": "length len",
        "width_ft": "width",
        "surface": "surface",
        "bearing": "bearing",
        "elev1_ft": "elev1 elevation1",
        "elev2_ft": "elev2 elevation2",
        "ils_data": "ils_data",
        "heading": "heading true_heading",
        "closed": "closed",
        "lat1": "lat1 latitude1",
        "lon1": "lon1 longitude1",
        "lat2": "lat2 latitude2",
        "lon2": "lon2 longitude2",
    },
    FREQUENCIES: {
        "airport": "airport airport_ident airport_code airport_id icao ident",
        "type": "type service",
        "freq_mhz": "freq frequency",
        "remark": "remark remarks description name",
    },
    SECTIONS: {"airport": "airport airport_ident icao ident", "type": "type", "text": "text", "data": "data"},
}
# Where an airport's identifier does not fit, the first of these codes that does stands in for it.
CODES = Take("icao_code icao gps_code local_code", all_given)

# The endings of a field's name that give its unit.
_LENGTHS = {"ft": "ft", "feet": "ft", "f": "ft", "m": "m", "metres": "m", "meters": "m"}
_HEIGHTS = {f"{ending}{datum}": unit for ending, unit in _LENGTHS.items() for datum in ("", "msl", "amsl")}
_LIMITS = {**_HEIGHTS, "fl": "fl"}
_RADIO = {unit: unit for unit in ("mhz", "khz", "hz")}
UNIT_ENDINGS = {
    **dict.fromkeys(("lower", "upper"), _LIMITS),
    **dict.fromkeys(("elev_ft", "elev1_ft", "elev2_ft"), _HEIGHTS),
    **dict.fromkeys(("length_ft", "width_ft"), _LENGTHS),
    **dict.fromkeys(("freq1_mhz", "freq2_mhz", "freq_mhz", "freq_khz"), _RADIO),
}
# GPX and OpenStreetMap agree on this one.
IMPLIED_UNITS = {"ele": "m"}

# Fields that complete another, by the endings that they add to its name, and how to put them together.
_UNIT = "uom unit units"
_SEXAGESIMAL = ("min mins minutes", "sec secs seconds", "hem hemi hemisphere dir direction ref ns ew")
COMPANIONS: dict[str, tuple[tuple[str, ...], Callable[..., Any]]] = {
    **dict.fromkeys(("lower", "upper"), ((_UNIT, "code ref reference datum"), limit_from_parts)),
    **dict.fromkeys(("elev_ft", "length_ft", "width_ft", "freq1_mhz", "freq_mhz", "freq_khz"), ((_UNIT,), joined)),
    **dict.fromkeys(("latitude", "longitude"), (_SEXAGESIMAL, position_from_parts)),
}
# A hemisphere's column may also stand alone under one of these names.
HEMISPHERES = {"latitude": "ns", "longitude": "ew"}
