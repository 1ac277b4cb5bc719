"""What a typed outline has beside its shapes that may change them.

No Q circle checks what is typed, so words that a briefing can pass over are a reason to refuse it. Other sentences may
have telephone numbers, heights and references.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from ...geometry.elements import ArcBetween, Circle, Element
from ...support import quoted
from . import radii
from .radii import DIRECTION, DISTANCE, HEIGHT_WORD

SENTENCE_END = re.compile(r"(?<!\b\d)(?<!\b\d\d)\.(?: |$)|\bRMK\b")
_OTHER_SHAPE = re.compile(
    r"\b(?:SEMI-?CIRCLE|HALF|SEGMENT|RADIALS?|DIAMETER|DIA|EITHER SIDE|WIDTH|WIDE|CORRIDOR|BUFFER|ALONG|"
    r"BORDER|BDRY|COAST(?:LINE)?|FOLLOW THE|EXTEND\w* (?:TO|BY))\b"
)
_NEAR_THE_SHAPES = re.compile(rf"\b(?:SECTOR|EACH|OUTSIDE|OFF|{DIRECTION} (?:OF|FROM|FM))\b")
_A_HEIGHT = re.compile(
    rf"\b{HEIGHT_WORD}(?:[ :/-]|TO)*{DISTANCE.pattern}|"
    rf"{DISTANCE.pattern} ?(?:AGL|AMSL|MSL)\b|\d+ ?(?:FT|FEET)\b"
)
# It tells where a position lies, as in "RDL 317/0.95NM FROM LFHU" or "3KM NW OF A TOWN".
_A_BEARING = re.compile(
    rf"\bRDL ?\d{{3}}/{DISTANCE.pattern}(?: FROM)?(?= \w)|{DISTANCE.pattern} {DIRECTION}(?: OF)?(?= [A-Z])"
)
_NUMBERING = re.compile(
    r"(?:\b(?:POINT|PT|AREA|ZONE) \d\d?\b[.:)]?|(?<![\d.,])\d\d?(?:[):]|\.(?! \d)|ST|ND|RD|TH)(?!\d))"
)


def own_sentences(gaps: Sequence[str]) -> list[str]:
    """Of each gap, what shares a sentence with a position."""
    parts = [SENTENCE_END.split(gap) for gap in gaps]
    return [parts[0][-1], *(" . ".join(dict.fromkeys((it[0], it[-1]))) for it in parts[1:-1]), parts[-1][0]]


def doubts_in(gaps: Sequence[str], shapes: Sequence[Sequence[Element]], has_named_centre: bool) -> Iterator[str]:
    """`gaps` are the words around the positions. Each doubt continues "The text ..."."""
    kinds = {type(item) for shape in shapes for item in shape}
    has_arcs = ArcBetween in kinds
    sentences = own_sentences(gaps)
    if not (has_arcs or Circle in kinds) and re.search(r"\b(RADIUS|CIRCLE)\b", " ".join(sentences)):
        yield "speaks of a circle, and has no radius with a unit"
    for gap in gaps:
        other = _OTHER_SHAPE.search(gap)
        if other and not (has_arcs and other[0] == "ALONG" and "ARC" in gap):
            yield f"has the word {quoted(other[0])}, so it is no whole circle and no list of corners"
    has_word = any(map(radii.is_worded, gaps))
    for at, sentence in enumerate(sentences):
        words = _A_HEIGHT.sub(" HGT ", sentence)
        words = _NUMBERING.sub(" ", words if has_named_centre or not at else _A_BEARING.sub(" THERE ", words))
        if other := _NEAR_THE_SHAPES.search(words):
            yield f"has the word {quoted(other[0])}, so it is no whole circle and no list of corners"
        # Each radius parts the words as a position does.
        pieces = radii.around_radii(words, has_word)
        for number, piece in enumerate(pieces):
            if distance := DISTANCE.search(piece):
                yield f"has several distances, and {quoted(distance[0])} is not its radius"
            is_first, is_last = at == number == 0, (at, number) == (len(gaps) - 1, len(pieces) - 1)
            for word in _figures(piece, is_first, is_last, has_named_centre):
                yield f"has {quoted(word)} left over, which is no whole position and no radius with a unit"


def _figures(piece: str, is_first: bool, is_last: bool, has_named_centre: bool) -> list[str]:
    """Those next to a position or a radius may be a part of it. Any near a named centre may be a bearing from it."""
    words = [word for word in (word.strip(" ,;-()") for word in piece.split()) if word not in ("", "AND")]
    if has_named_centre:
        return [word for word in words if re.search(r"\d", word)]
    beside = ([] if is_first else words[:1]) + ([] if is_last else words[-1:])
    return [word for word in beside if re.match(r"[NSEW+.]?\d", word)]
