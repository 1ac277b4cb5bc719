"""FlightGear's FG1.4 files of airports, navaids, ILS and fixes, and finding the files of either age in a folder."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

from ...support import (
    Ending,
    EnigmaError,
    Place,
    Provenance,
    Remark,
    Report,
    Topic,
    decode_file,
    files,
    limits,
    quoted,
    whole,
)
from ...support.errors import FileError
from ...support.text import glimpse
from ...values.waypoint_types import type_by_runways
from . import xplane
from .codes import AIRPORT_KINDS, ILS_KINDS, ILS_PARTS
from .scenery import Fault, Line, Scenery, Spot, Strip, Words, attempt

_ILS_TOKENS = 21
# A # before a number is part of a name, as in "FARM # 2".
_COMMENT = re.compile(r"//|^\s*#|\s#(?!\s*\d)")
_VARIATION = re.compile(r"XXX|(\d{1,3}(?:\.\d+)?)([EW])", re.ASCII)
_FILES = {
    "airports": ("default.apt", "apt.dat"),
    "navaids": ("default.nav", "nav.dat", "earth_nav.dat"),
    "ils": ("default.ils",),
    "fixes": ("default.fix", "fix.dat", "earth_fix.dat"),
}
_DEGREES = r"[ \t]+-?\d{1,3}\.\d+[ \t]+-?\d{1,3}\.\d+"
_LINES = {
    "airports": re.compile(rf"(?i)\n[AHS][ \t]+\S+{_DEGREES}[ \t]+-?\d+[ \t]+[CM][YN][YN]\b"),
    "navaids": re.compile(rf"(?i)\n[VND]{_DEGREES}[ \t]+-?\d+[ \t]+[\d.]+[ \t]+\d+[ \t]+[YN]\b"),
    "ils": re.compile(rf"(?i)\n[LISDM](?:[ \t]+\S+){{3}}[ \t]+1\d\d\.\d+[ \t]+\S+[ \t]+[\d.]+{_DEGREES}"),
    "fixes": re.compile(rf"(?m)\n\S+{_DEGREES}[ \t]*$"),
}


def content_of(text: str, file_name: str) -> str | None:
    """Which of `_FILES` a file's first lines show it to be, in either age."""
    if xplane.recognises(text):
        return xplane.content_of(text)
    # Any table can have a name and two numbers in a line.
    may_be_fixes = "fix" in file_name.lower() or "[end]" in text.lower()
    text = f"\n{text}"  # A search for a line end is far quicker than one for a line's start.
    kinds = (kind for kind, line in _LINES.items() if (kind != "fixes" or may_be_fixes) and line.search(text))
    return next(kinds, None)


def read(folder: Path, report: Report) -> Scenery:
    """The files of either age, in the folder or in its Airports and Navaids folders."""
    found = {kind: path for kind, names in _FILES.items() if (path := _locate(folder, names, report))}
    if not found:
        raise EnigmaError(
            f"{folder} has none of apt.dat, nav.dat and fix.dat, or of the older default.apt, default.nav, default.ils "
            "and default.fix, nor have its Airports and Navaids folders. Choose the folder that holds them."
        )
    scenery = Scenery()
    for kind, path in report.progress.in_stages(list(found.items())):
        read_file(path, Provenance(path.name, path), kind, scenery, report)
    return scenery


def read_file(path: Path, source: Provenance, kind: str, scenery: Scenery, report: Report) -> None:
    if xplane.recognises(glimpse(files.head_of(path))):
        xplane.read(path, source, scenery, report)
    else:
        _Reader(scenery, report).read(path, source, kind)


def _tell_airfields(scenery: Scenery) -> None:
    lengths: dict[str, list[int]] = {}
    for runway in scenery.runways:
        lengths.setdefault(runway.airport, []).append(runway.length)
    scenery.airports[:] = [
        airport._replace(type=type_by_runways(lengths.get(airport.ident, []))) if airport.type == "AIRPORT" else airport
        for airport in scenery.airports
    ]


def _locate(folder: Path, names: tuple[str, ...], report: Report) -> Path | None:
    inner = [files.find(folder, name) for name in ("Airports", "Navaids", "Navaid")]
    matches = [
        path
        for name in names
        for place in (folder, *inner)
        for suffix in ("", ".gz")
        if place and place.is_dir() and (path := files.find(place, name + suffix))
    ]
    report.note(f"Reading {matches[0]}." if matches else f"There is no {' or '.join(names)}.")
    for other in matches[1:]:
        report.add(Topic.NOT_NEEDED, Place(other.name, str(other.parent)), f"{matches[0]} was read in its place.")
    return matches[0] if matches else None


class _Reader:
    def __init__(self, scenery: Scenery, report: Report) -> None:
        self._scenery, self._report = scenery, report
        self._airport: str | None = None

    def read(self, path: Path, source: Provenance, kind: str) -> None:
        parse = {"airports": self._airport_line, "navaids": self._navaid, "ils": self._ils, "fixes": self._fix}[kind]
        text = decode_file(files.read_text_bytes(path), path.name, self._report)
        were_read: list[bool] = []
        for line in self._lines(text, source, wrapped=kind == "ils"):
            limits.check_count(len(were_read), f"lines in {path.name}")
            is_strip = kind == "airports" and line.tokens[0].upper() in ("R", "T")
            were_read.append(attempt(parse, line, self._report, is_main=not is_strip))
        if not were_read:
            self._report.add(Topic.DOUBTFUL, whole(path.name), "The file holds no record.")
        elif not any(were_read):
            first = self._report.with_severity("error")[-len(were_read)]
            raise FileError(f"{path.name} is not in FlightGear's FG1.4 format: no line of it can be read. {first}")
        if kind == "airports":
            _tell_airfields(self._scenery)

    def _lines(self, text: str, source: Provenance, wrapped: bool) -> Iterator[Line]:
        held: Line | None = None
        ended = False
        for number, content in enumerate(self._report.progress.each(text.split("\n")), 1):
            tokens = _COMMENT.split(content, maxsplit=1)[0].split()
            if not tokens or tokens[0].lower() == "[end]":
                ended |= bool(tokens)
                continue
            if ended:
                message = "The file goes on behind its [End] line. That was not read: delete the line to read it."
                self._report.add(Topic.UNUSED, Place(source.name, f"line {number}"), message)
                break
            if wrapped and held and len(held.tokens) < _ILS_TOKENS and tokens[0].upper() not in ILS_KINDS:
                held.tokens += tokens
                continue
            if held:
                yield held
            held = Line(tokens, source, number)
        if held:
            yield held
        if held and not ended:
            self._report.ending = Ending.OPEN
            message = "There is no [End] line. The file may be cut short."
            self._report.add(Topic.DOUBTFUL, Place(source.name, "end"), message)

    def _airport_line(self, line: Line) -> None:
        kind = line.text("kind").upper()
        if kind in ("R", "T"):
            if self._airport is None:
                raise Fault("has no readable airport line before it")
            line.item = f"{self._airport} {line.peek()}"
            self._strip(line, self._airport, is_runway=kind == "R")
            return
        self._airport = None  # The runways of a bad header must not join the airport before it.
        if kind not in AIRPORT_KINDS:
            raise Fault(f"starts with {quoted(kind)}, and not with A, H, S, R or T")
        ident, position, elevation = line.text("identifier"), line.position(), line.feet("elevation", -5_000)
        words = {**line.letters("usage", "tower", "buildings"), "line": line.row}
        self._scenery.airports.append(Spot(ident, line.rest(), AIRPORT_KINDS[kind], elevation, None, position, words))
        self._airport = ident

    def _strip(self, line: Line, airport: str, is_runway: bool) -> None:
        name, centre, heading = line.text("name").upper(), line.position(), line.number("heading", -360, 360)
        length, width = line.feet("length"), line.feet("width")
        displaced = [0, 0]
        if is_runway:
            words = line.letters("centre_lts", "surface", "markings", "edge_lts", "guard_lts")
            for end in (1, 2):
                words.update(line.letters("tdz_lts", "reil", "slope_ind", "appr_lts", end=str(end)))
                displaced[end - 1] = line.feet("displaced threshold")
                words.update({f"displ{end}_ft": displaced[end - 1], f"stop{end}_ft": line.feet("stopway")})
        else:
            words = line.letters("centre_lts", "surface", "edge_lts")
        line.end()
        words["line"] = line.row
        if length <= sum(displaced) or not (is_runway or width):
            line.remarks.append(Remark(Topic.DOUBTFUL, "Its sizes leave no ground to draw, so it has no geometry."))
        strip = Strip(airport, name, centre, heading % 360, length, width, (displaced[0], displaced[1]), words)
        (self._scenery.runways if is_runway else self._scenery.taxiways).append(strip)

    def _navaid(self, line: Line) -> None:
        letter = line.text("kind").upper()
        if letter not in ("V", "N", "D"):
            raise Fault(f"starts with {quoted(letter)}, and not with V, N or D")
        position, elevation = line.position(), line.feet("elevation", -5_000)
        kilohertz = line.kilohertz({"V": "VOR", "N": "NDB", "D": "TACAN"}[letter], "khz" if letter == "N" else "mhz")
        words: Words = {"range_nm": round(line.number("range", 0, 10_000)), **line.letters("dme"), "variation": None}
        ident = line.text("identifier")
        if variation := _VARIATION.fullmatch(line.peek()):  # Files from before 2001 have no such column.
            line.text("variation")
            words["variation"] = float(variation[1]) * (-1 if variation[2] == "W" else 1) if variation[1] else None
        name, words["line"] = line.rest(), line.row
        kind = _navaid_type(letter, words["dme"] == "yes", (name or "?").split()[-1].upper())
        self._scenery.navaids.append(Spot(ident, name, kind, elevation, kilohertz, position, words))

    def _ils(self, line: Line) -> None:
        letter = line.text("kind").upper()
        if letter not in ILS_KINDS or len(line.tokens) != _ILS_TOKENS:
            raise Fault(f"is no ILS: one starts with L, I, S, D or M and has 21 items, and this has {len(line.tokens)}")
        system, airport, runway = line.text("description"), line.text("airport"), line.text("runway")
        line.item = f"{airport} {runway}"
        kind = "MLS/ISMLS" if letter == "M" else "LOC/SDF"
        kilohertz, ident = line.kilohertz(kind, "mhz"), line.text("identifier")
        heading, localiser = line.number("heading", -360, 360) % 360, line.position()
        elevation, slope = line.feet("elevation", -5_000), line.number("glide slope", 0, 90)
        positions = [localiser, *(line.position() for _ in range(len(ILS_PARTS) - 1))]
        if not any(map(any, positions)):
            raise Fault("has every part at 0, 0")
        if not any(localiser):
            line.remarks.append(Remark(Topic.DROPPED, "The localiser is at 0, 0, so no point carries the frequency."))
        for (part, (short, part_type)), position in zip(ILS_PARTS.items(), positions):
            if any(position):
                words: Words = {"part": part, "system": ILS_KINDS[letter], "descr": system, "airport": airport}
                words.update(runway=runway, heading=heading, slope_deg=slope or None, line=line.row)
                name = f"{airport} {runway} {short or system}"
                feet = elevation if part == "glide slope" else None
                frequency = kilohertz if part == "localiser" else None
                self._scenery.ils.append(Spot(ident, name, part_type or kind, feet, frequency, position, words))

    def _fix(self, line: Line) -> None:
        ident, position = line.text("name"), line.position()
        line.end()
        self._scenery.fixes.append(Spot(ident, None, "INTERSECTION", None, None, position, {"line": line.row}))


def _navaid_type(letter: str, has_dme: bool, last_word: str) -> str:
    """The name's last word tells apart what the letter does not."""
    if letter == "N":
        return "NDB/DME" if has_dme else last_word if last_word in ("LOM", "LMM") else "NDB"
    if last_word == "TACAN" or (letter == "V" and last_word == "VORTAC"):
        return last_word
    return "OTHER NAV" if letter == "D" else "VOR/DME" if has_dme else "VOR"
