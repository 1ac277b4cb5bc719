"""Says what an Enigma file has that the one which is to replace it lacks."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from ..formats.enigma import Kind, contents, kinds
from ..model import FACILITIES, SITE_TYPES, Airfield, facilities_of
from ..support import ERROR, Cancelled, EnigmaError, Place, Report, Topic, backups, counted, files, listed
from ..support.report import MOST_ROUTINE_ROWS
from . import changes, wording
from .changes import Change

_NAMES_IN_A_WARNING = 20
_REMEDIES = {
    Kind.AIRPORTS: "To keep them, choose their layers too.",
    Kind.WAYPOINTS: '"Make or update card" keeps your own points.',
    Kind.AIRSPACE: '"Make or update card" keeps your own airspace.',
}


def _loses_nothing(path: Path, chunks: Sequence[bytes]) -> bool:
    """Whether the file is empty, or has these very bytes."""
    with files.opened(path) as file:
        return not path.stat().st_size or (all(file.read(len(chunk)) == chunk for chunk in chunks) and not file.read(1))


def report_losses(path: Path, chunks: Sequence[bytes], kind: Kind, report: Report) -> None:
    if not path.is_file() or _loses_nothing(path, chunks):
        return
    old, new = files.read_bytes(path), b"".join(chunks)
    place, kept = Place(path.name, "old file"), f"The old file is kept as {backups.last(path).name}."
    damage = Report(report.progress)
    try:
        kinds.require(path, kind)
        before = contents.of_file(old, kind, damage)
    except Cancelled:
        raise
    except EnigmaError as error:
        message = f"All that the old file held is replaced, and could not be listed. {error} {kept}"
        report.add(Topic.LOST, place, message)
        return
    if errors := damage.with_severity(ERROR):
        report.add(Topic.LOST, place, f"The old file is damaged, so not all that it held is known. {errors[0]} {kept}")
    found = changes.between(before, contents.of_file(new, kind, Report(report.progress)), report.progress)
    lost = _lost_names(found)
    for noun, names in lost.items():
        message = f"The old file has {noun} that the new one lacks: {len(names):,} in all. They are: {listed(names)}."
        report.add(Topic.LOST, place, f"{message} {kept} {_REMEDIES.get(kind, '')}".rstrip())
        if len(names) > _NAMES_IN_A_WARNING:
            report.add(Topic.REPLACED, place, f"All the {noun} that the new file lacks: {', '.join(names)}.")
    replaced = [change for change in found if change.change == changes.CHANGED]
    for change in replaced if len(replaced) <= MOST_ROUTINE_ROWS else ():
        report.add(Topic.REPLACED, Place(change.item, path.name, spot=change.new), f"{change.detail}.")
    if len(replaced) > MOST_ROUTINE_ROWS:
        names = [change.old.ident if isinstance(change.old, SITE_TYPES) else change.item for change in replaced]
        report.add(Topic.REPLACED, place, f"{counted(len(names), 'record')} have new values: {', '.join(names)}.")


def _lost_names(found: list[Change]) -> dict[str, list[str]]:
    lost: dict[str, list[str]] = {}
    for change in found:
        old, new = change.old, change.new
        if change.change == changes.REMOVED:
            lost.setdefault(f"{change.kind}s", []).append(change.item)
        elif isinstance(old, SITE_TYPES) and isinstance(new, SITE_TYPES) and old.ident != new.ident:
            lost.setdefault("identifiers", []).append(f"{old.ident} (its place now has {new.ident})")
        if not isinstance(old, Airfield):
            continue
        for kind in FACILITIES:
            old_parts = facilities_of(old, kind)
            kept = wording.pair_facilities(kind, old_parts, getattr(new, kind, ()))
            for part in (part for index, part in enumerate(old_parts) if index not in kept):
                lost.setdefault(kind, []).append(f"{old.ident} {wording.facility_words(part)}")
    return lost
