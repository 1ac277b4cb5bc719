"""An airspace's lower and upper limits: their stored form, their chart text, and the one parser for them."""

from __future__ import annotations

import math
import re
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from ..support import Remark, Topic, as_text, quoted
from .quantities import FEET, METRES, parse_number, tidy
from .units import METRES_PER_FOOT, nearest

# What `upper_ft` shows for UNL, so that a filter such as "upper_ft > 5000" keeps unlimited airspace.
UNLIMITED_FEET = 99_999
SECOND_LIMIT = "has a second limit, which the instrument shows only as a remark"
_HIGHEST_LEVEL = 999
_LARGEST_VALUE = 2**28 - 1


class Code(IntEnum):
    OPEN = 0  # The surface as a lower limit, unlimited as an upper one.
    AMSL = 1
    AGL = 2
    FLIGHT_LEVEL = 3
    GROUND = 4
    NOTAM = 5
    UNDEFINED = 6
    UNLISTED = 7


class Limit(NamedTuple):
    code: Code
    value: int = 0

    @staticmethod
    def unpack(stored: int) -> Limit:
        return Limit(Code(stored & 7), stored >> 3)

    def pack(self) -> int:
        return self.value << 3 | self.code

    def words(self, upper: bool) -> str:
        """For a sentence, in which an empty text would not be seen."""
        return self.text(upper) or "undefined"

    def text(self, upper: bool) -> str | None:
        return {
            Code.OPEN: "UNL" if upper else "SFC",
            Code.AMSL: f"{self.value} ft AMSL",
            Code.AGL: f"{self.value} ft AGL",
            Code.FLIGHT_LEVEL: f"FL{self.value}" if self.value >= 0 else f"code {self.pack()}",
            Code.GROUND: "GND",
            Code.NOTAM: "NOTAM",
            Code.UNLISTED: f"code {self.pack()}",
        }.get(self.code)

    def feet(self, upper: bool) -> int | None:
        """The limit's figure, whatever its datum."""
        feet = {
            Code.OPEN: UNLIMITED_FEET if upper else 0,
            Code.AMSL: self.value,
            Code.AGL: self.value,
            Code.FLIGHT_LEVEL: self.value * 100,
            Code.GROUND: 0,
        }.get(self.code)
        return feet if feet is not None and abs(feet) < 2**31 else None

    @property
    def is_surface(self) -> bool:
        """For a lower limit."""
        return self.code in (Code.OPEN, Code.GROUND) or (self.code <= Code.FLIGHT_LEVEL and self.value <= 0)


UNDEFINED = Limit(Code.UNDEFINED)
# By the lower and the upper limit's datum. An upper limit above the ground can be at any altitude.
_SLACK_FEET = {
    **{(code, code): 0 for code in (Code.AMSL, Code.AGL, Code.FLIGHT_LEVEL)},
    **dict.fromkeys(
        ((Code.AMSL, Code.FLIGHT_LEVEL), (Code.FLIGHT_LEVEL, Code.AMSL), (Code.AGL, Code.FLIGHT_LEVEL)), 2000
    ),
    (Code.AGL, Code.AMSL): 500,
}


@lru_cache(maxsize=4096)
def inversion(lower: Limit, upper: Limit) -> str | None:
    """Says so if the upper limit is not above the lower one, whatever the terrain and the air pressure."""
    slack, floor, top = _SLACK_FEET.get((lower.code, upper.code)), lower.text(upper=False), upper.text(upper=True)
    if slack is not None and (lower.feet(upper=False) or 0) > (upper.feet(upper=True) or 0) + slack:
        return f"The lower limit, {floor}, is above the upper limit, {top}."
    if upper.code in (Code.AMSL, Code.AGL, Code.FLIGHT_LEVEL) and (upper == lower or (upper.value <= 0 <= lower.value)):
        return f"The upper limit is {top}, so the airspace has no height."
    return None


_DATUMS = {
    **dict.fromkeys(("AMSL", "MSL", "ASL", "ALT", "QNH", "NN"), Code.AMSL),
    **dict.fromkeys(("AGL", "AGND", "GND", "GROUND", "ASFC", "SFC", "SURFACE", "HEIG", "HEI"), Code.AGL),
    **dict.fromkeys(("STD", "QNE"), Code.FLIGHT_LEVEL),
}
_CODED_DATUMS = {**_DATUMS, "W84": Code.AMSL, "QFE": Code.AGL}
_NEAR_DATUMS = {"W84": "the ellipsoid", "QFE": "the airfield"}
_DATUM = "|".join(_DATUMS)
_UNIT = f"{FEET}|{METRES}|FL"
_NUMBER = r"[-+]?\d+(?:[, '’]\d{3}(?!\d))*(?:[.,]\d+)?"
_FIGURE = re.compile(
    rf"(?:(?P<level>FL|FLIGHT LEVEL)[ .-]?)?(?P<number>{_NUMBER})"
    rf"(?: ?(?P<unit>{_UNIT})\.?)?(?: ?(?:ABOVE )?(?P<datum>{_DATUM}))?(?: ?(?P<late_unit>{_UNIT}))?(?![A-Z0-9])",
    re.ASCII,
)
_GROUND = "AGL|GND|A?SFC|(RELATIVETO)?GROUND|TERRAIN|GRUND|BODEN|SOL|SOLO|SUELO|SUOLO|GROND"
OF_THE_GROUND = re.compile(rf"(?<![A-Z])({_GROUND})(?![A-Z])")
_METRES_BEFORE_SL = re.compile(r"(\d{1,5}) ?mSL")
_WORDS = {
    "SFC|SURFACE": (Limit(Code.OPEN), None),
    "GND|GROUND": (Limit(Code.GROUND), None),
    "UNLIMITED|UNLIM|UNLTD|UNLD|UNL": (None, Limit(Code.OPEN)),
    "(?:BY |SEE )?NOTAM": (Limit(Code.NOTAM), Limit(Code.NOTAM)),
    "UNDEFINED": (UNDEFINED, UNDEFINED),
}


def parse_limit(value: object, upper: bool, unit: str | None = None) -> tuple[Limit, Remark | None]:
    """`unit` ("ft", "m", "fl", "ft agl" or "m agl") is the field's, and serves where the value has none."""
    text = re.sub(rf"\((?:ABOVE )?({_DATUM}|{_UNIT})\)", r"\1", tidy(value))
    if not text:
        return UNDEFINED, None
    if (match := re.fullmatch(r"CODE (-?\d{1,10})", text, re.ASCII)) and -(2**31) <= int(match[1]) < 2**31:
        return Limit.unpack(int(match[1])), Remark(Topic.DOUBTFUL, "is a code that the format does not list")
    for words, meanings in _WORDS.items():
        if match := re.match(rf"(?:{words})(?: (?:{_UNIT}))?(?: (?:{_DATUM}))?(?![A-Z0-9])", text):
            limit = meanings[upper]
            if limit is None:
                return _unreadable(f"cannot be {'an upper' if upper else 'a lower'} limit")
            rest = text[match.end() :].strip()
            return _unreadable() if rest.startswith("+") or rest[:1].isdigit() else _leaving(limit, upper, value, rest)
    if glued := _METRES_BEFORE_SL.fullmatch(as_text(value)):
        limit = parse_limit(f"{glued[1]} m", upper)[0]
        return limit, Remark(
            Topic.DOUBTFUL, f"may be metres or feet. Its small m was read as metres: {limit.text(upper)}"
        )
    match = _FIGURE.match(text)
    if not match:
        return _unreadable()
    rest = text[match.end() :].strip()
    # After a bare figure, a further word may be a unit or a datum that changes its meaning.
    if rest and not (match["level"] or match["datum"] or re.match(r"[(\[;*]|/ ?(\d|FL)|OR\b|, ", rest)):
        return _unreadable()
    if not (match["level"] or match["datum"] or re.search(r"\d", rest)) and OF_THE_GROUND.search(rest):
        return _unreadable("may be above the ground or above the sea")
    limit, remark = _from_figure(match, upper, unit)
    return (limit, remark) if limit == UNDEFINED or not rest else _leaving(limit, upper, value, rest)


def _from_figure(match: re.Match[str], upper: bool, field_unit: str | None) -> tuple[Limit, Remark | None]:
    number = parse_number(match["number"])
    if number is None or re.fullmatch(r"[-+]?\d{1,2}\.\d{3}", match["number"]):
        return _unreadable("has a point that may mark decimals or thousands" if number else "cannot be read")
    usual_unit, _, usual_datum = (field_unit or "ft").upper().partition(" ")
    unit = "FL" if match["level"] else match["unit"] or match["late_unit"] or usual_unit
    code = _DATUMS.get(match["datum"] or usual_datum, Code.AMSL)
    own_unit = match["unit"] or match["late_unit"] or "FL"
    if match["level"] and not match["datum"] and own_unit != "FL" and (number > _HIGHEST_LEVEL or own_unit[0] == "M"):
        unit, code = own_unit, Code.FLIGHT_LEVEL  # A level in metres or in feet, where FL125 FT is only a level.
    if unit == "FL" and match["datum"] and code != Code.FLIGHT_LEVEL:
        return _unreadable("is a flight level on another datum")
    return _limit_of(number, unit, code, upper)


def coded_limit(value: str, unit: str, reference: str, upper: bool) -> tuple[Limit, Remark | None]:
    """From the three parts that official data gives, in capitals. Parts that contradict each other give no limit."""
    number, code = parse_number(value), _CODED_DATUMS.get(reference)
    if number is None:
        return _unreadable() if re.search(r"\d", value) else parse_limit(value, upper)
    if number == 0 and not upper and not reference and unit != "FL":
        return Limit(Code.GROUND), None
    if unit == "SM":  # Tens of metres, at standard pressure.
        number, unit, code = number * 10, "M", code or Code.FLIGHT_LEVEL
    elif unit == "FL" or (code == Code.FLIGHT_LEVEL and not unit):
        unit, code = "FL", code or Code.FLIGHT_LEVEL
    if code is None or not re.fullmatch(f"{_UNIT}|", unit):
        return _unreadable("lacks a known unit or datum")
    if code == Code.FLIGHT_LEVEL and unit != "FL" and 0 < number <= _HIGHEST_LEVEL and re.fullmatch(FEET, unit):
        return _unreadable("may be feet or a flight level")
    if unit == "FL" and (code != Code.FLIGHT_LEVEL or not 0 <= number <= _HIGHEST_LEVEL):
        return _unreadable("may be feet or a flight level")
    if unit == "FL" and number == _HIGHEST_LEVEL and upper:
        return Limit(Code.OPEN), None
    limit, remark = _limit_of(number, unit or "FT", code, upper)
    if remark is None and number and not unit:
        remark = Remark(Topic.ASSUMED, f"has no unit, and was taken as feet: {limit.text(upper)}", ("no unit",))
    if remark is None and number and reference in _NEAR_DATUMS:
        text = f"is above {_NEAR_DATUMS[reference]}, which the instrument lacks, and became {limit.text(upper)}"
        remark = Remark(Topic.NEAREST, text, (reference,))
    return limit, remark


def second_limits(upper: str | None, lower: str | None) -> list[str]:
    """For the remarks, of limits such as "FL65, or 1000 ft above the ground if that is higher"."""
    return [f"{side} limit also {text}" for side, text in (("upper", upper), ("lower", lower)) if text]


def _limit_of(number: float, unit: str, code: Code, upper: bool) -> tuple[Limit, Remark | None]:
    if unit == "FL":
        code, number = Code.FLIGHT_LEVEL, number * 100
    elif re.fullmatch(METRES, unit):
        number /= METRES_PER_FOOT
    if abs(number) > _LARGEST_VALUE:
        return _unreadable("is too large for the format")
    feet = nearest(number)
    if code == Code.FLIGHT_LEVEL:
        # Outward, so that the airspace never shrinks.
        limit = Limit(code, math.ceil(feet / 100) if upper else math.floor(feet / 100))
        if not 0 <= limit.value <= _HIGHEST_LEVEL:
            return limit, Remark(Topic.DOUBTFUL, "was kept, but is no flight level that aircraft reach")
        return limit, Remark(Topic.NEAREST, f"became {limit.text(upper)}", ("rounded",)) if feet % 100 else None
    if code == Code.AGL and feet == 0 and not upper:
        return Limit(Code.GROUND), None
    if feet < 0 and not upper:
        text = 'was kept, but an instrument may misread a limit below zero. "SFC" is the safe spelling'
        return Limit(code, feet), Remark(Topic.DOUBTFUL, text)
    return Limit(code, feet), None


def _leaving(limit: Limit, upper: bool, value: object, rest: str) -> tuple[Limit, Remark | None]:
    if rest in ("", "."):
        return limit, None
    as_written = " ".join(str(value).split())[-len(rest) :]
    return limit, Remark(Topic.DROPPED, f"became {limit.text(upper)}, which leaves out {quoted(as_written)}")


def _unreadable(cause: str = "cannot be read as an altitude") -> tuple[Limit, Remark]:
    return UNDEFINED, Remark(Topic.UNREADABLE, f"{cause}, so the limit is undefined")


def bare_figure(value: object) -> float | None:
    """The figure of a limit that names no unit, and is therefore taken as feet."""
    match = _FIGURE.fullmatch(tidy(value))
    return parse_number(match["number"]) if match and not unit_in(value) else None


def unit_in(value: object) -> str | None:
    """The unit that a limit or a height names: "ft", "m" or "fl"."""
    match = _FIGURE.match(tidy(value))
    unit = match and ("FL" if match["level"] else match["unit"] or match["late_unit"])
    if _METRES_BEFORE_SL.fullmatch(as_text(value)) or (unit and re.fullmatch(METRES, unit)):
        return "m"
    return "fl" if unit == "FL" else "ft" if unit else None


def datum_in(value: object) -> Code | None:
    """The datum that a limit names behind its figure."""
    match = _FIGURE.match(re.sub("[()]", "", tidy(value)))
    return _DATUMS.get(match["datum"] or "") if match else None
