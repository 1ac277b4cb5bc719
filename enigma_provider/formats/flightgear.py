"""FlightGear's FG1.4 files of airports, navaids, ILS and fixes."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ..support import files, limits
from ..support.errors import EnigmaError
from ..support.report import Place, Remark, Report, Topic, quoted
from ..support.text import decode_file
from ..values.codes import WAYPOINT_CODES
from ..values.frequency import BANDS, parse_kilohertz
from .flightgear_codes import AIRPORT_KINDS, ILS_KINDS, ILS_PARTS, LETTERS

Position = tuple[float, float]  # Longitude, latitude.
Words = dict[str, object]  # Further attributes, by their fields' names.


class Point(NamedTuple):
    ident: str
    name: str | None
    type: str
    elevation: int | None
    kilohertz: int | None
    position: Position
    words: Words


class Strip(NamedTuple):
    """A runway or a taxiway. Lengths are in feet."""

    airport: str
    name: str
    centre: Position
    heading: float
    length: int
    width: int
    displaced: tuple[int, int]
    words: Words


@dataclass
class Scenery:
    airports: list[Point] = field(default_factory=list)
    runways: list[Strip] = field(default_factory=list)
    taxiways: list[Strip] = field(default_factory=list)
    navaids: list[Point] = field(default_factory=list)
    ils: list[Point] = field(default_factory=list)
    fixes: list[Point] = field(default_factory=list)


_ILS_TOKENS = 21
_NUMBER = re.compile(r"[-+]?(\d{1,9}(\.\d*)?|\.\d+)", re.ASCII)
_VARIATION = re.compile(r"XXX|(\d{1,3}(?:\.\d+)?)([EW])", re.ASCII)
_X_PLANE = re.compile(r"\s*(?:[IA][ \t]*\n\s*\d{3,4}\b|\d{3,4}\s+version\b)", re.IGNORECASE)
_LATER_NAMES = ("apt.dat", "nav.dat", "earth_nav.dat", "earth_fix.dat")


class _Fault(Exception):
    """Continues a sentence that starts with the line."""


class _Line:
    """One element's tokens, taken from left to right."""

    def __init__(self, tokens: list[str], file_name: str, number: int) -> None:
        self.tokens = tokens
        self.place = Place(" ".join(tokens[:2])[:40], f"{file_name} line {number}")
        self.remarks: list[Remark] = []
        self._next = 0

    def text(self, what: str) -> str:
        if self._next >= len(self.tokens):
            raise _Fault(f"ends before its {what}")
        self._next += 1
        return self.tokens[self._next - 1]

    def peek(self) -> str:
        return self.tokens[self._next].upper() if self._next < len(self.tokens) else ""

    def rest(self) -> str | None:
        return " ".join(self.tokens[self._next :]) or None

    def end(self) -> None:
        if self.rest():
            raise _Fault(f"goes on with {quoted(self.rest())} where it should end")

    def number(self, what: str, low: float, high: float) -> float:
        token = self.text(what)
        if not _NUMBER.fullmatch(token) or not low <= float(token) <= high:
            raise _Fault(f"has {quoted(token)} as its {what}, which is no number from {low:g} to {high:g}")
        return float(token)

    def feet(self, what: str, low: int = 0) -> int:
        return round(self.number(what, low, 100_000))

    def position(self) -> Position:
        latitude = self.number("latitude", -90, 90)
        return self.number("longitude", -180, 180), latitude

    def kilohertz(self, kind: str, unit: str) -> int | None:
        token = self.peek()
        self.number("frequency", 0, 1e7)
        found, remark = parse_kilohertz(token, BANDS[WAYPOINT_CODES[kind]], unit, most=1)
        if remark:
            self.remarks.append(remark._replace(text=f"The frequency {token} {remark.text}."))
        return found[0] if found else None

    def letters(self, *names: str, end: str = "") -> Words:
        """A token with one code letter for each name. `end` is the runway end's number in the fields' names."""
        token = self.text(f"{len(names)} code letters").upper()
        if len(token) != len(names):
            raise _Fault(f"has {quoted(token)} where {len(names)} code letters belong")
        words: Words = {}
        for name, letter in zip(names, token):
            words[name + end] = LETTERS[name].get(letter, f"unknown code {letter}")
            if letter not in LETTERS[name]:
                self.remarks.append(Remark(Topic.DOUBTFUL, f'The code {letter} for "{name}{end}" is not listed.'))
        return words


def read(folder: Path, report: Report) -> Scenery:
    reader = _Reader(report)
    parsers: dict[tuple[str, ...], Callable[[_Line], None]] = {
        ("default.apt",): reader.airport_line,
        ("default.nav",): reader.navaid,
        ("default.ils",): reader.ils,
        ("default.fix", "fix.dat"): reader.fix,
    }
    found = {path: parse for names, parse in parsers.items() if (path := _locate(folder, names, report))}
    if not found:
        if later := _locate(folder, _LATER_NAMES, Report()):
            raise _later_format(later)
        raise EnigmaError(
            f"{folder} has none of default.apt, default.nav, default.ils and default.fix, nor have its Airports and "
            "Navaids folders. Choose the folder that holds FlightGear's FG1.4 data."
        )
    for number, (path, parse) in enumerate(found.items()):
        with report.progress.stage(number / len(found), (number + 1) / len(found)):
            reader.read_file(path, parse)
    return reader.scenery


def _locate(folder: Path, names: tuple[str, ...], report: Report) -> Path | None:
    inner = [files.find(folder, name) for name in ("Airports", "Navaids", "Navaid")]
    matches = [
        path
        for name in names
        for place in (folder, *inner)
        for suffix in ("", ".gz")
        if place and place.is_dir() and (path := files.find(place, name + suffix))
    ]
    report.note(f"Reading {matches[0]}." if matches else f"There is no {names[0]}.")
    for other in matches[1:]:
        report.add(Topic.NOT_NEEDED, Place(other.name, str(other.parent)), f"{matches[0]} was read in its place.")
    return matches[0] if matches else None


def _later_format(path: Path) -> EnigmaError:
    return EnigmaError(
        f"{path.name} is in X-Plane's format (apt.dat, nav.dat, fix.dat), which later FlightGear versions use. "
        "Only FlightGear's FG1.4 format can be read: choose a folder with those files."
    )


class _Reader:
    def __init__(self, report: Report) -> None:
        self.scenery = Scenery()
        self._report = report
        self._airport: str | None = None

    def read_file(self, path: Path, parse: Callable[[_Line], None]) -> None:
        text = decode_file(files.read_text_bytes(path), path.name, self._report)
        if _X_PLANE.match(text[:1000]):
            raise _later_format(path)
        good = bad = 0
        for line in self._lines(text, path.name, wrapped=parse == self.ils):
            limits.check_count(good + bad, f"lines in {path.name}")
            try:
                parse(line)
                good += 1
            except _Fault as fault:
                bad += 1
                is_part = parse == self.airport_line and line.tokens[0].upper() in ("R", "T")
                message = f"The line {fault}. It was left out. Correct it in the file."
                (self._report.add if is_part else self._report.skip)(Topic.DAMAGED, line.place, message)
                continue
            for remark in line.remarks:
                self._report.add(remark.topic, line.place, remark.text)
        if not (good or bad):
            self._report.add(Topic.DOUBTFUL, Place(path.name, "whole file"), "The file holds no record.")
        if bad and not good:
            first = self._report.with_severity("error")[-bad]
            raise EnigmaError(f"{path.name} is not in FlightGear's FG1.4 format: no line of it can be read. {first}")

    def _lines(self, text: str, name: str, wrapped: bool) -> Iterator[_Line]:
        held: _Line | None = None
        ended = False
        for number, content in enumerate(self._report.progress.each(text.split("\n")), 1):
            tokens = re.split(r"//|^\s*#|\s#(?!\d)", content, maxsplit=1)[0].split()
            if not tokens:
                continue
            ended = tokens[0].lower() == "[end]"
            if ended:
                continue
            if wrapped and held and len(held.tokens) < _ILS_TOKENS and tokens[0].upper() not in ILS_KINDS:
                held.tokens += tokens
                continue
            if held:
                yield held
            held = _Line(tokens, name, number)
        if held:
            yield held
            if not ended:
                self._report.add(
                    Topic.DOUBTFUL, Place(name, "end"), "There is no [End] line. The file may be cut short."
                )

    def airport_line(self, line: _Line) -> None:
        kind = line.text("kind").upper()
        if kind in ("R", "T"):
            if self._airport is None:
                raise _Fault("has no readable airport line before it")
            line.place = line.place._replace(item=f"{self._airport} {line.peek()}")
            self._strip(line, self._airport, is_runway=kind == "R")
            return
        self._airport = None  # The runways of a bad header must not join the airport before it.
        if kind not in AIRPORT_KINDS:
            raise _Fault(f"starts with {quoted(kind)}, and not with A, H, S, R or T")
        ident, position, elevation = line.text("identifier"), line.position(), line.feet("elevation", -5_000)
        words = line.letters("usage", "tower", "buildings")
        self.scenery.airports.append(Point(ident, line.rest(), AIRPORT_KINDS[kind], elevation, None, position, words))
        self._airport = ident

    def _strip(self, line: _Line, airport: str, is_runway: bool) -> None:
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
        if length <= sum(displaced) or not (is_runway or width):
            line.remarks.append(Remark(Topic.DOUBTFUL, "Its sizes leave no ground to draw, so it has no geometry."))
        strip = Strip(airport, name, centre, heading % 360, length, width, (displaced[0], displaced[1]), words)
        (self.scenery.runways if is_runway else self.scenery.taxiways).append(strip)

    def navaid(self, line: _Line) -> None:
        letter = line.text("kind").upper()
        if letter not in ("V", "N", "D"):
            raise _Fault(f"starts with {quoted(letter)}, and not with V, N or D")
        position, elevation = line.position(), line.feet("elevation", -5_000)
        kilohertz = line.kilohertz({"V": "VOR", "N": "NDB", "D": "TACAN"}[letter], "khz" if letter == "N" else "mhz")
        words: Words = {"range_nm": round(line.number("range", 0, 10_000)), **line.letters("dme"), "variation": None}
        ident = line.text("identifier")
        if variation := _VARIATION.fullmatch(line.peek()):  # Files from before 2001 have no such column.
            line.text("variation")
            words["variation"] = float(variation[1]) * (-1 if variation[2] == "W" else 1) if variation[1] else None
        name = line.rest()
        kind = _navaid_type(letter, words["dme"] == "yes", (name or "?").split()[-1].upper())
        self.scenery.navaids.append(Point(ident, name, kind, elevation, kilohertz, position, words))

    def ils(self, line: _Line) -> None:
        letter = line.text("kind").upper()
        if letter not in ILS_KINDS or len(line.tokens) != _ILS_TOKENS:
            raise _Fault(
                f"is no ILS: one starts with L, I, S, D or M and has 21 items, and this has {len(line.tokens)}"
            )
        system, airport, runway = line.text("description"), line.text("airport"), line.text("runway")
        line.place = line.place._replace(item=f"{airport} {runway}")
        kind = "MLS/ISMLS" if letter == "M" else "LOC/SDF"
        kilohertz, ident = line.kilohertz(kind, "mhz"), line.text("identifier")
        heading, localiser = line.number("heading", -360, 360) % 360, line.position()
        elevation, slope = line.feet("elevation", -5_000), line.number("glide slope", 0, 90)
        positions = [localiser, *(line.position() for _ in range(len(ILS_PARTS) - 1))]
        if not any(map(any, positions)):
            raise _Fault("has every part at 0, 0")
        if not any(localiser):
            line.remarks.append(Remark(Topic.DROPPED, "The localiser is at 0, 0, so no point carries the frequency."))
        for (part, (short, part_type)), position in zip(ILS_PARTS.items(), positions):
            if any(position):
                words: Words = {"part": part, "system": ILS_KINDS[letter], "descr": system, "airport": airport}
                words.update(runway=runway, heading=heading, slope_deg=slope or None)
                point = Point(
                    ident, f"{airport} {runway} {short or system}", part_type or kind, None, None, position, words
                )
                if part == "localiser":
                    point = point._replace(kilohertz=kilohertz)
                self.scenery.ils.append(point._replace(elevation=elevation) if part == "glide slope" else point)

    def fix(self, line: _Line) -> None:
        ident, position = line.text("name"), line.position()
        line.end()
        self.scenery.fixes.append(Point(ident, None, "INTERSECTION", None, None, position, {}))


def _navaid_type(letter: str, has_dme: bool, last_word: str) -> str:
    """The name's last word tells apart what the letter does not."""
    if letter == "N":
        return "NDB/DME" if has_dme else last_word if last_word in ("LOM", "LMM") else "NDB"
    if last_word == "TACAN" or (letter == "V" and last_word == "VORTAC"):
        return last_word
    return "OTHER NAV" if letter == "D" else "VOR/DME" if has_dme else "VOR"
