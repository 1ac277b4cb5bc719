"""Runway designations: their 16-bit code, their text, and the one parser for them."""

from __future__ import annotations

import re

from ..support import Remark, Topic
from .quantities import tidy
from .units import nearest

_CARDINAL = 0x8000
_HELIPAD = 0x6000
COMPASS_POINTS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
_SUFFIX_BITS = {"": 0x0000, "L": 0x2000, "R": 0x3000, "W": 0x7000}
_SUFFIXES = {bits: suffix for suffix, bits in _SUFFIX_BITS.items()}
NOT_RECIPROCAL = "not reciprocal"
_CAUSES = {
    "centre": "the format has no centre runway",
    "letter": "the format lacks that letter",
    "zero": "north is 36",
    NOT_RECIPROCAL: "its ends are not reciprocal",
}
_OPPOSITE = {"L": "R", "R": "L"}
_END = re.compile(r"(\d{1,2}) ?([A-Z]{0,2})", re.ASCII)


def _reciprocal(number: int) -> int:
    return (number + 17) % 36 + 1


def _number(code: int) -> int:
    return code & 0x003F


def is_listed(code: int) -> bool:
    if code & _CARDINAL:
        return True
    if code & 0xF000 == _HELIPAD:
        return code != _HELIPAD
    return code & 0xF000 in _SUFFIXES and 1 <= _number(code) <= 36


def designation_text(code: int) -> str:
    if code & _CARDINAL:
        return f"{COMPASS_POINTS[code & 7]}/{COMPASS_POINTS[(code + 4) & 7]}"
    if not is_listed(code):
        return f"code {code}"
    if code & 0xF000 == _HELIPAD:
        return f"H{code & 0x0FFF}"
    number, suffix = _number(code), _SUFFIXES[code & 0xF000]
    return f"{number:02}{suffix}/{_reciprocal(number):02}{_OPPOSITE.get(suffix, suffix)}"


def nominal_heading(code: int) -> int | None:
    """The direction that the first designation names. A helipad has none."""
    if code & _CARDINAL:
        return (code & 7) * 45
    return _number(code) * 10 if is_listed(code) and code & 0xF000 != _HELIPAD else None


def from_heading(degrees: float) -> int:
    return nearest(degrees % 360 / 10) or 36


def opposite_end(end: str) -> str | None:
    """The name of a runway's other end: 27R for 09L."""
    end = tidy(end)
    if end in COMPASS_POINTS:
        return COMPASS_POINTS[(COMPASS_POINTS.index(end) + 4) % 8]
    match = _END.fullmatch(end)
    if not match or int(match[1]) > 36:
        return None
    return f"{_reciprocal(int(match[1])):02}{_OPPOSITE.get(match[2], match[2])}"


def parse_designation(value: object) -> tuple[int | None, Remark | None]:
    """The code, or None for text that names no direction. The first end stays first."""
    text = re.sub(r"^(RUNWAY|RWY|RW)\.? ?", "", tidy(value))
    if (match := re.fullmatch(r"CODE (\d{1,5})", text, re.ASCII)) and int(match[1]) <= 0xFFFF:
        return int(match[1]), Remark(Topic.DOUBTFUL, "is a code that the format does not list")
    if match := re.fullmatch(r"H[- ]?(\d{0,4})(?: ?/ ?(.*))?", text, re.ASCII):
        return _helipad(match[1], match[2])
    ends = re.split(r" ?[-/\\] ?| (?=\d)", text)
    if len(ends) > 2:
        return None, None
    first, second = (*ends, "")[:2]
    if not first:
        first, second = opposite_end(second) or "", ""
    causes = []
    if first in COMPASS_POINTS:
        code = _CARDINAL | COMPASS_POINTS.index(first)
    elif (match := _END.fullmatch(first)) and int(match[1]) <= 36:
        code = _SUFFIX_BITS.get(match[2], 0) | (int(match[1]) or 36)
        if match[2] not in _SUFFIX_BITS:
            causes.append("centre" if match[2] == "C" else "letter")
        if not int(match[1]):
            causes.append("zero")
    else:
        return None, None
    if second and second.replace(" ", "").lstrip("0") != (opposite_end(first) or "").lstrip("0"):
        causes.append(NOT_RECIPROCAL)
    if not causes:
        return code, None
    text = f"became {designation_text(code)}: {' and '.join(_CAUSES[cause] for cause in causes)}"
    return code, Remark(Topic.NEAREST, text, tuple(causes))


def _helipad(digits: str, second: str | None) -> tuple[int | None, Remark | None]:
    number = int(digits or 1)
    if not 1 <= number <= 0x0FFF:
        return None, None
    exact = digits and second in (None, "", "-", f"H{digits}")
    return _HELIPAD | number, None if exact else Remark(Topic.NEAREST, f"became H{number}", ("helipad",))
