"""The Enigma Airports data format: its records, and how to write them. `airports_reader.py` reads them."""

from __future__ import annotations

import re
import struct
import textwrap
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from ...model import Frequency, Runway, Section
from ...support import Remark, Topic, limits, quoted
from ...support.text import decode, encode, to_ascii
from ...values.codes import SECTION_TYPES, TEXT_SECTION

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


def write(airports: Sequence[Airport]) -> Iterator[bytes]:
    """Takes airports with distinct identifiers, and values that fit their fields."""
    offset = HEADER.size + INDEX_ENTRY.size * len(airports)
    index = [HEADER.pack(offset)]
    records = []
    idents = [encode(airport.ident) for airport in airports]
    for at in sorted(range(len(airports)), key=idents.__getitem__):
        airport, ident = airports[at], idents[at]
        index.append(INDEX_ENTRY.pack(airport.type, len(ident), ident, offset, airport.latitude, airport.longitude))
        records.append(_record(airport, offset))
        offset += len(records[-1])
    yield b"".join(index)
    for start in range(0, len(records), 4096):
        yield b"".join(records[start : start + 4096])


def _record(airport: Airport, offset: int) -> bytes:
    _, _, _, _, elevation, frequencies, runways, sections = airport
    lists_at = offset + FIXED_PART.size
    if not (frequencies or runways or sections):
        return FIXED_PART.pack(lists_at, lists_at, elevation, 0, 0, 0)
    runways_at = lists_at + len(frequencies) * (POINTER_SIZE + FREQUENCY.size)
    sections_at = runways_at + len(runways) * (POINTER_SIZE + RUNWAY.size)
    data_at = sections_at + len(sections) * SECTION_ENTRY.size
    if sections or data_at > limits.BINARY_FILE_BYTES:
        end = data_at + sum(len(section.data) for section in sections)
        limits.check_size("The airports file", end, limits.BINARY_FILE_BYTES)

    parts = [FIXED_PART.pack(runways_at, sections_at, elevation, len(frequencies), len(runways), len(sections))]
    parts.append(_pointer_table(0, len(frequencies), FREQUENCY.size))
    for hertz, kind, remark in frequencies:
        parts.append(FREQUENCY.pack(hertz, len(kind), encode(kind), len(remark), encode(remark)))
    parts.append(_pointer_table(runways_at - lists_at, len(runways), RUNWAY.size))
    for designation, length, width, bearing, surface, approach in runways:
        parts.append(RUNWAY.pack(designation, length, width, bearing, len(surface), encode(surface), approach))
    for section in sections:
        parts.append(SECTION_ENTRY.pack(data_at, section.type))
        data_at += len(section.data)
    for section in sections:
        parts.append(section.data)
    return b"".join(parts)


@lru_cache(maxsize=1024)
def _pointer_table(start: int, count: int, item_size: int) -> bytes:
    first = start + count * POINTER_SIZE
    return struct.pack(f"<{count}i", *range(first, first + count * item_size, item_size))
