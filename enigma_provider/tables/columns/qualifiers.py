"""The words that change a figure's meaning, such as a unit or a datum. A column of them is known by its values."""

from __future__ import annotations

import re

from ...formats.mapping import FREQUENCIES, LIMITS
from ...support import key_of
from .field_names import DATUM_WORDS, LENGTH_WORDS
from .picks import Columns
from .recognition import Match, Sample

_LENGTH_UNITS = {word.upper() for word in LENGTH_WORDS}
DATUMS = {"AGL", "AMSL", "MSL", "ASL", "ALT", "GND", "SFC", "ASFC", "HEI", "STD", "FL", "UNL", "UNLTD", *DATUM_WORDS}
UNITS = {"FL", *_LENGTH_UNITS, *(f"{unit} {datum}" for unit in _LENGTH_UNITS for datum in DATUMS)}
_RADIO_UNITS = {"MHZ": "MHz", "KHZ": "kHz", "HZ": "Hz"}
ALL = {*UNITS, *DATUMS, *_RADIO_UNITS}
_OF_HEIGHTS = "(alt|altitudes?|limits?|heights?|vert|vertical|dimensions?|hoe?hen?)*"
_FOR_THE_TABLE = {
    "unit": re.compile(f"{_OF_HEIGHTS}(units?|uom|einheit|unite|unidad|unita|unidade|eenheid){_OF_HEIGHTS}"),
    "datum": re.compile(f"{_OF_HEIGHTS}(ref|reference|datum|bezug){_OF_HEIGHTS}"),
}
_MEANINGS = {
    "unit": {"FL": "FL", **_RADIO_UNITS, **{word.upper(): unit for word, unit in LENGTH_WORDS.items()}},
    "datum": {
        **dict.fromkeys(("AMSL", "MSL", "ASL", "ALT"), "AMSL"),
        **dict.fromkeys(("AGL", "GND", "SFC", "ASFC", "HEI"), "AGL"),
        "STD": "STD",
    },
}


def is_qualifier(value: str) -> bool:
    return value in ALL or value in ("W", "S", "E", "O")


def words_for(role: str, option: str) -> set[str]:
    """Those that a column of the role's units, or of its datums, holds."""
    if role in LIMITS:
        return UNITS if option == "unit" else DATUMS
    return set(_RADIO_UNITS) if role in FREQUENCIES else _LENGTH_UNITS


def meaning(option: str, text: str) -> str:
    """The unit or the datum that the text names, as a mapping spells it."""
    return next(filter(None, map(_MEANINGS[option].get, DATUM_WORDS.get(text, text).split())), "")


def for_the_table(role: str, option: str, columns: Columns) -> list[int]:
    """The columns whose name, such as "unit", ties them to no one value."""
    pattern = _FOR_THE_TABLE[option]
    numbers = [at for at, name in enumerate(columns.header, 1) if pattern.fullmatch(key_of(name[:100]))]
    return [it for it in numbers if columns.words(it) and words_for(role, option).issuperset(columns.words(it))]


def decimal_mark(matches: dict[str, Match], sample: Sample) -> str | None:
    """As far as the values show it. Three decimals may be thousands, except in a position or in megahertz."""

    def texts(*starts: str) -> list[str]:
        chosen = [it.main for role, it in matches.items() if role.startswith(starts) and it.unit not in ("khz", "hz")]
        return [value.strip() for index in chosen for value in sample[index] if isinstance(value, str)]

    everything = [value.strip() for values in sample for value in values if isinstance(value, str)]
    evidence = ((texts("lat", "lon"), r"\d+"), (everything, r"\d{1,2}|\d{4,}"), (texts("freq"), r"\d+"))
    for values, decimals in evidence:
        pattern = re.compile(rf"[-+]?\d+([,.])(?:{decimals})")
        if marks := [found[1] for found in map(pattern.fullmatch, values) if found]:
            return max(",.", key=marks.count)
    return None
