"""SeeYou CUP: a table of points, and then tasks."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..model import Airfield, Dataset, Frequency, Holds, Point, Route, Site, SourceRunway
from ..model.facilities import UNTYPED_FREQUENCY
from ..model.sites import distinct_idents
from ..support import IN_THE_FILE, Ending, EnigmaError, Remark, Report, Topic, counted, key_of, limits, listed, quoted
from ..support.origins import Origin, at_line, whole
from ..values import designation
from ..values.codes import WAYPOINT_CODES
from ..values.frequency import BANDS, VOICE, parse_frequencies
from ..values.plausibility import length_doubt
from ..values.quantities import parse_coordinate, parse_feet, parse_number
from ..values.units import METRES_PER_MILE, METRES_PER_NM, nearest
from .probe import Probe, Reading

# Each column's name, with any other behind a slash, in the order of a file that has no header.
_NAMES = (
    "name/title code country lat/latitude lon/longitude elev/elevation style rwdir/direction rwlen/length "
    "rwwidth/width freq/frequency desc/description userdata pics"
)
_BY_NAME = {name: names.split("/")[0] for names in _NAMES.split() for name in names.split("/")}
_COLUMNS = list(dict.fromkeys(_BY_NAME.values()))
_TYPES = {2: "AIRFIELD", 4: "AIRFIELD", 5: "AIRFIELD", 9: "VOR", 10: "NDB", 17: "INTERSECTION", 19: "REP-PT"}
_SURFACES = {2: "GRASS", 5: "HARD"}
_LONG_UNITS = {"nm": METRES_PER_NM, "ml": METRES_PER_MILE, "km": 1000.0}
_LAT, _LON = re.compile(r"\d{4}[.,]\d+[NSns]"), re.compile(r"\d{5}[.,]\d+[EWew]")
_POSITION = re.compile(rf"""{_LAT.pattern}["']? ?[,;\t] ?["']?{_LON.pattern}""")
_TASKS = re.compile(r"""["\s]*-+ ?Related Tasks""", re.IGNORECASE)
_TASK_DETAIL = re.compile(r"\s*(Options\b|ObsZone=|STARTS=|Point=)", re.IGNORECASE)
# Where a file with no last line end was joined to another, that one's header starts in mid-line.
_JOINT = re.compile(r'(?i)(?<=.)(?="(?:name|title)"[,;\t]"code"[,;\t]|(?:name|title)[,;\t]code[,;\t])')
_MOST_LINES_IN_A_VALUE = 30
_FREQUENCY, _WIDTH = re.compile(r"\d{3,4}[.,]\d{1,3}"), re.compile(r"(?i)[\d.]+ ?(m|ft)")


class _Entry(NamedTuple):
    site: Site
    style: int
    description: str


class _Layout(NamedTuple):
    separator: str
    header: list[str]


class _Line(NamedTuple):
    number: int
    text: str
    layout: _Layout


def recognises(probe: Probe) -> bool:
    text = probe.text
    lines = [line for line in text.split("\n")[:50] if line.strip()]
    for line in lines:
        names = {_BY_NAME.get(key_of(cell)) for cell in re.split(r"[,;\t]", line[:500])}
        if {"lat", "lon"} <= names and names & {"name", "code"}:
            is_cup = "style" in names and ("country" in names or _has_position(text))
            return is_cup and bool(names & {"code", "rwdir", "elev"})
    return bool(lines) and _is_bare_record(lines[0])


def _has_position(text: str) -> bool:
    return bool(_LAT.search(text) and _LON.search(text))


def _is_bare_record(line: str) -> bool:
    cells = _cells(line[:5000], ",")
    return len(cells) >= 7 and bool(_POSITION.fullmatch(",".join(cells[3:5]))) and cells[6].isdigit()


def dataset(reading: Reading) -> Dataset:
    text, report = reading.text(), reading.report
    limits.check_count(text.count("\n"), "lines")
    parts = ((number, part) for number, line in enumerate(text.split("\n"), 1) for part in _unjoined(line))
    lines = [(number, part) for number, part in parts if part.strip(' ,;\t"')]
    point_lines, task_lines = _points_and_tasks(lines, report)
    entries, unplaced, widths, shifted = [], 0, [0], []
    for number, line, (separator, header) in report.progress.each(list(_records(point_lines))):
        cells = _cells(line, separator)
        widths.append(len(cells))
        if other := _with_or_without_width(header, cells):
            header = other
            shifted.append(str(number))
        if entry := _entry(reading.at(number), header, cells, report):
            entries.append(entry)
            row = dict(zip(header, cells))
            if entry.style not in _TYPES and any(row.get(key, "").strip("0.m ") for key in ("rwlen", "freq")):
                unplaced += 1
    report.ending = Ending.of(text, bool(task_lines) or widths[-1] >= min(widths[1:-1], default=0))
    if shifted:
        message = f'Line(s) {listed(shifted, 5)} differ from the header in the column "rwwidth", as their values show'
        report.add(Topic.NEAREST, whole(reading.path.name), f"{message}, and were read so.")
    if unplaced:
        message = f"Runways and frequencies were left out for {counted(unplaced, 'point')} that are no airfields"
        report.add(Topic.NOT_NEEDED, whole("other points"), f"{message}, such as fields to land out in.")
    sites = [entry.site for entry in entries]
    # A layer's runways and frequencies need an identifier to name their airfield, and most points have no code.
    keys = distinct_idents(sites)
    further: dict[str, list[Any]] = {
        "code": [site.ident for site in sites],
        "made_up": ["" if key == site.ident else key for key, site in zip(keys, sites)],
        "country": [site.country for site in sites],
        "style": [entry.style for entry in entries],
        "descr": [entry.description for entry in entries],
    }
    task = _first_task(task_lines, dict(zip(sites, keys)), reading)
    return Dataset([], sites, task, (Holds.WAYPOINTS, Holds.AIRPORTS), keys, further)


def _unjoined(line: str) -> list[str]:
    """A header's words inside a quoted value are only text."""
    starts = [0, *(at for joint in _JOINT.finditer(line) if not line.count('"', 0, at := joint.start()) % 2)]
    return [line[start:end] for start, end in zip(starts, [*starts[1:], None])]


def _with_or_without_width(header: list[str], cells: list[str]) -> list[str] | None:
    """The columns of a line that lacks the width which its header has, or has one which that lacks."""
    if "rwlen" not in header:
        return None
    at = header.index("rwlen") + 1
    first, second, *_ = *cells[at : at + 2], "", ""
    if header[at : at + 2] == ["rwwidth", "freq"] and len(cells) < len(header):
        is_description = not first and len(cells) == len(header) - 1 and re.search(r"(?i)[a-z]{2}(?<!hz)\b", second)
        lacks_it = (_FREQUENCY.fullmatch(first) or is_description) and not _FREQUENCY.fullmatch(second)
        return header[:at] + header[at + 1 :] if lacks_it else None
    has_it = len(cells) > len(header) and (_WIDTH.fullmatch(first) or (not first and _FREQUENCY.fullmatch(second)))
    return [*header[:at], "rwwidth", *header[at:]] if has_it and header[at : at + 1] == ["freq"] else None


def _points_and_tasks(lines: list[tuple[int, str]], report: Report) -> tuple[list[_Line], list[_Line]]:
    """Files are often joined end to end, so each header starts the points anew, with its own columns."""
    first, layout = _first_layout(lines, report)
    points = [_Line(number, text, layout) for number, text in lines[:first] if _has_position(text)]
    tasks: list[_Line] = []
    in_tasks = False
    for number, text in report.progress.each(lines[first:]):
        if not _has_position(text) and (found := _layout(text)):
            layout, in_tasks = found, False
            if unknown := [quoted(name) for name in layout.header if name and name not in _COLUMNS]:
                message = f"The column(s) {listed(unknown)} are not SeeYou's, and were not used."
                report.add(Topic.UNUSED, at_line("header", number), message)
        elif _TASKS.match(text) and not _has_position(text):
            in_tasks = True
        else:
            is_task = in_tasks and (_TASK_DETAIL.match(text) or not _is_a_point(text, layout))
            (tasks if is_task else points).append(_Line(number, text, layout))
    return points, tasks


def _is_a_point(text: str, layout: _Layout) -> bool:
    """A point with a slip in its position must not pass for a task."""
    row = dict(zip(layout.header, _cells(text, layout.separator)))
    return bool(_POSITION.search(text) or _LAT.fullmatch(row.get("lat", "")) or _LON.fullmatch(row.get("lon", "")))


def _layout(line: str) -> _Layout | None:
    """Of a line that is a header."""
    separator = max(",;\t", key=line.count)
    header = [_BY_NAME.get(key_of(name), name) for name in _cells(line, separator)]
    return _Layout(separator, header) if {"lat", "lon"} <= set(header) else None


def _first_layout(lines: list[tuple[int, str]], report: Report) -> tuple[int, _Layout]:
    """With the index of the line from which it holds."""
    if lines and _is_bare_record(lines[0][1]):
        # With the width, a line has 12 cells, or 14 with user data and pictures.
        has_width = len(_cells(lines[0][1], ",")) in (12, 14)
        columns = [column for column in _COLUMNS if has_width or column != "rwwidth"]
        report.note(f"The file starts with no header, so its columns were taken as {', '.join(columns)}.")
        return 0, _Layout(",", columns)
    for at, (_, line) in enumerate(lines[:50]):
        if layout := _layout(line):
            return at, layout
    raise EnigmaError('It has no header that names the columns "lat" and "lon". Choose a SeeYou CUP file.')


def _records(lines: list[_Line]) -> Iterator[_Line]:
    """A name or a description may run over lines. A quotation mark that is never closed costs only its own line."""
    at = 0
    while at < len(lines):
        line = lines[at]
        at += 1
        for extra, following in enumerate(lines[at : at + _MOST_LINES_IN_A_VALUE] if line.text.count('"') % 2 else ()):
            closes = following.text.count('"') % 2
            if _has_position(following.text) and (_has_position(line.text) or not closes):
                break
            if closes:
                line = line._replace(text=" ".join(part.text for part in lines[at - 1 : at + extra + 1]))
                at += extra + 1
                break
        if not line.text.lstrip().startswith(("*", "#")) or _has_position(line.text):
            yield line


def _cells(line: str, separator: str) -> list[str]:
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])]
    except csv.Error:
        return [line[:200]]


def _entry(origin: Origin, header: list[str], cells: list[str], report: Report) -> _Entry | None:
    row = {**dict.fromkeys(_COLUMNS, ""), **dict(zip(header, cells))}
    place = origin.place(row["name"] or row["code"])

    def say(column: str, remark: Remark | None) -> None:
        report.remark(remark, place, column, row[column])

    latitude, longitude = _degrees(row["lat"], "NS"), _degrees(row["lon"], "EW")
    if latitude is None or longitude is None or abs(latitude) > 90 or abs(longitude) > 180:
        position = f"{quoted(row['lat'])} and {quoted(row['lon'])} are no position such as 4730.500N and 00815.000E"
        report.skip(Topic.NO_GEOMETRY, place, f"{position}. The point was left out.", remedy=IN_THE_FILE)
        return None
    if not _POSITION.fullmatch(f"{row['lat']},{row['lon']}"):
        position = f"{quoted(row['lat'])} and {quoted(row['lon'])} are not in SeeYou's form, such as 4730.500N"
        report.add(Topic.DOUBTFUL, place, f"{position}. They were read as {latitude:.5f}, {longitude:.5f}. Check that.")
    if "style" in header[len(cells) :]:
        report.add(Topic.DOUBTFUL, place, "The line ends before its style, and may be cut short. Check its values.")
    if any(cells[len(header) :]) and header[-1] != "desc":
        message = "The line has more values than the header, so some may be in the wrong column."
        report.add(Topic.DOUBTFUL, place, message)
    digits = re.fullmatch(r"([0-9]{1,3})(?:[.,]0+)?", row["style"])
    style = int(digits[1]) if digits else 0
    if row["style"] and not digits:
        say("style", Remark(Topic.UNREADABLE, "is no number, so it became a plain waypoint"))
    kind = _TYPES.get(style, "WAYPOINT")
    feet, remark = _feet(row["elev"])
    say("elev", remark)
    hertz: list[int] = []
    if kind in ("AIRFIELD", "VOR", "NDB"):
        hertz, remark = parse_frequencies(row["freq"], BANDS.get(WAYPOINT_CODES[kind], VOICE))
        say("freq", remark)
    values = {"elevation": feet, "country": row["country"], "origin": origin}
    point = Point.in_degrees(row["code"], row["name"], WAYPOINT_CODES[kind], (longitude, latitude), **values)
    if kind != "AIRFIELD":
        return _Entry(point._replace(kilohertz=nearest(hertz[0] / 1000)) if hertz else point, style, row["desc"])
    (length, length_remark), (width, width_remark) = _feet(row["rwlen"]), _feet(row["rwwidth"])
    name, remark = _runway_number(row["rwdir"], bool(length))
    say("rwlen", length_remark or length_doubt(length, name))
    say("rwwidth", width_remark)
    say("rwdir", remark)
    # The direction is a runway's number, and never a bearing for approach guidance.
    runway = SourceRunway(place.item, name, origin, length or None, width or None, _SURFACES.get(style, ""))
    frequencies = tuple(Frequency(value, UNTYPED_FREQUENCY, "") for value in hertz)
    airfield = Airfield.at(point, frequencies=frequencies, source_runways=(runway,) if name or length else ())
    # A last description that lacks its quotation marks falls apart at each separator.
    rest = filter(None, cells[len(header) :] if header[-1] == "desc" else ())
    airfield = airfield._replace(remarks=", ".join([row["desc"], *rest]))
    return _Entry(airfield, style, row["desc"])


def _degrees(text: str, hemispheres: str) -> float | None:
    """00012.345 has lost its letter, and 009 its end. Neither is a number of degrees."""
    return None if re.fullmatch(r"\d+|0\d[\d.,]*", text) else parse_coordinate(text, hemispheres)


def _feet(text: str) -> tuple[int | None, Remark | None]:
    """A figure with no unit is metres."""
    factor, number = _LONG_UNITS.get(text[-2:].lower()), parse_number(text[:-2])
    if factor and number is not None:
        return parse_feet(number * factor, "m")
    return parse_feet(text, "m", "," if re.search(r",\d\d?(?!\d)", text) else ".")


def _runway_number(text: str, has_length: bool) -> tuple[str, Remark | None]:
    degrees = parse_number(text)
    if not text or (degrees == 0 and not has_length):
        return "", None
    if degrees is None or not 0 <= degrees <= 360:
        return "", Remark(Topic.UNREADABLE, "is no direction from 0 to 360 degrees")
    name = designation.designation_text(designation.from_heading(degrees))
    return name, None if degrees else Remark(Topic.DOUBTFUL, f"may mean that none is known. It became runway {name}")


def _first_task(lines: list[_Line], idents: dict[Site, str], reading: Reading) -> Route | None:
    """`idents` has each of the file's points."""
    starts, report = [at for at, line in enumerate(lines) if not _TASK_DETAIL.match(line.text)], Report()
    if not starts:
        return None
    number, line, (separator, header) = lines[starts[0]]
    title, *names = _cells(line, separator)
    if len(starts) > 1:
        message = f"The file has {len(starts)} tasks. Only the first is its route: move another to the top to use it."
        report.add(Topic.UNUSED, at_line(title or "task", number), message)
    own = {}
    for detail_number, detail, _ in lines[starts[0] + 1 : (starts[1:] or [len(lines)])[0]]:
        label, *cells = _cells(detail, separator)
        if match := re.fullmatch(r"Point=([0-9]{1,4})", label, re.IGNORECASE):
            entry = _entry(reading.at(detail_number), header, cells, report)
            own[int(match[1])] = entry.site.as_point() if entry else None
    by_name: dict[str, list[Site]] = {}
    for point in idents:
        by_name.setdefault(point.name.casefold(), []).append(point)
    task: list[Point | None] = []
    for seq, name in enumerate(names):
        found = by_name.get(name.casefold(), [])
        if seq in own:
            task.append(own[seq])
        elif len({point.degrees for point in found}) == 1:
            task.append(found[0].as_point()._replace(ident=idents[found[0]]))
        elif name.strip("?"):  # SeeYou writes ??? where a task has no take-off or landing.
            cause = "several points have" if found else "no point has"
            message = f"The task names {quoted(name)}, a name that {cause}. The route lacks it."
            report.skip(Topic.DAMAGED, at_line(name, number), message, remedy=IN_THE_FILE)
            task.append(None)
    return Route(task, report) if task else None
