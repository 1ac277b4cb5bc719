"""The areas of pasted NOTAMs, as items of the pilot's own."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from ...formats.enigma.contents import Contents
from ...formats.notam import areas, briefing
from ...formats.notam.activations import Numbered
from ...formats.notam.areas import Area
from ...model import Airspace
from ...model.notam import Notam
from ...support import EnigmaError, Provenance, Report, Topic, label, limits, listed, refused
from ...support.text import with_plain_line_ends
from ...values.choices import DEFAULT_TOLERANCE
from ...values.notam import NUMBER
from .. import wording
from ..build.airspaces import as_stored
from ..routes import stored_routes
from . import own_items
from .own_items import Listing

_CHOICE = re.compile(rf"(?:[A-Z]{{4}}-)?{NUMBER}|LINE \d+")


class Offer(NamedTuple):
    area: Area
    stored: Airspace | None  # As the card will hold it.
    routes: list[str]  # The files of the stored routes that it lies along.


class Withdrawal(NamedTuple):
    notam: Notam
    record: Airspace  # Of the pilot's own.


class Briefed(NamedTuple):
    offers: list[Offer]  # Those along a route first.
    withdrawals: list[Withdrawal]
    contents: Contents  # The card, as it is with both.

    @property
    def added(self) -> list[Airspace]:
        return [offer.stored for offer in self.offers if offer.stored]

    @property
    def withdrawn(self) -> list[Airspace]:
        return [withdrawal.record for withdrawal in self.withdrawals]


def choice_of(notam: Notam) -> str:
    """What ONLY calls it, and no other state's NOTAM of that number."""
    if not notam.number:
        return f"LINE {notam.origin.row}"
    return f"{notam.region}-{notam.number}" if re.fullmatch("[A-Z]{4}", notam.region) else notam.number


def brief(listing: Listing, text: str, only: str, now: datetime, report: Report) -> Briefed:
    notams = _read(text, report)
    chosen = _chosen(notams, only)
    in_force = areas.in_force(notams, now, report)
    if others := [notam.place.item for notam in in_force if id(notam.origin) not in chosen]:
        report.skip(Topic.NOT_NEEDED, areas.WHOLE, f"Not chosen: {', '.join(others)}.", len(others))
    card, wanted = _Card(listing), [notam for notam in in_force if id(notam.origin) in chosen]
    with report.progress.stage(0.1, 0.7):
        found = areas.find(wanted, card.airspaces, now, DEFAULT_TOLERANCE, report)
    with report.progress.stage(0.7, 0.9):
        new = [it.airspace for it in found if it.airspace.shape and not card.has_from_a_source(it, report)]
        stored = {id(given.origin): record for given, record in zip(*as_stored(new, report))}
    with report.progress.stage(0.9, 1):
        routes = stored_routes.report_new_areas(listing.memory.folder, list(stored.values()), report)
    records = (stored.get(id(it.airspace.origin)) for it in found)
    offers = [Offer(it, record, routes.get(record, []) if record else []) for it, record in zip(found, records)]
    offers.sort(key=lambda offer: not offer.routes)
    withdrawals = [it for notam in notams if id(notam.origin) in chosen for it in card.withdrawn_by(notam, report)]
    gone = [it.record for it in withdrawals] + card.replaced_by([it for it in offers if it.stored], report)
    kept = own_items.without_areas(listing, list(dict.fromkeys(gone)))
    return Briefed(offers, withdrawals, replace(kept, airspaces=[*kept.airspaces, *dict.fromkeys(stored.values())]))


def _read(text: str, report: Report) -> list[Notam]:
    limits.check_size(label("TEXT"), len(text), limits.TEXT_FILE_BYTES)
    with report.progress.stage(0, 0.1):
        notams = briefing.read(with_plain_line_ends(text), Provenance("NOTAMs", is_named=False), report)
    if not notams:
        raise EnigmaError(
            f'{label("TEXT")} has no NOTAM with a Q line, such as "Q) EGTT/QWPLW/IV/M/AW/000/120/5157N00127W003". '
            'Copy them whole, from a briefing that shows Q lines. An area in other words goes into "Add an area".'
        )
    return notams


def _chosen(notams: Sequence[Notam], only: str) -> set[int]:
    """The identities of their origins. NOTAMs on one line have equal ones."""
    if not only:
        return {id(notam.origin) for notam in notams}
    called: dict[str, list[Notam]] = {}
    for notam in notams:
        for name in (notam.number, f"{notam.office}-{notam.number}", choice_of(notam)):
            called.setdefault(name, []).append(notam)
    names = _CHOICE.findall(only.upper())
    if not names or re.search(r"\w", _CHOICE.sub("", only.upper())):
        raise refused("ONLY", only, 'which is no list of numbers. Write it as "A0519/26, H5123/26".')
    if unknown := [name for name in names if name not in called]:
        raise EnigmaError(f"{label('ONLY')} names {listed(unknown)}, which {label('TEXT')} does not have. Correct it.")
    return {id(notam.origin) for name in names for notam in called[name]}


class _Card:
    """What the card has already of a NOTAM, and whose that is."""

    def __init__(self, listing: Listing) -> None:
        self.airspaces = listing.weighed.contents.airspaces
        self._own = {it.record for it in listing.items if isinstance(it.record, Airspace)}
        self._called = Numbered(self.airspaces).called

    def has_from_a_source(self, area: Area, report: Report) -> bool:
        notam = area.notam
        if theirs := [it for it in self._called(notam.number, notam) if it not in self._own]:
            message = "A briefing among the card's sources gives it already, for as long as that has it."
            values = [(it.lower, it.upper, it.times) for it in (area.airspace, *theirs)]
            if values[0] in values[1:]:
                report.skip(Topic.NOT_NEEDED, notam.place, message)
            else:
                other = f"There it is {wording.airspace_words(theirs[0])}, {theirs[0].times}, and it stays so."
                report.skip(Topic.DECIDE, notam.place, f"{message} {other}")
        return bool(theirs)

    def withdrawn_by(self, notam: Notam, report: Report) -> list[Withdrawal]:
        found, verb = [], "cancels" if notam.only_cancels else "replaces"
        for record in self._called(notam.withdraws, notam) if notam.withdraws != notam.number else ():
            if record in self._own:
                report.echo(f"{notam.number} {verb} {record.name}, which leaves the card.")
                report.add(Topic.REPLACED, notam.place, f"It {verb} {record.name}, which was taken off the card.")
                found.append(Withdrawal(notam, record))
            else:
                message = f"It {verb} {record.name}, which stays, since a source gives it. Update with a new briefing."
                report.add(Topic.DECIDE, notam.place, message)
        return found

    def replaced_by(self, offers: Sequence[Offer], report: Report) -> list[Airspace]:
        gone = []
        for offer in offers:
            notam = offer.area.notam
            same = [offer.stored] if offer.stored in self._own else []
            for record in dict.fromkeys([*self._called(notam.number, notam), *filter(None, same)]):
                gone.append(record)
                if record == offer.stored:
                    report.add(Topic.REPLACED, notam.place, "The card had it already.")
                else:
                    message = f"It takes the place of your {record.name}, which was different."
                    report.add(Topic.DECIDE, notam.place, message)
        return gone
