"""The Enigma Airports data format: its records, and how to write them. `airports_reader.py` reads them."""

from __future__ import annotations

import re
import struct
import textwrap
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...geometry.rings import starts_of
from ...model import Frequency, Runway, Section, columns_of
from ...support import Remark, Topic, limits, quoted
from ...support.text import decode, encode, to_ascii
from ...values.codes import SECTION_TYPES, TEXT_SECTION
from ...values.lengths import FREQUENCY_TYPE_LENGTH, IDENT_LENGTH, REMARK_LENGTH, SURFACE_LENGTH
from ...values.units import Ints
from .arrays import at_every_byte, structures

# where the index ends
HEADER = struct.Struct("<i")
# type; identifier's length and characters; pointer to the record; latitude; longitude
INDEX_ENTRY = struct.Struct("<BB6siii")
# pointers to the runways and the sections; elevation; counts of frequencies, runways and sections
FIXED_PART = struct.Struct("<iihBBB")
# hertz; type's length and characters; remark's length and characters
FREQUENCY = struct.Struct("<IB4sB50s")
# designation; length; width; bearing; surface's length and characters; THRESHOLDS or ILS data
RUNWAY = struct.Struct("<4HB8s16s")
# pointer; type
SECTION_ENTRY = struct.Struct("<IH")
POINTER_SIZE = 4

# The index, the fixed parts, the frequencies and the runways again, for many at once.
_IDENT = ("ident_length", "u1"), ("ident", "u1", IDENT_LENGTH)
INDEX = np.dtype([("type", "u1"), *_IDENT, ("at", "<i4"), ("latitude", "<i4"), ("longitude", "<i4")])
_COUNTS = ("frequencies", "u1"), ("runways", "u1"), ("sections", "u1")
FIXED_PARTS = np.dtype([("runways_at", "<i4"), ("sections_at", "<i4"), ("elevation", "<i2"), *_COUNTS])
_REMARK = ("remark_length", "u1"), ("remark", "u1", REMARK_LENGTH)
FREQUENCIES = np.dtype([("hertz", "<u4"), ("type_length", "u1"), ("type", "u1", FREQUENCY_TYPE_LENGTH), *_REMARK])
_SURFACE = ("surface_length", "u1"), ("surface", "u1", SURFACE_LENGTH)
RUNWAYS = np.dtype([*((name, "<u2") for name in Runway._fields[:4]), *_SURFACE, (Runway._fields[-1], "V16")])

MOST_PARTS = 255

LINE_LENGTH, PAGE_LINES = 40, 24
_LINE_END = b"\x0c\x0a"
_DEGREE_SIGN = "\x7f"
_TEXT = re.compile(rb"(?:[ -\x7f]+|[\x0c\r]?\n)*")
_PICTURE_MARKS = {"BMP": b"BM", "JPG": b"\xff\xd8", "PNG": b"\x89PNG", "GIF": b"GIF8", "PDF": b"%PDF"}


class Airport(NamedTuple):
    ident: str
    type: int
    latitude: int
    longitude: int
    elevation: int
    frequencies: list[Frequency]
    runways: list[Runway]
    sections: list[Section]


def section_lines(text: str) -> list[str]:
    """The text in the instrument's characters, wrapped to its page."""
    lines = []
    for line in text.replace("\r\n", "\n").replace("\r", "\n").split("\n") if text else []:
        spelled = _DEGREE_SIGN.join(to_ascii(part) for part in line.expandtabs().split("°"))
        lines += (textwrap.wrap(spelled, LINE_LENGTH) or [""]) if len(spelled) > LINE_LENGTH else [spelled]
    return lines


def encode_section_text(text: str) -> bytes:
    return b"".join(line.encode("ascii") + _LINE_END for line in section_lines(text)) + b"\0"


def text_section(text: str) -> tuple[Section, Remark | None]:
    section = Section(TEXT_SECTION, encode_section_text(text))
    shown = decode_section_text(section.data)
    if shown.count("?") > text.count("?"):
        lost = quoted("".join(dict.fromkeys(it for it in text if it not in "?°" and "?" in to_ascii(it))), 20)
        return section, Remark(
            Topic.DROPPED, f"has {lost}, with no ASCII spelling. Those became question marks", ("?",)
        )
    # A line may end at a hyphen.
    if shown.replace("-", "- ").split() != text.replace("-", "- ").split():
        return section, Remark(Topic.RESPELLED, "was respelled in ASCII, or had words broken at 40 characters")
    return section, None


def unwrapped_text(section: Section) -> str:
    """For editing: without the line breaks that wrapping would make again."""
    text = decode_section_text(section.data)
    lines = text.split("\n")
    joined = lines[0]
    for before, line in zip(lines, lines[1:]):
        joined += " " if before and line and textwrap.wrap(f"{before} {line}", LINE_LENGTH) == [before, line] else "\n"
        joined += line
    return joined if section_lines(joined) == section_lines(text) else text


def pages_of(section: Section) -> list[list[str]]:
    """A text's lines, as the instrument divides them."""
    lines = decode_section_text(section.data).split("\n")
    return [lines[start : start + PAGE_LINES] for start in range(0, len(lines), PAGE_LINES)]


def decode_section_text(data: bytes) -> str:
    """Any byte that is neither a character nor a line's end ends the text."""
    lines = data[: text_length(data)].replace(_LINE_END, b"\n").replace(b"\r\n", b"\n")
    return decode(lines).removesuffix("\n").replace(_DEGREE_SIGN, "°")


def text_length(data: bytes) -> int:
    match = _TEXT.match(data)
    return match.end() if match else 0


def section_doubt(section: Section) -> str | None:
    """Says so if an instrument would not show the section's bytes as its type promises."""
    if section.type == TEXT_SECTION:
        rest = section.data[text_length(section.data) :]
        return f"has the byte {rest[0]} in its text, where an instrument stops reading" if rest[:1] >= b"\x80" else None
    found = next((name for name, mark in _PICTURE_MARKS.items() if section.data.startswith(mark)), None)
    promised = next((name for name in _PICTURE_MARKS if name in SECTION_TYPES.get(section.type, "")), None)
    if found == promised or section.type not in SECTION_TYPES:
        return None
    content = f"a {found}" if found else f"no {promised}"
    return f"has the type {SECTION_TYPES[section.type]}, but its bytes are {content} file"


class Lists(NamedTuple):
    """All airports' frequencies, or their runways. Each airport's stand behind a pointer to each."""

    counts: Ints
    pointers_at: Ints
    pointers: Ints  # From the end of the record's fixed part.
    items_at: Ints


class Layout(NamedTuple):
    """Where the parts of all records are. Each has its fixed part, frequencies, runways and sections, with no gap."""

    starts: Ints  # And the file's end.
    frequency_counts: Ints
    runway_counts: Ints
    runways_at: Ints
    sections_at: Ints

    @staticmethod
    def of(frequency_counts: ArrayLike, runway_counts: ArrayLike, section_sizes: ArrayLike) -> Layout:
        frequencies, runways = np.asarray(frequency_counts, np.int64), np.asarray(runway_counts, np.int64)
        to_runways = FIXED_PART.size + frequencies * (POINTER_SIZE + FREQUENCY.size)
        to_sections = to_runways + runways * (POINTER_SIZE + RUNWAY.size)
        starts = HEADER.size + INDEX_ENTRY.size * len(runways) + starts_of(to_sections + np.asarray(section_sizes))
        return Layout(starts, frequencies, runways, starts[:-1] + to_runways, starts[:-1] + to_sections)

    def frequencies(self) -> Lists:
        return self._lists(self.starts[:-1] + FIXED_PART.size, self.frequency_counts, FREQUENCY.size)

    def runways(self) -> Lists:
        return self._lists(self.runways_at, self.runway_counts, RUNWAY.size)

    def _lists(self, tables_at: Ints, counts: Ints, size: int) -> Lists:
        owners = np.repeat(np.arange(len(counts)), counts)
        ranks = np.arange(len(owners)) - starts_of(counts)[owners]
        items_at = (tables_at + counts * POINTER_SIZE)[owners] + ranks * size
        pointers = items_at - self.starts[owners] - FIXED_PART.size
        return Lists(counts, tables_at[owners] + ranks * POINTER_SIZE, pointers, items_at)


def write(airports: Sequence[Airport]) -> Iterator[bytes]:
    """Takes airports with distinct identifiers, and values that fit their fields."""
    idents = [airport.ident for airport in airports]
    keys: list[Any] = idents
    if not "".join(idents).isascii():
        keys = list(map(encode, idents))
    columns = columns_of([airports[at] for at in sorted(range(len(keys)), key=keys.__getitem__)], *Airport._fields)
    frequencies, runways, sections = (columns.pop(kind) for kind in ("frequencies", "runways", "sections"))
    counts = {"frequencies": list(map(len, frequencies)), "runways": list(map(len, runways))}
    sizes = [sum(SECTION_ENTRY.size + len(it.data) for it in own) if own else 0 for own in sections]
    layout = Layout.of(counts["frequencies"], counts["runways"], sizes)
    limits.check_size("The airports file", layout.starts[-1], limits.BINARY_FILE_BYTES)

    data, starts = bytearray(layout.starts[-1]), layout.starts[:-1]
    fixed: dict[str, Any] = {"runways_at": layout.runways_at, "sections_at": layout.sections_at, **counts}
    fixed.update(elevation=columns.pop("elevation"), sections=list(map(len, sections)))
    _put(data, starts, structures(FIXED_PARTS, fixed))
    data[: layout.starts[0]] = HEADER.pack(layout.starts[0]) + structures(INDEX, {**columns, "at": starts}).tobytes()
    for lists, items, fields, kind in (
        (layout.frequencies(), frequencies, Frequency._fields, FREQUENCIES),
        (layout.runways(), runways, Runway._fields, RUNWAYS),
    ):
        _put(data, lists.pointers_at, lists.pointers.astype("<i4"))
        _put(data, lists.items_at, structures(kind, columns_of(list(chain.from_iterable(items)), *fields)))
    for row in np.flatnonzero(sizes).tolist():
        at = int(layout.sections_at[row])
        data[at : at + sizes[row]] = _sections(sections[row], at)
    yield bytes(data)


def _put(data: bytearray, places: Ints, records: Any) -> None:
    at_every_byte(data, f"V{records.itemsize}")[places] = records.view(f"V{records.itemsize}")


def _sections(sections: Sequence[Section], offset: int) -> bytes:
    starts = accumulate((len(it.data) for it in sections), initial=offset + len(sections) * SECTION_ENTRY.size)
    entries = [SECTION_ENTRY.pack(at, section.type) for at, section in zip(starts, sections)]
    return b"".join([*entries, *(section.data for section in sections)])
