"""Reads a recipe's sources: files, folders, zips and web addresses."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from ..card import recipe
from ..card.contents import path_on
from ..card.recipe import Source
from ..formats import dating, kinds
from ..formats.kinds import CARD_NAMES
from ..intake.parts import Holds, Part
from ..support import files
from ..support.errors import EnigmaError
from ..support.report import Place, Report, Topic, listed, quoted
from . import downloads, file_formats
from .any_file import Member, Opener
from .gathering import USED


def read_sources(
    sources: Sequence[Source], card: Path, opener: Opener, report: Report, are_given_anew: bool = True
) -> list[Member]:
    """Fills in each source's date and members. A source that is missing or unreadable stops the run."""
    own_files = [path_on(card, kind) for kind in CARD_NAMES]
    # The card's own files and routes may lie in a source's folder.
    opener.excluded += own_files + [
        path for path in (files.entries(card) if card.is_dir() else ()) if path.suffix.lower() in kinds.EXTENSIONS
    ]
    members: dict[str, Member] = {}
    for source in report.progress.in_stages(sources):
        with report.progress.stage(0, 0.3):
            path = located(source.found_from(card), opener, report)
        if any(files.is_same(path, own) for own in own_files):
            raise EnigmaError(
                f"{path.name} is the card's own file, and cannot be its source. What is yours in it is kept anyway."
            )
        first = len(opener.passed_over)
        with report.progress.stage(0.3, 1):
            found = opener.members(path)
        if lost := set(source.read).intersection(opener.passed_over[first:]):
            raise EnigmaError(
                f"{min(lost)} in {path.name} was read last time, and cannot be read now. Get it again, or delete it."
            )
        parts = [part for member in found for part in member.parts]
        if not any(part.holds in USED or part.holds in (Holds.ROUTE, Holds.TRACK, Holds.LINES) for part in parts):
            raise EnigmaError(f"{path.name} {_what_is_wrong(parts)} {file_formats.TAKEN}")
        source.dated = min(dating.date_of(member.path) for member in found)
        labels = [member.label for member in found if member.path != path]
        _account_for_vanished(source, labels, path, are_given_anew, report)
        source.read = labels
        for member in found:
            members.setdefault(os.path.realpath(member.path), member)
    return list(members.values())


def _account_for_vanished(source: Source, labels: list[str], path: Path, is_given: bool, report: Report) -> None:
    """A file may give way to a newer one of another name and the same ending."""
    gone, new = set(source.read) - set(labels), set(labels) - set(source.read)
    lacking = Counter(Path(label).suffix.lower() for label in gone) - Counter(
        Path(label).suffix.lower() for label in new
    )
    if names := sorted(label for label in gone if Path(label).suffix.lower() in lacking):
        message = f"{listed(names)} was in {path.name} last time, and is missing now"
        if not is_given:
            raise EnigmaError(f"{message}, so nothing was changed. Put it back, or give the sources anew.")
        report.add(Topic.LOST, Place(path.name, "whole source"), f"{message}. What only it had leaves the card.")


def located(location: str, opener: Opener, report: Report) -> Path:
    if recipe.is_address(location):
        report.note(f"Fetched {location}.")
        return downloads.fetch(location, opener.new_folder(), report.progress)
    if not os.path.exists(location):
        hint = " Only http and https addresses can be fetched." if "://" in location or ":/" in location[2:] else ""
        raise EnigmaError(
            f"The source {location} is missing, so nothing was changed. Put it back, or give the sources anew.{hint}"
        )
    return Path(location)


def _what_is_wrong(parts: Sequence[Part]) -> str:
    sheets = [part.source.sheet(Report()) for part in parts if part.source.sheet]
    if not sheets or not any(sheet.header for sheet in sheets):
        return "holds no airspace, airports or waypoints, so nothing was changed."
    return (
        f"has no columns that show what it holds: {quoted(', '.join(sheets[0].header), 200)}. Points need "
        '"latitude" and "longitude"; runways "airport" and "runway"; frequencies "airport" and "frequency".'
    )
