"""Says in a few words what a source is, from its first bytes alone."""

from __future__ import annotations

import re
from contextlib import suppress
from pathlib import Path

from ..card import recipe
from ..formats import csv_table, kinds
from ..formats.xml_features import AREA, POINT
from ..intake import field_names, recognition
from ..intake.parts import Holds, what_it_holds
from ..support.errors import EnigmaError
from ..support.progress import Progress
from . import file_formats

_LINES_READ = 60


def describe(location: str) -> str:
    """Raises the error that a run would, where the source is missing or of no known format."""
    if recipe.is_remote(location):
        return "web address" if recipe.is_address(location) else "on another computer"
    path = Path(location)
    if not path.exists():
        raise EnigmaError(f"{location} is missing. Put it back, or remove it from the list.")
    if path.is_dir():
        return "folder"
    probe = file_formats.Probe(path)
    entry = file_formats.format_of(probe)
    if entry is None and not probe.is_gzipped:
        raise file_formats.unknown(probe)
    if entry is file_formats.ENIGMA:
        return f"Enigma {kinds.kind_of(path).name.lower()}"
    if entry is file_formats.GEOJSON:
        names = list(dict.fromkeys(re.findall(r'"(\w+)"\s*:', probe.text)))[:300]
        return _table_words("GeoJSON", path, names, AREA if re.search(r'"(Multi)?Polygon"', probe.text) else POINT)
    if entry is file_formats.TEXT_TABLE:
        with suppress(EnigmaError):
            start = "\n".join(probe.text.split("\n")[:_LINES_READ])
            return _table_words("table", path, csv_table.read(start, recognition.is_any_known, Progress()).header, None)
    return entry.title if entry else "gzip file"


def _table_words(title: str, path: Path, header: list[str], shape: str | None) -> str:
    holds = what_it_holds(path.stem, header, shape)
    kind = {
        Holds.AIRSPACE: field_names.AIRSPACE,
        Holds.RUNWAYS: field_names.RUNWAYS,
        Holds.FREQUENCIES: field_names.FREQUENCIES,
    }
    known = recognition.identify(
        kind.get(holds, field_names.POINTS), header, [False] * len(header), [[] for _ in header]
    )[0]
    return known.name if known else f"{title} of {holds.value}"
