"""Reads a recipe's sources: files, folders, zips, web addresses and layers."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import NamedTuple

from ...formats import registry
from ...formats.enigma import CARD_NAMES, path_on
from ...formats.mapping import is_called
from ...model import Holds
from ...sources import describing
from ...sources.choosing_parts import understood
from ...sources.locations import is_address, layer_named
from ...sources.mapped_parts import ask_about_mapping, ask_about_unknown
from ...sources.opener import Opener
from ...support import Ending, EnigmaError, Report, Topic, backups, files, label, listed, quoted, whole
from ...tables.parts import Settings, SourceFile
from ..on_disk import enigma_files_in
from ..recipe import Edition, Recipe, Source
from .stored_layers import StoredLayers


class ReadFile(NamedTuple):
    source: Source
    file: SourceFile
    ending: Ending


def read_sources(
    sources: Sequence[Source],
    card: Path,
    opener: Opener,
    layers: StoredLayers,
    settings: Settings,
    are_given_anew: bool,
) -> list[ReadFile]:
    """Fills in the files that were read in each source. One that cannot be read stops the run."""
    report = opener.report
    # The card's own files and routes may lie in a source's folder.
    opener.excluded += [path_on(card, kind) for kind in CARD_NAMES] + enigma_files_in(card)
    source_files: dict[str, ReadFile] = {}
    opened = []
    for source in report.progress.in_stages(sources):
        location = source.found_from(card)
        if layer := layer_named(location):
            opened.append((source, location, layer, [layers.open(layer, opener, settings)]))
        else:
            opened.append((source, location, *_files_of(source, location, card, opener, are_given_anew)))
    paths = (file.path for _, location, _, found in opened for file in found if not layer_named(location))
    settings.mappings.add_files({os.path.realpath(path): path for path in reversed(list(paths))}.values())
    for source, location, name, found in opened:
        new = [file for file in found if os.path.realpath(file.path) not in source_files]
        for part in (part for file in new for part in file.parts):
            part.source.given_as = location
            part.source.is_editable &= not is_address(location)
        read = [ReadFile(source, understood(file, settings), _ending_of(file)) for file in new]
        parts = [part for it in read for part in it.file.parts]
        is_unusable = bool(parts) and all(part.holds in (Holds.UNKNOWN, Holds.LEGS) for part in parts)
        ask_about_unknown(parts, settings, is_all=is_unusable and len(new) == len(found))
        if is_unusable or not any(file.parts for file in found):
            raise EnigmaError(
                f"{name} holds no airspace, airports or waypoints, so nothing was changed. {registry.what_is_taken()}"
            )
        source_files.update((os.path.realpath(it.file.path), it) for it in read)
    return list(source_files.values())


def _files_of(
    source: Source, location: str, card: Path, opener: Opener, is_given: bool
) -> tuple[str, list[SourceFile]]:
    """With the source's name."""
    progress = opener.report.progress
    with progress.stage(0, 0.3):
        path = opener.located(location)
    name = path.name or str(path)  # A drive's root has none.
    if any(files.is_same(path, path_on(card, kind)) for kind in CARD_NAMES):
        remedy = "What is yours in it is kept anyway."
        raise EnigmaError(f"{path.name} is the card's own file, and cannot be its source. {remedy}")
    first = len(opener.passed_over)
    with progress.stage(0.3, 1):
        found = opener.open(path)
    if lost := set(source.read).intersection(inner for inner, _ in opener.passed_over[first:]):
        remedy = "Get it again, or delete it."
        raise EnigmaError(f"{min(lost)} in {name} was read last time, and cannot be read now. {remedy}")
    labels = [file.label for file in found if file.path != path]
    _account_for_vanished(source, labels, name, is_given, opener.report)
    source.read = labels
    return name, found


def account_for_mappings(
    given: Collection[str], read: Sequence[ReadFile], earlier: Recipe | None, settings: Settings
) -> None:
    """For those that no file has used. `given` are the keys that this run has brought."""
    mappings = settings.mappings
    known = {edition.label for source in (earlier.sources if earlier else ()) for edition in source.editions}
    layers = {layer_named(source.location) for source in (earlier.sources if earlier else ())}
    for key in sorted(mappings.entries.keys() - mappings.used):
        if any(is_called(it.file.path.parent, name, key) for it in read for name in _names_of(it.file)):
            continue  # A more exact one has taken its place.
        if key in given:
            names = listed([quoted(name) for it in read for name in _names_of(it.file)])
            raise EnigmaError(
                f"{label('MAPPING')} names {quoted(key)}, which is none of the sources' files. They are {names}."
            )
        # A file that comes under a new name, or as a layer, must not lose its mapping in silence.
        for source, file, _ in (it for it in read if it.file.parts and it.file.label not in known):
            is_alike = Path(file.label).suffix.lower() == Path(key).suffix.lower()
            has_its_own = any(part.source.mapping_key in mappings.used for part in file.parts)
            is_of_a_layer = file.parts[0].load and (key in layers or layer_named(source.location))
            if not has_its_own and (is_alike or is_of_a_layer):
                words = f"It may have taken the place of {key}, of which you had said how it is read."
                ask_about_mapping(file.parts[0], mappings.entries[key], words, settings)


def _names_of(file: SourceFile) -> list[str]:
    return list(dict.fromkeys([file.label, *(part.source.mapping_key for part in file.parts)]))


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
        with suppress(EnigmaError):
            checksum, more = files.checksum(part, None, checksum)
            size += more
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
