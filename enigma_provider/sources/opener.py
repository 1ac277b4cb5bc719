"""Gets the parts of any file, folder or zip, by the registry of formats."""

from __future__ import annotations

import os
import re
import shutil
import tempfile
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import NamedTuple

from ..formats import registry
from ..formats.enigma import kinds
from ..formats.mapping import Mappings
from ..formats.probe import Probe, Reading
from ..formats.registry import Format
from ..formats.sheet import NamedSheet
from ..model import Site
from ..support import Place, Provenance, Report, Topic, archives, backups, files, limits
from ..support.errors import EnigmaError, LimitError, NeedsQgis, naming
from ..tables.parts import Part, SourceFile, parts_of
from ..values.choices import DEFAULT_TOLERANCE
from . import describing
from .locations import is_address

_DEEPEST_FOLDER, _DEEPEST_ZIP, _MOST_NAMED = 4, 2, 12
_SIDE_FILES = tuple(".shx .prj .cpg .qix .sbn .sbx .qmd .qml .qpj .csvt .bak .gpkg-wal .gpkg-shm .shp.xml".split())
# What systems keep in a zip, or at a drive's root.
_SYSTEM_FOLDER = re.compile(
    r"(?i)__MACOSX|System Volume Information|\$.*|RECYCLE[RD]|FOUND\.\d{3}|lost\+found|LOST\.DIR|Config\.Msi"
)
# A file of these endings that cannot be read may be a readme, or data.
_MAYBE_DATA_ENDINGS = (".txt", ".dat", ".json", ".xml", ".csv", ".ewd", "")


class Found(NamedTuple):
    probe: Probe
    label: str
    entry: Format | None


@dataclass(eq=False)
class Opener:
    """Reads files for one run. What it unpacks lives in a temporary folder until it is closed.

    It needs no QGIS. `layers/qgis_opener.py` adds GDAL's formats and downloads.
    """

    report: Report
    _offset_for: Callable[[Path, Report], int]  # Tells what a waypoint file adds to altitudes.
    tolerance: float = DEFAULT_TOLERANCE
    # The unusable files in folders and zips: each one's label, and what it seems to be.
    passed_over: list[tuple[str, str]] = field(default_factory=list)
    excluded: list[Path] = field(default_factory=list)  # Files that are no source, though they lie in its folder.
    mappings: Mappings = field(default_factory=Mappings)
    today: date | None = None  # If not the real day.
    sites_on_card: Callable[[], Sequence[Site]] = tuple  # Of the card that a route is made for.
    scratch_parent: str | None = None  # If not the system's temporary folder.
    _scratch: Path | None = None
    _unpacked_bytes: int = 0
    _read: dict[tuple[str, str | None], list[SourceFile]] = field(default_factory=dict)

    def allow(self, locations: Sequence[str]) -> None:
        """Notes that the user has given these. Only QGIS has a profile to remember them in."""

    def allowed(self) -> Collection[str]:
        return ()

    def fetch(self, address: str) -> Path:
        raise EnigmaError(f"{address} can be fetched only in QGIS. Download it, and give the file.")

    def located(self, location: str) -> Path:
        if is_address(location):
            self.report.note(f"Fetched {location}.")
            return self.fetch(location)
        if not os.path.exists(location):
            hint = " Only http and https addresses can be fetched." if "://" in location or ":/" in location[2:] else ""
            raise EnigmaError(
                f"The source {location} is missing, so nothing was changed. "
                f"Put it back, or give the sources anew.{hint}"
            )
        return Path(location)

    def reading(self, probe: Probe) -> Reading:
        given = self._offset_for, self.tolerance, None, self.mappings, self.today, self.sites_on_card
        return Reading(probe, Report(self.report.progress), *given)

    def parts_in(self, probe: Probe, entry: Format | None, wanted: str | None) -> list[Part]:
        if entry is None:
            raise describing.unknown(probe)
        path, reading = probe.path, self.reading(probe)
        try:
            with naming(path):
                if entry.gives_records:
                    reading.source.publisher = entry.title
                    parts = parts_of(entry.code.dataset(reading), reading)
                    if not parts:  # Then none can carry what its reader has to say.
                        self.report.take_in(reading.report, reading.source)
                    return parts
                sheets: list[NamedSheet] = entry.code.sheets(reading)
        except NeedsQgis as error:
            return self.parts_by_qgis(probe, entry, str(error))
        names = [path.name if len(sheets) == 1 else f"{path.name} ({sheet.name})" for sheet in sheets]
        parts = [Part.of_sheet(sheet, Provenance(name, path)) for sheet, name in zip(sheets, names)]
        return [replace(part, file_complaints=reading.report) for part in parts]

    def parts_by_qgis(self, probe: Probe, entry: Format, cause: str) -> list[Part]:
        raise EnigmaError(f"{probe.path.name} {cause}. Make the card in QGIS, or save the file as GeoJSON in WGS 84.")

    def part_by_name(self, path: Path, name: str) -> list[Part]:
        """QGIS may know a file's layers by other names."""
        return []

    def __enter__(self) -> Opener:
        return self

    def __exit__(self, *_: object) -> None:
        self._read.clear()
        if self._scratch is not None:
            shutil.rmtree(self._scratch, ignore_errors=True)

    def new_folder(self) -> Path:
        self._scratch = self._scratch or Path(tempfile.mkdtemp(prefix="enigma-", dir=self.scratch_parent))
        return Path(tempfile.mkdtemp(dir=self._scratch))

    def open(self, path: Path, wanted: str | None = None) -> list[SourceFile]:
        """`wanted` names the one part that is needed, where that saves work."""
        key = os.path.realpath(path), wanted
        if key not in self._read:
            self._read[key] = [
                SourceFile(label, self.parts_in(probe, entry, wanted), probe.path, entry)
                for probe, label, entry in self.report.progress.in_stages(self.files_of(path))
            ]
        return self._read[key]

    def files_of(self, path: Path, label: str = "", depth: int = 0) -> list[Found]:
        """Each usable file with its label and its format. A file that was itself given may be of no known one."""
        if path.is_dir():
            return self._in_folder(path, label, depth)
        probe = describing.probe_of(path)
        entry = registry.format_of(probe)
        if entry is None and probe.text and not probe.root and (mapping := self.mappings.find(path)) and mapping.picks:
            entry = registry.TABLE
        if probe.is_gzipped and not (entry and entry.reads_gzip) and depth <= _DEEPEST_ZIP:
            return self.files_of(self._gunzipped(path), label, depth + 1)
        if entry is None and probe.is_zip:
            if depth >= _DEEPEST_ZIP:
                raise LimitError(f"{path.name} is a zip inside a zip inside a zip. Unpack it first.")
            (folder := self.new_folder() / path.name).mkdir()  # A mapping may name a file by its zip.
            self._unpacked_bytes += archives.unpack(path, folder, self.report.progress, self._unpacked_bytes)
            return self._in_folder(folder, label, depth + 1, path.name)
        return [Found(probe, label or path.name, entry)]

    def _gunzipped(self, path: Path) -> Path:
        target = self.new_folder() / re.sub(r"(?i)\.gz$", "", path.name)
        data = files.read_text_bytes(path)
        self._unpacked_bytes += len(data)
        limits.check_size(f"{path.name}, once unpacked,", self._unpacked_bytes, limits.BINARY_FILE_BYTES)
        files.write(target, [data], self.report.progress)
        shutil.copystat(path, target)
        return target

    def _in_folder(self, folder: Path, label: str, depth: int, name: str = "") -> list[Found]:
        found, first = [], len(self.passed_over)
        for path in self._walk(folder, 0, []):
            self.report.progress.update()
            inner = "/".join(filter(None, (label, path.relative_to(folder).as_posix())))
            for file in self.files_of(path, inner, depth):
                if file.entry is not None:
                    found.append(file)
                else:
                    self._pass_over(file.probe, file.label, name or folder.name or str(folder))
        if not found and not label:
            others = [f"{inner} seems to be {words}" for inner, words in self.passed_over[first:]]
            held = f": {'; '.join(others[:_MOST_NAMED])}" if others else ""
            more = f"; and {len(others) - _MOST_NAMED:,} more" if len(others) > _MOST_NAMED else ""
            raise EnigmaError(
                f"{name or folder} holds no file that can be used{held}{more}. {registry.what_is_taken()}"
            )
        found = [file for file in found if not self._is_spare(file, found, name or folder.name)]
        # An airports file has all that the waypoint file beside it says of an airport, and more.
        return sorted(found, key=lambda file: kinds.card_kind(file.probe.path) is kinds.Kind.WAYPOINTS)

    def _is_spare(self, file: Found, found: list[Found], container: str) -> bool:
        why_spare = getattr(file.entry and file.entry.code, "why_spare", None)
        cause = why_spare and why_spare(file.probe.path, [it.probe.path for it in found if it.entry is file.entry])
        if cause:
            self.report.add(Topic.NOT_NEEDED, Place(file.label, container), cause)
        return bool(cause)

    def _walk(self, folder: Path, level: int, found: list[Path]) -> list[Path]:
        for path in files.entries(folder):
            is_side_file = path.name.lower().endswith(_SIDE_FILES) or path.name.startswith("~$")
            is_side_file |= path.suffix.lower() == ".dbf" and backups.in_any_case(folder, f"{path.stem}.shp").exists()
            if is_side_file or any(files.is_same(path, other) for other in self.excluded):
                continue
            if path.is_file():
                found.append(path)
            elif _SYSTEM_FOLDER.fullmatch(path.name) or backups.is_ours(path):
                continue
            elif level < _DEEPEST_FOLDER and path.is_dir():
                self._walk(path, level + 1, found)
            else:
                message = "This folder is too deep, and was not read."
                self.report.add(Topic.UNUSED, Place(path.name, str(folder)), message)
            if len(found) > limits.FILES_IN_A_SOURCE:
                raise LimitError(
                    f"{folder} holds more files than the limit of {limits.FILES_IN_A_SOURCE:,}. Choose a folder with "
                    "only your sources."
                )
        return found

    def _pass_over(self, probe: Probe, label: str, container: str) -> None:
        if probe.ending == ".zip" or any(probe.ending in entry.own_endings.split() for entry in registry.all_formats()):
            raise describing.unknown(probe)
        self.passed_over.append((label, seems := describing.seems_to_be(probe)))
        is_readme = re.search(r"(?i)read.?me|licen[cs]e|copying|liesmich", probe.path.name)
        topic = Topic.UNUSED if probe.ending in _MAYBE_DATA_ENDINGS and not is_readme else Topic.NOT_NEEDED
        self.report.add(topic, Place(label, container), f"It was not read: it seems to be {seems}.")


def own_file(path: Path, opener: Opener) -> tuple[Probe, Format]:
    """For the provider: the file, or the one file in its zip, if it is of a format that has layers."""
    found = opener.files_of(path) if path.is_file() else [Found(describing.probe_of(path), "", None)]
    probe, _, entry = found[0]
    if len(found) > 1 or entry is None or not entry.has_layers:
        kinds.kind_of(probe.path if len(found) == 1 else path)
        raise EnigmaError(f"{path.name} holds several files. Unpack it first.")
    return probe, entry
