"""Keeps the last preview, so that writing it need not work it out again."""

from __future__ import annotations

import os
import time
from collections.abc import Iterator
from contextlib import suppress
from copy import copy
from dataclasses import replace
from datetime import date
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from ...sources.locations import is_address, layer_named
from ...sources.opener import Opener
from ...support import Progress, Report, backups, label, limits
from ...support.locking import LOCK_FILE
from ..history import names
from . import making
from .making import CardResult, Request

_Stamp = tuple[Path, int, int, int]  # A file's size, and when it was last changed.


class _Preview(NamedTuple):
    asked: object
    stamps: list[_Stamp]
    result: CardResult


_last: list[_Preview] = []


def prepare(folder: Path, request: Request, opener: Opener, is_preview: bool) -> CardResult:
    """As `making.prepare`. In any doubt the work is done again, and the fingerprint then tells what has changed."""
    report, last = opener.report, forget()
    # A layer may have been edited since, which only reading it shows.
    choices = None if request.layers else replace(request, expected="", tables=[])
    asked = os.path.realpath(folder), choices, opener.tolerance, date.today(), label("KEEP"), report.spots is None
    if last and not is_preview and last.asked == asked and _is_current(last, folder, request.expected):
        vars(report).update(vars(last.result.report), progress=report.progress)
        return _with_report(last.result, report)
    del last  # It may be as large as the card that comes next.
    start, result = time.time_ns(), making.prepare(folder, request, opener)
    stamps, end = _stamps(folder, result) if is_preview and choices else None, time.time_ns()
    if stamps is not None and not any(start <= changed <= end for _, _, *times in stamps for changed in times):
        # The run goes on with its own report, and must be free to end.
        kept = copy(report)
        kept.progress, kept.findings, kept.notes = Progress(), list(report.findings), list(report.notes)
        _last[:] = [_Preview(asked, stamps, _with_report(result, kept))]
    return result


def forget() -> _Preview | None:
    with suppress(IndexError):
        return _last.pop()
    return None


def _with_report(result: CardResult, report: Report) -> CardResult:
    result.update.memory.report = report
    return replace(result, report=report)


def _is_current(last: _Preview, folder: Path, expected: str) -> bool:
    """The card goes by its content too, since an instrument may leave a file's time as it was."""
    update = last.result.update
    is_meant = expected == update.fingerprint and last.stamps == _stamps(folder, last.result)
    return is_meant and names.files_on(folder) == update.memory.on_disk


def _stamps(card: Path, result: CardResult) -> list[_Stamp]:
    """A web address has none: what was previewed is written, and not a later download."""
    paths = [*card.glob("*"), *_files_in(backups.our_folder(card))]
    for location in (source.found_from(card) for source in result.update.recipe.sources):
        if not (is_address(location) or layer_named(location)):
            paths += _files_in(path) if (path := Path(location)).is_dir() else _with_side_files(path)
    stamps = []
    for path in sorted(paths):
        with suppress(OSError):
            if path.name != LOCK_FILE and path.is_file():
                status = path.stat()
                stamps.append((path, status.st_size, status.st_mtime_ns, status.st_ctime_ns))
    return stamps


def _files_in(folder: Path) -> Iterator[Path]:
    found = (Path(parent, name) for parent, _, files in os.walk(folder) for name in files)
    return islice(found, 10 * limits.FILES_IN_A_SOURCE)  # A source may be a drive, with folders that are not read.


def _with_side_files(path: Path) -> Iterator[Path]:
    return (it for it in path.parent.glob("*") if it.stem.lower() == path.stem.lower())
