"""Airfields, runways and navaids from their parts."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...geometry.areas import metres_between
from ...geometry.elements import Position
from ...geometry.runways import moved_inward
from ...model import Airfield, Airspace, Dataset, Frequency, Holds, Point, Site, SourceRunway
from ...model.facilities import UNTYPED_FREQUENCY
from ...model.sites import distinct_idents
from ...support import Place, Remark, Topic, counted, limits, quoted
from ...values.codes import WAYPOINT_CODES, WAYPOINT_TYPES
from ...values.designation import opposite_end, parse_designation
from ...values.frequency import BANDS, parse_kilohertz, parse_voice
from ...values.quantities import parse_feet
from ...values.units import METRES_PER_FOOT, in_units, nearest
from ...values.waypoint_types import type_by_runways
from .account import Account, BadRecord
from .measures import metres_of

# A file has few distinct sizes and frequencies.
_parse_feet, _parse_voice = lru_cache(maxsize=4096)(parse_feet), lru_cache(maxsize=4096)(parse_voice)
_opposite_end = lru_cache(maxsize=1024)(opposite_end)
_SAME_SPOT_METRES = 2
# What a DME or a TACAN makes of an aid of its identifier, and how near that must be. An ILS has them at its two ends.
_TOGETHER = {
    ("OTHER NAV", "VOR"): ("VOR/DME", 1_000),
    ("OTHER NAV", "TACAN"): ("TACAN", 1_000),
    ("OTHER NAV", "LOC/SDF"): ("LOC/SDF", 8_000),
    ("OTHER NAV", "NDB"): ("NDB/DME", 1_000),
    ("TACAN", "VOR"): ("VORTAC", 1_000),
    ("TACAN", "VOR/DME"): ("VORTAC", 1_000),
    ("TACAN", "LOC/SDF"): ("LOC/SDF", 8_000),
}
_AIRFIELDS = {
    **dict.fromkeys(("AD", "AH", ""), "AIRPORT"),
    "HP": "HELIPORT",
    "LS": "AIRFIELD",
    "UL": "ULTRALIGHT FIELD",
    "ELS": "WAYPOINT",  # open flightmaps' emergency landing site. A field to land out in is no airfield.
}
_MOST_NAMESAKES = 200
FREQUENCIES_OF_NONE = "Left out: frequencies of airfields that the file lacks"
DME = "OTHER NAV"  # The instrument has no type for one that stands alone.
# The instrument has four letters for a service. Others keep their code, if that fits.
_SERVICES = {
    code: short
    for short, codes in {
        "GND": "SMC SMGCS TAXI GROUND",
        "APP": "APP-ARR APP_ARR APPROACH",
        "DEP": "APP-DEP APP_DEP DEPARTURE",
        "ARR": "ARRIVAL",
        "ATIS": "ATIS-ARR ATIS_ARR ATIS-DEP ATIS_DEP ATI",
        "RDR": "RADAR",
        "TWR": "TOWER",
        "ACC": "ACS OACS ARTCC CENTER",
        "FIS": "FIC",
        "INFO": "INF",
        "UNIC": "UNI UNICOM",
        "MULT": "MUL MULTICOM",
        "CTAF": "CTF",
        "AWOS": "AWO",
        "ASOS": "ASO",
        "VMET": "VOL VOLME VOLMET",
        "GLID": "GLIDING",
        "DEL": "DELIVERY",
        "APRN": "APRON",
    }.items()
    for code in codes.split()
}
_MISCELLANEOUS = "MISC"
_MARKERS = {"--": "OM", ".-": "MM", "-.": "MM", "..": "IM"}
# The codes that are longer than the instrument's eight letters, or would puzzle.
_SURFACES = {
    "OTHER": "",
    "GRAVE": "GRAVEL",
    "GRADE": "EARTH",
    **dict.fromkeys(("CONC+ASPH", "CONC_ASPH"), "CONC+ASP"),
    "ASPH_GRASS": "ASP+GRS",
    "PIERCED_STEEL": "STEEL",
    "NON_BITUM_MIX": "NON-BIT",
}


class End(NamedTuple):
    name: str
    threshold: Position | None = None
    elevation: int | None = None  # In feet, as is the next.
    displaced: int | None = None
    heading: float | None = None


def feet_of(value: str, unit: str, what: str, place: Place, account: Account) -> int | None:
    if not value:
        return None
    if unit.upper() in ("KM", "NM", "MI"):
        with suppress(BadRecord):
            return nearest(metres_of(value, unit, what) / METRES_PER_FOOT)
    feet, remark = _parse_feet(f"{value} {unit}", None)
    if feet and not unit:
        account.report.add(Topic.UNREADABLE, place, f"The {what} {quoted(value)} has no unit, and was left out.")
        return None
    if remark:
        account.say(remark, place, f"The {what}", f"{value} {unit}")
    return feet


def kilohertz_of(value: str, unit: str, kind: str, place: Place, account: Account) -> int:
    """Of a navaid of that type."""
    found, remark = parse_kilohertz(value, BANDS[WAYPOINT_CODES[kind]], unit.lower() or None, most=1)
    if remark and remark.topic is Topic.DOUBTFUL:  # Such as a VOR's, on an NDB. No receiver of its kind could tune it.
        found, remark = [], Remark(Topic.DROPPED, f"is outside the band of {kind}, and was left out")
    account.say(remark, place, "The frequency", f"{value} {unit}")
    return found[0] if found else 0


def radios_of(value: str, unit: str, service: str, call_sign: str, place: Place, account: Account) -> list[Frequency]:
    found, remark = _parse_voice(value, unit.lower() or None)
    account.say(remark, place, "The frequency", value and f"{value} {unit}")
    code = service.upper().rpartition(":")[2]
    short = _SERVICES.get(code, code if len(code) <= 4 else _MISCELLANEOUS)
    words = " ".join(call_sign.split()) or (code if short == _MISCELLANEOUS else "")
    return [Frequency(hertz, short or UNTYPED_FREQUENCY, words) for hertz in found]


def airfield_type(code: str, place: Place, account: Account) -> str:
    kind = _AIRFIELDS.get(code.upper().rpartition(":")[2])
    if not code:
        account.report.add(Topic.ASSUMED, place, "It has no type, and was taken as an aerodrome for aeroplanes.")
    elif kind is None:
        account.report.add(
            Topic.NEAREST, place, "The type {code} is not known, and became AIRFIELD.", code=quoted(code)
        )
    return kind or "AIRFIELD"


def surface_of(code: str) -> str:
    word = code.rpartition(":")[2]
    return _SURFACES.get(word, word)


def marker_ident(morse: str, place_in_ils: str = "") -> str:
    return f"{place_in_ils}M" if place_in_ils in ("O", "M", "I") else _MARKERS.get(morse, "MKR")


def with_ends(runway: SourceRunway, ends: Sequence[End], airfield: Point) -> SourceRunway:
    """`runway` has what belongs to neither end. The bearing is left to the builder, which checks the thresholds."""
    first_name = runway.name.partition("/")[0].strip()
    ends = sorted(ends, key=lambda end: end.name != first_name)
    names = "/".join(end.name for end in ends)
    # The ends' names go with their thresholds, so they count where the runway's own differs.
    is_named_by_ends = len(ends) == 2 and all(_opposite_end(end.name) for end in ends)
    name = (
        names if is_named_by_ends or (parse_designation(runway.name)[0] is None and names.strip("/")) else runway.name
    )
    runway = runway._replace(name=name, heading=ends[0].heading if ends else None, states_bearing=False)
    placed = [end.threshold for end in ends if end.threshold and not _is_at(end.threshold, airfield)]
    if len(ends) != 2 or len(placed) != 2:
        return runway
    thresholds: list[list[float]] = [list(position) for position in placed]
    if any(displaced := [(end.displaced or 0) * METRES_PER_FOOT for end in ends]):
        length = np.array([(runway.length or 0) * METRES_PER_FOOT])
        thresholds = moved_inward(np.array([thresholds]), length, np.array([displaced]))[0].tolist()
        if np.isnan(thresholds).any():
            return runway._replace(caution="has displaced thresholds that pass each other, and was kept without them")
    return runway._replace(thresholds=thresholds, elevations=(ends[0].elevation, ends[1].elevation))


def _is_at(position: Position, site: Point) -> bool:
    return metres_between((in_units(position[0]), in_units(position[1])), site.position) <= _SAME_SPOT_METRES


def airfield_of(
    point: Point,
    runways: Sequence[SourceRunway],
    radios: Sequence[Frequency],
    is_closed: bool = False,
    longest: int = 0,
    remarks: str = "",
) -> Airfield:
    """Official data tells no aerodrome's size, so an AIRPORT with only short strips becomes an AIRFIELD."""
    if point.type == WAYPOINT_CODES["AIRPORT"]:
        point = point._replace(type=WAYPOINT_CODES[type_by_runways([longest, *(it.length or 0 for it in runways)])])
    frequencies, remarks = tuple(dict.fromkeys(radios)), "" if remarks.upper() == "NIL" else remarks
    return Airfield.at(
        point, source_runways=tuple(runways), frequencies=frequencies, is_closed=is_closed, remarks=remarks
    )


def report_closed_runway(place: Place, account: Account) -> None:
    account.report.add(Topic.CLOSED, place, "The runway is closed, so it was left out.")


def report_no_airfield(place: Place, account: Account) -> None:
    account.report.add(Topic.NO_AIRPORT, place, "The file lacks its airfield, or has several, so it was left out.")


def joined_aids(aids: Sequence[Point], account: Account) -> list[Point]:
    """A DME or a TACAN that belongs to another aid is no point of its own."""
    namesakes: dict[str, list[Point]] = {}
    for aid in aids:
        namesakes.setdefault(aid.ident.upper(), []).append(aid)
    joined = [aid for ident, own in namesakes.items() for aid in (_joined(own) if ident else own)]
    if count := len(aids) - len(joined):
        message = f"Of DMEs and TACANs, {counted(count, 'record')} went into the VOR, NDB or ILS that each belongs to."
        account.report.add(Topic.NOT_NEEDED, account.reading.source.whole, message)
    return joined


def _joined(namesakes: list[Point]) -> list[Point]:
    aids = dict(enumerate(namesakes))
    for (kind, host_kind), (both, metres) in _TOGETHER.items() if 1 < len(aids) <= _MOST_NAMESAKES else ():
        for at, aid in [(at, aid) for at, aid in aids.items() if WAYPOINT_TYPES[aid.type] == kind]:
            for host_at, host in aids.items():
                if WAYPOINT_TYPES[host.type] == host_kind and metres_between(aid.position, host.position) <= metres:
                    name, kilohertz = host.name or aid.name, host.kilohertz or aid.kilohertz
                    aids[host_at] = host._replace(type=WAYPOINT_CODES[both], name=name, kilohertz=kilohertz)
                    del aids[at]
                    break
    return list(aids.values())


def dataset_of(airspaces: list[Airspace], sites: Sequence[Site], account: Account) -> Dataset:
    """In the file's order. A layer's runways and frequencies need an identifier that no other airfield has."""
    limits.check_count(len(sites), "points")
    ordered = sorted(sites, key=lambda site: site.origin.row or 0)
    idents = [site.ident for site in ordered if isinstance(site, Airfield)]
    are_distinct = len({*idents, ""}) > len(idents)
    # A file whose records are all left out gives nothing, which is not the same as having none.
    always_has = (Holds.AIRSPACE,) if account.report.skipped and not (airspaces or sites) else ()
    return Dataset(airspaces, ordered, None, always_has, None if are_distinct else distinct_idents(ordered))
