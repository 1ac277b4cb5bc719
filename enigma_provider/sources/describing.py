"""Says what a file is and how old, from its first bytes alone."""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import date
from pathlib import Path

from ..formats import registry
from ..formats.enigma import kinds
from ..formats.probe import Probe
from ..formats.registry import Format
from ..formats.sheet import AREA, POINT
from ..formats.tabular import csv_table
from ..model import Holds
from ..support import EnigmaError, Progress, files, quoted
from ..support.text import glimpse
from ..tables.columns import recognition
from ..tables.columns.field_names import AIRSPACE, FREQUENCIES, POINTS, RUNWAYS
from ..tables.parts import what_it_holds
from ..values.periods import MONTHS
from .locations import is_address, is_remote, layer_named

_LINES_READ = 60
_TABLE_KINDS = {Holds.AIRSPACE: AIRSPACE, Holds.RUNWAYS: RUNWAYS, Holds.FREQUENCIES: FREQUENCIES}
_FOREIGN_MARKS = {
    b"%PDF": "a PDF document",
    **dict.fromkeys((b"\x89PNG", b"\xff\xd8\xff", b"GIF8"), "a picture"),
    b"Rar!": "a RAR archive, which you must unpack first",
    b"7z\xbc\xaf": "a 7-Zip archive, which you must unpack first",
    b"\xd0\xcf\x11\xe0": "an Office document",
    files.GZIP_MARK: "a damaged gzip file",
}
_SAYS_WHEN = re.compile(r"DATE|EFFECTIVE|VALID FROM|AIRAC|CREATED|GULTIG AB|STAND\b")
_SPELLINGS = (
    r"(?P<year>20\d\d)[-/.](?P<month>\d\d)[-/.](?P<day>\d\d)",
    r"(?P<day>\d\d?)[-.](?P<month>\d\d?)[-.](?P<year>20\d\d)",
    rf"(?P<day>\d\d?)(?:ST|ND|RD|TH)?[ -]?(?P<month>{'|'.join(MONTHS)})[A-Z]*[ ,-]*(?P<year>(?:20)?\d\d)\b",
)


def probe_of(path: Path) -> Probe:
    return Probe(path, recognition.is_any_known)


def is_enigma(path: Path) -> bool:
    return registry.ENIGMA.recognises(probe_of(path))


def as_a_plan(path: Path) -> tuple[bool, bool]:
    """Whether the file has a route, and whether it may have more than that."""
    probe = probe_of(path)
    entry = registry.format_of(probe)
    if probe.root == "gpx":
        has_route = bool(re.search(r"<(\w+:)?rte[\s>]", probe.text))
        return has_route, not has_route or bool(re.search(r"<(\w+:)?wpt\s", probe.text))
    is_plan = kinds.kind_of(path) is kinds.Kind.ROUTE if entry is registry.ENIGMA else bool(entry and entry.is_plan)
    return is_plan, not is_plan


def describe(location: str) -> str:
    """Raises the error that a run would, where the source is missing or of no known format."""
    if layer_named(location):
        return "the card's copy of a layer"
    if is_remote(location):
        return "web address" if is_address(location) else "on another computer"
    path = Path(location)
    if not path.exists():
        raise EnigmaError(f"{location} is missing. Put it back, or remove it from the list.")
    if path.is_dir():
        return "folder"
    probe = probe_of(path)
    entry = registry.format_of(probe)
    if entry is None and not (probe.is_gzipped or probe.is_zip):
        raise unknown(probe)
    if entry is registry.ENIGMA:
        return f"Enigma {kinds.kind_of(path).name.lower()}"
    if entry is registry.GEOJSON:
        names = list(dict.fromkeys(re.findall(r'"(\w+)"\s*:', probe.text)))[:300]
        return _table_words("GeoJSON", path, names, AREA if re.search(r'"(Multi)?Polygon"', probe.text) else POINT)
    if entry is registry.TABLE:
        with suppress(EnigmaError):
            start = "\n".join(probe.text.split("\n")[:_LINES_READ])
            return _table_words("table", path, csv_table.read(start, recognition.is_any_known, Progress()).header, None)
    return entry.title if entry else "zip" if probe.is_zip else "gzip file"


def _table_words(title: str, path: Path, header: list[str], shape: str | None) -> str:
    if len(header) > 1 and not any(header):
        return f"{title} with no header"
    holds = what_it_holds(path.stem, header, shape)
    kind = _TABLE_KINDS.get(holds, POINTS)
    known, _ = recognition.identify(kind, header)
    return known.name if known else f"{title} of {holds.value}"


def seems_to_be(probe: Probe) -> str:
    """For a file of no known format."""
    if not probe.head.strip():
        return "empty"
    if probe.head[:8].upper() == b"NAVIDATA" or (probe.ending in (".evd", ".ewd") and not probe.text):
        return kinds.identify(probe.path).description
    if probe.root:
        return "a web page" if probe.root.lower() in ("html", "head", "body") else f"XML of the kind <{probe.root}>"
    if probe.text.lstrip().startswith(("{", "[")):
        return "JSON, but not GeoJSON"
    found = next((words for mark, words in _FOREIGN_MARKS.items() if probe.head.startswith(mark)), None)
    if found or not probe.text:
        return found or "a binary file of another program"
    first_line = quoted(probe.text.strip().partition("\n")[0], 60)
    return f"text of another kind, or a table whose header has no latitude and longitude. It starts {first_line}"


def unknown(probe: Probe) -> EnigmaError:
    cause = f"it seems to be {seems_to_be(probe)}"
    return EnigmaError(f"{probe.path.name} cannot be used: {cause}. {registry.what_is_taken()}")


def stated_date(path: Path, entry: Format | None) -> date | None:
    text = glimpse(files.head_of(path, 8192))
    stated: date | None = getattr(entry and entry.code, "stated_date", _in_comments)(text)
    return stated


def file_date(path: Path) -> date:
    with suppress(OverflowError, ValueError, OSError):
        return date.fromtimestamp(path.stat().st_mtime)
    return date.min


def _in_comments(text: str) -> date | None:
    """The latest date in the lines at a file's start that begin with a star."""
    comments = re.match(r"(?:[ \t]*(?:\*.*)?\n)*", text.upper())
    lines = [line for line in (comments[0] if comments else "").split("\n") if _SAYS_WHEN.search(line)]
    return max(filter(None, map(_first_date, lines)), default=None)


def _first_date(line: str) -> date | None:
    matches = filter(None, (re.search(spelling, line) for spelling in _SPELLINGS))
    for match in sorted(matches, key=lambda match: match.start()):
        month = MONTHS.index(match["month"]) + 1 if match["month"] in MONTHS else int(match["month"])
        with suppress(ValueError):
            return date(2000 + int(match["year"]) % 100, month, int(match["day"]))
    return None
