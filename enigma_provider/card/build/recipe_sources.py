"""Reads a recipe's sources: files, folders, zips and web addresses."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from ...formats import registry
from ...formats.enigma import CARD_NAMES, path_on
from ...model import Holds
from ...sources import describing
from ...sources.choosing_parts import ON_A_CARD
from ...sources.opener import Opener
from ...support import EnigmaError, Report, Topic, files, listed, quoted, whole
from ...tables.columns import field_names
from ...tables.parts import Part, Settings, SourceFile
from ..on_disk import enigma_files_in
from ..recipe import Source


def read_sources(sources: Sequence[Source], card: Path, opener: Opener, are_given_anew: bool) -> list[SourceFile]:
    """Fills in each source's date and the files that were read in it. One that cannot be read stops the run."""
    report = opener.report
    own_files = [path_on(card, kind) for kind in CARD_NAMES]
    # The card's own files and routes may lie in a source's folder.
    opener.excluded += own_files + enigma_files_in(card)
    source_files: dict[str, SourceFile] = {}
    for source in report.progress.in_stages(sources):
        with report.progress.stage(0, 0.3):
            path = opener.located(source.found_from(card))
        if any(files.is_same(path, own) for own in own_files):
            remedy = "What is yours in it is kept anyway."
            raise EnigmaError(f"{path.name} is the card's own file, and cannot be its source. {remedy}")
        first = len(opener.passed_over)
        with report.progress.stage(0.3, 1):
            found = opener.open(path)
        if lost := set(source.read).intersection(opener.passed_over[first:]):
            remedy = "Get it again, or delete it."
            raise EnigmaError(f"{min(lost)} in {path.name} was read last time, and cannot be read now. {remedy}")
        parts = [part for file in found for part in file.parts]
        if not any(part.holds in ON_A_CARD or part.holds in (Holds.ROUTE, Holds.TRACK, Holds.LINES) for part in parts):
            raise EnigmaError(f"{path.name} {_what_is_wrong(parts)} {registry.what_is_taken()}")
        source.dated = min(describing.date_of(file.path, file.entry) for file in found)
        labels = [file.label for file in found if file.path != path]
        _account_for_vanished(source, labels, path, are_given_anew, report)
        source.read = labels
        for file in found:
            source_files.setdefault(os.path.realpath(file.path), file)
    return list(source_files.values())


def _account_for_vanished(source: Source, labels: list[str], path: Path, is_given: bool, report: Report) -> None:
    """A file may give way to a newer one of another name and the same ending."""
    gone, new = set(source.read) - set(labels), set(labels) - set(source.read)
    endings_gone, endings_new = (Counter(Path(label).suffix.lower() for label in side) for side in (gone, new))
    lacking = endings_gone - endings_new
    if names := sorted(label for label in gone if Path(label).suffix.lower() in lacking):
        message = f"{listed(names)} was in {path.name} last time, and is missing now"
        if not is_given:
            raise EnigmaError(f"{message}, so nothing was changed. Put it back, or give the sources anew.")
        report.add(Topic.LOST, whole(path.name, "source"), f"{message}. What only it had leaves the card.")


def _what_is_wrong(parts: Sequence[Part]) -> str:
    sheets = [part.load(field_names.POINTS, None, Settings(Report())) for part in parts if part.load]
    if not sheets or not any(sheet.header for sheet in sheets):
        return "holds no airspace, airports or waypoints, so nothing was changed."
    return (
        f"has no columns that show what it holds: {quoted(', '.join(sheets[0].header), 200)}. Points need "
        '"latitude" and "longitude"; runways "airport" and "runway"; frequencies "airport" and "frequency".'
    )
