"""The quick way through an airspace file whose records follow each other with no gap and no damage.

Nearly every file is like that. Any other is left to `airspace_reader.py`, which gives the same for these.
"""

from __future__ import annotations

from itertools import accumulate

import numpy as np

from ...geometry.stored import POINT
from ...support import Progress, limits
from ...values.units import Ints
from .airspace import (
    DETAILS_AT,
    HEAD,
    POINTERS,
    SIZE,
    STRINGS,
    STRINGS_AT,
    TILE_TABLE,
    TILED_HEADER_SIZE,
    TILED_MARK,
    Record,
)

# The distinct records, where each was first met, and each tile's records by index.
Scanned = tuple[list[Record], list[int], dict[int, list[int]]]


def scan(data: bytes, tiled: bool, progress: Progress) -> Scanned | None:
    body = TILED_HEADER_SIZE if tiled else 0
    if len(data) < body + STRINGS_AT:
        return None
    starts = (
        {tile: at for tile, at in enumerate(TILE_TABLE.unpack_from(data, len(TILED_MARK))) if at} if tiled else {0: 0}
    )
    chains = _chains(data, starts, progress)
    offsets = np.array([offset for chain in chains for offset in chain], np.int64)
    if not len(offsets) or offsets[0] != body:
        return None
    ends = np.append(offsets[1:], len(data))
    points_at = _points_at(np.frombuffer(data, np.uint8), offsets, ends)
    if points_at is None:
        return None
    spans = np.stack([offsets, points_at, ends])
    if not tiled:
        return _all(data, spans, progress), offsets.tolist(), {}
    records, indexes = _distinct(data, spans, progress)
    firsts = [0, *accumulate(map(len, chains))]
    members = {tile: indexes[first:end] for tile, first, end in zip(starts, firsts, firsts[1:])}
    # Identical records in one list are several airspaces, which the careful reader keeps apart.
    if any(len(set(rows)) < len(rows) for rows in members.values()):
        return None
    first_met = offsets[np.unique(indexes, return_index=True)[1]]
    return records, first_met.tolist(), members


def _all(data: bytes, spans: Ints, progress: Progress) -> list[Record]:
    head_size, count_size = HEAD.size, SIZE.size
    return [
        Record(data[start : start + head_size], data[start + DETAILS_AT : at], data[at + count_size : end])
        for batch in progress.batches(spans.shape[1])
        for start, at, end in zip(*spans[:, batch].tolist())
    ]


def _distinct(data: bytes, spans: Ints, progress: Progress) -> tuple[list[Record], list[int]]:
    """The distinct records, and which of them each span holds. Copies in other tiles are compared, not copied."""
    records: list[Record] = []
    latest: dict[bytes, int] = {}  # By head.
    stacked: dict[Record, int] = {}  # Only those that share a head, since hashing all their points is slow.
    indexes = []
    holds, head_size, count_size = data.startswith, HEAD.size, SIZE.size
    for batch in progress.batches(spans.shape[1]):
        for start, at, end in zip(*spans[:, batch].tolist()):
            head, first = data[start : start + head_size], at + count_size
            index = latest.get(head)
            if index is not None:
                _, details, points = records[index]
                if len(points) == end - first and holds(details, start + DETAILS_AT) and holds(points, first):
                    indexes.append(index)
                    continue
                stacked[records[index]] = index
            record = Record(head, data[start + DETAILS_AT : at], data[first:end])
            index = latest[head] = len(records) if index is None else stacked.get(record, len(records))
            if index == len(records):
                records.append(record)
            indexes.append(index)
    return records, indexes


def _chains(data: bytes, starts: dict[int, int], progress: Progress) -> list[list[int]]:
    """Each list's offsets, or nothing unless every pointer leads onward, so that the work is bounded."""
    chains = []
    last, count, before = len(data) - STRINGS_AT, 0, -STRINGS_AT
    read_pointers, head = POINTERS.unpack_from, HEAD.size
    for offset in starts.values():
        progress.update()
        chain: list[int] = []
        while offset or not chain:
            if not before + STRINGS_AT <= offset <= last or count == limits.RECORDS:
                return []
            chain.append(offset)
            before, offset, count = offset, read_pointers(data, offset + head)[0], count + 1
        chains.append(chain)
    return chains


def _points_at(data: Ints, offsets: Ints, ends: Ints) -> Ints | None:
    """Where each record's points are, if its strings lead there and its points fill it."""
    at_every_byte: Ints = np.ndarray(len(data) - SIZE.size + 1, "<i4", data, strides=1)

    def numbers(places: Ints) -> Ints:
        found: Ints = at_every_byte[np.minimum(places, len(at_every_byte) - 1)].astype(np.int64)
        return found

    at = offsets + STRINGS_AT
    for _ in STRINGS:
        at = at + data.take(at, mode="clip") + 1
    counts, types = numbers(at), numbers(offsets)
    regular = (numbers(offsets + HEAD.size + SIZE.size) == at) & (at + SIZE.size + counts * POINT.size == ends)
    in_range = (counts >= 0) & (counts <= limits.POINTS_PER_AIRSPACE) & (types >= 0) & (types <= 255)
    return at if (regular & in_range).all() else None
