"""The quick way through an airports file that is laid out just as `airports.py` does it, and has no sections.

Any other is left to `airports_reader.py`, which gives the same for these.
"""

from __future__ import annotations

from itertools import islice
from typing import Any

import numpy as np

from ...model import Frequency, Runway, records_of
from ...support import Progress, limits
from ...values.lengths import IDENT_LENGTH
from ...values.units import on_globe
from .airports import FIXED_PARTS, FREQUENCIES, HEADER, INDEX, RUNWAYS, Airport, Layout, Lists
from .arrays import at_every_byte, strings


def scan(data: bytes, progress: Progress) -> list[Airport] | None:
    count, spare = divmod(HEADER.unpack_from(data)[0] - HEADER.size, INDEX.itemsize)
    if spare or not 0 < count <= min(limits.RECORDS, len(data) // (INDEX.itemsize + FIXED_PARTS.itemsize)):
        return None
    index = np.frombuffer(data[HEADER.size : HEADER.size + count * INDEX.itemsize], INDEX)
    fixed = at_every_byte(data, FIXED_PARTS)[index["at"].clip(0, len(data) - FIXED_PARTS.itemsize)]
    layout = Layout.of(fixed["frequencies"], fixed["runways"], 0)
    is_laid_out = (index["at"] == layout.starts[:-1]) & (fixed["runways_at"] == layout.runways_at)
    has_ident = (index["ident_length"] >= 1) & (index["ident_length"] <= IDENT_LENGTH)
    is_usual = is_laid_out & has_ident & on_globe(index["latitude"], index["longitude"]) & (fixed["sections"] == 0)
    if layout.starts[-1] != len(data) or not is_usual.all():
        return None
    progress.update()
    frequencies = _items(data, layout.frequencies(), FREQUENCIES, Frequency)
    runways = _items(data, layout.runways(), RUNWAYS, Runway)
    if frequencies is None or runways is None:
        return None
    progress.update()
    numbers = {name: index[name].tolist() for name in ("type", "latitude", "longitude")}
    values = {"ident": strings(index, "ident"), "elevation": fixed["elevation"].tolist(), **numbers}
    return records_of(
        Airport, count, frequencies=frequencies, runways=runways, sections=[[] for _ in runways], **values
    )


def _items(data: bytes, lists: Lists, layout: Any, kind: Any) -> list[list[Any]] | None:
    """For each airport. None unless all are where the writer puts them, with strings that fit and hold no zeros."""
    if not len(lists.items_at):
        return [[] for _ in range(len(lists.counts))]
    if (at_every_byte(data, "<i4")[lists.pointers_at] != lists.pointers).any():
        return None
    items, columns = at_every_byte(data, layout)[lists.items_at], {}
    for name in kind._fields:
        if f"{name}_length" not in layout.names:
            columns[name] = items[name].tolist()
            continue
        columns[name] = strings(items, name)
        if list(map(len, columns[name])) != items[f"{name}_length"].tolist():
            return None
    made = iter(records_of(kind, len(items), **columns))
    return [list(islice(made, count)) if count else [] for count in lists.counts.tolist()]
