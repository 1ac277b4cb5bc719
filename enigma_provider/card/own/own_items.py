"""What on a card is not as its sources gave it: added records, notes and routes, edits and deletions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime
from typing import Any, NamedTuple

from ...formats.enigma.contents import Contents
from ...geometry import areas
from ...model import AIRSPACE, Airfield, Airspace, Section, Site
from ...support import Place, Report, listed, on_card, refused
from ...support.text import to_ascii
from ...values import periods
from ...values.notam import number_in
from ...values.units import METRES_PER_NM
from .. import wording
from ..history.memory import Memory
from ..history.weighing import Weighed
from ..on_disk import Card
from ..routes import stored_routes
from ..routes.stored_routes import StoredRoute
from ..routes.typed_routes import Gazetteer
from ..update import point_files
from ..update.merging import ADDED, DELETED, EDITED, UNKNOWN, AirspaceMerger, Merger
from ..update.merging_sites import SiteMerger
from . import ties

ROUTE = "route"


class Item(NamedTuple):
    kind: str
    name: str
    detail: str  # With the name, it tells the item from all others.
    origin: str
    record: Airspace | Site | StoredRoute
    typed_route: str = ""
    was: Airspace | Site | None = None  # The sources' version, of one that is edited or deleted.
    now: datetime = periods.start_of(date.min)  # By when its end is judged.
    note: Section | None = None  # For a note or a picture, whose `record` is its airfield.

    def __str__(self) -> str:
        return f"{self.name}: {self.detail}"

    @property
    def place(self) -> Place:
        return on_card(self.name, self.kind, None if isinstance(self.record, StoredRoute) else self.record)

    @property
    def state(self) -> str:
        """What a list says of an area's end."""
        return periods.state_words(self.record.times, self.now) if isinstance(self.record, Airspace) else ""

    @property
    def full_detail(self) -> str:
        return f"{self.detail} ({self.state})" if self.state else self.detail

    @property
    def has_ended(self) -> bool:
        """Only of what the pilot is known to have added."""
        record = self.record
        return self.origin == ADDED and isinstance(record, Airspace) and periods.has_ended(record.times, self.now)


class Listing(NamedTuple):
    memory: Memory
    weighed: Weighed
    sites: list[Site]  # Of the card as it should be.
    items: list[Item]  # What the pilot is known to have added comes first, and of that the airspace, which expires.
    edits: list[Item]  # Their edits and deletions of the sources' records.


def of_card(card: Card, memory: Memory, today: date | None = None) -> Listing:
    """With what has gone from the files, and what the next update brings back."""
    progress, stored, weighed = memory.report.progress, memory.base_if_whole(card), memory.weigh(card)
    old, held, is_mine = stored.contents if stored else Contents(), weighed.contents, weighed.own.test_of_origin()
    old_sites, now = old.sites(), periods.start_of(today)
    sites = point_files.tied_sites(held, old_sites, progress)
    notes = weighed.own.notes
    (bare_old, _), (bare, noted) = notes.apart_from(old_sites), notes.apart_from(sites)
    whole: dict[int, Any] = {id(bare[row]): sites[row] for row in noted}
    items, edits = [], []
    mergers: list[tuple[Merger[Any], Sequence[Any], Sequence[Any]]] = [
        (AirspaceMerger(Report(progress)), old.airspaces, held.airspaces),
        (SiteMerger(Report(progress), _offset=held.offset), bare_old, bare),
    ]
    for merger, before, after in mergers:
        found = merger.differences(before, after)
        for record in found.added:
            items.append(_item(whole.get(id(record), record), ADDED if is_mine(record) else UNKNOWN)._replace(now=now))
        for was, mine in found.edited:
            edits.append(_item(whole.get(id(mine), mine), EDITED, was)._replace(detail=merger.edit_words(was, mine)))
        edits += [_item(was, DELETED, was) for was in found.deleted]
    items += [note_item(sites[row], note) for row, own in noted.items() for note in own]
    if stored_on_card := stored_routes.routes_on(card.folder):
        known = Gazetteer(sites)
        items += [Item(ROUTE, it.path.name, it.words(known), ADDED, it, it.as_typed(known)) for it in stored_on_card]
    items.sort(key=lambda item: item.origin != ADDED)
    return Listing(memory, weighed, sites, _told_apart(items), _told_apart(edits))


def _item(record: Airspace | Site, origin: str, was: Airspace | Site | None = None) -> Item:
    if isinstance(record, Airspace):
        return Item(AIRSPACE, wording.airspace_name(record), _words(record), origin, record, was=was)
    return Item(record.kind, record.ident, wording.full_words(record), origin, record, was=was)


def note_item(airfield: Site, note: Section) -> Item:
    kind = wording.note_kind(note)
    return Item(kind, f"{airfield.ident} {kind}", wording.note_words(note), ADDED, airfield, note=note)


def _told_apart(items: list[Item]) -> list[Item]:
    seen: Counter[str] = Counter()
    for at, item in enumerate(items):
        seen[_key(str(item))] += 1
        if (number := seen[_key(str(item))]) > 1:
            items[at] = item._replace(detail=f"{item.detail} ({number})")
    return items


def _words(record: Airspace) -> str:
    short, long = sorted(metres / METRES_PER_NM for metres in areas.sides_metres(record.box))
    size = f"{long:.1f} NM across" if long < short * 1.02 else f"{long:.1f} by {short:.1f} NM"
    place = f"{size} at {wording.place_words(areas.centre(record.box))}"
    return ", ".join(filter(None, (wording.airspace_words(record), record.times, place)))


def _key(text: str) -> str:
    return " ".join(to_ascii(text).upper().split())


def find(items: Sequence[Item], text: str, edits: Sequence[Item] = ()) -> Item:
    found = [
        item for item in (*items, *edits) if _key(text) in (_key(str(item)), _key(f"{item.name}: {item.full_detail}"))
    ]
    found = found or [item for item in items if _key(item.name) == _key(text)]
    found = found or [item for item in items if number_in(item.name) == _key(text) != ""]
    found = found or [item for item in edits if _key(item.name) == _key(text)]
    found = found or [item for item in items if item.note and _key(item.name.rpartition(" ")[0]) == _key(text)]
    if len(found) == 1:
        return found[0]
    if found:
        offers = "; ".join(f'"{item}"' for item in found[:10])
        raise refused("ITEM", text, f"and {len(found)} items have that name. Give one of these in full: {offers}.")
    names = [item.name for item in (*items, *edits)]
    own = f"Yours are {listed(names)}." if names else "The card has none of your own."
    raise refused("ITEM", text, f"which is no item of your own. {own} What a source gave is edited on the chart.")


def without_areas(listing: Listing, areas_of_own: Sequence[Airspace]) -> Contents:
    """Of equal records, the last is the pilot's."""
    card, left, kept = listing.weighed.contents, Counter(areas_of_own), []
    for record in reversed(card.airspaces):
        if left[record] > 0:
            left[record] -= 1
        else:
            kept.append(record)
    return replace(card, airspaces=kept[::-1])


def replaced(listing: Listing, item: Item, *new: Any) -> Contents:
    """The card with the new record in the item's place, or with none. Of equal records, the last is the pilot's."""
    card, old = listing.weighed.contents, item.record
    held: list[Any] = list(card.airspaces if isinstance(old, Airspace) else listing.sites)
    if item.origin == DELETED:
        # An instrument leaves the airport record of an airfield that it deletes.
        held = [it for it in held if not (isinstance(it, Airfield) and it.ident == item.name and not it.has_waypoint)]
        held += new
    else:
        at = len(held) - 1 - held[::-1].index(old)
        held[at : at + 1] = new
    if isinstance(old, Airspace):
        return replace(card, airspaces=held)
    ties.refuse_new_doubles(ties.unique_idents(listing.sites), ties.unique_idents(held))
    return card.with_sites(held)
