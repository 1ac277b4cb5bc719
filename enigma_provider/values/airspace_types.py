"""The one parser for airspace types and classes."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from ..support import Remark, Topic, as_text, key_of, quoted
from ..support.text import to_ascii
from .codes import AIRSPACE_CLASSES, AIRSPACE_CODES, AIRSPACE_TYPES
from .quantities import parse_whole

DEFAULT_TYPE = "WARNING"
LACKING_TYPE = "lacking type"  # The cause of a remark on a type that the instrument does not have.

# Other words for a type that Enigma has.
SYNONYMS = {
    "ADA": "UDA, advisory, advisory area, upper advisory area",
    "ADIZ": "air defense identification zone, air defence identification zone",
    "ARTCC": "air route traffic control center, air route traffic control centre",
    "ACC": "area control center, area control centre, ACC sector, ACCSEC",
    "BZ": "buffer zone",
    "CTA": "control area, UTA, upper control area, SRA, special rules area",
    "CTR": "control zone, CTLZ, CTZ, SRZ, special rules zone",
    "FIR": "flight information region",
    "OCA": "oceanic, oceanic control area, ocean control area",
    "TMA": "TCA, MTCA, terminal control area, terminal area, terminal manoeuvring area, "
    "terminal maneuvering area, military terminal control area",
    "UIR": "upper flight information region",
    "DANGER": "Q, D, DA, dangerous",
    "MOA": "military operations area, military operating area",
    "PROHIBITED": "P",
    "RESTRICTED": "R",
    "TRA": "temporary reserved area, temporary reserved airspace",
    "WARNING": "W",
}
# Kinds of a type that Enigma has. The source's word is kept in `exception`.
KINDS = {
    "CTR": "MATZ, MCTR, military aerodrome traffic zone",
    "TRA": "TSA, temporary segregated area, CBA",
    "TMA": "MTMA",
}
# Types that Enigma lacks, under the nearest one. In doubt, that is the one that warns more.
NEAREST = {
    "CTR": "ATZ, RMZ, HTZ, TIZ, FIZ, aerodrome traffic zone, radio mandatory zone",
    "CTA": "TMZ, TRP, TRZ, TIA, LTA, AWY, airway, mode C, transponder mandatory zone",
    "FIR": "FIS, FIS sector",
    "RADAR": "TRSA",
    "MOA": "MTA, MTR, MRT, TFR route, TRAFR, feeding route, military training area, military training route",
    "RESTRICTED": "GP, TFR, NSA, SFRA, SATA, OFR, protected, overflight restriction, glider prohibited",
    "DANGER": "parachute, parachuting, drop zone, DZ, PJE",
    "ALERT": "GS, GSEC, ASRA, glider, gliding, gliding sector, glider sector, wave, wave window, sporting, "
    "aerial sporting recreational, VFR sector, VFRSEC, VFRR",
    "WARNING": "N, NOTAM, caution",
}
NO_TYPE = frozenset({"", "none", "other", "unc", "unclassified", "unknown", "class", "custom"})


def _index(table: dict[str, str]) -> dict[str, str]:
    return {key_of(word): name for name, words in table.items() for word in words.split(", ")}


_EXACT = {**_index(SYNONYMS), **{key_of(name): name for name in AIRSPACE_CODES}}
_KINDS, _NEAREST = _index(KINDS), _index(NEAREST)
# Words that mean a type when they stand in a name. Others, such as ADA or ALERT, are place names too.
_IN_NAMES = re.compile(
    r"\b(PROHIBITED|RESTRICTED|DANGER|M?CTR|M?TMA|CTA|UTA|LTA|M?ATZ|TMZ|RMZ|HTZ|TIZ|TIA|FIR|UIR|ADIZ|MOA|TRA|TSA|"
    r"AWY|DZ|PJE)\d*\b"
)
# A figure such as 126.7 is a frequency.
_DESIGNATOR = re.compile(r"(?:[A-Z]{2}[- ]?(?=[DRP]-? ?\d))?([DRP])[- ]?(?!1[1-3]\d\.\d)\d")
# Three letters and a space are a word too, as in "AYR 2" or "CTR 1", unless they start with a state's ICAO prefix.
_WORD_AND_NUMBER = re.compile(r"(?!E[BDEFGHIKLNPSTVY]|L[A-Z]|FA|NZ|CY|SB|O[A-Z]|[VWRZ][ACGHJKMT])[A-Z]{3} \d")
_CLASS_WORDS = {
    f"{first}{second}{letter}": letter.upper()
    for first in ("", "airspace")
    for second in ("", "class", "klasse", "classe")
    for letter in "abcdefg"
}


class Classified(NamedTuple):
    code: int
    airspace_class: str
    source_word: str = ""  # For the `exception` field.
    remark: Remark | None = None  # A whole sentence.
    defaulted: bool = False


def class_letter(value: object) -> str | None:
    return _CLASS_WORDS.get(key_of(as_text(value)))


def may_be_class(text: str) -> bool:
    return key_of(text) in NO_TYPE or class_letter(text) is not None


def class_in_name(name: object) -> str | None:
    match = re.search(r"\bCLASS ([A-G])\d?\b", as_text(name).upper())
    return match[1] if match else None


@lru_cache(maxsize=4096)
def type_named(word: str) -> Classified | None:
    """The type that a word stands for, with no class."""
    full = key_of(word)
    for key in (full, re.sub(r"(area|zone|airspace)$", "", full)):
        if key in _EXACT:
            return Classified(AIRSPACE_CODES[_EXACT[key]], "")
        if key in _KINDS:
            return Classified(AIRSPACE_CODES[_KINDS[key]], "", word)
        if key in _NEAREST:
            return shown_as(_NEAREST[key], word)
    return None


def shown_as(nearest: str, word: str) -> Classified:
    text = f"The instrument has no type {quoted(word)}. It will show as {nearest}, with that as a remark."
    return Classified(AIRSPACE_CODES[nearest], "", word, Remark(Topic.NEAREST, text, (LACKING_TYPE, word)))


def classify(kind: object, airspace_class: object, name: str, from_surface: bool, d_is_class: bool) -> Classified:
    """The best type from the type, else the class and the name. `d_is_class` says how to read the type "D"."""
    word, class_text = as_text(kind), as_text(airspace_class)
    letter = class_letter(class_text)
    if class_letter(word) and (d_is_class or key_of(word) != "d"):
        word, letter = "", letter or class_letter(word)
    if key_of(word) in NO_TYPE and not letter and (key_of(class_text) in NO_TYPE or type_named(class_text)):
        word, class_text = class_text, ""
    class_text = letter or class_text

    number = parse_whole(word)
    if number is not None and 0 <= number <= 255:
        meaning = f"is Enigma's code for {AIRSPACE_TYPES[number]}" if number in AIRSPACE_TYPES else "is not listed"
        text = f"The type {number} {meaning}. It was kept. If it is another program's code, write the type's name."
        return Classified(number, class_text, "", Remark(Topic.DOUBTFUL, text))
    if found := type_named(word):
        return found._replace(airspace_class=class_text)

    letter = letter or class_in_name(name)
    found = _from_name(name, letter) or _from_class(letter, from_surface)
    found = found._replace(airspace_class=class_text or letter or "")
    if key_of(word) in NO_TYPE:
        return found
    text = (
        f"The type {quoted(word)} is not known. It will show as {AIRSPACE_TYPES[found.code]}, with that word as a "
        "remark."
    )
    return found._replace(source_word=word, remark=Remark(Topic.UNREADABLE, text), defaulted=False)


def _from_name(name: str, letter: str | None) -> Classified | None:
    text = to_ascii(name).upper()
    if letter in (None, "F", "G") and (match := _DESIGNATOR.match(text)) and not _WORD_AND_NUMBER.match(text):
        found = _EXACT[match[1].lower()]
        cause = f"Only class {letter} is given" if letter else "No type is given"
        remark = Remark(Topic.ASSUMED, f"{cause}, so the type {found} was taken from the designator in its name.")
        return Classified(AIRSPACE_CODES[found], "", "", remark)
    match = _IN_NAMES.search(text)
    named = type_named(match[1]) if match else None
    if named is None or match is None:
        return None
    if letter in AIRSPACE_CLASSES[:5] and AIRSPACE_TYPES[named.code] in ("FIR", "UIR"):
        return None  # Controlled airspace that is named after its region must not be drawn as a mere border.
    if named.remark or letter:
        return named
    text = f"No type is given, so {AIRSPACE_TYPES[named.code]} was taken from the word {match[1]} in its name."
    return named._replace(remark=Remark(Topic.ASSUMED, text))


def _from_class(letter: str | None, from_surface: bool) -> Classified:
    if letter is None:
        return Classified(AIRSPACE_CODES[DEFAULT_TYPE], "", defaulted=True)
    controlled = "CTR" if from_surface else "CTA"
    name = {"B": "TMA", "C": controlled, "D": controlled, "F": "ADA", "G": "ALERT"}.get(letter, "CTA")
    text = "Only class G is given. The instrument has no such type, and will show it as ALERT."
    remark = Remark(Topic.ASSUMED, text) if letter == "G" else None
    return Classified(AIRSPACE_CODES[name], "", "", remark)


def with_source_word(exception: str, word: str) -> str:
    return exception if not word or word in exception.split("; ") else "; ".join(filter(None, (word, exception)))


def default_message(count: int) -> str:
    return (
        f"{count:,} airspace(s) have no type and no class, and became {DEFAULT_TYPE}. To choose another type, fill in "
        'the field "type", or set the TYPE parameter of "Export airspace", for example to \'DANGER\'.'
    )


def is_special_use(code: int) -> bool:
    return AIRSPACE_CODES["ALERT"] <= code <= AIRSPACE_CODES["WARNING"]


def class_and_exception(code: int, airspace_class: str, exception: str) -> tuple[str, str]:
    """The format has a class only for airspace that is not special use. There it goes into the exception."""
    if not (airspace_class and is_special_use(code)):
        return airspace_class, exception
    remark = f"Class {airspace_class}"
    return "", exception if remark in exception.split("; ") else "; ".join(filter(None, (exception, remark)))
