"""OurAirports keeps an airport's `ident` for good, as a key. Its present identifier is in other columns."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import compress
from typing import Any

from ...support.text import as_texts


def codes(*columns: Sequence[Any]) -> list[tuple[str, ...]]:
    """Those that each row has."""
    return [tuple(filter(None, row)) for row in zip(*map(as_texts, columns))]


def idents(*columns: Sequence[Any]) -> list[str]:
    """Takes `ident`, `icao_code`, `gps_code` and `type`. A GPS code counts only where no other open row has it."""
    keys, icao_codes, gps_codes, kinds = map(as_texts, columns)
    chosen = [icao or key for key, icao in zip(keys, icao_codes)]
    wishing = [
        row
        for row, code in enumerate(gps_codes)
        if len(code) == 4 and code != chosen[row] and code.isascii() and code.isalpha()
        if not icao_codes[row] and kinds[row] != "closed"
    ]
    for row in wishing:
        chosen[row] = gps_codes[row]
    holders = Counter(compress(chosen, map("closed".__ne__, kinds)))
    # A row that falls back on its key may take that from another in turn.
    while lost := {row for row in wishing if holders[chosen[row]] > 1}:
        for row in lost:
            chosen[row] = keys[row]
            holders[keys[row]] += 1
        wishing = [row for row in wishing if row not in lost]
    return chosen
