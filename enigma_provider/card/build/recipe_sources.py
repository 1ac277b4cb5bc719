"""Reads a recipe's sources: files, folders, zips and web addresses."""

from __future__ import annotations

import os
import zlib
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import NamedTuple

from ...formats import registry
from ...formats.enigma import CARD_NAMES, path_on
from ...model import Holds
from ...sources import describing
from ...sources.choosing_parts import ON_A_CARD
from ...sources.opener import Opener
from ...support import Ending, EnigmaError, Report, Topic, backups, files, listed, quoted, whole
from ...tables.columns import field_names
from ...tables.parts import Part, Settings, SourceFile
from ..on_disk import enigma_files_in
from ..recipe import Edition, Recipe, Source


class ReadFile(NamedTuple):
    source: Source
    file: SourceFile
    ending: Ending


def read_sources(sources: Sequence[Source], card: Path, opener: Opener, are_given_anew: bool) -> list[ReadFile]:
    """Fills in the files that were read in each source. One that cannot be read stops the run."""
    report = opener.report
    own_files = [path_on(card, kind) for kind in CARD_NAMES]
    # The card's own files and routes may lie in a source's folder.
    opener.excluded += own_files + enigma_files_in(card)
    source_files: dict[str, ReadFile] = {}
    for source in report.progress.in_stages(sources):
        with report.progress.stage(0, 0.3):
            path = opener.located(source.found_from(card))
        name = path.name or str(path)  # A drive's root has none.
        if any(files.is_same(path, own) for own in own_files):
            remedy = "What is yours in it is kept anyway."
            raise EnigmaError(f"{path.name} is the card's own file, and cannot be its source. {remedy}")
        first = len(opener.passed_over)
        with report.progress.stage(0.3, 1):
            found = opener.open(path)
        if lost := set(source.read).intersection(opener.passed_over[first:]):
            remedy = "Get it again, or delete it."
            raise EnigmaError(f"{min(lost)} in {name} was read last time, and cannot be read now. {remedy}")
        parts = [part for file in found for part in file.parts]
        if not any(part.holds in ON_A_CARD or part.holds in (Holds.ROUTE, Holds.TRACK, Holds.LINES) for part in parts):
            raise EnigmaError(f"{name} {_what_is_wrong(parts)} {registry.what_is_taken()}")
        labels = [file.label for file in found if file.path != path]
        _account_for_vanished(source, labels, name, are_given_anew, report)
        source.read = labels
        for file in found:
            source_files.setdefault(os.path.realpath(file.path), ReadFile(source, file, _ending_of(file)))
    return list(source_files.values())


def _ending_of(file: SourceFile) -> Ending:
    reports = (report for part in file.parts for report in (part.complaints, part.file_complaints) if report)
    return next((report.ending for report in reports if report.ending is not Ending.WHOLE), Ending.WHOLE)


def edition_of(read: ReadFile, counts: Mapping[str, int], earlier: Recipe | None) -> Edition:
    """A file's time, and the day that its content was first read, prove its age, and never that it is fresh."""
    file, today = read.file, date.today()
    checksum, size = _checksum_of(file.path)
    known = (edition for source in (earlier.sources if earlier else ()) for edition in source.editions)
    same = [edition for edition in known if (edition.checksum, edition.size) == (checksum, size)]
    first_read = min([today, *(edition.first_read for edition in same)])
    stated = describing.stated_date(file.path, file.entry)
    dated = stated or min(describing.file_date(file.path), first_read, *(edition.dated for edition in same))
    ends_open = read.ending is not Ending.WHOLE
    return Edition(file.label, checksum, size, dated, bool(stated), first_read, ends_open, dict(counts))


def _checksum_of(path: Path) -> tuple[str, int]:
    checksum = size = 0
    # A Shapefile's values are in a file of their own.
    for part in (
        [path, backups.in_any_case(path.parent, f"{path.stem}.dbf")] if path.suffix.lower() == ".shp" else [path]
    ):
        with suppress(EnigmaError), files.opened(part, limit=None) as file:
            while chunk := file.read(1024**2):
                checksum, size = zlib.crc32(chunk, checksum), size + len(chunk)
    return f"{checksum:08x}", size


def _account_for_vanished(source: Source, labels: list[str], name: str, is_given: bool, report: Report) -> None:
    """A file may give way to a newer one of another name and the same ending."""
    gone, new = set(source.read) - set(labels), set(labels) - set(source.read)
    endings_gone, endings_new = (Counter(Path(label).suffix.lower() for label in side) for side in (gone, new))
    lacking = endings_gone - endings_new
    if names := sorted(label for label in gone if Path(label).suffix.lower() in lacking):
        was, now = ("was", "is") if len(names) == 1 else ("were", "are")
        message = f"{listed(names)} {was} in {name} last time, and {now} missing now"
        if not is_given:
            raise EnigmaError(f"{message}, so nothing was changed. Put it back, or give the sources anew.")
        report.add(Topic.LOST, whole(name, "source"), f"{message}. What only it had leaves the card.")


def _what_is_wrong(parts: Sequence[Part]) -> str:
    sheets = [part.load(field_names.POINTS, None, Settings(Report())) for part in parts if part.load]
    if not sheets or not any(sheet.header for sheet in sheets):
        return "holds no airspace, airports or waypoints, so nothing was changed."
    return (
        f"has no columns that show what it holds: {quoted(', '.join(sheets[0].header), 200)}. Points need "
        '"latitude" and "longitude"; runways "airport" and "runway"; frequencies "airport" and "frequency".'
    )
