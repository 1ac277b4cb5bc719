"""Reads the records of the Enigma Airspace format, from files that may be damaged."""

from __future__ import annotations

import struct
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from ...geometry.stored import POINT, TILE_COUNT, tile_box
from ...model import Box
from ...support import EnigmaError, Place, Report, Topic, at_byte, limits
from ...support.files import Data
from ...support.text import decode
from ...values.units import DATE_LINE
from .airspace import (
    DETAILS_AT,
    HEAD,
    POINTERS,
    SIZE,
    SMALLEST_RECORD,
    STRINGS,
    STRINGS_AT,
    TILE_TABLE,
    TILED_HEADER_SIZE,
    TILED_MARK,
    Record,
    box_at,
    tile_name,
)
from .airspace_scan import scan

ENDS_WITH_FILE = (
    "The last airspace points to the file's end, and not to 0. That is read as the end, but a file that was cut "
    "between two airspaces looks the same: compare the count with the source."
)
_LINEAR = -1
_CUT_SHORT = "The file may have been cut short in copying."


class Airspaces(NamedTuple):
    records: list[Record]
    offsets: list[int]  # Where each record was first met.
    tiled: bool
    tiles: dict[int, list[int]]  # Each tile's records, by index.
    ends_with_file: bool  # The last pointer is the file's length and not 0, as it also is after a cut between records.

    def place(self, index: int) -> Place:
        record = self.records[index]
        return at_byte(record.name or f"airspace {index + 1}", self.offsets[index], record)


class _Damage(Exception):
    """Continues a sentence that starts with the record."""


def read(data: Data, report: Report, extent: Sequence[Box] | None = None) -> Airspaces:
    """Gives each airspace once. With `extent`, gives those whose boxes meet one of its boxes."""
    tiled = data[: len(TILED_MARK)] == TILED_MARK
    if extent is None and isinstance(data, bytes) and (scanned := scan(data, tiled, report.progress)):
        records, offsets, members = scanned
        return Airspaces(records, offsets, tiled, members, ends_with_file=False)
    reader = _Reader(data, report, extent)
    if tiled:
        reader.read_tiles()
    elif len(data):
        reader.read_chain(_LINEAR, 0)
    if extent is None and not reader.damaged:
        reader.report_unreached()
    return Airspaces(reader.records, reader.offsets, tiled, reader.members if tiled else {}, reader.ends_with_file)


def strings_end(data: Data, offset: int) -> int:
    """Raises IndexError if the file ends first."""
    end = offset + STRINGS_AT
    for _ in STRINGS:
        end += data[end] + 1
    return end


def _meets(box: Box, extent: Sequence[Box]) -> bool:
    spans = [(box.west, box.east)] if box.west <= box.east else [(box.west, DATE_LINE), (-DATE_LINE, box.east)]
    return any(
        box.south <= part.north and box.north >= part.south and west <= part.east and east >= part.west
        for part in extent
        for west, east in spans
    )


class _Reader:
    def __init__(self, data: Data, report: Report, extent: Sequence[Box] | None) -> None:
        self.data = data
        self.report = report
        self.extent = extent
        self.records: list[Record] = []
        self.offsets: list[int] = []
        self.members: dict[int, list[int]] = {}
        self.damaged = False
        self.ends_with_file = False
        self._body = 0
        self._tile_starts: set[int] = set()
        # For each offset met: its tile, and how many of that tile's records came before it.
        self._visited: dict[int, tuple[int, int]] = {}
        self._copies: dict[tuple[bytes, bytes, bytes], list[int]] = {}
        self._points: dict[int, bytes] = {}
        self._bytes_met = 0
        self._budget = limits.Budget(len(data))

    def read_tiles(self) -> None:
        if len(self.data) < TILED_HEADER_SIZE:
            raise EnigmaError(f"It ends at byte {len(self.data)}, inside its table of tiles. {_CUT_SHORT}")
        self._body = TILED_HEADER_SIZE
        starts = TILE_TABLE.unpack_from(self.data, len(TILED_MARK))
        self._tile_starts = set(starts)
        for tile in range(TILE_COUNT):
            if not starts[tile] or not self._wants(tile):
                continue
            if self._body <= starts[tile] < len(self.data):
                self.read_chain(tile, starts[tile])
            else:
                self._fail(
                    at_byte(tile_name(tile), len(TILED_MARK) + SIZE.size * tile),
                    f"The pointer of {tile_name(tile)} leads to byte {starts[tile]}, outside the file's records. "
                    f"Airspaces that only this tile holds are missing. {_CUT_SHORT}",
                )

    def _wants(self, tile: int) -> bool:
        """Whole columns: an outline whose box meets the extent passes its longitudes, but maybe far from it."""
        box = tile_box(tile)
        return self.extent is None or any(box.west <= part.east and box.east >= part.west for part in self.extent)

    def read_chain(self, tile: int, offset: int) -> None:
        members = self.members.setdefault(tile, [])
        met: Counter[int] = Counter()
        number = 0
        while True:
            if offset in self._visited:
                other, before = self._visited[offset]
                members += self.members[other][before:]
                return
            if number % 1024 == 0:
                self.report.progress.update(offset, len(self.data))
                limits.check_count(len(self._visited), "airspace records")
            self._visited[offset] = tile, len(members)
            number += 1
            try:
                if self.extent is None or _meets(box_at(self.data, offset), self.extent):
                    members.append(self._take(offset, met))
            except (IndexError, struct.error):
                self._reject(tile, number, offset, f"is cut off by the end of the file. {_CUT_SHORT}")
            except _Damage as damage:
                self._reject(tile, number, offset, str(damage))
            offset = self._following(tile, number, offset)
            if not offset:
                return

    def _take(self, offset: int, met: Counter[int]) -> int:
        """The record's index. Identical records are one airspace in different tiles, and two in one tile."""
        parts = self._parts(offset)
        copies = self._copies.setdefault(parts, [])
        repeat = met[copies[0]] if copies else 0
        if repeat == len(copies):
            self._budget.spend(len(parts[1]) + len(parts[2]))
            copies.append(len(self.records))
            self.records.append(Record(*parts))
            self.offsets.append(offset)
        met[copies[0]] = repeat + 1
        return copies[repeat]

    def _parts(self, offset: int) -> tuple[bytes, bytes, bytes]:
        data = self.data
        end = strings_end(data, offset)
        points_at = POINTERS.unpack_from(data, offset + HEAD.size)[1]
        head = data[offset : offset + HEAD.size]
        if head[1:4] != b"\0\0\0":
            raise _Damage(f"has the type {SIZE.unpack_from(head)[0]}, which no airspace can have.")
        points = self._points.get(points_at)
        if points is None:
            points = self._read_points(points_at, offset, end)
            # Points that stand apart may serve the copies in several tiles.
            if points_at != end:
                self._points[points_at] = points
        self._bytes_met += end - offset
        return head, data[offset + DETAILS_AT : end], points

    def _read_points(self, points_at: int, offset: int, end: int) -> bytes:
        if points_at == end and end + SIZE.size > len(self.data):
            raise IndexError
        if not self._body <= points_at <= len(self.data) - SIZE.size:
            raise _Damage(f"has a pointer to its points that leads outside the file, to byte {points_at}.")
        if offset <= points_at < end:
            raise _Damage(f"has strings that run to byte {end}, over its points at byte {points_at}.")
        count = SIZE.unpack_from(self.data, points_at)[0]
        start = points_at + SIZE.size
        room = (len(self.data) - start) // POINT.size
        if count < 0:
            raise _Damage(f"has a count of {count} points.")
        if count > room:
            raise _Damage(f"has {count:,} points, but the file ends after {room:,}. {_CUT_SHORT}")
        if count > limits.POINTS_PER_AIRSPACE:
            raise _Damage(f"has {count:,} points, more than the limit of {limits.POINTS_PER_AIRSPACE:,}.")
        self._budget.spend(count * POINT.size // 2)
        self._bytes_met += SIZE.size + count * POINT.size
        return self.data[start : start + count * POINT.size]

    def _following(self, tile: int, number: int, offset: int) -> int:
        """Where the next record starts, or 0."""
        if offset + DETAILS_AT > len(self.data):
            return 0
        following: int = POINTERS.unpack_from(self.data, offset + HEAD.size)[0]
        if following in (0, len(self.data)):
            if following:
                self.ends_with_file = True
                self.report.note(ENDS_WITH_FILE)
            return 0
        if not self._body <= following < len(self.data):
            fault = f"leads outside the file, to byte {following}"
        elif following in self._visited and self._visited[following][0] == tile:
            fault = f"leads back to byte {following}, in a loop"
        else:
            return following
        end = self._end(offset)
        if end is None and following > len(self.data):
            return 0  # The record itself was cut off, and has its row.
        resume = end if end and end not in self._visited and end not in self._tile_starts and self._end(end) else 0
        outcome = "Reading went on behind it." if resume else f"Any that followed it are missing. {_CUT_SHORT}"
        self._fail(
            at_byte(self._name(offset) or f"airspace {number}", offset),
            f"{self._title(tile, number, offset)} has a pointer to the next airspace that {fault}. {outcome}",
            skipped=not resume,
        )
        return resume

    def _end(self, offset: int) -> int | None:
        """Where a whole record that has its points right behind its strings ends."""
        with suppress(IndexError, struct.error):
            end = strings_end(self.data, offset)
            count: int = SIZE.unpack_from(self.data, end)[0]
            points_end = end + SIZE.size + count * POINT.size
            if POINTERS.unpack_from(self.data, offset + HEAD.size)[1] == end and end < points_end <= len(self.data):
                return points_end
        return None

    def report_unreached(self) -> None:
        """A pointer that was zeroed ends a list early, and only the bytes that are left over show it."""
        if self._bytes_met + self._body == len(self.data):
            return
        spans = [(len(self.data), len(self.data))]
        for offset in self._visited:
            points_at = POINTERS.unpack_from(self.data, offset + HEAD.size)[1]
            points_end = points_at + SIZE.size + SIZE.unpack_from(self.data, points_at)[0] * POINT.size
            spans += [(offset, strings_end(self.data, offset)), (points_at, points_end)]
        reached = self._body
        for start, end in sorted(spans):
            if start - reached >= SMALLEST_RECORD and self.data[reached:start].strip(b"\0"):
                self._fail(
                    at_byte(self._name(reached) or "unreached bytes", reached),
                    f"No pointer leads to bytes {reached} to {start}, so any airspaces in them are missing. "
                    "Copy or export the file again.",
                )
            reached = max(reached, end)

    def _name(self, offset: int) -> str:
        with suppress(IndexError):
            at = offset + STRINGS_AT + self.data[offset + STRINGS_AT] + 1
            name = decode(self.data[at + 1 : at + 1 + self.data[at]])
            if name.isprintable():
                return name
        return ""

    def _title(self, tile: int, number: int, offset: int) -> str:
        name = self._name(offset)
        where = "" if tile == _LINEAR else f" of {tile_name(tile)}"
        return f"Airspace {number}{where}" + (f' ("{name}")' if name else "") + f" at byte {offset}"

    def _reject(self, tile: int, number: int, offset: int, fault: str) -> None:
        place = at_byte(self._name(offset) or f"airspace {number}", offset)
        self._fail(place, f"{self._title(tile, number, offset)} {fault}")

    def _fail(self, place: Place, message: str, skipped: bool = True) -> None:
        self.damaged = True
        (self.report.skip if skipped else self.report.add)(Topic.DAMAGED, place, message)
