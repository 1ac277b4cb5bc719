"""Positions as charts, flight plans and NOTAMs print them."""

from __future__ import annotations

import re

from ..support import EnigmaError, quoted
from .quantities import parse_coordinate

Position = tuple[float, float]  # Longitude, latitude.
_LONGEST_TEXT = 20_000
_MARK = r"[°º˚:'’′´\"”″]"
_FIGURES = rf"\d{{1,7}}(?:[.,]\d+)?(?:(?:{_MARK}{{1,2}} ?| |-)\d\d?(?:[.,]\d+)?(?!\d)){{0,2}}{_MARK}{{0,2}}"
_SIDE_LAST = rf"(?<![\d.,])(?P<north>{_FIGURES} ?[NS])[ ,/;]*(?P<east>{_FIGURES} ?[EW])(?![A-Z])"
_SIDE_FIRST = (
    rf"(?<![A-Z\d])(?P<north>[NS] ?{_FIGURES})[ ,/;]*(?P<east>[EW] ?{_FIGURES})(?! ?(?:NM|KM|M)\b)(?![\d.]\d|\d)"
)
_DECIMAL = (
    r"(?<![A-Z\d.,])(?P<north>[-+]?\d{1,2}\.\d+)°?(?: ?[,/;] ?| )"
    r"(?P<east>[-+]?\d{1,3}\.\d+)°?(?![\d.]?\d| ?(?:NM|KM|M)\b)"
)
_WHOLE = r"\A(?P<north>[-+]?\d{1,2}(?:\.\d+)?)(?: ?[,/;] ?| )(?P<east>[-+]?\d{1,3}(?:\.\d+)?)\Z"
_SPELLINGS = [re.compile(pattern) for pattern in (_SIDE_LAST, _SIDE_FIRST, _DECIMAL)]
# Among other figures, only a position with its letters and its minutes is one.
_WITH_MINUTES = r"(?=[NS\d])(?=[NS]? ?(?:\d{4}|\d\d?[^\dA-Z.,]{1,2}\d|\d\d?\.\d{3}))"
_IN_PROSE = [re.compile(_WITH_MINUTES + pattern) for pattern in (_SIDE_LAST, _SIDE_FIRST)]
_A_LONGITUDES_SIDE = re.compile(r"[EW](?![A-Z])(?<![A-Z].)")
# Offices round up to 60 seconds.
_TO_THE_SECOND = re.compile(r"(\d\d)([0-5]\d)([0-5]\d|60)([NS]) ?(\d{3})([0-5]\d)([0-5]\d|60)([EW])", re.ASCII)
_EXAMPLE = '4936N00848E, 493612N 0084830E or "49.603, 8.808"'


def position_of(east: str, north: str) -> Position | None:
    longitude, latitude = parse_coordinate(east, "EW"), parse_coordinate(north, "NS")
    if longitude is None or latitude is None or abs(longitude) > 180 or abs(latitude) > 90:
        return None
    return longitude, latitude


def position_words(longitude: float, latitude: float) -> str:
    def side(degrees: float, width: int, letters: str) -> str:
        minutes, seconds = divmod(round(abs(degrees) * 3600), 60)
        return f"{minutes // 60:0{width}}{minutes % 60:02}{seconds:02}{letters[degrees < 0]}"

    return f"{side(latitude, 2, 'NS')} {side(longitude, 3, 'EW')}"


def split_positions(text: str, what: str, is_prose: bool = False) -> list[Position | str]:
    """The positions in a text, and the text between them, in order and in capitals."""
    if len(text) > _LONGEST_TEXT:
        raise EnigmaError(f"{what} is longer than the limit of {_LONGEST_TEXT:,} characters.")
    pieces: list[Position | str] = [" ".join(text.upper().replace("−", "-").replace("–", "-").split())]
    if is_prose:
        for spelling in _IN_PROSE:
            pieces = [part for it in pieces for part in (_split(it, spelling, what) if _may_have_one(it) else [it])]
        return pieces
    for spelling in _SPELLINGS:
        pieces = [part for piece in pieces for part in _split(piece, spelling, what)]
    # Whole degrees are a position only where they are the whole text.
    return _split(pieces[0], re.compile(_WHOLE), what) if len(pieces) == 1 else pieces


def _may_have_one(piece: Position | str) -> bool:
    """This is far quicker than the spellings, and spares most of a briefing them."""
    return isinstance(piece, str) and len(piece) > 8 and bool(_A_LONGITUDES_SIDE.search(piece))


def _split(piece: Position | str, spelling: re.Pattern[str], what: str) -> list[Position | str]:
    if not isinstance(piece, str):
        return [piece]
    parts: list[Position | str] = []
    reached = 0
    for match in spelling.finditer(piece):
        longitude, latitude = _degrees(match)
        if latitude is None or longitude is None or abs(latitude) > 90 or abs(longitude) > 180:
            remedy = "" if spelling in _IN_PROSE else f" Write it as {_EXAMPLE}."
            raise EnigmaError(f"{what} has {quoted(match[0])}, which is no position.{remedy}")
        parts += [piece[reached : match.start()], (longitude, latitude)]
        reached = match.end()
    return [*parts, piece[reached:]]


def _degrees(match: re.Match[str]) -> tuple[float | None, float | None]:
    if usual := _TO_THE_SECOND.fullmatch(match[0]):  # A briefing has tens of thousands, and this is far quicker.
        north, east = (int(usual[at]) + int(usual[at + 1]) / 60 + int(usual[at + 2]) / 3600 for at in (1, 5))
        return -east if usual[8] == "W" else east, -north if usual[4] == "S" else north
    if not all(map(_has_its_digits, (match["north"], match["east"]), (2, 3))):
        return None, None
    return parse_coordinate(match["east"], "EW"), parse_coordinate(match["north"], "NS")


def _has_its_digits(text: str, degree_digits: int) -> bool:
    """In a packed position, a missing digit moves it by degrees, and 60 minutes are a slip."""
    digits = max(re.findall(r"(?<![\d.,])\d+", text), key=len)
    if len(digits) <= degree_digits:
        return True
    pairs = re.findall("..", digits[degree_digits:])
    return len(digits) - degree_digits in (2, 4) and all(int(pair) < 60 for pair in pairs)


def parse_position(text: str, what: str) -> Position:
    pieces = split_positions(text, what)
    positions = [piece for piece in pieces if not isinstance(piece, str)]
    if len(positions) != 1 or any(re.search(r"[\w-]", piece) for piece in pieces if isinstance(piece, str)):
        raise EnigmaError(f"{what} is {quoted(text)}, which is not one position. Write it as {_EXAMPLE}.")
    return positions[0]
