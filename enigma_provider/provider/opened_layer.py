"""One layer of a file, as the data provider opens it."""

from __future__ import annotations

from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from ..card.altitude_offset import offset_for
from ..formats.enigma import Airports, Airspaces, Kind, path_on
from ..formats.probe import Reading
from ..layers import schemas
from ..layers.imports import enigma_layers, file_layers
from ..layers.imports.enigma_layers import EnigmaFile
from ..layers.layer_data import LayerData
from ..sources.describing import is_enigma
from ..sources.opener import Opener, own_file
from ..support import ERROR, EnigmaError, Report, files, in_bulk, limits
from .airport_editors import AirportEditor, FacilityEditor
from .airspace_editor import AirspaceEditor
from .editing import Editor
from .waypoint_editor import WaypointEditor

State = list[tuple[int, int]]


class Document(NamedTuple):
    data: LayerData
    report: Report
    editor: Editor[Any] | None
    why_read_only: str | None


def fingerprint(path: Path) -> tuple[int, int]:
    """By content, because FAT cards keep times only to two seconds."""
    return files.checksum(path, limits.STREAMED_FILE_BYTES)


def origins_of(path: Path, name: str | None) -> list[Path]:
    """A layer's files. Airports take their names from the waypoint file."""
    has_names = name == schemas.AIRPORTS.name and (beside := path_on(path.parent, Kind.WAYPOINTS)).is_file()
    return [path, beside] if has_names else [path]


def state_of(path: Path, name: str | None) -> State:
    """Changes whenever the layer would."""
    return list(map(fingerprint, origins_of(path, name)))


def layer_names(path: Path) -> list[str]:
    if is_enigma(path):
        return enigma_layers.layer_names(path)
    layers, _, _ = _foreign(path, fingerprint(path))
    return list(layers)


def open_layer(path: Path, name: str | None) -> Document:
    """Without a name, the file's first layer."""
    if not is_enigma(path):
        return _foreign_layer(path, name)
    report, name = Report(), enigma_layers.layer_names(path, name)[0]
    file = EnigmaFile(path, name, report)
    data = file.layer(name)
    reason = _why_read_only(file, data, report)
    return Document(data, report, None if reason else _editor(file, data), reason)


def _why_read_only(file: EnigmaFile, data: LayerData, report: Report) -> str | None:
    if errors := report.with_severity(ERROR):
        return f"The file is damaged, and saving would lose what could not be read. {errors[0]}"
    if file.path.suffix.lower() == ".bak":
        return 'It is a backup. To go back on a card, use "History" in the panel. Elsewhere, copy it over its file.'
    airports = file.found.airports if isinstance(file.found, Airports) else []
    if len({airport.ident for airport in airports}) < len(airports):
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
    return FacilityEditor(found.airports, data.schema)


@lru_cache(maxsize=1)
def _foreign(path: Path, _: tuple[int, int]) -> tuple[dict[str, LayerData], Report, str]:
    """Kept, since QGIS opens a file's layers one after the other."""
    with in_bulk(), Opener(Report(), offset_for) as opener:
        probe, entry = own_file(path, opener)
        reading = Reading(probe, opener.report, offset_for)
        reading.source.is_named = False
        layers, of_route = file_layers.of_file(entry, reading)
    if not layers:
        raise EnigmaError(f"{path.name} has no airspace, airports or waypoints. Get the publisher's file of those.")
    reading.report.take_in(of_route or Report())
    return layers, reading.report, entry.title


def forget() -> None:
    _foreign.cache_clear()


def _foreign_layer(path: Path, name: str | None) -> Document:
    layers, report, title = _foreign(path, fingerprint(path))
    if name and name not in layers:
        raise EnigmaError(f'{path.name} ({title}) has no layer "{name}". Its layers are: {", ".join(layers)}.')
    reason = f"The plugin does not write this format ({title}). Make a card of it, and edit the card."
    return Document(layers[name or next(iter(layers))], report, None, reason)
