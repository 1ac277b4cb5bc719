"""The parts of an ICAO NOTAM that a pilot pastes into a form."""

from __future__ import annotations

import re
from datetime import datetime, timezone

from ..support import EnigmaError, label, quoted
from .units import METRES_PER_FOOT

# A Q line ends with its limits as flight levels, and a circle: a centre to the minute, and whole nautical miles.
_Q_CIRCLE = re.compile(r"(?<![\d.])(?P<centre>\d{4}[NS]\d{5}[EW])(?P<radius>\d{3})(?![\d.,]?\d| ?[A-Z]*M\b)")
_Q_START = re.compile(r"(?:Q\) ?)?(?:[A-Z]{4} ?/ ?Q[A-Z]{4} ?/(?:[A-Z ]*/){3} ?)?(?:\d{3} ?/ ?\d{3} ?/ ?)?")
_ITEM = re.compile(r"(?<![^\s(])([QA-G])\)")
_END = re.compile(r"(?:C\)|\bTO\b|TILL?\b|\d{10} ?[-/ ]) *(?P<stamp>\d{10})(?!\d)(?P<estimate> ?EST)?(?!.*\d{10})")
_HEIGHT = r"(?P<figure{0}>\d{{1,5}}) ?(?P<unit{0}>M|FT)(?: (?P<datum{0}>AMSL|AGL))?"
_TWO_UNITS = re.compile(rf"{_HEIGHT.format(1)} ?[/(] ?{_HEIGHT.format(2)}\)?")
_ROUNDED_TO_FEET = 100
_EVERYWHERE = 999  # As a radius, and as an upper limit.


def outline_words(text: str) -> tuple[str, bool]:
    """The outline as a radius with a centre or as corners, and whether it was a Q line's circle."""
    text = " ".join(text.upper().split())
    circle, items = _Q_CIRCLE.search(text), set(_ITEM.findall(text))
    if {"Q", "E"} <= items or {"F", "G"} <= items:
        enclosing = f", or the circle that encloses it, {circle[0]}" if circle else ""
        raise EnigmaError(
            f"{label('OUTLINE')} has several items of a NOTAM. Leave only the radius and centre, or the corners, from "
            f"its item E){enclosing}. Items F) and G) are the lower and the upper limit."
        )
    if not (circle and _Q_START.fullmatch(text[: circle.start()]) and not text[circle.end() :].strip(" .)")):
        return text.removeprefix("E)"), False
    if not 0 < int(circle["radius"]) < _EVERYWHERE:
        raise EnigmaError(
            f"{label('OUTLINE')} has {quoted(circle[0])}, whose radius of {circle['radius']} stands for no "
            "circle. Give the outline from the NOTAM's item E)."
        )
    return f"{int(circle['radius'])} NM RADIUS OF {circle['centre']}", True


def limit_words(text: str, parameter: str) -> str:
    """A limit without its item's letter. `parameter` is LOWER or UPPER."""
    own = "G" if parameter == "UPPER" else "F"
    words = text.strip()
    if match := re.match(r"(?i)([FG])\)\s*", words):
        if match[1].upper() != own:
            raise EnigmaError(f"{label(parameter)} is {quoted(text)}, the NOTAM's other limit. Give its item {own}).")
        words = words[match.end() :]
    if both := _TWO_UNITS.fullmatch(words.upper()):
        return _in_feet(both, text, parameter)
    if words == "000" and own == "F":
        return "SFC"
    if re.fullmatch(rf"0\d\d|{_EVERYWHERE}", words) and int(words):
        level = "UNL" if int(words) == _EVERYWHERE else f"FL{int(words)}"
        raise EnigmaError(
            f"{label(parameter)} is {quoted(text)}, which may be feet or a Q line's rounded flight level. Give the "
            f'limit as in the NOTAM\'s item {own}), or write "{level}".'
        )
    return words


def _in_feet(both: re.Match[str], text: str, parameter: str) -> str:
    """Of a limit in metres and in feet, the one that an altimeter shows."""
    figures = {both["unit1"]: int(both["figure1"]), both["unit2"]: int(both["figure2"])}
    datums = {both["datum1"], both["datum2"]} - {None}
    if len(figures) < 2 or len(datums) > 1 or abs(figures["M"] / METRES_PER_FOOT - figures["FT"]) >= _ROUNDED_TO_FEET:
        remedy = "Leave only one of the two."
        raise EnigmaError(f"{label(parameter)} is {quoted(text)}, which is not one such limit. {remedy}")
    return " ".join([f"{figures['FT']} ft", *datums])


def ended(times: str) -> str | None:
    """Words for a NOTAM whose item C), as pasted into its times, has passed."""
    match = _END.search(times.upper())
    try:
        end = datetime.strptime(match["stamp"] if match else "", "%y%m%d%H%M").replace(tzinfo=timezone.utc)
    except ValueError:
        return None
    if not match or end > datetime.now(timezone.utc):
        return None
    return f"It {'was expected to end' if match['estimate'] else 'ended'} on {end:%Y-%m-%d at %H:%M} UTC."
