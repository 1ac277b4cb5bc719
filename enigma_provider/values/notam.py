"""A NOTAM's number, and the parts of one that a pilot pastes into a form."""

from __future__ import annotations

import re

from ..support import EnigmaError, label, quoted
from .units import METRES_PER_FOOT

NUMBER = r"[A-Z]\d{1,5}/\d\d(?![\d/])"
_NUMBER = re.compile(NUMBER, re.ASCII)
# A Q line ends with its limits as flight levels, and a circle: a centre to the minute, and whole nautical miles.
_Q_CIRCLE = re.compile(r"(?<![\d.])(?P<centre>\d{4}[NS]\d{5}[EW])(?P<radius>\d{3})(?![\d.,]?\d| ?[A-Z]*M\b)")
_Q_START = re.compile(r"(?:Q\) ?)?(?:[A-Z]{4} ?/ ?Q[A-Z]{4} ?/(?:[A-Z ]*/){3} ?)?(?:\d{3} ?/ ?\d{3} ?/ ?)?")
_ITEM = re.compile(r"(?<![^\s(])([QA-G])\)")
_HEIGHT = r"(?P<figure{0}>\d{{1,2}} \d{{3}}|\d{{1,5}}) ?(?P<unit{0}>M|FT)(?: (?P<datum{0}>A?MSL|AGL))?"
_TWO_UNITS = re.compile(rf"{_HEIGHT.format(1)} ?[/(] ?{_HEIGHT.format(2)}\)?(?: (?P<datum3>A?MSL|AGL))?")
_ROUNDED_TO_FEET = 100
EVERYWHERE = 999  # As a radius, and as an upper limit.


def number_in(name: str) -> str:
    """The NOTAM's number with which an area's name starts, if it does."""
    match = _NUMBER.match(name)
    return match[0] if match else ""


def is_whole(text: str) -> bool:
    """Whether the text is a NOTAM, and not just one of its items."""
    text = " ".join(text.upper().split())
    items = set(_ITEM.findall(text))
    return {"Q", "E"} <= items or {"F", "G"} <= items or ("Q" in items and "FROM:" in text)


def outline_words(text: str) -> tuple[str, bool]:
    """The outline as a radius with a centre or as corners, and whether it was a Q line's circle."""
    text = " ".join(text.upper().split())
    circle = _Q_CIRCLE.search(text)
    if is_whole(text):
        enclosing = f", or the circle that encloses it, {circle[0]}" if circle else ""
        raise EnigmaError(
            f'{label("OUTLINE")} has several items of a NOTAM. "Add NOTAMs" takes it whole. Here, leave only its '
            f"item E){enclosing}. Items F) and G) are the lower and the upper limit."
        )
    if not (circle and _Q_START.fullmatch(text[: circle.start()]) and not text[circle.end() :].strip(" .)")):
        return text.removeprefix("E)"), False
    if not 0 < int(circle["radius"]) < EVERYWHERE:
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
    if re.fullmatch(rf"0\d\d|{EVERYWHERE}", words) and int(words):
        level = "UNL" if int(words) == EVERYWHERE else f"FL{int(words)}"
        raise EnigmaError(
            f"{label(parameter)} is {quoted(text)}, which may be feet or a Q line's rounded flight level. Give the "
            f'limit as in the NOTAM\'s item {own}), or write "{level}".'
        )
    return words


def _in_feet(both: re.Match[str], text: str, parameter: str) -> str:
    """Of a limit in metres and in feet, the one that an altimeter shows."""
    figures = {both[f"unit{at}"]: int(both[f"figure{at}"].replace(" ", "")) for at in (1, 2)}
    datums = {both[f"datum{at}"] for at in (1, 2, 3)} - {None}
    if len(figures) < 2 or len(datums) > 1 or abs(figures["M"] / METRES_PER_FOOT - figures["FT"]) >= _ROUNDED_TO_FEET:
        remedy = "Leave only one of the two."
        raise EnigmaError(f"{label(parameter)} is {quoted(text)}, which is not one such limit. {remedy}")
    return " ".join([f"{figures['FT']} ft", *datums])
