"""The quick way through delimited text that is a plain grid: a header, and below it rows of its length with a figure.

Downloaded tables are like that. Any other text is left to `csv_table.py`, which gives the same for these.
"""

from __future__ import annotations

import csv
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...support import Progress
from ...support.text import from_cell
from ...values.units import Bytes, Flags, Ints
from ..cells import Cells

_QUOTE, _LINE_END, _SPACE, _APOSTROPHE, _MINUS, _ZERO = b"\"\n '-0"
_BYTES_AT_ONCE = 256 * 1024  # So many stay in the processor's cache.
_MOST_COLUMNS = 1000  # Each costs as much as some hundred cells.


class Grid(NamedTuple):
    header: list[str]
    columns: list[Cells]
    lines: list[int]


def scan(text: str, separator: str, progress: Progress) -> Grid | None:
    if "\r" in text or "\0" in text:
        return None
    data = _between_line_ends(text)
    borders = _borders(data, ord(separator), progress)
    if borders is None or np.diff(borders).max() > csv.field_size_limit():
        return None
    row_ends = np.flatnonzero(data[borders] == _LINE_END)
    widths = np.diff(row_ends)
    if len(widths) < 2 or widths[0] > _MOST_COLUMNS or (widths != widths[0]).any():
        return None
    before, behind = borders[:-1].reshape(-1, widths[0]), borders[1:].reshape(-1, widths[0])
    if not _have_figures(data, before[1:] + 1):
        return None
    parts = progress.batches(len(data), _BYTES_AT_ONCE)
    line_ends = np.concatenate([np.flatnonzero(data[part] == _LINE_END) + part.start for part in parts])
    return Grid(
        _texts(data, before[0], behind[0], are_names=True),
        [_Column(data, *bounds) for bounds in zip(before[1:].T, behind[1:].T)],
        (np.searchsorted(line_ends, before[1:, 0]) + 1).tolist(),
    )


def _between_line_ends(text: str) -> Bytes:
    """With just one at its end, and one before it."""
    data = bytearray(b"\n")
    for start in range(0, len(text), _BYTES_AT_ONCE):
        data += text[start : start + _BYTES_AT_ONCE].encode("utf-8", "surrogatepass")
    data += b"\n"
    while data.endswith(b"\n\n") and len(data) > 2:
        data.pop()
    return np.frombuffer(data, np.uint8)


def _borders(data: Bytes, separator: int, progress: Progress) -> Ints | None:
    """The separators and line ends outside quotes. None unless quotes enclose whole cells, and are doubled inside."""
    found, is_open = [], False
    for batch in progress.batches(len(data), _BYTES_AT_ONCE):
        part = data[batch]
        marks = np.flatnonzero((part == separator) | (part == _LINE_END) | (part == _QUOTE)) + batch.start
        is_quote = data[marks] == _QUOTE
        is_inside = np.logical_xor.accumulate(is_quote) ^ is_open
        outer = data[marks[is_quote] + np.where(is_inside[is_quote], -1, 1)]
        if not ((outer == separator) | (outer == _LINE_END) | (outer == _QUOTE)).all():
            return None
        found.append(marks[~(is_quote | is_inside)].astype(np.int32))
        is_open ^= bool(np.count_nonzero(is_quote) % 2)
    return None if is_open else np.concatenate(found)


def _have_figures(data: Bytes, starts: Ints) -> bool:
    """Whether each row has a cell that starts with one. Then none is blank, or a further header."""
    lacking = np.arange(len(starts))
    for column in starts.T:
        at = column[lacking]
        at += data[at] == _QUOTE
        at += data[at] == _MINUS
        lacking = lacking[(data[at] < _ZERO) | (data[at] > _ZERO + 9)]
    return not len(lacking)


class _Column(Cells):
    def __init__(self, data: Bytes, before: Ints, behind: Ints) -> None:
        self._data, self._before, self._behind = data, before, behind

    def __len__(self) -> int:
        return len(self._before)

    def part(self, rows: slice | Sequence[int]) -> Cells:
        return _Column(self._data, self._before[rows], self._behind[rows])

    def read(self) -> list[str]:
        return _texts(self._data, self._before, self._behind)


def _texts(data: Bytes, before: Ints, behind: Ints, are_names: bool = False) -> list[str]:
    """The cells between these borders."""
    starts = before.astype(np.int64) + 1
    is_quoted: Flags = data[starts] == _QUOTE
    starts += is_quoted
    lengths = behind - is_quoted - starts + 1  # With one byte to part each from the next.
    ends = np.cumsum(lengths)
    texts: list[str] = []
    while (first := len(texts)) < len(ends):
        done = ends[first] - lengths[first]
        rows = slice(first, np.searchsorted(ends, done + _BYTES_AT_ONCE) + 1)
        own_ends = ends[rows] - done
        joined = data[np.repeat(starts[rows] + lengths[rows] - own_ends, lengths[rows]) + np.arange(own_ends[-1])]
        joined[own_ends - 1] = 0
        texts += joined[:-1].tobytes().decode("utf-8", "surrogatepass").replace('""', '"').split("\0")
    initials = data[starts]
    for row in np.flatnonzero((initials == _SPACE) | (initials == _APOSTROPHE)).tolist():
        text = texts[row] if is_quoted[row] else texts[row].lstrip(" ")
        texts[row] = text if are_names else from_cell(text)
    return texts
