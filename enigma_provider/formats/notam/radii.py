"""The radii in a NOTAM's words, and the positions that they belong to."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from ...support import quoted
from ...values.units import METRES_PER_FOOT, METRES_PER_NM

_UNITS = {
    "NM|NAUTICAL MILES?": METRES_PER_NM,
    "KMS?|KILOMET(?:RE|ER)S?": 1000,
    "M|MTR?S?|MET(?:RE|ER)S?": 1,
    "FT|FEET": METRES_PER_FOOT,
}
# A space parts thousands only where the figure before it cannot be an area's number.
_GROUPED = r"(?:(?<=\bWI )|(?<=\bOF )|(?<=\bDE )|(?<=WITHIN )|(?<=RADIUS ))\d{1,2} \d{3}(?= ?M)"
_FIGURE = rf"(?<![\d.,])(?<!\d-)(?:{_GROUPED}|\d{{1,7}}(?:[.,]\d{{1,6}})?|\.\d{{1,6}})"
DISTANCE = re.compile(rf"({_FIGURE}) ?({'|'.join(_UNITS)})(?![A-Z])")
_ONE = rf"{_FIGURE} ?(?:{'|'.join(_UNITS)})(?![A-Z])"
_SIZE = rf"{_ONE}(?: ?(?:\(|/|=|OR) ?{_ONE}\)?)?"
WORD = r"(?:RADIUS|RAD|RDS|RAYON|RADIO|RAIO|RAGGIO)"
DIRECTION = r"(?:[NSEW]{1,3}|(?:NORTH|SOUTH|EAST|WEST)[A-Z-]*)"
_NO_RADIUS = rf"(?! ?(?:AGL|AMSL|MSL|GND|SFC|HIGH|HGT|ABV|ABOVE|{DIRECTION}(?! ?\d))\b)"
_CENTRED = r"(?:CENT(?:RED|ERED|RE|ER)|AROUND|AUTOUR)"
_WORDED = re.compile(
    rf"\b{WORD}(?:[ :=.]|\b(?:OF|DE|IS|APRX|OPS|ACTION)\b){{0,8}}(?P<after>{_SIZE}){_NO_RADIUS}"
    rf"|(?P<before>{_SIZE})[ -]?(?:DE |IN )?{WORD}\b(?![ :=]*(?:OF )?{_ONE}{_NO_RADIUS})"
    rf"|\bR(?: ?=)? ?(?P<short>{_SIZE})"
)
_HAS_WORD = re.compile(r"RAD|RDS|RAYON|RAIO|RAGGIO|\bR\b")
_BEFORE_A_CENTRE = re.compile(rf"(?:(?<=\bWI )|(?<=\bWITHIN )|(?={_SIZE},? (?:CIRCLE )?{_CENTRED})){_SIZE}")
# Without the word for a radius, these make a distance something else.
_OTHER_MEASURE = re.compile(
    r"\b(?:DIA|DIAM|DIAMETER|DIAMETRE|LEN|LENGTH|LONG|LONGUEUR|WIDTH|WIDE|AXIS|AXE|SQUARE|BOX|SIDES?|X|BY(?= \d))\b"
)
_BARE = re.compile(rf"({_SIZE}){_NO_RADIUS}")
HEIGHT_WORD = "(?:HGT|HEIGHT|ELEV|ELEVATION|ALT|ALTITUDE|UP TO|BLW|BELOW|ABV|ABOVE|SFC|GND)"
_A_HEIGHT = re.compile(rf"\b{HEIGHT_WORD}(?:[ :-]|TO)*$")
_HEIGHT_FIGURE = re.compile(r"\b(?:HGT|HEIGHT|ELEV|ALT|UP TO|(?:SFC|GND) ?[-/])[ :]*\d[\d,.]{0,6} ?(?:FT|M)\b")
# What is left of "1/2NM" or of a "2.5NM" that a line's end has parted.
_PART_OF_A_FIGURE = re.compile(r"(?:\d/|\b0[.,] |\b(?:WI|WITHIN|OF|RADIUS) \d{1,3}[.,] )$")
_POINT = r"PSNS?|POS|POSITIONS?|COORDS?|COORDINATES?|POINTS?"
_LEADS_ON = re.compile(
    rf"(?:[^\w]|\b(?:{_CENTRED}|{_POINT}|OF|ON|AT|OVER|SUR|DE|WII?|FM|FROM|CIRCLE|THE|FLW|FOLLOWING|\d\d?)\b)*"
)
_SAYS_IT_LEADS_ON = re.compile(rf"\W*(?:CIRCLE )?(?:OF|{_CENTRED}(?: ON| AT| SUR| OVER)|AROUND|CENTE?RED)\b")
_NAMES_A_CENTRE = re.compile(rf" ?(?:OF|AROUND|{_CENTRED} (?:ON|AT)) (?!(?:THE |THIS )?(?:{_POINT}))[A-Z]")
_LEADS_BACK = re.compile(r"(?:[^\w]|\b(?:WITH|WI|WITHIN|AND|A|AN|THE|IN|DANS|UN|CIRCLE|OF)\b)*")
_OF_SEVERAL = re.compile(r"\b(?:PSNS|POSITIONS|POINTS|EACH|POINT 1)\b")
_ALTERNATIVE = re.compile(rf"\W*(?:AND|OR)\W+(?:(?:{_POINT})\W*)?")
_MOST = 100
# Two figures for one radius are each rounded, often to a tenth of a mile.
_SAME_SHARE, _SAME_METRES = 0.03, METRES_PER_NM / 10


class Radius(NamedTuple):
    metres: float
    gap: int  # It stands between the positions `gap - 1` and `gap`.
    before: str  # The words of its gap on each side.
    after: str


def in_gap(gaps: Sequence[str], at: int, is_typed: bool, doubts: list[str]) -> list[Radius]:
    """Those that the words call a radius, or that stand before a centre."""
    gap = _HEIGHT_FIGURE.sub("HGT", gaps[at])
    matches = list(_WORDED.finditer(gap)) if _HAS_WORD.search(gap) else []
    if not matches and at < len(gaps) - 1 and not _OTHER_MEASURE.search(gap[-80:]):
        near = _BEFORE_A_CENTRE.finditer(gap, max(len(gap) - 80, 0))
        matches = [it for it in near if _LEADS_ON.fullmatch(gap, it.end())][:1]
    return [_radius(match, at, is_typed, doubts) for match in matches]


def is_worded(gap: str) -> bool:
    return bool(_HAS_WORD.search(gap) and _WORDED.search(gap))


def around_radii(words: str, are_worded: bool) -> list[str]:
    """The words on each side of the radii, which are those with their word, or else all distances."""
    return (_WORDED if are_worded else _BARE).sub("|", words).split("|")


def bare(gaps: Sequence[str], doubts: list[str]) -> list[Radius]:
    """In a form, any distance that is no height and no offset is meant as the radius."""
    words = " | ".join(gaps)
    if DISTANCE.search(words) and (other := _OTHER_MEASURE.search(words)):
        doubts.append(f"has the word {quoted(other[0])}, and does not say which distance is a radius")
    matches = ((at, match) for at, gap in enumerate(gaps) for match in _BARE.finditer(gap))
    return [
        _radius(match, at, True, doubts)
        for at, match in matches
        if not (_A_HEIGHT.search(match.string[: match.start()][-30:]) or match[0].endswith(("FT", "FEET")))
    ]


def _radius(match: re.Match[str], gap: int, is_typed: bool, doubts: list[str]) -> Radius:
    distances = list(DISTANCE.finditer(match.string, match.start(), match.end()))
    sizes = [_metres(distance, is_typed, doubts) for distance in distances]
    if distances and _PART_OF_A_FIGURE.search(match.string[: distances[0].start()][-20:]):
        doubts.append(f"has a figure before {quoted(distances[0][0])} that may be a part of it")
    if len(sizes) > 1 and (distances[0][2][0] == distances[1][2][0] or not agree(*sizes[:2])):
        doubts.append(f"has several distances: {' and '.join(distance[0] for distance in distances)}")
    return Radius(max(sizes, default=0), gap, match.string[: match.start()], match.string[match.end() :])


def agree(one: float, other: float) -> bool:
    return abs(one - other) <= max(_SAME_SHARE * min(one, other), _SAME_METRES)


def _metres(distance: re.Match[str], is_typed: bool, doubts: list[str]) -> float:
    figure = distance[1].replace(" ", "").replace(",", ".")
    factor = next(factor for unit, factor in _UNITS.items() if re.fullmatch(unit, distance[2]))
    if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", figure):
        if is_typed:
            doubts.append(f"has {quoted(distance[0])}, whose mark may be for decimals or thousands")
        # Of the two readings, this is the larger one that a Q circle can hold.
        figure = figure.replace(".", "") if factor <= 1 else figure
    return float(figure) * factor


def by_centre(
    radii: Sequence[Radius], gaps: Sequence[str], free: Collection[int], alone: Collection[int], doubts: list[str]
) -> dict[int, float]:
    """Gives each radius to one of the `free` positions beside it. Those `alone` are in no list of corners."""
    found: dict[int, float] = {}
    if len(radii) > _MOST:
        doubts.append(f"has more radii than the limit of {_MOST}")
        return dict.fromkeys(free, 0)
    waiting = {radius: _candidates(radius, free, alone) for radius in radii}
    while waiting:
        options = {radius: [at for at in centres if at not in found] for radius, centres in waiting.items()}
        for radius in [radius for radius, centres in options.items() if len(centres) < 2] or list(options)[:1]:
            beside = waiting.pop(radius)
            if centres := [at for at in beside if at not in found]:
                found[centres[0]] = radius.metres
                if len(centres) > 1 and not _is_tied(radius):
                    doubts.append("has a radius between two positions, and either may be its centre")
            elif same := [at for at in beside if agree(found[at], radius.metres) and not _is_elsewhere(radius)]:
                found[same[0]] = max(found[same[0]], radius.metres)
            else:
                doubts.append("has several distances for one centre" if beside else "has a radius with no centre")
    _share(found, radii, gaps, free)
    return found


def _is_elsewhere(radius: Radius) -> bool:
    """Whether its centre goes by a name, such as a beacon's."""
    return bool(_NAMES_A_CENTRE.match(radius.after)) and not _LEADS_ON.fullmatch(radius.after)


def _is_tied(radius: Radius) -> bool:
    return bool(_LEADS_BACK.fullmatch(radius.before) or _LEADS_ON.fullmatch(radius.after))


def _candidates(radius: Radius, free: Collection[int], alone: Collection[int]) -> list[int]:
    """The likelier first. Only where no words tie it to a position may it belong to one that is further off."""
    back, on = radius.gap - 1, radius.gap
    ties = (back, _LEADS_BACK.fullmatch(radius.before)), (on, _LEADS_ON.fullmatch(radius.after))
    tied = [at for at, is_tied in ties if is_tied and at in free]
    if _SAYS_IT_LEADS_ON.match(radius.after) or back not in alone:
        tied.reverse()
    if _is_elsewhere(radius):  # Only a position in the same sentence is that name's.
        sides = (back, radius.before), (on, radius.after)
        return tied or [at for at, words in sides if at in free and at in alone and ". " not in words]
    return tied or [at for at in (back, on) if at in free and at in alone]


def _share(found: dict[int, float], radii: Sequence[Radius], gaps: Sequence[str], free: Collection[int]) -> None:
    """One radius may stand before several centres."""
    for radius in (radius for radius in radii if found.get(radius.gap) == radius.metres):
        is_plural, at = bool(_OF_SEVERAL.search(radius.after)), radius.gap + 1
        while at in free and at not in found and (is_plural or _ALTERNATIVE.fullmatch(gaps[at])):
            found[at] = radius.metres
            at += 1
