"""Puts a card back as one of its versions was, and says what of the pilot's goes with that."""

from __future__ import annotations

from contextlib import suppress
from datetime import date
from typing import NamedTuple

from ...formats.enigma import CARD_NAMES, Kind
from ...formats.enigma.contents import Contents
from ...model import Airspace
from ...support import EnigmaError, Report, Topic, label, listed, on_card
from .. import changes, recipe
from ..changes import Change
from ..history import names, own_record
from ..history.memory import Memory
from ..history.own_notes import Notes
from ..history.versions import Version
from ..history.writing import Write
from ..routes.stored_routes import StoredRoute
from ..update.merging import DELETED, EDITED
from . import own_items
from .own_items import Listing


class Listed(NamedTuple):
    versions: list[Version]
    is_as_newest: bool  # Whether the card has not changed since its newest version.


def versions_of(memory: Memory) -> Listed:
    kept = memory.history.versions
    for version in kept:
        memory.report.note(f"{str(version).capitalize()}: {version.action}.")
    if not kept:
        memory.report.note("The card has no history yet. Its next write starts one.")
    return Listed(kept, bool(kept) and memory.digests(memory.on_disk) == kept[-1].files)


class Restoring(NamedTuple):
    version: Version
    changes: list[Change]
    written: int  # Its airspaces and waypoints.
    write: Write


def prepare(memory: Memory, number: int) -> Restoring:
    """Writes nothing."""
    report, progress = memory.report, memory.report.progress
    version = next((it for it in memory.history.versions if it.number == number), None)
    if version is None:
        kept = [str(it.number) for it in memory.history.versions]
        others = f"It has {listed(kept, 50)}." if kept else "It has no history yet."
        raise EnigmaError(f"{label('VERSION')} is {number}, and the card has no such version. {others}")
    with progress.stage(0, 0.4):
        held = _files_of(version, memory)
        now, then = (memory.card_of(side, CARD_NAMES) for side in (memory.on_disk, held))
    damaged = [name for kind, name in CARD_NAMES.items() if name in memory.on_disk and kind not in now.data]
    for kind, name in CARD_NAMES.items():
        if name in damaged:
            report.add(Topic.DOUBTFUL, on_card(name), "It is damaged, so not all that changes in it can be listed.")
        if name in held and kind not in then.data:
            message = f"It is damaged in {version}. Do not fly with that version: go back to another."
            report.add(Topic.FAULT, on_card(name), message)
    with progress.stage(0.4, 1):
        listing, target = own_items.of_card(now, memory), then.contents.shifted(now.contents.offset)
        found = changes.between(now.contents, target, progress)
    notes = Notes(listing.weighed.own.notes.keys | own_record.notes_in(held.get(names.OWN)).keys)
    _report_own(listing, target, notes, found, report)
    _report_routes(memory, held, report)
    with suppress(EnigmaError):
        if names.RECIPE in held:
            ages = recipe.decoded(recipe.path_on(memory.folder), held[names.RECIPE]).age_words(date.today())
            report.echo(f"By that version's dates: {ages}")
    counts = then.counts
    write = Write(memory, listing.weighed, held, f"Went back to version {number}", counts=counts, damaged=damaged)
    return Restoring(version, found, counts.get(Kind.AIRSPACE, 0) + counts.get(Kind.WAYPOINTS, 0), write)


def _files_of(version: Version, memory: Memory) -> dict[str, bytes]:
    held, card = {}, memory.folder.resolve()
    for name, digest in version.files.items():
        if (data := memory.history.content(digest)) is None:
            raise EnigmaError(
                f"The history's copy of {name} in {version} is damaged, so nothing was changed. Choose another version."
            )
        if (
            data != memory.on_disk.get(name)
            and card not in (path := names.path_of(memory.folder, name)).resolve().parents
        ):
            raise EnigmaError(f"{path} is a link that leads off the card, so nothing was changed. Delete the link.")
        held[name] = data
    return held


def _report_own(listing: Listing, target: Contents, notes: Notes, found: list[Change], report: Report) -> None:
    added = {(change.kind, change.item) for change in found if change.change == changes.ADDED}
    bare = _without_notes(target, notes)
    keys = {kind: bare.keys(kind) for kind in CARD_NAMES}
    for item in (*listing.items, *listing.edits):
        record = item.record
        if isinstance(record, StoredRoute):
            continue
        if item.note:
            is_there = any(item.note in notes.on(airport) for airport in target.airports)
        else:
            own = Contents([record]) if isinstance(record, Airspace) else Contents.of([], [record], target.offset)
            own = _without_notes(own, notes)
            is_there = all(own.keys(kind) <= keys[kind] for kind in CARD_NAMES)
        if (is_there or (item.kind, item.name) in added) if item.origin == DELETED else not is_there:
            outcome = {DELETED: "has it", EDITED: "lacks that edit"}.get(item.origin, "lacks it, or has it otherwise")
            message = f"It is {item.origin} ({item.detail}). That version {outcome}."
            report.add(Topic.LOST, item.place, message)


def _without_notes(held: Contents, notes: Notes) -> Contents:
    """A note is an item of its own, and no part of an edit."""
    bare = (it._replace(sections=[s for s in it.sections if s not in notes.on(it)]) for it in held.airports)
    return held.holding(Kind.AIRPORTS, bare) if notes.keys else held


def _report_routes(memory: Memory, held: dict[str, bytes], report: Report) -> None:
    now, then = ({name.upper(): data for name, data in side.items()} for side in (memory.on_disk, held))
    for name in sorted(filter(names.is_route, {*now, *then})):
        if name not in now:
            report.echo(f"The route {name} comes back.")
        elif then.get(name) != now[name]:
            outcome = "has another route of this name" if name in then else "does not have it"
            report.add(Topic.LOST, on_card(name, "route"), f"It is your route, and that version {outcome}.")
