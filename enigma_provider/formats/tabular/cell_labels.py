"""The words that a spreadsheet's number format shows around a number, such as a unit. They are part of the value."""

from __future__ import annotations

import re
from functools import lru_cache

from ...support import as_text

_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|(?i:general)|[Ee][-+]|.')
_MEANS_SOMETHING = re.compile(r"[^\W\d_]|[°'’′]")
_DIGIT = "\0"


class Labelled(str):
    """The text of a number with the words of its format."""

    __slots__ = ()


def labelled(number: float, code: str) -> object:
    """By an Excel format such as `0" m"` or `"FL"000`. The number keeps all its decimals."""
    sections = _sections(code)
    has_own_sign = number < 0 and len(sections) > 1
    pattern = sections[1 if has_own_sign else 0]
    if not _MEANS_SOMETHING.search(pattern) or _DIGIT not in pattern:
        return number
    before, *between, after = pattern.split(_DIGIT)
    whole, point, decimals = as_text(abs(number)).partition(".")
    if any(between):  # As in 00"°"00"'"00, whose places fill from the right.
        digits = whole.zfill(len(between) + 1)
        first = len(digits) - len(between)
        whole = digits[:first] + "".join(mark + digit for mark, digit in zip(between, digits[first:]))
    shows_sign = has_own_sign and re.search(r"-|\b[SW]\b", pattern)
    sign = "-" if number < 0 and not shows_sign else ""
    return Labelled(f"{before}{sign}{whole}{point}{decimals}{after}".strip())


def labelled_as_shown(number: float, shown: str) -> object:
    """By the text that an OpenDocument cell shows, whose figures may be rounded."""
    if not _MEANS_SOMETHING.search(re.sub(r"(?<=\d)(E[-+]?|['’](?=\d{3}))(?=\d)", "", shown)):
        return number
    match = re.fullmatch(r"([^\d-]*)(-?)\d[\d.,\s]*?(\s?[^\d.,\s]\D*|)", shown)
    if not match or (number < 0) != bool(match[2]):
        return Labelled(shown)
    return Labelled(f"{match[1]}{as_text(number)}{match[3]}")


@lru_cache(maxsize=256)
def _sections(code: str) -> list[str]:
    """For positive and negative numbers: the literal text, with a mark for each place before the decimal point."""
    sections = [""]
    in_decimals = False
    for piece in _TOKEN.findall(code):
        if piece == ";":
            sections, in_decimals = [*sections, ""], False
        elif piece == "." or piece.upper() in ("E+", "E-"):
            in_decimals = True
        elif piece.lower() in ("0", "#", "?", "general"):
            sections[-1] += "" if in_decimals and _DIGIT in sections[-1] else _DIGIT
        elif piece[0] not in "_*[,@":
            sections[-1] += piece[1:-1] if piece[0] == '"' else piece[-1]
    return sections
