"""X-Plane's apt.dat, nav.dat and fix.dat, which FlightGear uses today. Each line starts with a row code."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from ...support import Ending, Place, Provenance, Remark, Report, Topic, decode_file, files, limits, quoted, whole
from ...support.errors import FileError
from ...support.text import decode, glimpse, wide_encoding
from ...values.units import nearest
from .scenery import Fault, Line, Scenery, Spot, Words, attempt
from .xplane_airports import AirportReader

_HEADER = re.compile(r"\s*(?:[IA][ \t]*\n\s*(\d{3,4})\b|(\d{3,4})[ \t]+version\b)(.*)", re.IGNORECASE)
_FIRST_WITH_REGIONS = 1100
# Pavement, markings, signs, lights, taxi routes and traffic flows: nineteen lines in twenty of apt.dat.
_SCENERY_ROWS = rb"11[0-6]|120|130|1[89]|2[01]|100[0-4]|110[01]|1110|120[0-6]|130[01]|140[0-2]|150[0-2]"
_ANY_ROW = re.compile(rb"\n[ \t]*([^\n \t][^\n]*)")
_AIRPORT_ROW = re.compile(rb"\n(?!(?:" + _SCENERY_ROWS + rb")[ \t])[ \t]*([^\n \t][^\n]*)")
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


def read(path: Path, source: Provenance, scenery: Scenery, report: Report) -> None:
    data = files.read_text_bytes(path)
    if wide_encoding(data):
        data = decode_file(data, path.name, report).encode()
    elif re.search(rb"\r(?!\n)", data):
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    else:
        data = data.replace(b"\r", b"")  # One pass, since apt.dat has 100 MB.
    start = glimpse(data[: 64 * 1024])
    header, kind = _HEADER.match(start), content_of(start)
    if header is None or kind is None:
        raise FileError(f"{path.name} is an X-Plane file with no airports, navaids or fixes. Choose another file.")
    cycle = re.search(r"cycle (\d{4}(?:\.\d\d)?)", header[3])
    age = f"of the data cycle {cycle[1]}" if cycle else "of unknown age"
    message = f"This is a flight simulator's data, {age}. It is not made for navigation, and may be far out of date."
    report.add(Topic.DOUBTFUL, whole(path.name), message)
    lines = _lines(data, _AIRPORT_ROW if kind == "airports" else _ANY_ROW, header[0].count("\n") + 1, source, report)
    if kind == "airports":
        AirportReader(scenery, path.name, report).read(lines)
        return
    has_regions = int(header[1] or header[2]) >= _FIRST_WITH_REGIONS
    no_points: Counter[str] = Counter()
    parse = partial(_navaid, scenery, has_regions, no_points) if kind == "navaids" else partial(_fix, scenery)
    for line in lines:
        attempt(parse, line, report)
    for what, count in no_points.items():
        report.skip(Topic.NOT_NEEDED, whole(path.name), f"{what} are no points of their own: {count:,} in all.", count)


def _lines(data: bytes, row: re.Pattern[bytes], header_line: int, source: Provenance, report: Report) -> Iterator[Line]:
    name = source.name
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
            report.add(Topic.UNUSED, Place(name, f"line {number}"), message)
            return
        ended = tokens == ["99"]
        if not ended:
            yield Line(tokens, source, number)
    if not ended:
        report.ending = Ending.CUT
        report.add(Topic.DAMAGED, Place(name, "end"), "The closing row, 99, is missing. The file may be cut short.")


def _text(line: bytes) -> str:
    try:
        return line.decode().replace("\x1a", "")
    except UnicodeDecodeError:
        return decode(line)  # The older files are Latin-1.


def _fix(scenery: Scenery, line: Line) -> None:
    position, ident = line.position(), line.text("name")
    scenery.fixes.append(Spot(ident, None, "INTERSECTION", None, None, position, {"line": line.row}))


def _navaid(scenery: Scenery, has_regions: bool, no_points: Counter[str], line: Line) -> None:
    code = line.text("row code")
    if code not in ("2", "3", "12", "13", "14", "15", "16", *_ILS_PARTS):
        raise Fault(f"starts with {quoted(code)}, which is no row code of a navaid")
    position, elevation, figure = line.position(), line.feet("elevation", -5_000), line.number("frequency", 0, 1e7)
    reach, angle = line.number("range", -1_000, 10_000), line.number("bearing", -1e6, 1e7)
    line.item = ident = line.text("identifier")
    last_word = line.tokens[-1].upper()
    if code in ("14", "15", "16"):
        no_points["Records of satellite approaches"] += 1
        return
    if code == "12" or last_word == "DME-ILS":
        no_points["DMEs that belong to a VOR or an ILS"] += 1
        return
    words: Words = {"line": line.row}
    kilohertz = round(figure * (1 if code == "2" else 10), 3)
    if kilohertz != nearest(kilohertz):
        message = f"The frequency {kilohertz:g} kHz became {nearest(kilohertz)}: the instrument has whole kilohertz."
        line.remarks.append(Remark(Topic.NEAREST, message, ("rounded",)))
    point = Spot(ident, None, "", elevation, nearest(kilohertz) or None, position, words)
    if code in _ILS_PARTS:
        scenery.ils.append(_ils_part(line, point, _ILS_PARTS[code], angle, has_regions))
        return
    line.pass_over(2 if has_regions else 0, "regions")
    kind = "TACAN" if last_word == "TACAN" else "OTHER NAV"
    if code != "13":
        kind = _NAVAID_TYPES.get(last_word, "NDB" if code == "2" else "VOR")
    has_dme = code == "13" or kind in ("VORTAC", "VOR/DME", "NDB/DME")
    words.update(range_nm=round(reach), dme="yes" if has_dme else "no", variation=angle if code == "3" else None)
    scenery.navaids.append(point._replace(name=line.rest(), type=kind))


def _ils_part(line: Line, point: Spot, part: str, angle: float, has_regions: bool) -> Spot:
    airport = line.text("airport")
    line.pass_over(1 if has_regions else 0, "region")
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
