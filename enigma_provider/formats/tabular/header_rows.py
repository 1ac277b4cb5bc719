"""A header may take two rows. The second one can hold what changes a figure's meaning: a unit, a datum or a side."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from ...support import as_text, key_of

FIGURE = re.compile(r"[-+NSEW ]*\d")
_UNITS = ("m", "ft", "feet", "metres", "meters", "fl", "mhz", "khz", "hz")
_UNITS_OF_ANGLES = ("deg", "degrees", "grad", "dd", "dms")
_QUALIFIERS = (*_UNITS, "agl", "gnd", "msl", "amsl", "north", "south", "east", "west", "n", "s", "e", "w")


def is_second_row(row: Sequence[Any], following: Sequence[Sequence[Any]]) -> bool:
    """It has units, or it has words only where the rows below have figures or single letters."""
    cells = {at: text for at, text in enumerate(map(as_text, row)) if text}
    keys = {key_of(text) for text in cells.values()}.difference(_UNITS_OF_ANGLES, [""])
    if keys and keys.issubset(_UNITS):
        return True
    below = [[as_text(other[at]) for other in following if at < len(other) and as_text(other[at])] for at in cells]
    is_over_figures = [any(map(FIGURE.match, values)) for values in below]
    has_letters = [all(len(value) == 1 for value in values) for values in below]
    is_words = not any(FIGURE.match(text) or key_of(text) in ("", "na") for text in cells.values())
    return is_words and sum(is_over_figures) > 1 and all(map(max, is_over_figures, has_letters))


def with_row_below(header: Sequence[str], row: Sequence[Any]) -> list[str]:
    """A name that spans several columns stands only over the first."""
    names, spanning = [], ""
    for name, cell in zip_longest(header, map(as_text, row), fillvalue=""):
        spanning = name or (spanning if cell else "")
        names.append(_joined(spanning, cell))
    while len(names) > len(header) and not names[-1]:
        names.pop()
    return names


def with_row_above(header: Sequence[str], row: Sequence[Any]) -> list[str]:
    """Anything else there is a title."""
    cells = [text if key_of(text) in _QUALIFIERS else "" for text in map(as_text, row[: len(header)])]
    return [_joined(name, cell) for name, cell in zip_longest(header, cells, fillvalue="")]


def _joined(name: str, cell: str) -> str:
    is_said = not cell or key_of(cell) in re.split(r"[\W_]+", name.lower())
    return name if is_said else f"{name} ({cell.strip(' ()[]')})".strip()
