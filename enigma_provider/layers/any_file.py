"""Gets the parts of any file, folder or zip, by the table in `file_formats.py`."""

from __future__ import annotations

import os
import re
import shutil
import tempfile
from pathlib import Path
from typing import NamedTuple

from ..formats import kinds
from ..intake import qgis_layers
from ..intake.crs import DEFAULT_TOLERANCE
from ..intake.inputs import Input
from ..intake.parts import Holds, Part
from ..support import archives, backups, files, limits
from ..support.errors import EnigmaError, LimitError
from ..support.report import Place, Report, Topic
from . import file_formats
from .file_formats import FileFormat, Probe, Reading
from .layer_data import LayerData

_DEEPEST_FOLDER, _DEEPEST_ZIP = 4, 2
_SIDE_FILES = (
    ".shx",
    ".prj",
    ".cpg",
    ".qix",
    ".sbn",
    ".sbx",
    ".qmd",
    ".qml",
    ".qpj",
    ".csvt",
    ".bak",
    ".gpkg-wal",
    ".gpkg-shm",
)
# A file of these endings that cannot be read is a damaged source. Any other may be a readme.
_DATA_ENDINGS = (
    ".evd",
    ".geojson",
    ".gpkg",
    ".cup",
    ".gpx",
    ".kml",
    ".kmz",
    ".openair",
    ".air",
    ".zip",
    ".xlsx",
    ".ods",
)
_MAYBE_DATA_ENDINGS = (".txt", ".dat", ".json", ".xml", ".csv", ".ewd", "")


class Member(NamedTuple):
    """One file, which may have been in a folder or a zip."""

    path: Path
    label: str  # Its path inside the folder or zip, and else its name.
    title: str  # Of its format.
    parts: list[Part]


class Opener:
    """Reads files for one run. What it unpacks lives in a temporary folder until it is closed."""

    def __init__(self, report: Report, tolerance: float = DEFAULT_TOLERANCE, known_only: bool = False) -> None:
        """With `known_only`, QGIS is not asked to try files that the table does not know."""
        self._report, self._tolerance, self._known_only = report, tolerance, known_only
        self._scratch: Path | None = None
        self._room = limits.BINARY_FILE_BYTES
        self._read: dict[tuple[str, str | None], list[Member]] = {}
        self.passed_over: list[str] = []  # The labels of files in folders and zips that could not be used.
        self.excluded: list[Path] = []  # Files that are no source, although they lie in a source's folder.

    def __enter__(self) -> Opener:
        return self

    def __exit__(self, *_: object) -> None:
        self._read.clear()
        if self._scratch is not None:
            shutil.rmtree(self._scratch, ignore_errors=True)

    def new_folder(self) -> Path:
        self._scratch = self._scratch or Path(tempfile.mkdtemp(prefix="enigma-"))
        return Path(tempfile.mkdtemp(dir=self._scratch))

    def members(self, path: Path, wanted: str | None = None) -> list[Member]:
        """`wanted` names the one part that is needed, where that saves work."""
        key = os.path.realpath(path), wanted
        if key not in self._read:
            self._read[key] = [
                self._member(probe, label, entry, wanted)
                for probe, label, entry in self._report.progress.in_stages(self.files_of(path))
            ]
        return self._read[key]

    def files_of(self, path: Path, label: str = "", depth: int = 0) -> list[tuple[Probe, str, FileFormat | None]]:
        """Each usable file with its label and its format. A file that was itself given may be of no known one."""
        if path.is_dir():
            return self._in_folder(path, label, depth)
        probe = Probe(path)
        entry = file_formats.format_of(probe)
        if probe.is_gzipped and not (entry and entry.reads_gzip) and depth <= _DEEPEST_ZIP:
            return self.files_of(self._gunzipped(path), label, depth + 1)
        if entry is file_formats.ZIP:
            if depth >= _DEEPEST_ZIP:
                raise LimitError(f"{path.name} is a zip inside a zip inside a zip. Unpack it first.")
            folder = self.new_folder()
            self._room -= archives.unpack(path, folder, self._report.progress, self._room)
            return self._in_folder(folder, label, depth + 1, path.name)
        return [(probe, label or path.name, entry)]

    def _gunzipped(self, path: Path) -> Path:
        target = self.new_folder() / re.sub(r"(?i)\.gz$", "", path.name)
        data = files.read_text_bytes(path)
        self._room -= len(data)
        limits.check_size(
            f"{path.name}, once unpacked,", limits.BINARY_FILE_BYTES - self._room, limits.BINARY_FILE_BYTES
        )
        files.write(target, [data], self._report.progress)
        shutil.copystat(path, target)
        return target

    def _in_folder(
        self, folder: Path, label: str, depth: int, name: str = ""
    ) -> list[tuple[Probe, str, FileFormat | None]]:
        found = []
        for path in self._walk(folder, 0, []):
            self._report.progress.update()
            inner = "/".join(filter(None, (label, path.relative_to(folder).as_posix())))
            for probe, inner_label, entry in self.files_of(path, inner, depth):
                if entry is not None:
                    found.append((probe, inner_label, entry))
                else:
                    self._pass_over(probe, inner_label, name or folder.name)
        if not found and not label:
            raise EnigmaError(f"{name or folder} holds no file that can be used. {file_formats.TAKEN}")
        # An airports file has all that the waypoint file beside it says of an airport, and more.
        return sorted(found, key=lambda item: kinds.card_kind(item[0].path) is kinds.Kind.WAYPOINTS)

    def _walk(self, folder: Path, level: int, found: list[Path]) -> list[Path]:
        for path in files.entries(folder):
            is_side_file = path.name.lower().endswith((*_SIDE_FILES, ".shp.xml")) or path.name.startswith("~$")
            is_side_file |= path.suffix.lower() == ".dbf" and backups.in_any_case(folder, f"{path.stem}.shp").exists()
            if is_side_file or any(files.is_same(path, other) for other in self.excluded):
                continue
            if path.is_file():
                found.append(path)
            elif path.name.upper() in ("__MACOSX", "SYSTEM VOLUME INFORMATION") or backups.is_ours(path):
                continue
            elif level < _DEEPEST_FOLDER and path.is_dir():
                self._walk(path, level + 1, found)
            else:
                self._report.add(
                    Topic.UNUSED, Place(path.name, str(folder)), "This folder is too deep, and was not read."
                )
            if len(found) > limits.FILES_IN_A_SOURCE:
                raise LimitError(
                    f"{folder} holds more files than the limit of {limits.FILES_IN_A_SOURCE:,}. Choose a folder with "
                    f"only your sources."
                )
        return found

    def _pass_over(self, probe: Probe, label: str, container: str) -> None:
        if probe.ending in _DATA_ENDINGS:
            raise file_formats.unknown(probe)
        self.passed_over.append(label)
        is_readme = re.search(r"(?i)read.?me|licen[cs]e|copying|liesmich", probe.path.name)
        topic = Topic.UNUSED if probe.ending in _MAYBE_DATA_ENDINGS and not is_readme else Topic.NOT_NEEDED
        self._report.add(
            topic, Place(label, container), f"It was not read: it seems to be {file_formats.seems_to_be(probe)}."
        )

    def _member(self, probe: Probe, label: str, entry: FileFormat | None, wanted: str | None) -> Member:
        path, progress = probe.path, self._report.progress
        if entry is None:
            if self._known_only or not probe.head or qgis_layers.opened(str(path), "") is None:
                raise file_formats.unknown(probe)
            return Member(path, label, "GIS file", qgis_layers.file_parts(path))
        if entry.layers is None:
            return Member(path, label, entry.title, entry.parts(path, progress) if entry.parts else [])
        reading = Reading(Report(progress), self._tolerance, wanted)
        layers = entry.layers(probe, reading)
        return Member(path, label, entry.title, [_part(path, name, layers, reading) for name in layers])


def _part(path: Path, name: str, layers: dict[str, LayerData], reading: Reading) -> Part:
    data, holds = layers[name], Holds(name)
    is_task = holds is Holds.ROUTE and Holds.WAYPOINTS.value in layers
    source = Input(path.name, count=data.size, has_geometry=data.geometries is not None, path=path, is_own=True)
    source.sheet, source.complaints = lambda _: data.as_sheet(), reading.route_report if is_task else reading.report
    if not data.lines and len(layers) > 1:
        source.name = f"{path.name} ({name})"
    return Part(
        name, holds, source, holds is Holds.LEGS or (holds is Holds.AIRPORTS and Holds.WAYPOINTS.value in layers)
    )


def own_file(path: Path, opener: Opener) -> tuple[Probe, FileFormat]:
    """For the provider: the file, or the one file in its zip, if it is of a format that has layers."""
    found = opener.files_of(path) if path.is_file() else [(Probe(path), "", None)]
    probe, _, entry = found[0]
    if len(found) > 1 or entry is None or entry.layers is None:
        kinds.kind_of(probe.path if len(found) == 1 else path)
        raise EnigmaError(f"{path.name} holds several files. Unpack it first.")
    return probe, entry
