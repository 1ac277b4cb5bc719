"""Positions and outlines as charts, flight plans and NOTAMs print them."""

from __future__ import annotations

import re
from contextlib import suppress
from typing import NamedTuple

from ..support import EnigmaError, label, quoted
from .quantities import parse_coordinate, parse_number
from .units import METRES_PER_NM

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
_UNITS = {"NM": METRES_PER_NM, "NAUTICAL MILES?": METRES_PER_NM, "KM|KILOMET(?:RE|ER)S?": 1000, "M|MET(?:RE|ER)S?": 1}
_DISTANCE = re.compile(rf"(?<![\d.,-])(\d+(?:[.,]\d+)?|\.\d+) ?({'|'.join(_UNITS)})(?![A-Z])")
# Words that make an outline something else than a whole circle or straight edges.
_OTHER_SHAPES = re.compile(
    r"\b(ARC|(ANTI|COUNTER)?-?CLOCKWISE|C?CW|SEMI-?CIRCLE|HALF|SECTOR|SEGMENT|RADIAL|RDL|DIAMETER|DIA|EITHER|EACH|WIDTH|"
    r"WIDE|CORRIDOR|ALONG|BORDER|BDRY|COAST\w*|EXC|EXCL\w*|EXCEPT|OUTSIDE|"
    r"(NORTH|SOUTH|EAST|WEST|NORTH-?EAST|NORTH-?WEST|SOUTH-?EAST|SOUTH-?WEST|[NSEW]{1,3}) (OF|FROM|FM))\b"
)
# A distance that is a height, or that says where something lies.
_LENGTH = rf"[\d.,]+ ?(?:{'|'.join(_UNITS)})"
_NO_RADIUS = re.compile(
    rf"\b(?:HGT|HEIGHT|ELEV|ELEVATION|ALT|ALTITUDE|UP TO|BLW|BELOW|ABV|ABOVE|(?:SFC|GND) ?(?:-|TO))[ :]*{_LENGTH}\b|"
    rf"(?<![\d.,]){_LENGTH} ?(?:AGL|AMSL|MSL|GND|SFC|HIGH|HGT|ABV|ABOVE|[NSEW]{{1,3}}|(?:NORTH|SOUTH|EAST|WEST)\w*)\b"
)
_SAME_IN_TWO_UNITS = 1.03
_EXAMPLE = '4936N00848E, 493612N 0084830E or "49.603, 8.808"'


class Outline(NamedTuple):
    positions: list[Position]
    radius: float | None  # Metres.
    words: list[str]  # The rest, among which a circle's centre may be named.
    between: list[str]  # Those of the words that stand between two positions.


def position_words(longitude: float, latitude: float) -> str:
    def side(degrees: float, width: int, letters: str) -> str:
        minutes, seconds = divmod(round(abs(degrees) * 3600), 60)
        return f"{minutes // 60:0{width}}{minutes % 60:02}{seconds:02}{letters[degrees < 0]}"

    return f"{side(latitude, 2, 'NS')} {side(longitude, 3, 'EW')}"


def split_positions(text: str, what: str) -> list[Position | str]:
    """The positions in a text, and the text between them, in order and in capitals."""
    if len(text) > _LONGEST_TEXT:
        raise EnigmaError(f"{what} is longer than the limit of {_LONGEST_TEXT:,} characters.")
    pieces: list[Position | str] = [" ".join(text.upper().replace("−", "-").replace("–", "-").split())]
    for spelling in _SPELLINGS:
        pieces = [part for piece in pieces for part in _split(piece, spelling, what)]
    # Whole degrees are a position only where they are the whole text.
    return _split(pieces[0], re.compile(_WHOLE), what) if len(pieces) == 1 else pieces


def _split(piece: Position | str, spelling: re.Pattern[str], what: str) -> list[Position | str]:
    if not isinstance(piece, str):
        return [piece]
    parts: list[Position | str] = []
    reached = 0
    for match in spelling.finditer(piece):
        latitude, longitude = parse_coordinate(match["north"], "NS"), parse_coordinate(match["east"], "EW")
        is_clear = all(map(_has_its_digits, (match["north"], match["east"]), (2, 3)))
        if latitude is None or longitude is None or abs(latitude) > 90 or abs(longitude) > 180 or not is_clear:
            raise EnigmaError(f"{what} has {quoted(match[0])}, which is no position. Write it as {_EXAMPLE}.")
        parts += [piece[reached : match.start()], (longitude, latitude)]
        reached = match.end()
    return [*parts, piece[reached:]]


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


def parse_outline(text: str) -> Outline:
    """A radius with a centre, in either order and among other words, or a list of positions."""
    pieces = split_positions(text, label("OUTLINE"))
    positions = [piece for piece in pieces if not isinstance(piece, str)]
    rest = " | ".join(piece for piece in pieces if isinstance(piece, str))
    if other := _OTHER_SHAPES.search(rest):
        raise EnigmaError(
            f"{label('OUTLINE')} has the word {quoted(other[0])}, so it is no whole circle and no list of corners. "
            "Give a radius and a centre, or positions, that cover all of the area."
        )
    if other := _NO_RADIUS.search(rest):
        raise EnigmaError(
            f"{label('OUTLINE')} has {quoted(other[0])}, which is a height or says where something lies, and "
            "is no radius. Leave only the radius and the centre, or the corners."
        )
    radii = {_metres(match): match[0] for match in _DISTANCE.finditer(rest)}
    units = {match[2][0] for match in _DISTANCE.finditer(rest)}
    # A NOTAM may give one radius in two units, each rounded.
    if len(radii) > 2 or (len(radii) == 2 and (len(units) == 1 or max(radii) > min(radii) * _SAME_IN_TWO_UNITS)):
        remedy = "Leave only the radius."
        raise EnigmaError(f"{label('OUTLINE')} has several distances: {' and '.join(radii.values())}. {remedy}")
    between = " ".join(piece for piece in pieces[1:-1] if isinstance(piece, str))
    return Outline(positions, max(radii, default=None), _words(rest), _words(between))


def with_centre(text: str, centre: str) -> str | None:
    """A circle's words with that centre in place of its position, or None for any other outline."""
    with suppress(EnigmaError):
        outline = parse_outline(text)
        if outline.radius is not None and len(outline.positions) == 1:
            return "".join(piece if isinstance(piece, str) else centre for piece in split_positions(text, ""))
    return None


def _words(text: str) -> list[str]:
    words = re.findall(r"[^\s|,;:()/]+", _DISTANCE.sub(" ", text))
    return [word.strip(".=-") for word in words if re.search(r"\w", word)]


def _metres(match: re.Match[str]) -> float:
    if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", match[1]):
        raise EnigmaError(
            f"{label('OUTLINE')} has {quoted(match[0])}, whose mark may be for decimals or thousands. Write it without."
        )
    factor = next(factor for unit, factor in _UNITS.items() if re.fullmatch(unit, match[2]))
    return (parse_number(match[1], ",") or 0) * factor
