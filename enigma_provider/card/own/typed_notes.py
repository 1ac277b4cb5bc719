"""A pilot's note or picture, and the airfield that gets it."""

from __future__ import annotations

from collections.abc import Sequence

from ...formats.enigma import airports
from ...model import Airfield, Section, Site, airfields_in
from ...support import EnigmaError, Report, counted, label, limits, refused
from ...support.origins import in_form
from ...values.codes import TEXT_SECTION
from .. import wording
from ..history.own_notes import with_notes
from ..routes.typed_routes import Gazetteer
from .changed_items import NOTHING


def read_note(text: str, report: Report) -> Section:
    if len(text) > limits.NOTE_CHARACTERS:
        raise EnigmaError(f"{label('TEXT')} has over {limits.NOTE_CHARACTERS:,} characters. Shorten it.")
    section, remark = airports.text_section(text)
    lines = airports.decode_section_text(section.data).split("\n")
    if not any(map(str.strip, lines)):
        raise EnigmaError(f"{label('TEXT')} has nothing that the instrument can show. Type the note.")
    report.remark(remark, in_form("note"), label("TEXT"))
    pages = counted(len(airports.pages_of(section)), "page")
    report.echo(f"Understood the note as {counted(len(lines), 'line')}, on {pages}.")
    return section


def airfield_called(ident: str, sites: Sequence[Site]) -> Airfield:
    if not ident:
        raise EnigmaError(f"{label('IDENT')} is empty. Give the identifier of an airfield on the card.")
    if not sites:
        raise EnigmaError(f"{label('CARD')} has no airfields. Choose the card's folder, or make the card first.")
    namesakes = Gazetteer(sites).by_ident.get(ident.upper(), [])
    if airfields := airfields_in(namesakes):
        return next((it for it in airfields if it.ident == ident), airfields[0])
    if namesakes:
        cause = f"which has no airport record to hold a note ({wording.site_words(namesakes[0])})."
        raise refused("IDENT", ident, f"{cause} Choose an airfield.")
    offers = Gazetteer(airfields_in(sites)).near(ident.upper())
    remedy = f"Did you mean {offers}?" if offers else "Give its identifier, or add the airfield first."
    raise refused("IDENT", ident, f"which is no airfield on the card. {remedy}")


def require_room(sites: Sequence[Site], old: Airfield, new: Airfield) -> None:
    size, before, after = (
        sum(len(it.data) for site in held for it in site.sections) for held in (airfields_in(sites), [old], [new])
    )
    if after > before and size - before + after > limits.NOTES_BYTES:
        raise EnigmaError(
            f"The card's notes and pictures would pass the limit of {limits.NOTES_BYTES // 1024**2} MB. Remove a "
            f'picture under "My items", or choose a lower {label("SIZE")}.'
        )


def with_added(airfield: Airfield, notes: Sequence[Section], report: Report) -> Airfield:
    report.echo(f"Understood the airfield as {airfield.ident}, {wording.site_words(airfield)}.")
    for note in (note for note in notes if note in airfield.sections):
        report.echo(f"It has this {wording.note_kind(note)} already, and does not get it twice.")
    new = with_notes(airfield, notes)
    if len(new.sections) > airports.MOST_PARTS:
        raise EnigmaError(
            f"{airfield.ident} would have more than the {airports.MOST_PARTS} notes and pictures that the format "
            'holds. Remove one under "My items".'
        )
    return new


def with_changed(airfield: Airfield, old: Section, given: Sequence[Section], has_others: bool, name: str) -> Airfield:
    """The new one takes the old one's place."""
    wanted = "TEXT" if old.type == TEXT_SECTION else "PICTURE"
    is_cleared = [it.data.lower() for it in given] == [airports.encode_section_text(NOTHING)]
    if is_cleared or not (given or has_others):
        raise EnigmaError(f"{label(wanted)} of {name} cannot be empty. Give a new one, or remove the item.")
    if has_others or [it.type == TEXT_SECTION for it in given] != [old.type == TEXT_SECTION]:
        raise EnigmaError(f"Only {label(wanted)} of {name} can be changed. Give that, and nothing else.")
    if given[0] in airfield.sections:
        raise EnigmaError(f"{airfield.ident} has this {wording.note_kind(old)} already. Change {label(wanted)}.")
    return airfield._replace(sections=tuple(given[0] if it == old else it for it in airfield.sections))
