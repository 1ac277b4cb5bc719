"""Radio bands, and the one parser for frequencies."""

from __future__ import annotations

import re

from ..support import Remark, Topic, as_text, quoted
from .codes import WAYPOINT_CODES
from .quantities import tidy
from .units import nearest

# Ranges in kilohertz.
Band = tuple[tuple[int, int], ...]

VOICE: Band = ((108_000, 156_000), (225_000, 400_000))
_BEACON: Band = ((150, 1_800),)
_VOR: Band = ((108_000, 118_000),)
# DME and TACAN are listed by the VHF frequency that is paired with their channel, or by their own.
_DME: Band = (*_VOR, (133_000, 136_000), (960_000, 1_215_000))
_MARKER: Band = ((74_800, 75_200),)
_MLS: Band = ((5_000_000, 5_250_000),)
_ANY: Band = (*_BEACON, *_MARKER, (108_000, 137_000), (960_000, 1_215_000))
ANY_BAND: Band = (*_ANY, *VOICE, *_MLS)

BANDS: dict[int, Band] = {
    WAYPOINT_CODES[name]: band
    for names, band in (
        (("NDB", "M-NDB", "LOM", "LMM", "LFR"), _BEACON),
        (("NDB/DME", "M-NDB/DME"), _BEACON + _VOR),
        (("VOR", "VOR/DME", "VORTAC"), _VOR),
        (("TACAN",), _DME),
        (("FAN MARKER",), _MARKER + _BEACON),
        (("UHF-NDB",), ((225_000, 400_000),)),
        (("LOC/SDF",), ((108_000, 112_000),)),
        (("MLS/ISMLS",), _MLS + _VOR),
        (("OTHER NAV", "REP-PT"), _ANY),
    )
    for name in names
}

_HERTZ = {"mhz": 1_000_000, "khz": 1_000, "hz": 1}
_SYMBOLS = {"mhz": "MHz", "khz": "kHz", "hz": "Hz"}
_ONE = re.compile(r"(\d{1,12}(?:[.,]\d{1,20})?)(?: ?([MK]?HZ))?(?![\d.]|,\d)", re.ASCII)
_GROUPED = re.compile(r"(\d{1,3}(?:[ ,'’]\d{3})+)(?: ?(K?HZ))?", re.ASCII)
_SEPARATOR = re.compile(r"(?:[ /;,|&+]|AND\b|OR\b)*")
AIR_BAND_HERTZ = range(118_000_000, 137_000_000)
_LARGEST_HERTZ = 2**31 * 1_000 - 1_000


def in_band(kilohertz: float, band: Band) -> bool:
    return any(low <= kilohertz <= high for low, high in band)


def kilohertz_in_name(name: str) -> list[int]:
    """The air band's frequencies in a name such as "OXFORD ATZ 125.090". "R 120.1" is a designator."""
    figures = re.findall(
        r"(?<![\w.,])(?<!\b[DPR][ -])(?<!FL )1[1-3]\d[.,]\d{1,3}(?![\d.,]?\d| ?(?:NM|KM|FT|M)\b)", name
    )
    hertz = (round(float(figure.replace(",", ".")) * 1e6) for figure in figures)
    return list(dict.fromkeys(value // 1000 for value in hertz if value in AIR_BAND_HERTZ))


def paired_kilohertz(channel: str) -> int:
    """The VHF frequency that tunes a channel of DME or TACAN, such as 90X. It is 0 where none does."""
    match = re.fullmatch(r"(?:CH)? ?(?:(\d{1,3}) ?([XY])|([XY]) ?(\d{1,3}))", channel.upper(), re.ASCII)
    number = int(match[1] or match[4]) if match else 0
    if not match or not (17 <= number <= 59 or 70 <= number <= 126):
        return 0
    return (106_300 if number < 60 else 105_300) + number * 100 + (50 if "Y" in match.groups() else 0)


def frequency_text(hertz: int) -> str:
    return f"{hertz / 1e6:.3f} MHz" if hertz >= 30_000_000 else f"{hertz / 1e3:g} kHz"


def parse_frequencies(
    value: object, band: Band, unit: str | None = None, as_stored: bool = False
) -> tuple[list[int], Remark | None]:
    """The frequencies in a value, in hertz. `unit` ("mhz", "khz" or "hz") is the field's. Zero means none.

    With `as_stored`, for what came from an Enigma file, none is completed to its channel.
    """
    found, remark = _as_written(value, band, unit)
    if as_stored or band is not VOICE or (channels := list(map(_channel, found))) == found:
        return found, remark
    whole = next(new for old, new in zip(found, channels) if new != old)
    return channels, remark or Remark(
        Topic.CHANNEL, f"is short for the channel {frequency_text(whole)}, and became that"
    )


def _channel(hertz: int) -> int:
    """Channels that are 25 kHz apart are often written without their last 5. None ends in 20 or 70 kHz."""
    return hertz + 5_000 if hertz in AIR_BAND_HERTZ and hertz % 50_000 == 20_000 else hertz


def _as_written(value: object, band: Band, unit: str | None) -> tuple[list[int], Remark | None]:
    rest = re.sub(r"(\.\d+),(?=\d)", r"\1 ", _ungrouped(tidy(value), band, unit))
    found: list[int] = []
    remark = None
    while match := _ONE.match(rest):
        number = float(match[1].replace(",", "."))
        if number:
            hertz, said = _in_hertz(number, band, (match[2] or "").lower() or unit)
            # A figure that is out of band behind another may be the rest of that one, as in "118 005".
            if hertz is None or (found and said and said.topic is Topic.DOUBTFUL):
                break
            found.append(hertz)
            remark = remark or said
        rest = rest[match.end() :]
        rest = rest[len(_SEPARATOR.match(rest)[0]) :]  # type: ignore[index]
    if not rest:
        return found, remark
    if found and not (remark and remark.topic is Topic.DOUBTFUL) and not re.fullmatch(r"\d{1,3}", rest):
        return found, Remark(Topic.DROPPED, f"was read without {quoted(rest)}")
    return [], Remark(Topic.UNREADABLE, "cannot be read as a frequency in its band, and was left out")


def _ungrouped(text: str, band: Band, unit: str | None) -> str:
    """113 200 and 113,200 are one figure where the unit is kilohertz or hertz."""
    match = _GROUPED.fullmatch(text)
    unit = (match[2] or "").lower() or unit if match else None
    if match and unit in ("khz", "hz"):
        digits = re.sub(r"\D", "", match[1])
        if in_band(int(digits) * _HERTZ[unit] / 1_000, band):
            return f"{digits} {unit.upper()}"
    return text


def _in_hertz(number: float, band: Band, unit: str | None) -> tuple[int | None, Remark | None]:
    for candidate in (unit, *_HERTZ):
        if candidate in _HERTZ and in_band(number * _HERTZ[candidate] / 1_000, band):
            hertz = nearest(number * _HERTZ[candidate])
            if unit in (None, candidate):
                return hertz, None
            return hertz, Remark(Topic.NEAREST, f"fits its band only in {_SYMBOLS[candidate]}, and was read so")
    if unit in _HERTZ and 1_000 <= number * _HERTZ[unit] <= _LARGEST_HERTZ:
        hertz = nearest(number * _HERTZ[unit])
        return hertz, Remark(Topic.DOUBTFUL, f"was kept as {frequency_text(hertz)}, which is outside its band")
    return None, None


def parse_kilohertz(
    value: object, band: Band, unit: str | None, most: int, as_stored: bool = False
) -> tuple[list[int], Remark | None]:
    """For fields that hold at most `most` frequencies, in whole kilohertz."""
    found, remark = parse_frequencies(value, band, unit, as_stored)
    if len(found) > most:
        remark = Remark(Topic.DROPPED, f"has more than there is room for: {frequency_text(found[most])} was left out")
    elif any(hertz % 1_000 for hertz in found):
        remark = remark or Remark(Topic.NEAREST, "was rounded to whole kilohertz")
    return [nearest(hertz / 1_000) for hertz in found[:most]], remark


def parse_voice(value: object, unit: str | None, as_stored: bool = False) -> tuple[list[int], Remark | None]:
    """An airport's frequencies, in hertz. A row that has none is left out."""
    found, remark = parse_frequencies(value, VOICE, unit, as_stored)
    if not found or max(found) >= 2**32:
        cause = "is no frequency that the format holds" if as_text(value) else "is missing"
        return [], Remark(Topic.LEFT_OUT, f"{cause}, so the row was left out")
    return found, remark
