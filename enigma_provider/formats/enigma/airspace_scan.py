"""The quick way through an airspace file whose records follow each other with no gap and no damage.

Nearly every file is like that. Any other is left to `airspace_reader.py`, which gives the same for these.
"""

from __future__ import annotations

from itertools import chain

import numpy as np

from ...geometry.stored import POINT
from ...model import records_of
from ...support import Progress, limits
from ...values.units import Ints
from .airspace import (
    DETAILS_AT,
    HEAD,
    SIZE,
    SMALLEST_RECORD,
    STRINGS,
    STRINGS_AT,
    TILE_TABLE,
    TILED_HEADER_SIZE,
    TILED_MARK,
    Record,
)
from .arrays import at_every_byte

# The distinct records, where each was first met, and each tile's records by index.
Scanned = tuple[list[Record], list[int], dict[int, list[int]]]
# Makes one number of a record's first figures. Any odd factor does, and the products wrap round.
_MIXING = np.cumprod(np.full(SMALLEST_RECORD // SIZE.size, 0x5851F42D4C957F2D, np.int64))


def scan(data: bytes, tiled: bool, progress: Progress) -> Scanned | None:
    body = TILED_HEADER_SIZE if tiled else 0
    if len(data) < body + STRINGS_AT:
        return None
    starts = (
        {tile: at for tile, at in enumerate(TILE_TABLE.unpack_from(data, len(TILED_MARK))) if at} if tiled else {0: 0}
    )
    chains = _chains(data, starts, progress)
    offsets = np.fromiter(chain.from_iterable(chains), np.int64)
    if not len(offsets) or offsets[0] != body:
        return None
    ends = np.append(offsets[1:], len(data))
    points_at = _points_at(data, offsets, ends)
    if points_at is None:
        return None
    spans = np.stack([offsets, points_at, ends])
    if not tiled:
        return _records(data, spans, progress), offsets.tolist(), {}
    firsts, indexes = np.unique(_first_copies(data, spans, progress), return_inverse=True)
    members = dict(zip(starts, (rows.tolist() for rows in np.split(indexes, np.cumsum(list(map(len, chains)))))))
    # Identical records in one list are several airspaces, which the careful reader keeps apart.
    if any(len(set(rows)) < len(rows) for rows in members.values()):
        return None
    return _records(data, spans[:, firsts], progress), offsets[firsts].tolist(), members


def _records(data: bytes, spans: Ints, progress: Progress) -> list[Record]:
    records: list[Record] = []
    for batch in progress.batches(spans.shape[1]):
        offsets, points_at, ends = spans[:, batch]
        bounds = (offsets, offsets + HEAD.size), (offsets + DETAILS_AT, points_at), (points_at + SIZE.size, ends)
        parts = ([data[start:end] for start, end in zip(starts.tolist(), stops.tolist())] for starts, stops in bounds)
        records += records_of(Record, len(offsets), **dict(zip(Record._fields, parts)))
    return records


def _first_copies(data: bytes, spans: Ints, progress: Progress) -> Ints:
    """For each record, the first that is identical to it. A few of their figures tell which one that may be."""
    offsets, _, ends = spans
    figures = at_every_byte(data, f"V{SMALLEST_RECORD}")[offsets].view("<i4").reshape(len(offsets), -1)
    figures[:, HEAD.size // SIZE.size : DETAILS_AT // SIZE.size] = (ends - offsets)[:, None]  # In the pointers' place.
    _, firsts, groups = np.unique(figures @ _MIXING, return_index=True, return_inverse=True)
    copies: Ints = firsts[groups]
    is_same = (figures == figures[copies]).all(axis=1)
    # In this order each first record is at hand for all its copies.
    later = np.flatnonzero(copies != np.arange(len(copies)))
    later, view = later[np.argsort(copies[later], kind="stable")], memoryview(data)
    for rows in (later[batch] for batch in progress.batches(len(later))):
        bounds = (offsets[copies[rows]] + DETAILS_AT, ends[copies[rows]], offsets[rows] + DETAILS_AT)
        is_same[rows] &= [data.startswith(view[start:end], at) for start, end, at in zip(*np.stack(bounds).tolist())]
    others, met = np.flatnonzero(~is_same), dict[Record, int]()
    copies[others] = list(map(met.setdefault, _records(data, spans[:, others], progress), others.tolist()))
    return copies


def _chains(data: bytes, starts: dict[int, int], progress: Progress) -> list[list[int]]:
    """Each list's offsets, or nothing unless every pointer leads onward, so that the work is bounded."""
    chains = []
    last, room, before = len(data) - STRINGS_AT, limits.RECORDS, -STRINGS_AT
    read_pointer, head = SIZE.unpack_from, HEAD.size
    for offset in starts.values():
        progress.update()
        offsets: list[int] = []
        for _ in range(room):
            if not before + STRINGS_AT <= offset <= last:
                break
            offsets.append(before := offset)
            (offset,) = read_pointer(data, offset + head)
        if offset or not offsets:
            return []
        chains.append(offsets)
        room -= len(offsets)
    return chains


def _numbers(data: bytes, places: Ints) -> Ints:
    found: Ints = at_every_byte(data, "<i4")[np.minimum(places, len(data) - SIZE.size)].astype(np.int64)
    return found


def _points_at(data: bytes, offsets: Ints, ends: Ints) -> Ints | None:
    """Where each record's points are, if its strings lead there and its points fill it."""
    at = offsets + STRINGS_AT
    for _ in STRINGS:
        at = at + np.frombuffer(data, np.uint8).take(at, mode="clip") + 1
    counts, types = _numbers(data, at), _numbers(data, offsets)
    regular = (_numbers(data, offsets + HEAD.size + SIZE.size) == at) & (at + SIZE.size + counts * POINT.size == ends)
    in_range = (counts >= 0) & (counts <= limits.POINTS_PER_AIRSPACE) & (types >= 0) & (types <= 255)
    return at if (regular & in_range).all() else None
