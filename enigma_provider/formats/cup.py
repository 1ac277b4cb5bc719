"""SeeYou CUP: a table of points, and then tasks."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from typing import NamedTuple

from ..support import limits
from ..support.errors import EnigmaError
from ..support.report import Place, Remark, Report, Topic, at_line, counted, listed, quoted
from ..support.text import key_of
from ..values import designation
from ..values.codes import WAYPOINT_CODES
from ..values.frequency import BANDS, VOICE, parse_frequencies
from ..values.quantities import parse_coordinate, parse_feet, parse_number
from ..values.units import METRES_PER_NM

# Each column's names, in the order of a file that has no header.
_COLUMNS = {
    "name": "name title",
    "code": "code",
    "country": "country",
    "lat": "lat latitude",
    "lon": "lon longitude",
    "elev": "elev elevation",
    "style": "style",
    "rwdir": "rwdir direction",
    "rwlen": "rwlen length",
    "rwwidth": "rwwidth width",
    "freq": "freq frequency",
    "desc": "desc description",
    "userdata": "userdata",
    "pics": "pics",
}
_BY_NAME = {name: column for column, names in _COLUMNS.items() for name in names.split()}
_TYPES = {2: "AIRFIELD", 4: "AIRFIELD", 5: "AIRFIELD", 9: "VOR", 10: "NDB", 17: "INTERSECTION", 19: "REP-PT"}
_SURFACES = {2: "GRASS", 5: "HARD"}
_LONG_UNITS = {"nm": METRES_PER_NM, "ml": 1609.344, "km": 1000.0}
_POSITION = re.compile(r"""\d{4}[.,]\d+[NS]["']? ?[,;\t] ?["']?\d{5}[.,]\d+[EW]""", re.IGNORECASE)
_TASKS = re.compile(r"""["\s]*-+ ?Related Tasks""", re.IGNORECASE)
_TASK_DETAIL = re.compile(r"\s*(Options\b|ObsZone=|STARTS=|Point=)", re.IGNORECASE)
_MOST_LINES_IN_A_VALUE = 30


class Runway(NamedTuple):
    designation: str | None
    length: int | None  # Feet, as is the width.
    width: int | None
    surface: str | None


class Point(NamedTuple):
    line: int
    name: str
    code: str
    country: str
    position: tuple[float, float]  # Longitude, latitude.
    feet: int | None
    type: str
    style: int
    hertz: list[int]
    runway: Runway | None
    description: str


class Cup(NamedTuple):
    points: list[Point]
    task: list[Point | None]  # The first one. None stands for a point that the file lacks.
    task_report: Report


def recognises(text: str) -> bool:
    lines = [line for line in text.split("\n")[:50] if line.strip()]
    for line in lines:
        names = {_BY_NAME.get(key_of(cell)) for cell in re.split(r"[,;\t]", line[:500])}
        if {"name", "lat", "lon"} <= names:
            is_cup = "style" in names and ("country" in names or bool(_POSITION.search(text)))
            return is_cup and ("code" in names or "rwdir" in names or "elev" in names)
    return bool(lines) and _is_bare_record(lines[0])


def _is_bare_record(line: str) -> bool:
    cells = _cells(line[:5000], ",")
    return len(cells) >= 7 and bool(_POSITION.fullmatch(",".join(cells[3:5]))) and cells[6].isdigit()


def read(text: str, report: Report) -> Cup:
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip(' ,;\t"')]
    limits.check_count(len(lines), "lines")
    end = next((at for at, (_, line) in enumerate(lines) if _TASKS.match(line)), len(lines))
    records, separator, header = _header(lines[:end], report)
    points, unplaced = [], 0
    for number, line in report.progress.each(list(_records(records))):
        cells = _cells(line, separator)
        if point := _point(number, header, cells, report):
            points.append(point)
            row = dict(zip(header, cells))
            unplaced += point.type == "WAYPOINT" and any(row.get(key, "").strip("0.m ") for key in ("rwlen", "freq"))
    if unplaced:
        message = f"Runways and frequencies were left out for {counted(unplaced, 'point')} that are no airfields"
        report.add(Topic.NOT_NEEDED, Place("other points", "whole file"), f"{message}, such as fields to land out in.")
    task_report = Report()
    return Cup(points, _first_task(lines[end + 1 :], separator, header, points, task_report), task_report)


def _header(lines: list[tuple[int, str]], report: Report) -> tuple[list[tuple[int, str]], str, list[str]]:
    """The lines of the points, the separator, and each column's name."""
    for at, (number, line) in enumerate(lines[:50]):
        separator = max(",;\t", key=line.count)
        names = _cells(line, separator)
        header = [_BY_NAME.get(key_of(name), name) for name in names]
        if {"lat", "lon"} <= set(header):
            if unknown := [quoted(name) for name in header if name and name not in _COLUMNS]:
                message = f"The column(s) {listed(unknown)} are not SeeYou's, and were not used."
                report.add(Topic.UNUSED, at_line("header", number), message)
            above = [(earlier, text) for earlier, text in lines[:at] if _POSITION.search(text)]
            return above + lines[at + 1 :], separator, header
    if lines and _is_bare_record(lines[0][1]):
        report.note("The file has no header, so its columns were taken in SeeYou's old order, which has no width.")
        return lines, ",", [column for column in _COLUMNS if column != "rwwidth"]
    raise EnigmaError('It has no header that names the columns "lat" and "lon". Choose a SeeYou CUP file.')


def _records(lines: list[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """A description may run over lines. A quotation mark that is never closed costs only its own line."""
    at = 0
    while at < len(lines):
        number, line = lines[at]
        at += 1
        for extra, (_, following) in enumerate(lines[at : at + _MOST_LINES_IN_A_VALUE] if line.count('"') % 2 else ()):
            if _POSITION.search(following):
                break
            if following.count('"') % 2:
                line = " ".join([line, *(text for _, text in lines[at : at + extra + 1])])
                at += extra + 1
                break
        if not line.lstrip().startswith(("*", "#")) or _POSITION.search(line):
            yield number, line


def _cells(line: str, separator: str) -> list[str]:
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])]
    except csv.Error:
        return [line[:200]]


def _point(number: int, header: list[str], cells: list[str], report: Report) -> Point | None:
    row = {**dict.fromkeys(_COLUMNS, ""), **dict(zip(header, cells))}
    place = at_line(row["name"][:200] or row["code"][:200] or f"line {number}", number)

    def say(column: str, remark: Remark | None) -> None:
        if remark:
            report.add(remark.topic, place, f"{column} {quoted(row[column])} {remark.text}.")

    latitude, longitude = parse_coordinate(row["lat"], "NS"), parse_coordinate(row["lon"], "EW")
    if latitude is None or longitude is None or abs(latitude) > 90 or abs(longitude) > 180:
        position = f"{quoted(row['lat'])} and {quoted(row['lon'])} are no position such as 4730.500N and 00815.000E"
        report.skip(Topic.NO_GEOMETRY, place, f"{position}. The point was left out. Correct it in the file.")
        return None
    if any(cells[len(header) :]) and header[-1] != "desc":
        report.add(
            Topic.DOUBTFUL, place, "The line has more values than the header, so some may be in the wrong column."
        )
    style = int(row["style"]) if re.fullmatch(r"[0-9]{1,3}", row["style"]) else 0
    if row["style"] and not style and row["style"] != "0":
        say("style", Remark(Topic.UNREADABLE, "is no number, so it became a plain waypoint"))
    kind = _TYPES.get(style, "WAYPOINT")
    feet, remark = _feet(row["elev"])
    say("elev", remark)
    hertz: list[int] = []
    if kind in ("AIRFIELD", "VOR", "NDB"):
        hertz, remark = parse_frequencies(row["freq"], BANDS.get(WAYPOINT_CODES[kind], VOICE))
        say("freq", remark)
    runway = None
    if kind == "AIRFIELD":
        (length, length_remark), (width, width_remark) = _feet(row["rwlen"]), _feet(row["rwwidth"])
        name, remark = _runway_number(row["rwdir"], bool(length))
        say("rwlen", length_remark)
        say("rwwidth", width_remark)
        say("rwdir", remark)
        runway = Runway(name, length or None, width or None, _SURFACES.get(style)) if name or length else None
    names = row["name"], row["code"], row["country"]
    return Point(number, *names, (longitude, latitude), feet, kind, style, hertz, runway, row["desc"])


def _feet(text: str) -> tuple[int | None, Remark | None]:
    """A figure with no unit is metres."""
    factor, number = _LONG_UNITS.get(text[-2:].lower()), parse_number(text[:-2])
    if factor and number is not None:
        return parse_feet(number * factor, "m")
    return parse_feet(text, "m", "," if re.search(r",\d\d?(?!\d)", text) else ".")


def _runway_number(text: str, has_length: bool) -> tuple[str | None, Remark | None]:
    degrees = parse_number(text)
    if not text or (degrees == 0 and not has_length):
        return None, None
    if degrees is None or not 0 <= degrees <= 360:
        return None, Remark(Topic.UNREADABLE, "is no direction from 0 to 360 degrees")
    name = designation.designation_text(designation.from_heading(degrees))
    return name, None if degrees else Remark(Topic.DOUBTFUL, f"may mean that none is known. It became runway {name}")


def _first_task(
    lines: list[tuple[int, str]], separator: str, header: list[str], points: list[Point], report: Report
) -> list[Point | None]:
    starts = [at for at, (_, line) in enumerate(lines) if not _TASK_DETAIL.match(line)]
    if not starts:
        return []
    number, line = lines[starts[0]]
    title, *names = _cells(line, separator)
    if len(starts) > 1:
        message = f"The file has {len(starts)} tasks. Only the first is its route: move another to the top to use it."
        report.add(Topic.UNUSED, at_line(title or "task", number), message)
    own = {}
    for detail_number, detail in lines[starts[0] + 1 : (starts[1:] or [len(lines)])[0]]:
        label, *cells = _cells(detail, separator)
        if match := re.fullmatch(r"Point=([0-9]{1,4})", label, re.IGNORECASE):
            own[int(match[1])] = _point(detail_number, header, cells, report)
    by_name: dict[str, list[Point]] = {}
    for point in points:
        by_name.setdefault(point.name.casefold(), []).append(point)
    task: list[Point | None] = []
    for seq, name in enumerate(names):
        found = by_name.get(name.casefold(), [])
        if seq in own:
            task.append(own[seq])
        elif len({point.position for point in found}) == 1:
            task.append(found[0])
        elif name.strip("?"):  # SeeYou writes ??? where a task has no take-off or landing.
            cause = "several points have" if found else "no point has"
            message = f"The task names {quoted(name)}, a name that {cause}. The route lacks it. Correct the file."
            report.skip(Topic.DAMAGED, at_line(name, number), message)
            task.append(None)
    return task
