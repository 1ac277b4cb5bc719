"""Adds, changes or removes one item of the pilot's own. Each function gives the edit, and writes nothing."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any, cast

from ...formats.enigma import CARD_NAMES, POINT_FILES, Kind
from ...formats.enigma.contents import KEY_OF, Contents
from ...model import AIRSPACE, Airfield, Airspace, Section
from ...support import Cancelled, EnigmaError, Report, Topic, counted, label, listed, on_card
from ...values import periods
from .. import changes, wording
from ..altitude_offset import offset_for
from ..changes import Change
from ..history.memory import Memory
from ..history.own_notes import with_notes, without
from ..history.saving import Edit
from ..on_disk import read_card
from ..routes import stored_routes
from ..routes.stored_routes import StoredRoute
from ..update.merging import DELETED, UNKNOWN
from . import changed_items, own_airfield, own_airspace, own_items, own_notams, typed_notes
from .changed_items import Values
from .own_items import Item, Listing
from .own_notams import Briefed


def add_airfield(folder: Path, values: Values, report: Report) -> Edit:
    with report.progress.stage(0, 0.4):
        memory, card = Memory(folder, report), read_card(folder, report.progress, POINT_FILES)
    offset_for(card.path(Kind.WAYPOINTS), report)  # For the log.
    with report.progress.stage(0.4, 1):
        new = card.files_for(own_airfield.with_airfield(card.contents, values, report), POINT_FILES, report.progress)
    return Edit(f"Added the airfield {own_airfield.read_ident(values['IDENT'])}", new, memory)


def add_airspace(folder: Path, values: Values, report: Report) -> Edit:
    progress, memory = report.progress, Memory(folder, report)
    with progress.stage(0, 0.4):
        card = read_card(folder, progress, [Kind.AIRSPACE])
        known = card.contents
        try:
            known = read_card(folder, progress, POINT_FILES).contents.with_file_of(known, Kind.AIRSPACE)
        except Cancelled:
            raise
        except EnigmaError as error:  # Positions need no point file.
            report.add(Topic.DOUBTFUL, on_card("points"), f"No identifier can be looked up. {error}")
    with progress.stage(0.4, 0.5):
        area = own_airspace.from_notam(own_airspace.Typed.of(values), values["OUTLINE"], known, report)
        report.pin_to(area)
        stored_routes.report_new_areas(folder, [area], report)
    with progress.stage(0.5, 1):
        new = card.files_for(replace(known, airspaces=[*known.airspaces, area]), [Kind.AIRSPACE], progress)
    return Edit(f"Added the area {area.name}", new, memory)


def add_notams(folder: Path, text: str, only: str, today: date | None, report: Report) -> tuple[Briefed, Edit | None]:
    """There is no edit where they change nothing."""
    with report.progress.stage(0, 0.3):
        listing = read_items(folder, report, today)
    with report.progress.stage(0.3, 0.8):
        briefed = own_notams.brief(listing, text, only, periods.start_of(today), report)
    lost = set(listing.weighed.contents.airspaces).difference(listing.weighed.card.contents.airspaces)
    for record in lost.intersection(briefed.added):
        message = "You have added it before, but the card's file has lost it. Update the card, which brings it back."
        report.add(Topic.DECIDE, on_card(record.name, AIRSPACE, record), message)
    if Counter(briefed.contents.airspaces) == Counter(listing.weighed.contents.airspaces):
        return briefed, None
    added, gone = ([it.notam_number or it.name for it in group] for group in (briefed.added, briefed.withdrawn))
    action = f"Added the NOTAMs {listed(added, 3)}" if added else f"Removed the NOTAMs {listed(gone, 3)}"
    with report.progress.stage(0.8, 1):
        return briefed, _swapped(listing, briefed.contents, action)


def read_items(folder: Path, report: Report, today: date | None = None) -> Listing:
    with report.progress.stage(0, 0.3):
        memory, card = Memory(folder, report), read_card(folder, report.progress)
    with report.progress.stage(0.3, 0.6):
        return own_items.of_card(card, memory, today)


def add_notes(folder: Path, ident: str, notes: Sequence[Section], report: Report) -> Edit | None:
    """There is no edit where the airfield has them already."""
    if not notes:
        raise EnigmaError(f"{label('TEXT')} and {label('PICTURE')} are both empty. Give one of them, or both.")
    listing = read_items(folder, report)
    old = typed_notes.airfield_called(ident, listing.sites)
    report.pin_to(old)
    if (new := typed_notes.with_added(old, notes, report)) == old:
        return None
    typed_notes.require_room(listing.sites, old, new)
    added = " and ".join(f"a {wording.note_kind(note)}" for note in new.sections[len(old.sections) :])
    with report.progress.stage(0.6, 1):
        contents = own_items.replaced(listing, own_items.note_item(old, notes[0]), new)
        return _swapped(listing, contents, f"Added {added} to {old.ident}")


def change_item(folder: Path, name: str, values: Values, report: Report, notes: Sequence[Section] = ()) -> Edit:
    listing = read_items(folder, report)
    item = own_items.find(listing.items, name)
    old: Any = item.record
    given = {parameter: text for parameter, text in values.items() if text}
    if item.note:
        noted = typed_notes.with_changed(old, item.note, notes, bool(given), item.name)
        typed_notes.require_room(listing.sites, old, noted)
        return _swapped(listing, own_items.replaced(listing, item, noted), f"Changed {item.name}")
    if notes:
        remedy = f'Give it a new one with "Add a note or a picture", or name that item, such as "{item.name} note".'
        raise EnigmaError(f"{item.name} is no note or picture. {remedy}")
    with report.progress.stage(0.6, 1):
        new = changed_items.changed(listing, item, given, report)
        report.pin_to(new)
        edit = _swapped(listing, own_items.replaced(listing, item, new), f"Changed {item.name}")
    if isinstance(new, Airspace):
        stored_routes.report_edit(folder, changes.of_airspace(old, new), report)
        return edit
    return edit._replace(files={**edit.files, **stored_routes.following(folder, old, new, report)})


def remove_item(listing: Listing, item: Item, report: Report) -> Edit:
    """An edit or a deletion is taken back."""
    old: Any = item.record
    if item.was:
        return _taken_back(listing, item, item.was, report)
    report.echo(f"Understood {label('ITEM')} as {item if item.note else f'the {item.kind} {item}'}.")
    if item.origin == UNKNOWN:
        message = "The plugin cannot tell whether you added it. Remove it only if you know that it is not needed."
        report.add(Topic.DECIDE, item.place, message)
    if isinstance(old, StoredRoute):
        return Edit(f"Removed the route {item.name}", {old.path: None}, listing.memory)
    if item.note:
        return _swapped(listing, own_items.replaced(listing, item, without(old, [item.note])), f"Removed {item.name}")
    for note in listing.weighed.own.notes.on(old):
        report.add(Topic.LOST, item.place, f"Your {wording.facility_words(note)} goes too.")
    stored_routes.report_edit(
        listing.memory.folder, Change(changes.REMOVED, item.kind, item.name, "", old, None), report
    )
    return _swapped(listing, own_items.replaced(listing, item), f"Removed {item.name}")


def ended_items(listing: Listing, report: Report) -> list[Item]:
    """Each that stays for want of a sure end gets a warning."""
    for item in (item for item in listing.items if item.state and not item.has_ended):
        why = "is not known to be yours" if item.origin == UNKNOWN else "may still be in force"
        report.add(Topic.DECIDE, item.place, f"It stays, since it {why} ({item.state.lower()}).")
    if not (ended := [item for item in listing.items if item.has_ended]):
        report.echo("None of your areas is known to have ended.")
    return ended


def remove_ended(listing: Listing, ended: Sequence[Item], report: Report) -> Edit:
    records = [item.record for item in ended if isinstance(item.record, Airspace)]
    for record in records:
        message = f"It has ended, and was removed: {record.times}."
        report.add(Topic.OWN, on_card(record.name, AIRSPACE, record), message)
    report.echo(f"Removed for having ended: {listed([item.name for item in ended], 8)}.")
    return _swapped(listing, own_items.without_areas(listing, records), f"Removed {counted(len(ended), 'ended area')}")


def _taken_back(listing: Listing, item: Item, was: Any, report: Report) -> Edit:
    what, mine = ("deletion", None) if item.origin == DELETED else ("edit", cast(Any, item.record))
    report.echo(
        f"Understood {label('ITEM')} as your {what} of the {item.kind} {item}. It is as the sources gave it again."
    )
    if isinstance(was, Airfield) and mine:
        was = with_notes(was, listing.weighed.own.notes.on(mine))
    find = changes.of_airspaces if isinstance(was, Airspace) else changes.of_sites
    for change in find([mine] if mine else [], [was], report.progress):
        stored_routes.report_edit(listing.memory.folder, change, report)
    return _swapped(listing, own_items.replaced(listing, item, was), f"Took back the {what} of {item.name}")


def _swapped(listing: Listing, new: Contents, action: str) -> Edit:
    """Only the item's records change in the files, which may hold old data or an export's beside it."""
    weighed, card = listing.weighed, listing.weighed.card
    gone, come = weighed.contents.minus(new), new.minus(weighed.contents)
    kinds = [kind for kind in CARD_NAMES if gone.in_file(kind) or come.in_file(kind)]
    for kind in kinds:
        if not card.is_settled(kind, weighed.own):
            key_of, swapped = KEY_OF[kind], gone.keys(kind) | come.keys(kind)
            # An airports file can hold an identifier only once.
            taken = {airport.ident for airport in come.airports} if kind is Kind.AIRPORTS else set()
            present = ((it, weighed.stands_for.get(key_of(it)) or it) for it in card.contents.in_file(kind))
            kept = [it for it, now in present if key_of(now) not in swapped and getattr(it, "ident", "") not in taken]
            new = new.holding(kind, [*kept, *come.in_file(kind)])
    return Edit(action, card.files_for(new, kinds, listing.memory.report.progress), listing.memory, (gone, come))
