"""Makes identifiers fit six characters: distinct, and the same on every run."""

from __future__ import annotations

import re
import string
import zlib
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import chain
from typing import NamedTuple

from ..support.text import to_ascii
from .lengths import IDENT_LENGTH

_DIGITS = string.digits + string.ascii_uppercase


class Claim(NamedTuple):
    """What is known of a record whose own identifier cannot be used."""

    codes: Sequence[str]  # Its ICAO, GPS and local codes, best first.
    name: str
    position: str  # Tells records of one name apart.


class _Key(NamedTuple):
    """Records of one key get one identifier."""

    wanted: str
    name: str
    position: str
    row: int


def fits(ident: str) -> bool:
    return 0 < len(ident) <= IDENT_LENGTH and ident.isascii() and ident.isprintable()


def assign(
    wanted: Sequence[str], unique: Sequence[bool], claim_of: Callable[[int], Claim], reserved: set[str]
) -> list[str]:
    """An identifier for each record.

    Records marked `unique` differ from each other; the first keeps an identifier that several have. Other records
    may share one. No record is given an identifier that another really has, here or in `reserved`. What is made up
    does not depend on the records' order.
    """
    idents = list(wanted)
    kept: set[str] = set()
    pending = []
    for index, ident in enumerate(wanted):
        if not fits(ident) or (unique[index] and ident in kept):
            pending.append(index)
        elif unique[index]:
            kept.add(ident)
    if not pending:
        return idents

    # Records that may share an identifier stay alike where they were alike, as a route's two visits to a point are.
    groups: dict[_Key, list[int]] = {}
    claims = {}
    for index in pending:
        claim = claim_of(index)
        alike = wanted[index] and not unique[index]
        name, position = ("", "") if alike else (claim.name, claim.position)
        key = _Key(wanted[index], name, position, index if unique[index] else 0)
        groups.setdefault(key, []).append(index)
        claims[key] = claim

    taken = set(map(str.upper, chain(wanted, reserved)))
    real_codes = {code.upper() for claim in claims.values() for code in claim.codes}
    chosen = {}
    for key in (ordered := sorted(groups)):
        code = next((code for code in claims[key].codes if fits(code) and code.upper() not in taken), None)
        if code:
            chosen[key] = code
            taken.add(code.upper())
    taken |= real_codes

    short = {key: _shorten(key.wanted) or _shorten(claims[key].name) for key in ordered if key not in chosen}
    uses = Counter(short.values())
    chosen.update({key: text for key, text in short.items() if text and uses[text] == 1 and text not in taken})
    taken.update(ident.upper() for ident in chosen.values())
    attempts: Counter[str] = Counter()
    for key, text in short.items():
        if key not in chosen:
            chosen[key] = invent(text or "WP", f"{key.wanted}|{key.name}|{key.position}", taken, attempts)
            taken.add(chosen[key])

    for key, indexes in groups.items():
        for index in indexes:
            idents[index] = chosen[key]
    return idents


def _shorten(text: str) -> str:
    """Keeps the start, and the number or letter at the end that tells neighbours apart."""
    words = re.findall(r"[A-Z]+|[0-9]+", to_ascii(text).upper())
    if not words:
        return ""
    tail = words.pop()[-5:] if len(words) > 1 and (words[-1].isdigit() or len(words[-1]) <= 2) else ""
    return "".join(words)[: IDENT_LENGTH - len(tail)] + tail


def invent(stem: str, seed: str, taken: set[str], attempts: Counter[str]) -> str:
    """The stem's start and a checksum, which takes more room the more crowded the stem is."""
    misses = 0
    while True:
        attempts[seed] += 1
        number = zlib.crc32(f"{seed}|{attempts[seed]}".encode("utf-8", "replace"))
        width = min(2 + misses // 3, IDENT_LENGTH)
        ident = stem[: IDENT_LENGTH - width] + "".join(_DIGITS[number // 36**place % 36] for place in range(width))
        if ident not in taken:
            return ident
        misses += 1
