"""One layer of a file, as the data provider opens it."""

from __future__ import annotations

import zlib
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from ..card.contents import path_on
from ..formats.airports_reader import Airports
from ..formats.airspace_reader import Airspaces
from ..formats.kinds import Kind
from ..intake import schemas
from ..layers import any_file, file_formats
from ..layers.import_enigma import LAYERS, EnigmaFile
from ..layers.layer_data import LayerData
from ..support import files
from ..support.errors import EnigmaError
from ..support.report import ERROR, Report
from .airport_editors import AirportEditor, PartEditor
from .airspace_editor import AirspaceEditor
from .editing import Editor
from .waypoint_editor import WaypointEditor


class Document(NamedTuple):
    data: LayerData
    report: Report
    editor: Editor[Any] | None
    why_read_only: str | None


def fingerprint(path: Path) -> tuple[int, int]:
    """By content, because FAT cards keep times only to two seconds."""
    checksum = size = 0
    with files.opened(path) as file:
        while chunk := file.read(1024**2):
            checksum, size = zlib.crc32(chunk, checksum), size + len(chunk)
    return checksum, size


def state_of(path: Path, name: str | None) -> list[tuple[int, int]]:
    """Changes whenever the layer would. Airports take their names from the waypoint file."""
    beside = path_on(path.parent, Kind.WAYPOINTS)
    has_names = name == schemas.AIRPORTS.name and beside.is_file()
    return [fingerprint(path), *([fingerprint(beside)] if has_names else [])]


def is_enigma(path: Path) -> bool:
    return file_formats.ENIGMA.recognises(file_formats.Probe(path))


def layer_names(path: Path) -> list[str]:
    if is_enigma(path):
        return [schema.name for schema in LAYERS[EnigmaFile.kind_of(path, None)]]
    return list(_foreign(path, fingerprint(path))[0])


def open_layer(path: Path, name: str | None) -> Document:
    """Without a name, the file's first layer."""
    if not is_enigma(path):
        return _foreign_layer(path, name)
    report = Report()
    file = EnigmaFile(path, name, report)
    data = file.layer(name or LAYERS[file.kind][0].name)
    if reason := _why_read_only(file, data, report):
        return Document(data, report, None, reason)
    return Document(data, report, _editor(file, data), None)


def _why_read_only(file: EnigmaFile, data: LayerData, report: Report) -> str | None:
    if errors := report.with_severity(ERROR):
        return f"The file is damaged, and saving would lose what could not be read. {errors[0]}"
    if file.path.suffix.lower() == ".bak":
        return "It is a backup. To go back to it, copy it over the card's file."
    if isinstance(file.found, Airports) and len({airport.ident for airport in file.found.airports}) < len(
        file.found.airports
    ):
        return 'Several airports share an identifier. Use "Import airports", correct them, and "Export airports".'
    return "Legs follow the route. Edit its points." if data.schema is schemas.LEGS else None


def _editor(file: EnigmaFile, data: LayerData) -> Editor[Any]:
    found = file.found
    if isinstance(found, Airspaces):
        return AirspaceEditor(found.records, found.tiled)
    if not isinstance(found, Airports):
        return WaypointEditor(found.records, file.offset, data.schema is schemas.ROUTE)
    if data.schema is schemas.AIRPORTS:
        return AirportEditor(found.airports, data.columns[data.schema.names.index("name")])
    return PartEditor(found.airports, data.schema)


@lru_cache(maxsize=1)
def _foreign(path: Path, _: tuple[int, int]) -> tuple[dict[str, LayerData], Report, str]:
    """Kept, since QGIS opens a file's layers one after the other."""
    reading = file_formats.Reading(Report())
    with any_file.Opener(reading.report) as opener:
        probe, entry = any_file.own_file(path, opener)
        layers = entry.layers(probe, reading) if entry.layers else {}
    reading.report.take_in(reading.route_report)
    return layers, reading.report, entry.title


def forget() -> None:
    _foreign.cache_clear()


def _foreign_layer(path: Path, name: str | None) -> Document:
    layers, report, title = _foreign(path, fingerprint(path))
    if name and name not in layers:
        raise EnigmaError(f'{path.name} ({title}) has no layer "{name}". Its layers are: {", ".join(layers)}.')
    reason = f"The plugin does not write this format ({title}). Make a card of it, and edit the card."
    return Document(layers[name or next(iter(layers))], report, None, reason)
