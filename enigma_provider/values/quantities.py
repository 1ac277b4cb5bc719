"""Numbers, lengths and coordinates as people write them."""

from __future__ import annotations

import math
import re

from ..support import Remark, Topic, as_text
from ..support.text import from_cell
from .units import METRES_PER_FOOT, nearest

FEET = r"FEET|FOOT|FT|F|'|’|′"
METRES = r"METRES|METERS|METRE|METER|MTR|M"

_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(E[-+]?\d{1,3})?", re.ASCII | re.IGNORECASE)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([, '’]\d{3})+(\.\d+)?", re.ASCII)
_DECIMAL_COMMA = re.compile(r"[-+]?(\d+|[1-9]\d{0,2}([. ]\d{3})+),\d+", re.ASCII)
_POINT_OR_GROUP = re.compile(r"[-+]?[1-9]\d{0,2}\.\d{3}", re.ASCII)
_LENGTH = re.compile(rf"(?P<number>.*\d) ?(?:(?P<feet>{FEET})|(?P<metres>{METRES}))?\.?(?: ?A?MSL)?")
_PART = r"\d{1,3}(?:\.\d*)?"
_SEXAGESIMAL = re.compile(rf"({_PART})(?: ({_PART}))?(?: ({_PART}))?", re.ASCII)
_LONGEST_VALUE = 200


def tidy(value: object) -> str:
    """Upper case, with plain spaces and minus signs. Very long text is cut, so that patterns stay quick."""
    return " ".join(as_text(value)[:_LONGEST_VALUE].upper().replace("−", "-").replace("–", "-").split())


def parse_number(value: object, decimal_mark: str | None = ".") -> float | None:
    """`decimal_mark` is the table's, or None if that is unknown. `1.500` is clear only where it is a point."""
    if isinstance(value, (int, float)):
        return float(value) if math.isfinite(value) else None
    text = tidy(value)
    if decimal_mark != "." and _POINT_OR_GROUP.fullmatch(text):
        return None
    if _DECIMAL_COMMA.fullmatch(text) and (decimal_mark == "," or not _GROUPED.fullmatch(text)):
        text = re.sub(r"[. ]", "", text).replace(",", ".")
    elif _GROUPED.fullmatch(text):
        text = re.sub(r"[, '’]", "", text)
    return float(text) if _PLAIN.fullmatch(text) and math.isfinite(float(text)) else None


def parse_whole(value: object) -> int | None:
    number = parse_number(value)
    return int(number) if number is not None and number.is_integer() else None


def parse_feet(value: object, unit: str | None, decimal_mark: str | None = ".") -> tuple[int | None, Remark | None]:
    """An elevation or a length in whole feet. A unit in the value wins over the field's `unit`."""
    remark = None
    if isinstance(value, str) and len(value) < 10 and value.isascii() and value.isdigit():
        number: float | None = float(value)
    elif isinstance(value, (int, float)):
        number = parse_number(value)
    elif text := tidy(value):
        match = _LENGTH.fullmatch(text)
        number = parse_number(match["number"], decimal_mark) if match else None
        if match and number is not None and _is_in_doubt(match["number"], decimal_mark):
            remark = Remark(Topic.DOUBTFUL, f"was read as {number:g}, but its mark may not stand for decimals")
        if match and (match["feet"] or match["metres"]):
            unit = "ft" if match["feet"] else "m"
    else:
        return None, None
    if number is None or abs(number) > 1e12:
        return None, Remark(Topic.UNREADABLE, "is not a clear number of feet or metres, and was left out")
    return nearest(number / METRES_PER_FOOT if unit == "m" else number), remark


def _is_in_doubt(text: str, decimal_mark: str | None) -> bool:
    """1.450 is as likely a thousand and more, and 14,50 is odd where other numbers have a point."""
    if decimal_mark and re.fullmatch(rf"[-+]?[1-9]\d?[{decimal_mark}]\d{{3}}", text):
        return True
    return decimal_mark == "." and "," in text and not _GROUPED.fullmatch(text)


def parse_flag(value: object) -> bool:
    return tidy(value) in ("1", "TRUE", "T", "YES", "Y", "X", "CLOSED")


def parse_coordinate(value: object, hemispheres: str) -> float | None:
    """Degrees from a decimal number, or from degrees, minutes and seconds. `hemispheres` is "NS" or "EW"."""
    if isinstance(value, (int, float)):
        return parse_number(value)
    text = tidy(from_cell(as_text(value)))
    if hemispheres == "NS" and re.fullmatch(r"\d+D ?[\d.,]+M ?[\d.,]+S", text) and as_text(value).endswith("S"):
        # The S is the hemisphere in 33d58m10S and seconds in 33d58m10s. In capitals it may be either.
        text = "" if as_text(value).isupper() else f"{text} S"
    text = re.sub(r"(\d)D ?([\d.,]+)M(?: ?([\d.,]+)S)?", r"\1 \2 \3", text).replace(",", ".").strip()
    if _PLAIN.fullmatch(text) and "E" not in text:
        # 0030.25 is padded as degrees and minutes are, and would pass for 30.25 degrees.
        return None if re.match(r"[-+]?0\d{3}", text) else float(text)
    letters = re.findall(r"[A-Z]", text)
    if letters:
        if len(letters) > 1 or letters[0] not in hemispheres or letters[0] not in (text[0], text[-1]):
            return _scientific(text)
        negative, text = letters[0] == hemispheres[1], text.strip(hemispheres + " ")
        if text.startswith("-"):
            return None
        text = _spread(text, 2 if hemispheres == "NS" else 3)
    else:
        negative, text = text.startswith("-"), text[1:].lstrip() if text.startswith(("-", "+")) else text
    match = _SEXAGESIMAL.fullmatch(re.sub(r"[-°º˚:'’′´\"”″ ]+", " ", text).strip())
    # A minus that stands anywhere but between two figures is a sign in the wrong place.
    if not match or not text[:1].isdigit() or re.search(r"-(?! ?\d)|[^\d ] ?-", text):
        return None
    parts = [float(part) for part in match.groups() if part]
    if any(part > 60 for part in parts[1:]) or not all(part.is_integer() for part in parts[:-1]):
        return None
    degrees: float = sum(part / 60**place for place, part in enumerate(parts))
    return -degrees if negative else degrees


def _scientific(text: str) -> float | None:
    """Only with a signed exponent: `8E30` may be 8 degrees 30 minutes east."""
    return parse_number(text) if re.search(r"E[-+]", text) else None


def _spread(text: str, degree_digits: int) -> str:
    """Puts spaces into the packed forms of flight plans and gliding files: 4730.5, 473015 and 47.30.15."""
    if dotted := re.fullmatch(r"(\d{1,3})\.(\d\d)\.(\d\d(?:\.\d+)?)", text, re.ASCII):
        return " ".join(dotted.groups())
    match = re.fullmatch(rf"(\d{{{degree_digits}}})(\d\d)(\d\d)?(\.\d+)?", text, re.ASCII)
    return " ".join(part for part in match.groups()[:3] if part) + (match[4] or "") if match else text
