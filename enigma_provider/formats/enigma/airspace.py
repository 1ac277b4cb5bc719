"""The Enigma Airspace format: its records, and how to write them. `airspace_reader.py` reads them."""

from __future__ import annotations

import struct
from collections.abc import Iterator, Mapping, Sequence
from mmap import mmap
from typing import NamedTuple

import numpy as np

from ...geometry.stored import POINT, TILE_COUNT, tile_box
from ...model import Box
from ...support import limits
from ...support.text import decode, encode
from ...values.altitude import Limit
from ...values.units import PER_DEGREE, Ints

# type; the box's north, west, south and east
HEAD = struct.Struct("<5i")
# the next record; this record's points
POINTERS = struct.Struct("<2i")
# frequency 1 and 2 in kHz; upper and lower limit. The strings follow, each behind its length byte.
NUMBERS = struct.Struct("<4i")
STRINGS = ("icao", "name", "class", "exception", "comm_name", "level", "times", "weather")
# the count of points; then a POINT for each
SIZE = struct.Struct("<i")

DETAILS_AT = HEAD.size + POINTERS.size
STRINGS_AT = DETAILS_AT + NUMBERS.size
SMALLEST_RECORD = STRINGS_AT + len(STRINGS) + SIZE.size

TILED_MARK = struct.pack("<I", 0xFFFF0001)
TILE_TABLE = struct.Struct(f"<{TILE_COUNT}i")
TILED_HEADER_SIZE = len(TILED_MARK) + TILE_TABLE.size


class Record(NamedTuple):
    """An airspace's bytes without its pointers, so that it is encoded once however many tiles hold it."""

    head: bytes
    details: bytes
    points: bytes

    @property
    def type(self) -> int:
        return int(HEAD.unpack(self.head)[0])

    @property
    def box(self) -> Box:
        return box_at(self.head, 0)

    @property
    def name(self) -> str:
        return decode_strings(self.details)[STRINGS.index("name")]

    @property
    def limits(self) -> tuple[Limit, Limit]:
        """The lower and the upper one."""
        _, _, upper, lower = NUMBERS.unpack_from(self.details)
        return Limit.unpack(lower), Limit.unpack(upper)

    @property
    def kilohertz(self) -> tuple[int, ...]:
        first, second, _, _ = NUMBERS.unpack_from(self.details)
        return first, second

    @property
    def texts(self) -> dict[str, str]:
        return dict(zip(STRINGS, decode_strings(self.details)))

    @property
    def size(self) -> int:
        return DETAILS_AT + len(self.details) + SIZE.size + len(self.points)


def box_at(data: bytes | mmap, offset: int) -> Box:
    """Of the record that starts there."""
    _, north, west, south, east = HEAD.unpack_from(data, offset)
    return Box(north, west, south, east)


def encode_details(numbers: Sequence[int], strings: Sequence[str]) -> bytes:
    """Takes strings that fit, in the order of STRINGS."""
    if "".join(strings).isascii():
        return NUMBERS.pack(*numbers) + "".join([chr(len(text)) + text for text in strings]).encode("latin-1")
    return NUMBERS.pack(*numbers) + b"".join(bytes([len(text)]) + encode(text) for text in strings)


def decode_strings(details: bytes) -> list[str]:
    text = decode(details)
    strings = []
    end = NUMBERS.size
    while end < len(details):
        start = end + 1
        end = start + details[end]
        strings.append(text[start:end])
    return strings


def detail_columns(records: Sequence[Record]) -> tuple[list[list[int]], list[list[str | None]]]:
    """A column for each of the four numbers, and for each of STRINGS with None for an empty one."""
    details = [record.details for record in records]
    joined = b"".join(details)
    data, text = np.frombuffer(joined, np.uint8), decode(joined)
    at = np.cumsum([0, *map(len, details)])[:-1]
    numbers = data[at[:, None] + np.arange(NUMBERS.size)].view("<i4").T.tolist()
    at += NUMBERS.size
    strings: list[list[str | None]] = []
    for _ in STRINGS:
        starts, at = at + 1, at + 1 + data[at]
        spans = zip(starts.tolist(), at.tolist())
        strings.append([text[start:end] or None for start, end in spans] if (at > starts).any() else [None] * len(at))
    return numbers, strings


def tile_name(tile: int) -> str:
    """The tile's number and its north-west corner."""
    box = tile_box(tile)
    north, west = box.north // PER_DEGREE, box.west // PER_DEGREE
    return f"tile {tile} ({'S' if north < 0 else 'N'}{abs(north)} {'W' if west < 0 else 'E'}{abs(west)})"


def write_linear(records: Sequence[Record]) -> Iterator[bytes]:
    chains = _Chains(records)
    _check_size(chains.sizes.sum())
    return chains.chunks(np.arange(len(records)), 0)


def write_tiled(records: Sequence[Record], members: Mapping[int, Sequence[int]]) -> Iterator[bytes]:
    """`members` lists each tile's records by index. They are written in the order of their bytes."""
    chains, held = _Chains(records), {tile: np.array(members[tile], np.int64) for tile in sorted(members)}
    starts = [0] * TILE_COUNT
    offset = TILED_HEADER_SIZE
    for tile, rows in held.items():
        starts[tile] = offset
        offset += int(chains.sizes[rows].sum())
    _check_size(offset)
    yield TILED_MARK + TILE_TABLE.pack(*starts)
    ranks = np.argsort(sorted(range(len(records)), key=records.__getitem__))
    for tile, rows in held.items():
        yield from chains.chunks(rows[np.argsort(ranks[rows])], starts[tile])


def _check_size(size: int) -> None:
    limits.check_size("The airspace file", size, limits.BINARY_FILE_BYTES)


class _Chains:
    """Lays out lists of the same records. Only the pointers differ from list to list."""

    def __init__(self, records: Sequence[Record]) -> None:
        self._parts = np.empty((len(records), 4), object)  # head; pointers; details and count; points
        self._parts[:, 0] = [record.head for record in records]
        self._parts[:, 2] = [details + SIZE.pack(len(points) // POINT.size) for _, details, points in records]
        self._parts[:, 3] = [record.points for record in records]
        self._points_at = np.array([DETAILS_AT + len(record.details) for record in records], np.int64)
        self.sizes = self._points_at + SIZE.size + np.array([len(record.points) for record in records], np.int64)

    def chunks(self, rows: Ints, offset: int) -> Iterator[bytes]:
        ends = offset + np.cumsum(self.sizes[rows])
        pointers = np.column_stack([ends, ends - self.sizes[rows] + self._points_at[rows]]).astype("<i4")
        pointers[-1:, 0] = 0
        parts = self._parts[rows]
        parts[:, 1] = pointers.view(f"V{POINTERS.size}").ravel().tolist()
        for start in range(0, len(rows), 1024):
            yield b"".join(parts[start : start + 1024].ravel().tolist())
