"""OpenAir: airspace. AC has a class or a word that old devices know, and AY the type, as newer ones read it."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime

from ...geometry import single_rings
from ...geometry.rings import Points
from ...model import Airspace, Holds
from ...support import Topic, key_of
from ...values import airspace_types
from ...values.altitude import Code, Limit
from ...values.codes import AIRSPACE_CLASSES, AIRSPACE_TYPES, name_of
from ...values.units import METRES_PER_NM, PER_DEGREE
from .cargo import CREATOR, Cargo, one_line, without_stars

HOLDS = (Holds.AIRSPACE,)
_TYPES = {"PROHIBITED": "P", "RESTRICTED": "R", "DANGER": "Q", "MOA": "MTA", "ACC": "ACCSEC"}
# OpenAir's types that Enigma lacks, by the words that an airspace keeps of them in its remarks.
_KINDS = {
    **{key_of(word): word for word in "ASRA ATZ AWY FIS GP GSEC HTZ LTA MATZ MTA MTR OFR RMZ TFR".split()},
    **{key_of(word): word for word in "N TIA TIZ TMZ TRAFR TRZ TSA VFRR VFRSEC".split()},
    **{key_of(words): "GSEC" for words in ("gliding sector", "glider sector", "gliding", "glider", "GS")},
    **{key_of(words): kind for words, kind in (("wave window", "W"), ("airway", "AWY"), ("FIS sector", "FIS"))},
}
_LISTED = {*_TYPES.values(), *_KINDS.values(), *"ADIZ ALERT CTA CTR FIR TMA TRA UIR WARNING".split()}
_HAZARDS = ("P", "R", "Q")
_KNOWN_OF_OLD = (*_HAZARDS, "CTR", "GP", "GSEC", "MATZ", "RMZ", "TMZ", "W")
_MOMENT = r"\d{4}-\d\d-\d\dT\d\d:\d\d(?::\d\d)?Z"
_NOTAM_PERIOD = re.compile(r"(\d{4}-\d\d-\d\d) (\d\d:\d\d) to (\d{4}-\d\d-\d\d) (\d\d:\d\d) UTC")
_Lost = defaultdict[str, list[str]]  # The airspaces' names, by what OpenAir cannot hold of them.


def lines(cargo: Cargo) -> Iterator[str]:
    yield f"*WRITTEN_BY: {CREATOR}"
    lost: _Lost = defaultdict(list)
    for airspace, parts in cargo.outlined():
        head = list(_head(airspace, cargo, lost))
        for part in parts:
            yield from ("", *head, *_outline(part, cargo.tolerance))
        if len(parts) > 1:
            message = f"OpenAir holds one outline in a record, so its {len(parts)} parts are records of the same name."
            cargo.report.add(Topic.DROPPED, cargo.place(airspace), message)
    for what, names in lost.items():
        cargo.report_all(Topic.DROPPED, names, "airspace", f"Not written to OpenAir: {what}.")


def _head(airspace: Airspace, cargo: Cargo, lost: _Lost) -> Iterator[str]:
    place, (first, second) = cargo.place(airspace), airspace.kilohertz
    airspace_class, kind, remarks = _class_and_type(airspace)
    intervals, is_plain_ident = _intervals(airspace.times), re.fullmatch(r"[\w /.-]*", airspace.icao, re.ASCII)
    commands = [
        ("AC", airspace_class),
        ("AY", kind),
        ("AN", without_stars(one_line(airspace.name), place, cargo.report)),
        ("AI", airspace.icao.strip() if is_plain_ident else ""),
        ("AF", f"{kilohertz / 1000:.3f}" if (kilohertz := first or second) else ""),
        ("AG", without_stars(one_line(airspace.comm_name), place, cargo.report)),
        *(("AA", interval) for interval in intervals),
        ("AL", _limit(airspace, False, cargo)),
        ("AH", _limit(airspace, True, cargo)),
    ]
    yield from (f"{command} {value}" for command, value in commands if value)
    unheld = {
        "times that are no exact periods, so these will show as always active": airspace.times and not intervals,
        f"a type that devices know, since it has none for {kind}": kind and kind not in _LISTED,
        "a second frequency": first and second,
        "an identifier with such signs": not is_plain_ident,
        "remarks on the weather": airspace.weather,
        "the level, low or high": airspace.level in ("L", "H"),
        **{f'the remark "{remark}"': True for remark in remarks},
    }
    for what in (what for what, has_it in unheld.items() if has_it):
        lost[what].append(place.item)


def _class_and_type(airspace: Airspace) -> tuple[str, str, list[str]]:
    """With the remarks that neither says."""
    name = name_of(airspace.type, AIRSPACE_TYPES)
    usual = kind = _TYPES.get(name, name)
    given = airspace.airspace_class and f"Class {airspace.airspace_class}"
    remarks = [word for word in (*airspace.exception.split("; "), given) if word]
    for word in remarks:
        named = airspace_types.type_named(word)
        if named and named.code == airspace.type and key_of(word) in _KINDS:
            kind = _KINDS[key_of(word)]
            remarks.remove(word)
            break
    # An old device reads only AC, and must not show a danger area as class G.
    letter = next((it for it in AIRSPACE_CLASSES if f"Class {it}" in remarks and usual not in _HAZARDS), "")
    old_word = next((word for word in (kind, usual) if word in _KNOWN_OF_OLD), "UNC")
    if kind in ("W", "GP"):  # AY has neither.
        return kind, "", remarks
    return letter or old_word, kind, [word for word in remarks if word != f"Class {letter}"]


def _intervals(times: str) -> list[str]:
    """A device hides an airspace outside these, so only times that are known exactly become one."""
    if period := _NOTAM_PERIOD.fullmatch(times):
        return [period.expand(r"\1T\2Z/\3T\4Z")]
    parts = [re.sub("^from (.*)", r"\1/NONE", part.replace("until ", "NONE/")) for part in times.split("; ")]
    # "from X; until Y" may be one period or two.
    is_clear = len(parts) == 1 or not any("NONE" in part for part in parts)
    return parts if is_clear and all(map(_is_period, parts)) else []


def _is_period(interval: str) -> bool:
    if not re.fullmatch(f"{_MOMENT}/({_MOMENT}|NONE)|NONE/{_MOMENT}", interval):
        return False
    ends = [end.removesuffix("Z") for end in interval.split("/") if end != "NONE"]
    try:
        moments = [datetime.fromisoformat(end.replace("T24:00", "T23:59")) for end in ends]
    except ValueError:
        return False
    return len(moments) == 1 or moments[0] < moments[1]


def _limit(airspace: Airspace, is_upper: bool, cargo: Cargo) -> str:
    limit: Limit = airspace.upper if is_upper else airspace.lower
    is_odd = (is_upper and limit.code == Code.GROUND) or (limit.code == Code.FLIGHT_LEVEL and limit.value < 0)
    if limit.feet(is_upper) is not None and not is_odd:
        return limit.words(is_upper).replace(" ft", "ft")
    side, widest = ("upper", "UNL") if is_upper else ("lower", "GND")
    message = f"OpenAir cannot say that the {side} limit is {limit.words(is_upper)}. It became {widest}, to be safe."
    cargo.report.add(Topic.DROPPED, cargo.place(airspace), message)
    return widest


def _outline(part: list[Points], tolerance: float) -> list[str]:
    if len(part) == 1 and (circle := single_rings.as_circle(part[0], tolerance)):
        miles = f"{circle.metres / METRES_PER_NM:.4f}".rstrip("0").rstrip(".")
        return [f"V X={_position(*circle.centre)}", f"DC {miles}"]
    return [f"DP {_position(*point)}" for point in single_rings.clockwise_ring(part).tolist()]


def _position(longitude: int, latitude: int) -> str:
    return f"{_angle(latitude, 2, 'NS')} {_angle(longitude, 3, 'EW')}"


def _angle(units: int, digits: int, sides: str) -> str:
    """A unit is two hundredths of a second, so this is exact."""
    seconds, hundredths = divmod(abs(units) * 360_000 // PER_DEGREE, 100)
    fraction = f".{hundredths:02}" if hundredths else ""
    return f"{seconds // 3600:0{digits}}:{seconds // 60 % 60:02}:{seconds % 60:02}{fraction} {sides[units < 0]}"
