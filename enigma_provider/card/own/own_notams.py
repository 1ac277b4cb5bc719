"""The areas of pasted NOTAMs, as items of the pilot's own."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from ...formats.enigma.contents import Contents
from ...formats.notam import areas, briefing
from ...formats.notam.activations import lies_in_q_circle
from ...formats.notam.areas import Area
from ...model import Airspace
from ...model.notam import Notam
from ...support import Ending, EnigmaError, Provenance, Report, Topic, label, limits, listed, refused
from ...support.text import with_plain_line_ends
from ...values.choices import DEFAULT_TOLERANCE
from ...values.notam import NUMBER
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
    if others := [notam.place.item for notam in in_force if notam not in chosen]:
        report.skip(Topic.NOT_NEEDED, areas.WHOLE, f"Not chosen: {', '.join(others)}.", len(others))
    card = _Card(listing)
    with report.progress.stage(0.1, 0.7):
        found = areas.find([it for it in in_force if it in chosen], card.airspaces, now, DEFAULT_TOLERANCE, report)
    with report.progress.stage(0.7, 0.9):
        new = [it.airspace for it in found if it.airspace.shape and not card.has_from_a_source(it.notam, report)]
        stored = {(given.origin, given.name): record for given, record in zip(*as_stored(new, report))}
    with report.progress.stage(0.9, 1):
        routes = stored_routes.report_new_areas(listing.memory.folder, list(stored.values()), report)
    records = (stored.get((it.airspace.origin, it.airspace.name)) for it in found)
    offers = [Offer(it, record, routes.get(record, []) if record else []) for it, record in zip(found, records)]
    offers.sort(key=lambda offer: not offer.routes)
    withdrawals = [it for notam in notams if notam in chosen for it in card.withdrawn_by(notam, report)]
    gone = [it.record for it in withdrawals] + card.replaced_by([it for it in offers if it.stored], report)
    kept = own_items.without_areas(listing, list(dict.fromkeys(gone)))
    return Briefed(offers, withdrawals, replace(kept, airspaces=[*kept.airspaces, *dict.fromkeys(stored.values())]))


def _read(text: str, report: Report) -> list[Notam]:
    limits.check_size(label("TEXT"), len(text), limits.TEXT_FILE_BYTES)
    own = Report(report.progress)
    with report.progress.stage(0, 0.1):
        notams = briefing.read(with_plain_line_ends(text), Provenance("NOTAMs", is_named=False), own)
    if not notams:
        raise EnigmaError(
            f'{label("TEXT")} has no NOTAM with a Q line, such as "Q) EGTT/QWPLW/IV/M/AW/000/120/5157N00127W003". '
            'Copy them whole, from a briefing that shows Q lines. An area in other words goes into "Add an area".'
        )
    if own.ending is Ending.CUT:
        report.add(Topic.DOUBTFUL, notams[-1].place, "The text seems to end inside this NOTAM. Copy all of it.")
    return notams


def _chosen(notams: Sequence[Notam], only: str) -> set[Notam]:
    if not only:
        return set(notams)
    called: dict[str, list[Notam]] = {}
    for notam in notams:
        for name in (notam.number, f"{notam.office}-{notam.number}", choice_of(notam)):
            called.setdefault(name, []).append(notam)
    names = _CHOICE.findall(only.upper())
    if not names or re.search(r"\w", _CHOICE.sub("", only.upper())):
        raise refused("ONLY", only, 'which is no list of numbers. Write it as "A0519/26, H5123/26".')
    if unknown := [name for name in names if name not in called]:
        raise EnigmaError(f"{label('ONLY')} names {listed(unknown)}, which {label('TEXT')} does not have. Correct it.")
    return {notam for name in names for notam in called[name]}


class _Card:
    """A card's areas from NOTAMs, by their numbers."""

    def __init__(self, listing: Listing) -> None:
        self.airspaces = listing.weighed.contents.airspaces
        self._own = {it.record for it in listing.items if isinstance(it.record, Airspace)}
        self._by_number: dict[str, list[Airspace]] = {}
        for record in self.airspaces:
            self._by_number.setdefault(record.notam_number, []).append(record)
        self._by_number.pop("", None)

    def _called(self, number: str, notam: Notam) -> list[Airspace]:
        """One that was made by hand has no region, so its place must show that it is of that state."""
        found = self._by_number.get(number, ())
        return [it for it in found if (notam.shares_state_with(it.icao) if it.icao else lies_in_q_circle(it, notam))]

    def has_from_a_source(self, notam: Notam, report: Report) -> bool:
        if is_there := any(it not in self._own for it in self._called(notam.number, notam)):
            report.skip(Topic.NOT_NEEDED, notam.place, "The card has it already, from a briefing among its sources.")
        return is_there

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
