"""The publishers whose tables are known by their fields. To add one, add an entry to PUBLISHERS."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from ...formats.flightgear.codes import BESIDE_A_LOCALISER
from ...support import as_text, quoted
from ...values.airspace_types import class_in_name
from ...values.altitude import parse_limit
from ...values.lengths import IDENT_LENGTH
from ...values.quantities import parse_number, tidy
from . import faa, openaip, ourairports
from .field_names import AIRSPACE, FREQUENCIES, POINTS, RUNWAYS, Take, all_given, first_given, joined, limit_from_parts

_parse_limit = lru_cache(maxsize=4096)(parse_limit)


class Publisher(NamedTuple):
    name: str
    table: str
    signature: str  # The fields that give the publisher away.
    roles: Mapping[str, Take]
    nested: str = ""  # Where a user's table could have the same names: fields of which one must hold nested values.
    no_place: str = ""  # The fields that are left out on purpose. Any other that no role takes counts as unused.
    without: str = ""  # Fields that show a table with the same few names to be a user's own.
    are_airports: bool = False
    is_anybodys: bool = False  # Only a format, whose other columns are weighed as in any table.

    @property
    def is_downloaded(self) -> bool:
        """Its users get it anew each month, so an edit to it is no remedy."""
        return self.name.startswith(("OurAirports", "openAIP", "FAA", "AIXM"))


def both_ends(first: Any, second: Any) -> str:
    first, second = (as_text(end).strip("-") for end in (first, second))
    return f"{first}/{second}" if second else first


def _own_limit(text: Any, feet: Any) -> Any:
    """The derived figure has no datum, so alone it is reported and not used."""
    return f"only {as_text(feet)}, in the derived field" if feet is not None and not text and as_text(feet) else text


def _against_the_derived(*values: Any) -> str | None:
    """One of the two was edited, and nothing shows which."""
    for role, text, feet in zip(("lower", "upper"), values[::2], values[1::2]):
        limit, figure = _parse_limit(as_text(text), role == "upper")[0], parse_number(feet)
        if text and figure is not None and figure != limit.feet(role == "upper"):
            return f'"{role}_ft" is {as_text(feet)}, which is not {quoted(text)} as in "{role}". Only "{role}" was used'
    return None


def _faa_type(code: Any) -> str:
    return {"A": "ALERT", "D": "DANGER", "CTA-P": "CTA"}.get(tidy(code), as_text(code))


def _faa_2014_lower(value: Any) -> Any:
    return "SFC" if re.fullmatch("0+", as_text(value)) else value


def _navaid_frequency(own: Any, paired: Any) -> Any:
    """OurAirports writes -1 for none."""
    return next((value for value in (own, paired) if as_text(value) not in ("", "-1", "0")), None)


def _gpx_name(description: Any, comment: Any, name: Any) -> Any:
    """A short name is an identifier, which the description explains. A long one is the place's own name."""
    return name if len(as_text(name)) > IDENT_LENGTH else first_given(description, comment)


def _gpx_text_with_no_place(description: Any, comment: Any, name: Any) -> Any:
    taken = as_text(_gpx_name(description, comment, name))
    return first_given(*(text for text in (description, comment) if as_text(text) != taken))


def _unless_made_up(ident: Any, made_up: Any, code: Any) -> Any:
    """An identifier that the reader made up only ties a layer to its runways. One that the user typed counts."""
    return code if ident == made_up else ident


_OURAIRPORTS_POINT = {"elev_ft": Take("elevation_ft", unit="ft")}
_OPENAIP_POINT = {"name": Take("name"), "elev_ft": Take("elevation", openaip.length, "m")}

_NASR_POINT = {"latitude": Take("LAT_DECIMAL"), "longitude": Take("LONG_DECIMAL"), "elev_ft": Take("ELEV", unit="ft")}
_NASR_POSITION = " ".join(f"{axis}_{part}" for axis in ("LAT", "LONG") for part in ("DEG", "MIN", "SEC", "HEMIS"))
_OPENAIP_RECORD = "_id __v createdAt createdBy updatedAt updatedBy dataIngestion"
_OPENAIP_SITE = f"{_OPENAIP_RECORD} elevationGeoid magneticDeclination images hoursOfOperation"
_OPENAIP_PLACE = f"{_OPENAIP_SITE} remarks"
_KML_DISPLAY = "timestamp begin end altitudeMode tessellate extrude visibility drawOrder icon snippet"

PUBLISHERS = (
    Publisher(
        "the plugin's own airspace",
        AIRSPACE,
        "lower upper lower_ft upper_ft comm_name",
        {
            **{role: Take(f"{role} {role}_ft", _own_limit) for role in ("lower", "upper")},
            "disagreement": Take("lower lower_ft upper upper_ft", _against_the_derived),
        },
    ),
    Publisher(
        "AIXM airspace",
        AIRSPACE,
        "DISTVERTLOWER_VAL DISTVERTUPPER_VAL DISTVERTUPPER_UOM",
        {
            "name": Take("NAME_TXT"),
            "icao": Take("IDENT_TXT"),
            "type": Take("TYPE_CODE", _faa_type),
            "class": Take("CLASS_CODE CLASS", first_given),
            "lower": Take("DISTVERTLOWER_VAL DISTVERTLOWER_UOM DISTVERTLOWER_CODE", limit_from_parts),
            "upper": Take("DISTVERTUPPER_VAL DISTVERTUPPER_UOM DISTVERTUPPER_CODE", limit_from_parts),
            "exception": Take("REMARKS_TXT"),
        },
        no_place="LOWER_VAL UPPER_VAL Shape__Area Shape__Length",
    ),
    Publisher(
        "openAIP airspace",
        AIRSPACE,
        "icaoClass upperLimit",
        {
            "type": Take("type activity", openaip.airspace_type),
            "class": Take("icaoClass", openaip.coded(openaip.CLASSES)),
            "lower": Take("lowerLimit", openaip.limit),
            "upper": Take("upperLimit", openaip.limit),
            "freq1_mhz": Take("frequencies", openaip.airspace_frequencies),
            "comm_name": Take("frequencies", openaip.call_signs),
            "times": Take("hoursOfOperation byNotam onDemand onRequest activeFrom activeUntil", openaip.times),
            "exception": Take("transponderSettings upperLimitMax lowerLimitMin remarks", openaip.exception),
            "caution": Take("upperLimitMax lowerLimitMin", openaip.second_limits),
        },
        no_place=f"{_OPENAIP_RECORD} specialAgreement requestCompliance",
    ),
    Publisher(
        "FAA airspace",
        AIRSPACE,
        "TYPE_CODE UPPER_VAL LOWER_VAL UPPER_UOM LOWER_UOM",
        {
            "icao": Take("ICAO_ID IDENT", first_given),
            "type": Take("TYPE_CODE", _faa_type),
            "lower": Take("LOWER_VAL LOWER_UOM LOWER_CODE", limit_from_parts),
            "upper": Take("UPPER_VAL UPPER_UOM UPPER_CODE", limit_from_parts),
            "comm_name": Take("COMM_NAME CONT_AGENT", first_given),
            "level": Take("LEVEL_CODE LEVEL", first_given),
            "times": Take("TIMESOFUSE WKHR_RMK WKHR_CODE", first_given),
        },
        no_place="GLOBAL_ID UPPER_DESC LOWER_DESC CITY STATE SECTOR ONSHORE EXCLUSION GMTOFFSET DST_CODE DST MIL_CODE "
        "LOCAL_TYPE ADHP_ID AK_LOW AK_HIGH US_LOW US_HIGH US_AREA PACIFIC Shape__Area Shape__Length",
    ),
    Publisher(
        "FAA airspace of 2014",
        AIRSPACE,
        "AIRSPACE NAME LOWALT HIGHALT",
        {"class": Take("NAME", class_in_name), "lower": Take("LOWALT", _faa_2014_lower), "upper": Take("HIGHALT")},
        no_place="AIRSPACE",
    ),
    Publisher(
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
        no_place=f"{_OPENAIP_PLACE} channel range alignedTrueNorth",
    ),
    Publisher(
        "openAIP reporting points",
        POINTS,
        "_id name compulsory",
        {**_OPENAIP_POINT, "ident": Take("name"), "type": Take("compulsory", lambda _: "REP-PT")},
        no_place=f"{_OPENAIP_PLACE} airports",
    ),
    *(
        Publisher(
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
                "remarks": Take("remarks"),
            },
            nested="" if mark == "trafficType" else "elevation runways frequencies",
            no_place=f"{_OPENAIP_SITE} trafficType ppr skydiveActivity winchOnly services iataCode contact "
            "telephoneServices instrumentApproachAids reportingPoints",
            are_airports=True,
        )
        for mark in ("trafficType", "runways", "icaoCode country")
    ),
    # Obstacles, thermals and the like. Each kind numbers its types in its own way.
    Publisher(
        "openAIP points",
        POINTS,
        "_id type elevation country",
        {**_OPENAIP_POINT, "type": Take("type", lambda _: "WAYPOINT")},
        nested="elevation",
        no_place=f"{_OPENAIP_PLACE} height elevationTop osmId osmTags osmImportJobId osmUpdatedAt",
    ),
    Publisher(
        "FAA navaids",
        POINTS,
        "IDENT CLASS_TXT NAME_TXT",
        {
            "name": Take("NAME_TXT"),
            "type": Take("CLASS_TXT", faa.navaid_class),
            "closed": Take("STATUS", faa.is_closed),
        },
        no_place="GLOBAL_ID TYPE_CODE CITY STATE",
    ),
    Publisher(
        "FAA navaids (NASR)",
        POINTS,
        "NAV_ID NAV_TYPE LAT_DECIMAL LONG_DECIMAL",
        {
            **_NASR_POINT,
            "ident": Take("NAV_ID"),
            "type": Take("NAV_TYPE", faa.navaid_type),
            "closed": Take("NAV_STATUS", faa.is_closed),
        },
        no_place=_NASR_POSITION,
    ),
    Publisher(
        "FAA airports",
        POINTS,
        "IDENT TYPE_CODE OPERSTATUS PRIVATEUSE",
        {
            "ident": Take("ICAO_ID IDENT", first_given),
            "codes": Take("IDENT", all_given),
            "type": Take("TYPE_CODE PRIVATEUSE", faa.airport_type),
            "elev_ft": Take("ELEVATION", unit="ft"),
            "closed": Take("OPERSTATUS", faa.is_closed),
        },
        no_place="GLOBAL_ID SERVCITY STATE",
        are_airports=True,
    ),
    Publisher(
        "FAA airports (NASR)",
        POINTS,
        "ARPT_ID ARPT_NAME SITE_TYPE_CODE LAT_DECIMAL LONG_DECIMAL",
        {
            **_NASR_POINT,
            "ident": Take("ICAO_ID ARPT_ID", first_given),
            "codes": Take("ARPT_ID", all_given),
            "name": Take("ARPT_NAME"),
            "type": Take("SITE_TYPE_CODE FACILITY_USE_CODE", faa.airport_type),
            "closed": Take("ARPT_STATUS", faa.is_closed),
        },
        no_place=_NASR_POSITION,
        are_airports=True,
    ),
    Publisher(
        "SeeYou CUP",
        POINTS,
        "ident code made_up style",
        {"ident": Take("ident made_up code", _unless_made_up), "key": Take("ident")},
        no_place="style descr",
    ),
    Publisher(
        "FlightGear airports",
        POINTS,
        "ident usage tower buildings",
        {},
        no_place="usage tower buildings",
        are_airports=True,
    ),
    Publisher("FlightGear navaids", POINTS, "ident range_nm dme variation", {}, no_place="range_nm dme variation"),
    Publisher(
        "FlightGear ILS",
        POINTS,
        "ident part system slope_deg",
        {"no_point": Take("part", lambda part: part in BESIDE_A_LOCALISER)},
        no_place="system descr airport runway heading slope_deg",
    ),
    Publisher(
        "FlightGear runways",
        RUNWAYS,
        "airport runway markings centre_lts",
        {},
        no_place="markings centre_lts edge_lts guard_lts tdz_lts1 reil1 slope_ind1 appr_lts1 displ1_ft stop1_ft "
        "tdz_lts2 reil2 slope_ind2 appr_lts2 displ2_ft stop2_ft",
    ),
    Publisher(
        "OurAirports navaids",
        POINTS,
        "ident frequency_khz dme_channel",
        {**_OURAIRPORTS_POINT, "freq_khz": Take("frequency_khz dme_frequency_khz", _navaid_frequency, "khz")},
        no_place="id filename dme_channel dme_latitude_deg dme_longitude_deg dme_elevation_ft slaved_variation_deg "
        "magnetic_variation_deg usageType power associated_airport",
    ),
    Publisher(
        "OurAirports airports",
        POINTS,
        "ident elevation_ft iso_country gps_code",
        {
            **_OURAIRPORTS_POINT,
            "key": Take("ident"),
            "ident": Take("ident icao_code gps_code type", ourairports.idents, by_column=True),
            "codes": Take("icao_code ident gps_code local_code", ourairports.codes, by_column=True),
        },
        no_place="id continent iso_region municipality scheduled_service iata_code home_link wikipedia_link keywords",
        are_airports=True,
    ),
    Publisher(
        "OurAirports runways",
        RUNWAYS,
        "airport_ident le_ident he_ident",
        {
            "airport": Take("airport_ident"),
            "runway": Take("le_ident he_ident", both_ends),
            "heading": Take("le_heading_degT"),
            "lat1": Take("le_latitude_deg"),
            "lon1": Take("le_longitude_deg"),
            "elev1_ft": Take("le_elevation_ft", unit="ft"),
            "displaced1": Take("le_displaced_threshold_ft", unit="ft"),
            "lat2": Take("he_latitude_deg"),
            "lon2": Take("he_longitude_deg"),
            "elev2_ft": Take("he_elevation_ft", unit="ft"),
            "displaced2": Take("he_displaced_threshold_ft", unit="ft"),
        },
        no_place="id airport_ref lighted he_heading_degT",
    ),
    Publisher(
        "OurAirports frequencies",
        FREQUENCIES,
        "airport_ident frequency_mhz description",
        {"airport": Take("airport_ident"), "freq_mhz": Take("frequency_mhz", unit="mhz")},
        no_place="id airport_ref",
    ),
    *(
        Publisher(
            "GPX",
            POINTS,
            signature,
            {
                "ident": Take("name"),
                "name": Take(f"{texts} name", _gpx_name),
                "description": Take(f"{texts} name", _gpx_text_with_no_place),
                "elev_ft": Take(elevation, unit="m"),
                "seq": Take("route_point_id track_seg_point_id", first_given),
                "route": Take("route_fid track_fid track_seg_id", joined),
            },
            no_place="time magvar geoidheight src sym symbol fix sat hdop vdop pdop ageofdgpsdata dgpsid link "
            "link1_href link1_text link1_type link2_href link2_text link2_type source url url_name extensions",
            without="ident identifier icao code",
        )
        for signature, texts, elevation in (
            ("name ele desc", "desc cmt", "ele"),
            # As QGIS's own GPX provider names them.
            ("name elevation comment description source url", "description comment", "elevation"),
        )
    ),
    Publisher("KML", AIRSPACE, "Name description tessellate extrude", {}, no_place=_KML_DISPLAY, is_anybodys=True),
    Publisher("KML", POINTS, "Name description tessellate extrude", {}, no_place=_KML_DISPLAY, is_anybodys=True),
)
