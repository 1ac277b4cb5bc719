"""X-Plane's apt.dat, nav.dat and fix.dat, which FlightGear uses today. Each line starts with a row code."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from ..support import files, limits
from ..support.errors import EnigmaError
from ..support.report import Place, Report, Topic, counted, listed, quoted
from ..support.text import decode, decode_file, glimpse, wide_encoding
from ..values.units import METRES_PER_FOOT, nearest
from .scenery import Fault, Line, Point, Position, Scenery, Strip, Words, airport_type

_HEADER = re.compile(r"\s*(?:[IA][ \t]*\n\s*(\d{3,4})\b|(\d{3,4})[ \t]+version\b)(.*)", re.IGNORECASE)
_FIRST_WITH_REGIONS = 1100
# Pavement, markings, signs, lights, taxi routes and traffic flows: nineteen lines in twenty of apt.dat.
_SCENERY_ROWS = rb"11[0-6]|120|130|1[89]|2[01]|100[0-4]|110[01]|1110|120[0-6]|130[01]|140[0-2]|150[0-2]"
_ANY_ROW = re.compile(rb"\n[ \t]*([^\n \t][^\n]*)")
_AIRPORT_ROW = re.compile(rb"\n(?!(?:" + _SCENERY_ROWS + rb")[ \t])[ \t]*([^\n \t][^\n]*)")
_AIRPORT_KINDS = {"1": "AIRPORT", "16": "SEAPLANE BASE", "17": "HELIPORT"}
_SERVICES = ("ATIS", "CTAF", "CLD", "GND", "TWR", "APP", "DEP")
_SURFACES = {
    **dict.fromkeys((1, 6, *range(20, 39)), "ASPHALT"),
    **dict.fromkeys((2, 7, *range(50, 58)), "CONCRETE"),
    3: "TURF",
    8: "TURF",
    4: "DIRT",
    9: "DIRT",
    5: "GRAVEL",
    12: "LAKEBED",
    13: "WATER",
    14: "SNOW",
}
_ILS_PARTS = dict(zip("456789", "localiser,localiser,glide slope,outer marker,middle marker,inner marker".split(",")))
_NAVAID_TYPES = {"VORTAC": "VORTAC", "VOR-DME": "VOR/DME", "VOR/DME": "VOR/DME", "NDB-DME": "NDB/DME", "LOM": "LOM"}


def recognises(text: str) -> bool:
    return bool(_HEADER.match(text))


def content_of(text: str) -> str | None:
    """The first rows tell the three files apart, and these from X-Plane's airways and holdings."""
    number = r"[-+]?\d+\.\d+[ \t]+"
    rows = {
        "airports": r"(?:1|16|17)[ \t]+-?\d+[ \t]+\d+[ \t]+\d+[ \t]+\S",
        "navaids": rf"\d\d?[ \t]+{number * 2}-?\d",
        "fixes": rf"{number * 2}\S",
    }
    return next((kind for kind, row in rows.items() if re.search(rf"(?m)^[ \t]*{row}", text)), None)


def read(path: Path, scenery: Scenery, report: Report) -> None:
    data = files.read_text_bytes(path)
    if wide_encoding(data):
        data = decode_file(data, path.name, report).encode()
    elif b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    start = glimpse(data[: 64 * 1024])
    header, kind = _HEADER.match(start), content_of(start)
    if header is None or kind is None:
        raise EnigmaError(f"{path.name} is an X-Plane file with no airports, navaids or fixes. Choose another file.")
    cycle = re.search(r"cycle (\d{4}(?:\.\d\d)?)", header[3])
    age = f"of the data cycle {cycle[1]}" if cycle else "of unknown age"
    message = f"This is a flight simulator's data, {age}. It is not made for navigation, and may be far out of date."
    report.add(Topic.DOUBTFUL, Place(path.name, "whole file"), message)
    lines = _lines(data, _AIRPORT_ROW if kind == "airports" else _ANY_ROW, header[0].count("\n") + 1, path.name, report)
    if kind == "airports":
        _Airports(scenery, path.name, report).read(lines)
    elif kind == "navaids":
        _Navaids(scenery, int(header[1] or header[2]) >= _FIRST_WITH_REGIONS, path.name, report).read(lines)
    else:
        for line in lines:
            _attempt(lambda line: _fix(line, scenery), line, report, is_main=True)


def _lines(data: bytes, row: re.Pattern[bytes], header_line: int, name: str, report: Report) -> Iterator[Line]:
    number, reached, ended = 1, 0, False
    for count, match in enumerate(row.finditer(data)):
        if count % 4096 == 0:
            report.progress.update(reached, len(data))
            limits.check_count(count, f"lines in {name}")
        number, reached = number + data.count(b"\n", reached, match.start(1)), match.start(1)
        tokens = _text(match[1]).split()
        if number <= header_line or not tokens or tokens[0].startswith("#"):
            continue
        if ended:
            message = "The file goes on behind its closing row, 99. That was not read: delete the row to read it."
            report.add(Topic.UNUSED, Place(name, f"{name} line {number}"), message)
            return
        ended = tokens == ["99"]
        if not ended:
            yield Line(tokens, name, number)
    if not ended:
        report.add(Topic.DAMAGED, Place(name, "end"), "The closing row, 99, is missing. The file may be cut short.")


def _text(line: bytes) -> str:
    try:
        return line.decode().replace("\x1a", "")
    except UnicodeDecodeError:
        return decode(line)  # The older files are Latin-1.


def _attempt(parse: Callable[[Line], None], line: Line, report: Report, is_main: bool) -> None:
    try:
        parse(line)
    except Fault as fault:
        message = f"The line {fault}. It was left out. Correct it in the file."
        (report.skip if is_main else report.add)(Topic.DAMAGED, line.place, message)
        return
    for remark in line.remarks:
        report.add(remark.topic, line.place, remark.text)


def _fix(line: Line, scenery: Scenery) -> None:
    position, ident = line.position(), line.text("name")
    scenery.fixes.append(Point(ident, None, "INTERSECTION", None, None, position, {"line": line.number_in_file}))


def _feet(line: Line, what: str) -> int:
    return nearest(line.number(what, 0, 30_000) / METRES_PER_FOOT)


class _Airports:
    def __init__(self, scenery: Scenery, file_name: str, report: Report) -> None:
        self._scenery, self._whole, self._report = scenery, Place(file_name, "whole file"), report
        self._airport: Point | None = None
        self._header: Line | None = None
        self._runways: list[Strip] = []
        self._frequencies: dict[bool, list[Words]] = {}  # By whether they are in whole kilohertz.
        self._other_positions: list[Position] = []
        self._details: dict[str, str] = {}
        self._parsers = {
            "100": self._runway,
            "101": self._water_runway,
            "102": self._helipad,
            "10": self._old_strip,
            **dict.fromkeys((str(first + kind) for first in (50, 1050) for kind in range(7)), self._frequency),
            "14": self._landmark,
            "15": self._landmark,
            "1302": self._detail,
        }

    def read(self, lines: Iterator[Line]) -> None:
        unknown: Counter[str] = Counter()
        for line in lines:
            code = line.text("row code")
            if code in self._parsers and self._airport is not None:
                line.item = self._airport.ident
                _attempt(self._parsers[code], line, self._report, is_main=False)
            elif code in self._parsers:
                self._report.add(
                    Topic.DAMAGED, line.place, "The line has no readable airport before it. It was left out."
                )
            elif code.isdigit() and code not in _AIRPORT_KINDS:
                unknown[code] += 1
            else:
                # The runways of a bad header must not join the airport before it.
                self._finish()
                _attempt(self._start, line, self._report, is_main=True)
        self._finish()
        self._report.note(f"{self._whole.item}: pavement, signs, lights and parking have no place on a card.")
        if unknown:
            message = f"{counted(sum(unknown.values()), 'line')} of unknown row codes were passed over"
            self._report.add(Topic.UNUSED, self._whole, f"{message}: {listed(list(unknown))}.")

    def _start(self, line: Line) -> None:
        if line.tokens[0] not in _AIRPORT_KINDS:
            raise Fault(f"starts with {quoted(line.tokens[0])}, which is no row code")
        elevation, tower = line.feet("elevation", -5_000), line.text("tower flag")
        line.text("buildings flag")
        line.item = ident = line.text("identifier")
        name = line.rest() or ""
        is_closed = re.search(r"\[X\]|\bclosed\)?$", name, re.IGNORECASE)
        kind = "closed" if is_closed else _AIRPORT_KINDS[line.tokens[0]]
        words: Words = {"tower": "yes" if tower == "1" else None, "line": line.number_in_file}
        self._airport = Point(ident, re.sub(r"^\[[HSX]\] ?", "", name) or None, kind, elevation, None, (0, 0), words)
        self._header = line

    def _finish(self) -> None:
        airport, position = self._airport, self._position()
        if airport is not None and self._header is not None and position is None:
            message = "It has no runway or helipad that gives its position, so it was left out."
            self._report.skip(Topic.NO_GEOMETRY, self._header.place, message)
        elif airport is not None and position is not None:
            airport.words.update(icao_code=self._details.get("icao_code"), country=self._details.get("country"))
            kind = airport_type([runway.length for runway in self._runways])
            kind = kind if airport.type == "AIRPORT" else airport.type
            self._scenery.airports.append(airport._replace(position=position, type=kind))
            self._scenery.runways += self._runways
            self._scenery.frequencies += self._frequencies.get(True) or self._frequencies.get(False, [])
        self._airport, self._runways, self._frequencies, self._other_positions, self._details = None, [], {}, [], {}

    def _position(self) -> Position | None:
        """The file has no reference point, except in its latest versions. The middle of the runways stands for it."""
        with suppress(KeyError, Fault):
            return Line([self._details["datum_lat"], self._details["datum_lon"]], "", 0).position()
        return _middle([runway.centre for runway in self._runways] or self._other_positions[:1])

    def _ident(self) -> str:
        return self._airport.ident if self._airport else ""

    def _runway(self, line: Line) -> None:
        width, surface = _feet(line, "width"), _SURFACES.get(int(line.number("surface", 0, 999)))
        line.pass_over(5, "lights")
        ends = []
        for _ in range(2):
            ends.append((line.text("runway number").upper(), line.position(), _feet(line, "displaced threshold")))
            line.pass_over(5, "markings and lights")
        (first, start, first_displaced), (second, end, second_displaced) = ends
        self._add_between(line, f"{first}/{second}", (start, end), width, surface, (first_displaced, second_displaced))

    def _water_runway(self, line: Line) -> None:
        width = _feet(line, "width")
        line.pass_over(1, "buoys")
        first, start, second, end = (
            line.text("runway number"),
            line.position(),
            line.text("runway number"),
            line.position(),
        )
        name = "/".join(f"{number}W" if number.isdigit() else number.upper() for number in (first, second))
        self._add_between(line, name, (start, end), width, "WATER", (0, 0))

    def _add_between(
        self,
        line: Line,
        name: str,
        ends: tuple[Position, Position],
        width: int,
        surface: str | None,
        displaced: tuple[int, int],
    ) -> None:
        words: Words = {"surface": surface, "displ1_ft": displaced[0], "displ2_ft": displaced[1]}
        words["line"] = line.number_in_file
        centre = _middle(list(ends)) or ends[0]
        self._runways.append(Strip(self._ident(), name, centre, 0, _rough_feet(*ends), width, displaced, words, ends))

    def _helipad(self, line: Line) -> None:
        name, centre, heading = line.text("name").upper(), line.position(), line.number("heading", -360, 720)
        length, width = _feet(line, "length"), _feet(line, "width")
        words: Words = {"surface": _SURFACES.get(int(line.number("surface", 0, 999))), "line": line.number_in_file}
        self._runways.append(Strip(self._ident(), name, centre, heading % 360, length, width, (0, 0), words))

    def _old_strip(self, line: Line) -> None:
        """Row 10 has a centre, and feet. The name xxx makes it a taxiway."""
        centre, name, heading = (
            line.position(),
            line.text("name").rstrip("x").upper(),
            line.number("heading", -360, 720),
        )
        length, both = line.feet("length"), re.fullmatch(r"([0-9]{1,5})(?:\.([0-9]{1,5}))?", line.text("thresholds"))
        if not both:
            raise Fault("has no displaced thresholds such as 0100.0200")
        line.pass_over(1, "stopways")
        width = line.feet("width")
        line.pass_over(1, "lights")
        displaced = int(both[1]), int(both[2] or 0)
        words: Words = {"surface": _SURFACES.get(int(line.number("surface", 0, 999))), "line": line.number_in_file}
        strip = Strip(self._ident(), name or "-", centre, heading % 360, length, width, displaced, words)
        (self._runways if name else self._scenery.taxiways).append(strip)

    def _frequency(self, line: Line) -> None:
        code, figure = int(line.tokens[0]), round(line.number("frequency", 0, 1e7))
        is_exact = code > 1000
        # In steps of 10 kHz, 122.825 has lost its 5.
        kilohertz = figure if is_exact else figure * 10 + (5 if figure % 10 in (2, 7) else 0)
        remark = line.rest()
        own_word = re.search(r"\b(AWOS|ASOS|AFIS|UNIC)", (remark or "").upper()) if code % 10 < 2 else None
        service = own_word[1] if own_word else _SERVICES[code % 10]
        words = {"airport": self._ident(), "type": service, "freq_mhz": kilohertz / 1000, "remark": remark}
        self._frequencies.setdefault(is_exact, []).append({**words, "line": line.number_in_file})

    def _landmark(self, line: Line) -> None:
        with suppress(Fault):  # A tower or a stand only stands in for a missing runway.
            self._other_positions.append(line.position())

    def _detail(self, line: Line) -> None:
        key = line.text("key")
        self._details[key] = line.rest() or ""


def _middle(positions: list[Position]) -> Position | None:
    if not positions:
        return None
    first = positions[0][0]
    east = sum((longitude - first + 180) % 360 - 180 for longitude, _ in positions) / len(positions)
    return (first + east + 180) % 360 - 180, sum(latitude for _, latitude in positions) / len(positions)


def _rough_feet(start: Position, end: Position) -> int:
    """Good enough to tell an airfield from an airport. The layer has the geodesic length."""
    east = ((end[0] - start[0] + 180) % 360 - 180) * math.cos(math.radians(start[1]))
    return round(math.hypot(east, end[1] - start[1]) * 111_200 / METRES_PER_FOOT)


class _Navaids:
    def __init__(self, scenery: Scenery, has_regions: bool, file_name: str, report: Report) -> None:
        self._scenery, self._has_regions, self._report = scenery, has_regions, report
        self._whole = Place(file_name, "whole file")
        self._no_points: Counter[str] = Counter()

    def read(self, lines: Iterator[Line]) -> None:
        for line in lines:
            _attempt(self._navaid, line, self._report, is_main=True)
        for what, count in self._no_points.items():
            self._report.skip(Topic.NOT_NEEDED, self._whole, f"{count:,} {what} are no points of their own.", count)

    def _navaid(self, line: Line) -> None:
        code = line.text("row code")
        if code not in ("2", "3", "12", "13", "14", "15", "16", *_ILS_PARTS):
            raise Fault(f"starts with {quoted(code)}, which is no row code of a navaid")
        position, elevation, figure = line.position(), line.feet("elevation", -5_000), line.number("frequency", 0, 1e7)
        reach, angle = line.number("range", -1_000, 10_000), line.number("bearing", -1e6, 1e7)
        line.item = ident = line.text("identifier")
        last_word = line.tokens[-1].upper()
        if code in ("14", "15", "16"):
            self._no_points["records of satellite approaches"] += 1
            return
        if code == "12" or last_word == "DME-ILS":
            self._no_points["DMEs that belong to a VOR or an ILS"] += 1
            return
        words: Words = {"line": line.number_in_file}
        point = Point(ident, None, "", elevation, round(figure * (1 if code == "2" else 10)) or None, position, words)
        if code in _ILS_PARTS:
            self._scenery.ils.append(self._ils_part(line, point, _ILS_PARTS[code], angle))
            return
        line.pass_over(2 * self._has_regions, "regions")
        kind = "TACAN" if last_word == "TACAN" else "OTHER NAV"
        if code != "13":
            kind = _NAVAID_TYPES.get(last_word, "NDB" if code == "2" else "VOR")
        has_dme = code == "13" or kind in ("VORTAC", "VOR/DME", "NDB/DME")
        words.update(range_nm=round(reach), dme="yes" if has_dme else "no", variation=angle if code == "3" else None)
        self._scenery.navaids.append(point._replace(name=line.rest(), type=kind))

    def _ils_part(self, line: Line, point: Point, part: str, angle: float) -> Point:
        airport = line.text("airport")
        line.pass_over(self._has_regions, "region")
        runway, system = line.text("runway"), line.rest() or ""
        # A glide slope's angle is written in front of its bearing, and later files add a localiser's magnetic one.
        slope, heading = divmod(angle, 1000) if part == "glide slope" else (0, angle % 360)
        point.words.update(part=part, descr=system, airport=airport, runway=runway, heading=round(heading, 3))
        point.words["slope_deg"] = slope / 100 or None
        point = point._replace(name=f"{airport} {runway} {system}".strip())
        if part == "localiser":
            return point._replace(type="LOC/SDF")
        ident = point.ident.strip("-") or f"{part[0].upper()}M"
        return point._replace(ident=ident, kilohertz=None, type="FAN MARKER" if "marker" in part else "OTHER NAV")
