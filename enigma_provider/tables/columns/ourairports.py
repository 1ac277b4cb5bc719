"""OurAirports keeps an airport's `ident` for good, as a key. Its present identifier is in other columns."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any

from ...support import as_text


def idents(*columns: Sequence[Any]) -> list[str]:
    """Takes `ident`, `icao_code`, `gps_code` and `type`. A GPS code counts only where no other open row has it."""
    keys, icao_codes, gps_codes, kinds = (
        [it if type(it) is str else as_text(it) for it in column] for column in columns
    )
    chosen = [icao.strip() or key for key, icao in zip(keys, icao_codes)]
    wishing = [
        row
        for row, code in enumerate(gps_codes)
        if len(code) == 4 and code != chosen[row] and code.isascii() and code.isalpha()
        if not icao_codes[row].strip() and kinds[row] != "closed"
    ]
    for row in wishing:
        chosen[row] = gps_codes[row]
    holders = Counter(ident for ident, kind in zip(chosen, kinds) if kind != "closed")
    # A row that falls back on its key may take that from another in turn.
    while lost := {row for row in wishing if holders[chosen[row]] > 1}:
        for row in lost:
            chosen[row] = keys[row]
            holders[keys[row]] += 1
        wishing = [row for row in wishing if row not in lost]
    return chosen
