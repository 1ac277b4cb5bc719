"""The circles and the lists of corners in a NOTAM's item E), or in what a pilot types, among any other words.

The text is cut at its positions. The words in each gap decide what the positions on its two sides are.
"""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass, field

from ...geometry import drawing, elements, geodesy
from ...geometry.elements import ArcBetween, Circle, Element
from ...support import EnigmaError, quoted
from ...values.positions import Position, split_positions
from ...values.units import METRES_PER_NM
from . import radii
from .leftovers import SENTENCE_END
from .radii import DIRECTION, Radius

_LONGEST_RADIUS_NM = 1000
# Lines are wrapped inside positions, and a corner's number may be glued to its latitude.
_WRAPPED = re.compile(r"\d(?<![\d.,]\d) ?(?:\d ?){5}[NS] ?(?:\d ?){7}[EW](?![A-Z])")
_GLUED = re.compile(r"[.,](?<!\d{3}[.,])(?=\d{6}(?:[.,]\d+)?[NS][ /]?\d{7}|\d{4}[NS][ /]?\d{5}[EW])")
_DASHED = re.compile(r"([NS])(?<=\d{4}.) ?- ?(?=\d{5,7}[EW])")
_SIDES_FIRST = re.compile(r"([NS])(?<!\w.) ?(\d{4,6}(?:\.\d+)?)[ /]?([EW]) ?(\d{5,7}(?:\.\d+)?)(?![\dA-Z])")
_SHORT_LONGITUDE = re.compile(r"[NS](?<=\d{6}.) ?(?=\d{6}[EW])")
_BROKEN = re.compile(r"(?<![A-Z\d])(?:\d{4,8}(?:[.,]\d+)?[NSEW](?![A-Z\d])|[NS]\d{6}\b|[EW]\d{7}\b|\d{6} [01]\d{6}\b)")
_WITHOUT_LETTERS = r"(\d{4,}[ ,/]+\d{4,})"
_GLUED_FIGURE = re.compile(r"\d{3,}\b")
_NO_UNIT = re.compile(r"\b(\d+(?:[.,]\d+)?) RADIUS|RADIUS(?: OF)?[ :]*(\d+(?:[.,]\d+)?)\b")
_ASIDE = re.compile(r"\([^()]*\)")
_SAYS_WHERE = re.compile(rf"\d ?(?:NM|KM|M) ?{DIRECTION}\b|\bRDL|\d ?(?:FT|M) ?(?:AGL|AMSL)")
_TURN = r"(?P<left>(?:ANTI|COUNTER)[- ]{0,2})?(?:CLOCK[- ]?WISE|HORAIRE\b)|\b(?P<short>C?CW)\b"
_ARC = re.compile(_TURN)
_EDGE = re.compile(
    rf"\b(?:ARC|ALONG|BORDER|BDRY|BOUNDARY|COAST\w*|SHORE\w*|FRONTIERE|LONG DE|(?:THEN|THENCE) FOLLOW\w*)\b|{_TURN}"
)
_BESIDE_A_LINE = re.compile(
    r"\b(?:(?:EITHER|EACH|BOTH) SIDES?|PART ET D'AUTRE|CENT(?:RE|ER) ?LINE)\b|(?:\bPLUS|\+).{0,12}BUFFER"
)
_A_LINE = re.compile(r"\b(?:VIA|ROUTE|RTE|TRACK|PATH|AXIS|CORRIDOR|ALONG|WIDTH|WIDE|(?:OF|FM|FROM) (?:A |THE )?LINE)\b")
# In a form these may lead to corners, since its box is for an outline.
_LEADS_TO_PLACES = re.compile(r"\b(?:(?<!STRAIGHT )LINE|FROM|AT|SITES|LOCATIONS)(?=:? \|)")
_PART_OF_A_CIRCLE = re.compile(
    r"\b(?:(?:SEMI|DEMI|HALF|QUARTER)[- ]?(?:A )?C[IE]RC\w+|HALF OF|SEGMENT|QUADRANT|ARC|"
    r"SECTOR (?:OF|BTN|BETWEEN|FROM|FM|\d{3})|(?:BTN|BETWEEN|FROM|FM) (?:THE )?(?:RDLS?|RADIALS?|BRGS?|BEARINGS?))\b"
)
_OFFSET = re.compile(
    rf"(?:\d ?(?:NM|KM|M) ?{DIRECTION}(?: OF| FROM| FM)?|\b{DIRECTION} (?:OF|FROM|FM)|"
    r"\b(?:RDL|RADIAL|BRG|BEARING) ?\d{3}(?:(?!RADIUS).){0,24} (?:OF|FROM|FM))(?: PSN)?\W*$"
)
_EXCEPT = r"\b(?:EXC|EXCEPT|EXCL\w*|OUTSIDE|SAUF)\b"
_EXCEPTED_SHAPE = re.compile(
    rf"{_EXCEPT}(?: (?:FOR|THE|AN?|AREA|CIRCLE|PART|WI|WITHIN|OF|BOUNDED|BY))*(?:\W*$| \d| RADIUS)"
)
_EXCEPTED_PART = re.compile(
    rf"{_EXCEPT}(?: \w+){{0,2}}? (?:AREA|PART|PORTION|SECTOR|M?CTR|TMA|M?ATZ|FIR|[A-Z]{{0,2}}[- ]?[PRD] ?\d+)|"
    rf"^\W*(?:ONLY )?{DIRECTION} (?:OF|HALF|PART|SECTOR)\b"
)
_JOINS = frozenset("TO THEN THENCE AND BACK PSN POINT PT STRAIGHT LINE LINES JOINING IN A BY THE ORIGIN COORD".split())
_A_CORNERS_NAME = re.compile(r"(?!.*(?:ARP|VOR|NDB)) [A-Z/][A-Z/' ]*- ?")
_NUMBERING = re.compile(r"[A-Z]?\d{1,2}|[B-Z]")
_HEADING = re.compile(r"\b(?:AREAS?|ZONES?|SECTORS?|SECTEUR|PART|LIMITS|LIMITES|BOUNDED|WI|WITHIN)\b")
_NEAR = 90  # Characters of a gap that still speak of the position beside them.


@dataclass
class Found:
    shapes: list[list[Element]] = field(default_factory=list)  # Each is one circle, or corners and arcs.
    doubts: list[str] = field(default_factory=list)  # Why a shape may be missing. Each continues "The text ...".
    places: list[Position] = field(default_factory=list)  # The positions that belong to no shape.
    exception: str = ""  # Words that leave out a part, which the shapes still cover.


def read(text: str, what: str, is_typed: bool = False) -> Found:
    """Raises an `EnigmaError` that starts with `what` for a position that cannot be."""
    pieces = pieces_of(text, what, is_typed)
    points: list[Position] = []
    gaps: list[str] = []
    for piece in pieces:
        if isinstance(piece, str):
            gaps.append(piece)
        elif points and piece == points[-1] and not gaps[-1].strip(" ,-"):  # A position that is only repeated.
            gaps.pop()
        else:
            points.append(piece)
    return _Reader(points, gaps, is_typed).found


def pieces_of(text: str, what: str, is_typed: bool = False) -> list[Position | str]:
    """Words and positions by turns, with words first and last."""
    text = _WRAPPED.sub(lambda match: match[0].replace(" ", ""), " ".join(text.upper().split()))
    text = _SIDES_FIRST.sub(lambda match: "{1}{0} {3}{2}".format(*match.groups()), text)
    if not is_typed:  # The Q circle shows whether it was a leading zero that it lacked.
        text = _SHORT_LONGITUDE.sub(lambda match: f"{match[0]}0", text)
    text = _DASHED.sub(lambda match: f"{match[1]} ", _GLUED.sub(lambda match: f"{match[0]} ", text))
    return split_positions(text, what, is_prose=not is_typed)


def with_centre(text: str, centre: str) -> str | None:
    """A typed circle with that centre in place of its position, or None for any other outline."""
    with suppress(EnigmaError):
        pieces = pieces_of(text, "", is_typed=True)
        if len(pieces) == 3 and read(text, "", is_typed=True).shapes:
            return f"{pieces[0]}{centre}{pieces[2]}"
    return None


def _without_asides(gap: str) -> str:
    """Brackets mostly say where a position is."""

    def kept(aside: re.Match[str]) -> str:
        words = aside[0][1:-1].strip()
        has_size = radii.DISTANCE.search(words) and not _SAYS_WHERE.search(words)
        may_matter = "RADIUS" in words or any(
            it.search(words) for it in (_EDGE, _BESIDE_A_LINE, _PART_OF_A_CIRCLE, _EXCEPTED_PART)
        )
        return aside[0] if has_size or may_matter else " "

    return _ASIDE.sub(kept, gap) if "(" in gap else gap


class _Reader:
    def __init__(self, points: list[Position], gaps: list[str], is_typed: bool) -> None:
        self.found = Found()
        self._points, self._gaps = points, list(map(_without_asides, gaps))
        self._is_typed = is_typed
        self._doubt = self.found.doubts.append
        self._doubt_figures(gaps)
        if not points:
            return
        self._arcs = {at for at in range(1, len(points) - 1) if self._is_arc_centre(at)}
        sizes = [it for at, gap in enumerate(self._gaps) if len(gap) > 3 for it in self._radii_in(at)]
        if is_typed and not sizes:
            sizes = radii.bare(self._gaps, self.found.doubts)
        self._arc_sizes = {at: it.metres for it in sizes for at in (it.gap - 1, it.gap) if at in self._arcs}
        sizes = [it for it in sizes if not self._arcs.intersection((it.gap - 1, it.gap))]
        centres = self._centres(sizes) if sizes else {}
        for at, metres in sorted(centres.items()):
            self._add_circle(at, metres)
        at = 0
        while at < len(points):
            at = at + 1 if at in centres else self._add_corners(at, centres)

    def _doubt_figures(self, gaps: list[str]) -> None:
        for at, gap in enumerate(gaps):
            if gap.strip(" ,-") and (broken := _BROKEN.search(gap) or (at and _GLUED_FIGURE.match(gap))):
                self._doubt(f"has {quoted(broken[0])} left over, which is no whole position")

    def _radii_in(self, at: int) -> list[Radius]:
        found = radii.in_gap(self._gaps, at, self._is_typed, self.found.doubts)
        if not found and "RADIUS" in self._gaps[at] and (bare := _NO_UNIT.search(self._gaps[at])):
            self._doubt(f"has {quoted(bare[1] or bare[2])} as a radius, with no unit (NM, km or m)")
        return found

    def _before(self, at: int) -> str:
        return SENTENCE_END.split(self._gaps[at][-_NEAR:])[-1]

    def _after(self, at: int) -> str:
        return SENTENCE_END.split(self._gaps[at + 1][:_NEAR])[0]

    def _is_arc_centre(self, at: int) -> bool:
        gap = self._gaps[at]
        return "ARC" in gap and len(gap) < 2 * _NEAR and bool(re.search(r"\bARC\b.*\bCENT", gap))

    def _joins(self, gap: int) -> bool:
        """Whether its words only lead from one corner to the next. A few before a dash are a corner's name."""
        if not 0 < gap < len(self._points):
            return False
        if not (text := self._gaps[gap]).strip(" ,-"):
            return True
        others = [it for it in re.findall(r"\w+", text) if it not in _JOINS and not _NUMBERING.fullmatch(it)]
        is_name = not self._is_typed and len(others) < 4 and bool(_A_CORNERS_NAME.fullmatch(text))
        return not others or (is_name and not (_HEADING.search(text) or _EDGE.search(text)))

    def _centres(self, sizes: list[Radius]) -> dict[int, float]:
        free = set(range(len(self._points))) - self._arcs
        alone = {at for at in free if not (self._joins(at) or self._joins(at + 1))}
        centres = radii.by_centre(sizes, self._gaps, free, alone, self.found.doubts)
        for at in list(centres):
            beside = ((at - 1, at), (at + 1, at + 1))
            if any(
                it not in centres and self._joins(gap) and self._points[it] != self._points[at] for it, gap in beside
            ):
                self._doubt("has a radius and several positions, so it may be a circle or a list of corners")
                del centres[at]
        return centres

    def _add_circle(self, at: int, metres: float) -> None:
        before, after = self._before(at), self._after(at)
        around = f"{before} | {after}"
        other = _PART_OF_A_CIRCLE.search(around) or _BESIDE_A_LINE.search(around) or _OFFSET.search(before)
        if other:
            self._doubt(f"has the words {quoted(other[0].strip())}, so it is no whole circle around its position")
        elif not 0 < metres <= _LONGEST_RADIUS_NM * METRES_PER_NM:
            self._doubt(f"needs a radius above 0 and within {_LONGEST_RADIUS_NM:,} NM")
        else:
            self._add([Circle(elements.Position(*self._points[at]), metres)], before, after)

    def _add(self, shape: list[Element], before: str, after: str) -> None:
        if _EXCEPTED_SHAPE.search(before):
            self._doubt("has an outline that is left out of another")
            return
        self.found.shapes.append(shape)
        if excepted := _EXCEPTED_PART.search(after):
            self.found.exception = after[excepted.start() :].strip(" ,")

    def _add_corners(self, first: int, centres: dict[int, float]) -> int:
        """Reads the list that starts there, and gives the position after it."""
        points, faults = self._points, list[str]()
        shape: list[Element] = [elements.Position(*points[first])]
        at = first
        while at + 1 < len(points) and at + 1 not in centres and not (len(shape) > 3 and points[at] == points[first]):
            if at + 1 in self._arcs:
                start, at = at, self._end_of_arc(at)
                shape.append(self._arc(start, at, faults))
            elif self._joins(at + 1) and not self._starts_anew(first, at + 1):
                at += 1
            elif len(self._gaps[at + 1]) < 2 * _NEAR and (edge := _EDGE.search(self._after(at))):
                faults.append(_no_straight_edge(edge))
                at += 1
            else:
                break
            shape.append(elements.Position(*points[at]))
        if len(set(points[first : at + 1])) == 1 and not faults:
            self.found.places.append(points[first])
        elif fault := next(iter(faults), "") or self._fault_of_list(first, at):
            self._doubt(fault)
        else:
            self._add(shape, self._before(first), self._after(at))
        return at + 1

    def _starts_anew(self, first: int, at: int) -> bool:
        """A number, or an "and", in a list that had none, stands between two lists that do not close."""
        if self._is_typed or at - first < 3 or not (self._joins(at + 1) and self._joins(at + 2)):
            return False
        is_marked = [bool(re.search(r"\d|\bAND\b|\b[B-Z]\b", self._gaps[gap])) for gap in (at - 1, at, at + 1)]
        return is_marked == [False, True, False]

    def _end_of_arc(self, start: int) -> int:
        """Its start may be repeated behind its centre."""
        end = start + 2
        return end + 1 if self._points[end] == self._points[start] and self._joins(end + 1) else end

    def _arc(self, start: int, end: int, faults: list[str]) -> ArcBetween:
        centre, *ends = (elements.Position(*self._points[at]) for at in (start + 1, start, end))
        turn = _ARC.search(self._gaps[start + 1]) or _ARC.search(self._gaps[start + 2][:_NEAR])
        first, last = geodesy.course_and_distance(centre, ends)[1].tolist()
        stated = self._arc_sizes.get(start + 1, first)
        if not turn:
            faults.append("has an arc, and does not say which way it turns")
        elif ends[0] == ends[1] or drawing.are_unlike(first, last) or drawing.are_unlike(first, stated):
            faults.append("has an arc whose ends are not on its circle")
        return ArcBetween(centre, ends[0], ends[1], not (turn and (turn["left"] or turn["short"] == "CCW")))

    def _fault_of_list(self, first: int, last: int) -> str:
        before, after = self._before(first), self._after(last)
        is_open, around = self._points[first] != self._points[last], f"{before.strip()} | {after}"
        signs = [_BESIDE_A_LINE, *([_A_LINE] if is_open else [])]
        signs += [_LEADS_TO_PLACES] if is_open and not self._is_typed else []
        if line := next(filter(None, (sign.search(around) for sign in signs)), None):
            cause = f"has {quoted(line[0])}, so it may be a line or several places"
            return _no_straight_edge(line) if line[0] == "ALONG" else cause
        if is_open and (fault := self._fault_of_ends(first, last)):
            return fault
        is_short = len(set(self._points[first : last + 1])) < 3 and not self._arcs.intersection(range(first, last))
        return "has two positions, and a list of corners needs three or more positions" if is_short else ""

    def _fault_of_ends(self, first: int, last: int) -> str:
        """Of a list that does not close, and so may go on."""
        before, after = self._before(first), self._after(last)
        if edge := _EDGE.search(after):
            return _no_straight_edge(edge)
        if figure := re.match(rf"[ ,-]*{_WITHOUT_LETTERS}", after) or re.search(rf"{_WITHOUT_LETTERS}[ ,-]*$", before):
            return f"has {quoted(figure[1])} left over, which is no whole position"
        # Words that break a list off must show that another area follows.
        for gap in (gap for gap in (first, last + 1) if 0 < gap < len(self._points)):
            text = self._gaps[gap]
            if not (self._joins(gap) or _HEADING.search(text) or SENTENCE_END.search(text)):
                return f"has {quoted(text.strip(' -,'), 40)} among its corners"
        return ""


def _no_straight_edge(word: re.Match[str]) -> str:
    return f"has the word {quoted(word[0])}, so its edges are not all straight"
