"""SeeYou CUP: points. An airfield has one runway and one frequency there, and the rest goes into its description."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ...model import Airfield, Holds, Runway, Site, airfields_in
from ...model.facilities import VHF_KILOHERTZ, main_frequency
from ...support import Topic
from ...values.codes import WAYPOINT_TYPES
from ...values.designation import nominal_heading
from ...values.units import METRES_PER_FOOT, PER_DEGREE, nearest
from .cargo import Cargo, one_line, without_stars

HOLDS = (Holds.AIRPORTS, Holds.WAYPOINTS)
_HEADER = "name,code,country,lat,lon,elev,style,rwdir,rwlen,rwwidth,freq,desc"
_PLAIN, _GRASS, _SOLID = 1, 2, 5
_STYLES = {
    **dict.fromkeys(("VOR", "VOR/DME", "VORTAC"), 9),
    **dict.fromkeys(("NDB", "NDB/DME", "M-NDB", "M-NDB/DME", "UHF-NDB", "LOM", "LMM"), 10),
    "INTERSECTION": 17,
    "REP-PT": 19,
}
_NAMED_BY_A_STYLE = ("WAYPOINT", "VOR", "NDB", "INTERSECTION", "REP-PT")
# A glider's computer offers each airfield as a place to land.
_FOR_AEROPLANES = ("AIRPORT", "MAJOR AIRPORT", "AIRFIELD", "PRIVATE AIRFIELD", "ULTRALIGHT FIELD")
_HARD = re.compile(r"(?i)ASP|CON|HARD|PAVED|BIT|TAR|MAC|PEM")


def lines(cargo: Cargo) -> Iterator[str]:
    yield _HEADER
    yield from (_line(site, cargo) for site in cargo.report.progress.each(cargo.sites))
    fields, others = ([it for it in cargo.sites if _is_landable(it) == wanted] for wanted in (True, False))
    retyped = [it.ident for it in others if WAYPOINT_TYPES.get(it.type) not in _NAMED_BY_A_STYLE]
    message = (
        "CUP lacks their types, such as heliport or VOR/DME. They have the nearest, and theirs in the description."
    )
    cargo.report_all(Topic.DROPPED, retyped, "point", message)
    unsurfaced = [it.ident for it in fields if not ((runway := _longest(it)) and runway.surface)]
    message = "CUP has no airfield of unknown surface, so they are grass airfields."
    cargo.report_all(Topic.ASSUMED, unsurfaced, "airfield", message)
    message = "CUP holds one runway and one VHF frequency to call. Any other is only words in the description."
    cargo.report_all(Topic.DROPPED, [site.ident for site in cargo.sites if _has_more(site)], "point", message)
    message = "Their elevation is 0 ft, which on a card also stands for an unknown one. Check it before a final glide."
    cargo.report_all(Topic.DOUBTFUL, [it.ident for it in fields if it.elevation == 0], "airfield", message)
    cargo.report_sections("CUP")


def _line(site: Site, cargo: Cargo) -> str:
    runway, name = _longest(site), one_line(site.name) or site.ident
    if name.startswith("*"):
        name = without_stars(name, cargo.place(site), cargo.report)
    style = _STYLES.get(WAYPOINT_TYPES.get(site.type, ""), _PLAIN)
    if _is_landable(site):
        style = _SOLID if runway and _HARD.match(runway.surface) else _GRASS
    heading = nominal_heading(runway.designation) if runway else None
    sizes = (runway.length, runway.width) if runway else (0, 0)
    cells = [
        _quoted(name),
        _quoted(site.ident),
        "",
        _angle(site.latitude, 2, "NS"),
        _angle(site.longitude, 3, "EW"),
        "" if site.elevation is None else f"{site.elevation}ft",
        str(style),
        "" if heading is None else f"{heading or 360:03}",
        *(f"{feet * METRES_PER_FOOT:.1f}m" if feet else "" for feet in sizes),
        f"{kilohertz / 1000:.3f}" if (kilohertz := _main_kilohertz(site)) else "",
        _quoted(cargo.details_of(site)),
    ]
    return ",".join(cells)


def _is_landable(site: Site) -> bool:
    kind = WAYPOINT_TYPES.get(site.type)
    return kind in _FOR_AEROPLANES or (kind == "WAYPOINT" and bool(_runways(site)))


def _runways(site: Site) -> list[Runway]:
    """Without helipads."""
    return [it for field in airfields_in([site]) for it in field.runways if nominal_heading(it.designation) is not None]


def _longest(site: Site) -> Runway | None:
    return max(_runways(site), key=lambda runway: runway.length, default=None) if _is_landable(site) else None


def _main_kilohertz(site: Site) -> int:
    if not isinstance(site, Airfield):
        return site.kilohertz if site.kilohertz in VHF_KILOHERTZ else 0
    return main.hertz // 1000 if (main := main_frequency(site.frequencies)) else 0


def _has_more(site: Site) -> bool:
    if not isinstance(site, Airfield):
        return site.kilohertz != _main_kilohertz(site)
    return len(site.runways) > bool(_longest(site)) or len(site.frequencies) > bool(_main_kilohertz(site))


def _quoted(text: str) -> str:
    doubled = one_line(text).replace('"', '""')
    return f'"{doubled}"'


def _angle(units: int, digits: int, sides: str) -> str:
    """To a thousandth of a minute."""
    whole, rest = divmod(nearest(abs(units) * 60_000 / PER_DEGREE), 60_000)
    return f"{whole:0{digits}}{rest // 1000:02}.{rest % 1000:03}{sides[units < 0]}"
