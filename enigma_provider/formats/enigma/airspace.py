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
from ...values.units import PER_DEGREE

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
    _check_size(sum(record.size for record in records))
    return _chain(records, 0)


def write_tiled(records: Sequence[Record], members: Mapping[int, Sequence[int]]) -> Iterator[bytes]:
    """`members` lists each tile's records by index. They are written in the order of their bytes."""
    sizes = [record.size for record in records]
    starts = [0] * TILE_COUNT
    offset = TILED_HEADER_SIZE
    for tile in sorted(members):
        starts[tile] = offset
        offset += sum([sizes[index] for index in members[tile]])
    _check_size(offset)
    yield TILED_MARK + TILE_TABLE.pack(*starts)
    ranks = np.argsort(sorted(range(len(records)), key=records.__getitem__)).tolist()
    for tile in sorted(members):
        yield from _chain([records[index] for index in sorted(members[tile], key=ranks.__getitem__)], starts[tile])


def _check_size(size: int) -> None:
    limits.check_size("The airspace file", size, limits.BINARY_FILE_BYTES)


def _chain(records: Sequence[Record], offset: int) -> Iterator[bytes]:
    parts: list[bytes] = []
    for number, (head, details, points) in enumerate(records, 1):
        points_at = offset + DETAILS_AT + len(details)
        offset = points_at + SIZE.size + len(points)
        pointers = POINTERS.pack(offset if number < len(records) else 0, points_at)
        parts += (head, pointers, details, SIZE.pack(len(points) // POINT.size), points)
        if number % 1024 == 0 or number == len(records):
            yield b"".join(parts)
            parts = []
