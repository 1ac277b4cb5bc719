"""Reads the Enigma Airports data format, from files that may be damaged."""

from __future__ import annotations

import struct
from bisect import bisect_right
from collections.abc import Callable
from functools import cache
from typing import NamedTuple, TypeVar

from ...model import Frequency, Runway, Section
from ...support import EnigmaError, Place, Report, Topic, at_byte, limits
from ...support.text import decode
from ...values.codes import TEXT_SECTION
from ...values.lengths import FREQUENCY_TYPE_LENGTH, IDENT_LENGTH, REMARK_LENGTH, SURFACE_LENGTH
from ...values.units import on_globe, position_text
from .airports import FIXED_PART, HEADER, INDEX_ENTRY, RUNWAY, SECTION_ENTRY, Airport
from .airports_scan import scan

T = TypeVar("T")

# A frequency up to its remark's characters, which a file may store without padding.
_FREQUENCY_START = struct.Struct("<IB4sB")
_TYPE_FIRST_ENTRY = struct.Struct("<HI")
_CUT_SHORT = "The file may have been cut short in copying."


class Span(NamedTuple):
    start: int
    end: int
    airport: int
    what: str


class Airports(NamedTuple):
    airports: list[Airport]
    entry_offsets: list[int]
    spans: list[Span]  # The bytes that each part takes, where they were asked for.

    def place(self, index: int) -> Place:
        return at_byte(self.airports[index].ident, self.entry_offsets[index], self.airports[index])


class _Damage(Exception):
    """Continues a sentence that starts with the part."""


def read(data: bytes, report: Report, with_spans: bool = False) -> Airports:
    if len(data) > HEADER.size and not with_spans and (found := scan(data, report.progress)):
        return Airports(
            found, list(range(HEADER.size, HEADER.size + len(found) * INDEX_ENTRY.size, INDEX_ENTRY.size)), []
        )
    reader = _Reader(data, report, with_spans)
    if data:
        reader.read()
    return reader.result


@cache
def _pointer_layout(count: int, narrow: bool) -> struct.Struct:
    return struct.Struct(f"<{count}{'H' if narrow else 'i'}")


class _Reader:
    def __init__(self, data: bytes, report: Report, with_spans: bool) -> None:
        self.data = data
        self.report = report
        self.result = Airports([], [], [])
        self._with_spans = with_spans
        self._body = 0
        self._budget = limits.Budget(len(data))
        self._starts = [len(data)]  # A section has no length: it ends where the next known thing starts.
        self._sections: list[tuple[int, int, int]] = []  # airport, type, start
        self._ident = ""

    def read(self) -> None:
        self._body = self._index_end()
        count = (min(self._body, len(self.data)) - HEADER.size) // INDEX_ENTRY.size
        limits.check_count(count, "airports")
        for number in self.report.progress.each(range(count)):
            entry_at = HEADER.size + number * INDEX_ENTRY.size
            try:
                self._read_airport(entry_at)
            except _Damage as damage:
                place = at_byte(self._ident or f"airport {number + 1}", entry_at)
                self.report.skip(Topic.DAMAGED, place, f"Airport {number + 1} {damage}")
        if self._body > len(self.data):
            self.report.skip(
                Topic.DAMAGED,
                at_byte(f"airport {count + 1}", HEADER.size + count * INDEX_ENTRY.size),
                f"The index should run to byte {self._body}, but the file ends at byte {len(self.data)}. {_CUT_SHORT}",
            )
        self._read_section_data()

    def _index_end(self) -> int:
        if len(self.data) < HEADER.size:
            raise EnigmaError(f"It ends at byte {len(self.data)}, before its index. {_CUT_SHORT}")
        stated: int = HEADER.unpack_from(self.data)[0]
        first = INDEX_ENTRY.unpack_from(self.data, HEADER.size)[3] if len(self.data) >= 24 else stated
        if stated == first and self._ends_an_entry(stated):
            return stated
        # The index cannot run past a record, so the lowest pointer in it shows its end too.
        lowest, at = len(self.data), HEADER.size
        while at + INDEX_ENTRY.size <= lowest:
            _, length, _, pointer, _, _ = INDEX_ENTRY.unpack_from(self.data, at)
            if at == stated and not (1 <= length <= IDENT_LENGTH and at < pointer < len(self.data)):
                return stated
            at += INDEX_ENTRY.size
            if pointer >= at and self._ends_an_entry(pointer):
                lowest = min(lowest, pointer)
            limits.check_count(at // INDEX_ENTRY.size, "airports")
        if self._ends_an_entry(stated) and lowest in (stated, len(self.data)):
            return stated
        if lowest == len(self.data):
            raise EnigmaError(f"Its first four bytes give {stated} as the index's end, which cannot be. Copy it again.")
        self.report.add(
            Topic.DAMAGED,
            at_byte("index", 0),
            f"The first four bytes give {stated} as the index's end, but the records start at byte {lowest}.",
        )
        return lowest

    @staticmethod
    def _ends_an_entry(offset: int) -> bool:
        return offset >= HEADER.size and (offset - HEADER.size) % INDEX_ENTRY.size == 0

    def _read_airport(self, entry_at: int) -> None:
        kind, length, ident, at, latitude, longitude = INDEX_ENTRY.unpack_from(self.data, entry_at)
        self._ident = decode(ident[:length]).rstrip("\0")
        self._starts.append(at)
        if not 1 <= length <= IDENT_LENGTH:
            raise _Damage(f"gives its identifier a length of {length}, where 1 to {IDENT_LENGTH} is allowed.")
        if not on_globe(latitude, longitude):
            raise _Damage(f"is off the globe, at {position_text(latitude, longitude)}.")
        if not self._body <= at <= len(self.data) - FIXED_PART.size:
            raise _Damage(f"has its record at byte {at}, outside the file's records. {_CUT_SHORT}")
        runways_at, sections_at, elevation, frequencies, runways, sections = FIXED_PART.unpack_from(self.data, at)
        if frequencies or runways or sections:
            self._budget.spend(40 * (frequencies + runways + sections))
        base = at + FIXED_PART.size
        self._claim(at, base, "record")
        airport = Airport(
            self._ident,
            kind,
            latitude,
            longitude,
            elevation,
            self._read_list("frequency", base, base, frequencies, self._frequency) if frequencies else [],
            self._read_list("runway", runways_at, base, runways, self._runway) if runways else [],
            [],
        )
        if sections:
            self._read_section_table(sections_at, sections)
        self.result.airports.append(airport)
        self.result.entry_offsets.append(entry_at)

    def _read_list(self, what: str, table_at: int, base: int, count: int, read_item: Callable[[int], T]) -> list[T]:
        try:
            pointers = self._pointers(what, table_at, base, count)
        except _Damage as damage:
            self._lose(table_at, f"The {what} list {damage}")
            return []
        items = []
        for number, pointer in enumerate(pointers, 1):
            at = base + pointer
            self._starts.append(at)
            try:
                if at < self._body:
                    raise struct.error
                items.append(read_item(at))
            except struct.error:
                self._lose(at, f"The {what} {number} of {count}, at byte {at}, leaves the file. {_CUT_SHORT}")
            except _Damage as damage:
                self._lose(at, f"The {what} {number} of {count}, at byte {at}, {damage}")
        return items

    def _pointers(self, what: str, table_at: int, base: int, count: int) -> tuple[int, ...]:
        """The first pointer leads right behind the table, which shows whether pointers have 32 or 16 bits."""
        if not self._body <= table_at <= len(self.data) - 2 * count:
            raise _Damage(f"at byte {table_at} leaves the file. {_CUT_SHORT}")
        self._starts.append(table_at)
        narrow = int.from_bytes(self.data[table_at : table_at + 2], "little") == table_at - base + 2 * count
        layout = _pointer_layout(count, narrow)
        if table_at + layout.size > len(self.data):
            raise _Damage(f"at byte {table_at} leaves the file. {_CUT_SHORT}")
        self._claim(table_at, table_at + layout.size, f"{what} list")
        return layout.unpack_from(self.data, table_at)

    def _frequency(self, at: int) -> Frequency:
        hertz, type_length, kind, remark_length = _FREQUENCY_START.unpack_from(self.data, at)
        if type_length > FREQUENCY_TYPE_LENGTH or remark_length > REMARK_LENGTH:
            raise _Damage(f"has strings of length {type_length} and {remark_length}, which its fields cannot hold.")
        end = at + _FREQUENCY_START.size + remark_length
        if end > len(self.data):
            raise struct.error
        self._claim(at, end, "frequency")
        return Frequency(hertz, decode(kind[:type_length]), decode(self.data[end - remark_length : end]))

    def _runway(self, at: int) -> Runway:
        designation, length, width, bearing, surface_length, surface, approach = RUNWAY.unpack_from(self.data, at)
        if surface_length > SURFACE_LENGTH:
            raise _Damage(f"gives its surface a length of {surface_length}, where at most 8 is allowed.")
        self._claim(at, at + RUNWAY.size, "runway")
        return Runway(designation, length, width, bearing, decode(surface[:surface_length]), approach)

    def _read_section_table(self, table_at: int, count: int) -> None:
        end = table_at + count * SECTION_ENTRY.size
        if table_at < self._body or end > len(self.data):
            self._lose(table_at, f"The section list at byte {table_at} leaves the file. {_CUT_SHORT}")
            return
        self._starts.append(table_at)
        self._claim(table_at, end, "section list")
        table = self.data[table_at:end]
        # The document gives an entry's order both ways.
        orders = [
            list(SECTION_ENTRY.iter_unpack(table)),
            [entry[::-1] for entry in _TYPE_FIRST_ENTRY.iter_unpack(table)],
        ]
        entries = max(
            orders, key=lambda order: (order[0][0] == end, sum(self._body <= at < len(self.data) for at, _ in order))
        )
        for number, (at, kind) in enumerate(entries, 1):
            if self._body <= at < len(self.data):
                self._starts.append(at)
                self._sections.append((len(self.result.airports), kind, at))
                self._claim(at, at + 1, "section")
            else:
                self._lose(table_at, f"The section {number} of {count}, at byte {at}, leaves the file. {_CUT_SHORT}")

    def _read_section_data(self) -> None:
        if not self._sections:
            return
        starts = sorted(set(self._starts))
        for index, kind, start in self.report.progress.each(self._sections):
            following = starts[bisect_right(starts, start)]
            self._budget.spend(following - start)
            data = self.data[start:following]
            self._ident = self.result.airports[index].ident
            # Only what should have followed can show that the last section is incomplete.
            if following == len(self.data) < starts[-1] and not (kind == TEXT_SECTION and b"\0" in data):
                self._lose(start, f"The section at byte {start} may be incomplete. {_CUT_SHORT}")
            else:
                self.result.airports[index].sections.append(Section(kind, data))

    def _claim(self, start: int, end: int, what: str) -> None:
        if self._with_spans:
            self.result.spans.append(Span(start, end, len(self.result.airports), what))

    def _lose(self, offset: int, message: str) -> None:
        self.report.add(Topic.DAMAGED, at_byte(self._ident, offset), message)
