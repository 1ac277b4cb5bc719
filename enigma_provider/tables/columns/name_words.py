"""Takes a column's name apart: the value that it speaks of, and the words beside that, such as a unit."""

from __future__ import annotations

import re
from functools import cache, lru_cache
from itertools import accumulate
from typing import NamedTuple

from ...formats.mapping import AXES, FREQUENCIES, LIMITS
from ...support import key_of
from ...support.text import to_ascii
from .field_names import IMPLIED_UNITS, LENGTH_WORDS, NAMES, SIDES

UNIT_COLUMN, DATUM_COLUMN = "unit column", "datum column"
DEGREES, MINUTES, SECONDS = "degrees", "minutes", "seconds"
JOINED_S = "joined s"  # In "lats": south, seconds, or just a plural.
_FILLER = ""
_LONGEST_NAME = 100


def _all(meaning: str, words: str) -> dict[str, str]:
    return dict.fromkeys(words.split(), meaning)


_OF_ANY = {
    **_all(_FILLER, "val value in of airport airfield aerodrome field arp site airspace"),
    **_all(UNIT_COLUMN, "uom unit units einheit unite unidad unita unidade eenheid"),
}
_OF_LENGTHS = {**_OF_ANY, **LENGTH_WORDS, **_all("AMSL", "msl amsl asl slm")}
_OF_LIMITS = {
    **_OF_LENGTHS,
    **_all(_FILLER, "limit limits limite alt altitude altitudes height heights vert vertical dist ceiling floor text"),
    **_all("AGL", "agl gnd asfc sfc aboveground ubergrund"),
    **_all(DATUM_COLUMN, "ref reference datum code type bezug"),
    "fl": "FL",
}
_OF_FREQUENCIES = {**_OF_ANY, "mhz": "MHz", "khz": "kHz", "hz": "Hz"}
OF_POSITIONS = {
    **_all(_FILLER, "val value in of airport airfield aerodrome arp site geo point gps coord wgs 84 1984 y x"),
    **_all(_FILLER, "dec decimal decimales dd dms dm ddm gms hem hemi hemis hemisphere dir direction ref ns ew sign"),
    **SIDES,
    "o": "O",
    **_all(DEGREES, "d g deg degree degrees grad degres grados gradi graus grade"),
    **_all(MINUTES, "m min mins minute minutes minuten minutos minuti"),
    **_all(SECONDS, "sec secs second seconds sek sekunden seg segundos secondes secondi"),
}
_FOR_BOTH = set(
    "position pos coordinates coordinate coords coord koordinaten koordinate coordonnees coordenadas coordinaten "
    "posicion posicao posizione positie posisie".split()
)
_ORDERS = {"lat lon": "lat(itude)?(lon|long|lng|longitude)", "lon lat": "(lon|long|lng|longitude)lat(itude)?"}


class Name(NamedTuple):
    meanings: frozenset[str]  # Of its other words: units, datums, sides, and the constants above.
    is_plain: bool  # Whether all its words are known. If not, it may speak of something else.


@lru_cache(maxsize=4096)
def words_of(name: str) -> list[str]:
    """The marks for degrees, minutes and seconds count as words."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:_LONGEST_NAME])
    for marks, word in (("[°º˚]", "deg"), (r"""["”″]|['’′´]{2}""", "sec"), (r"['’′´](?!\w)", "min")):
        text = re.sub(marks, f" {word} ", text)
    return re.findall(r"[a-z]+|\d+", to_ascii(text).lower())


@lru_cache(maxsize=16_384)
def name_for(kind: str, role: str, name: str) -> Name | None:
    """None if the name does not speak of that role."""
    heads, vocabulary, words = _heads(kind, role), _vocabulary(role), words_of(name)
    if role == "elev_ft" or role in LIMITS:
        words = ["ft" if word == "min" and name.rstrip(")] ").endswith("'") else word for word in words]
    key = "".join(words)
    ends = list(accumulate(map(len, words), initial=0))
    spans = [(at, at + len(head)) for head in heads if (at := key.find(head)) >= 0]
    # A name of whole words comes first: "latitude" is not "latitud" and an E. One letter is a name only as a word.
    whole = [span for span in spans if set(span) <= set(ends)]
    for start, end in [*whole, *(span for span in reversed(spans) if span not in whole and span[1] - span[0] > 1)]:
        cuts = sorted({start, end, *ends})
        pieces = [key[one:other] for one, other in zip(cuts, cuts[1:]) if other <= start or one >= end]
        parts = [known_words(piece, vocabulary) for piece in pieces]
        if None in parts:  # As in "k Hz" or "above ground".
            parts = [known_words(piece, vocabulary) for piece in (key[:start], key[end:])]
        if None not in parts:
            meanings = {vocabulary[word] for part in parts for word in part or ()} - {_FILLER}
            if role in AXES and end not in ends and key[end:] == "s":
                meanings = {JOINED_S}
            has_unit = meanings & {"ft", "m", UNIT_COLUMN}
            implied = {IMPLIED_UNITS[key[start:end]]} if key[start:end] in IMPLIED_UNITS and not has_unit else set()
            return Name(frozenset(meanings | implied), True)
    is_a_key = words[-1:] in (["id"], ["nr"], ["no"])
    if not is_a_key and any(
        head in words or (len(head) > 4 and key.startswith(head)) for head in heads if len(head) > 1
    ):
        return Name(meanings_in(role, name), False)
    return None


def meanings_in(role: str, name: str) -> frozenset[str]:
    """What a name says of a unit or a datum, whatever else it says."""
    vocabulary, words = _vocabulary(role), words_of(name)
    # A single letter is a unit only at the end, as in "top_m" or "top_m_agl".
    last = max((at for at, word in enumerate(words) if word not in vocabulary), default=0)
    known = (word for at, word in enumerate(words) if word in vocabulary and (len(word) > 1 or at > last))
    return frozenset(map(vocabulary.__getitem__, known)) - {_FILLER}


def stem_of(role: str, name: str) -> list[str]:
    """Equal for a value's column and the columns of its unit and datum."""
    return [word for word in words_of(name) if word not in _vocabulary(role)]


def known_words(text: str, vocabulary: dict[str, str]) -> list[str] | None:
    """The words that make up the text, the longest first, or None. No side is found inside a word, as in "new"."""
    if text in vocabulary:
        return [text]
    vocabulary = {word: meaning for word, meaning in vocabulary.items() if len(word) > 1 or meaning in ("m", "ft")}
    rest: dict[int, list[str]] = {len(text): []}
    for start in reversed(range(len(text))):
        if end := next((end for end in sorted(rest, reverse=True) if text[start:end] in vocabulary), None):
            rest[start] = [text[start:end], *rest[end]]
    return rest.get(0)


def _vocabulary(role: str) -> dict[str, str]:
    if role in AXES:
        return OF_POSITIONS
    return _OF_LIMITS if role in LIMITS else _OF_FREQUENCIES if role in FREQUENCIES else _OF_LENGTHS


@cache
def _heads(kind: str, role: str) -> list[str]:
    """The shortest first, so that the "deg" of "lat_deg" is a word of its own."""
    return sorted(map(key_of, NAMES[kind][role].split()), key=len)


def both_axes_in(name: str) -> str | None:
    """For a name such as "position" or "lat/lon": the order that it gives, or "". None for any other name."""
    words = [word for word in words_of(name) if OF_POSITIONS.get(word) not in (_FILLER, DEGREES) or word == "coord"]
    rest = "".join(word for word in words if word not in _FOR_BOTH)
    if words and not rest:
        return ""
    return next((order for order, pattern in _ORDERS.items() if re.fullmatch(pattern, rest)), None)
