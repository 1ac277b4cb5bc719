"""The records and routes on a card that no source gave, and the card without one of them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ...formats.enigma import POINT_FILES, Kind
from ...formats.enigma.contents import Contents
from ...geometry import areas
from ...model import AIRSPACE, Airspace, Site
from ...support import Progress, Report, listed, refused
from ...support.text import to_ascii
from ...values.units import METRES_PER_NM
from .. import wording
from ..history import base
from ..on_disk import Card
from ..routes import stored_routes
from ..routes.stored_routes import StoredRoute
from ..routes.typed_routes import Gazetteer
from ..update import planning
from ..update.merging import ADDED, UNKNOWN, AirspaceMerger
from ..update.merging_sites import SiteMerger

ROUTE = "route"


class Item(NamedTuple):
    kind: str
    name: str
    detail: str  # With the name, it tells the item from all others.
    origin: str
    record: Airspace | Site | StoredRoute
    typed_route: str = ""

    def __str__(self) -> str:
        return f"{self.name}: {self.detail}"


def of_card(card: Card, progress: Progress) -> list[Item]:
    """What the pilot is known to have added comes first, and of that the airspace, which expires."""
    found, now = base.read(card, progress), card.contents
    stored, unheard = found or base.Base(), Report(progress)
    old = stored.contents.shifted(now.offset)
    unrelated = planning.unrelated_files(card, now, found, old, unheard)

    def origin(record: Airspace | Site, *kinds: Kind) -> str:
        return UNKNOWN if unrelated.intersection(kinds) or base.mark(record, now.offset) in stored.unknown else ADDED

    airspaces = AirspaceMerger(unheard).not_in(old.airspaces, now.airspaces)
    sites = SiteMerger(unheard).not_in(old.sites(), now.sites())
    items = [
        *(Item(AIRSPACE, wording.airspace_name(it), _words(it), origin(it, Kind.AIRSPACE), it) for it in airspaces),
        *(Item(it.kind, it.ident, wording.full_words(it), origin(it, *POINT_FILES), it) for it in sites),
    ]
    if stored_on_card := stored_routes.routes_on(card.folder):
        known = Gazetteer(now.sites())
        items += [Item(ROUTE, it.path.name, it.words(known), ADDED, it, it.as_typed(known)) for it in stored_on_card]
    items.sort(key=lambda item: item.origin != ADDED)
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


def find(items: Sequence[Item], text: str) -> Item:
    found = [item for item in items if _key(str(item)) == _key(text)]
    found = found or [item for item in items if _key(item.name) == _key(text)]
    if len(found) == 1:
        return found[0]
    if found:
        offers = "; ".join(f'"{item}"' for item in found[:10])
        raise refused("ITEM", text, f"and {len(found)} items have that name. Give one of these in full: {offers}.")
    own = f"Yours are {listed([item.name for item in items])}." if items else "The card has none of your own."
    raise refused("ITEM", text, f"which is no item of your own. {own} What a source gave is edited on the chart.")


def replaced(card: Contents, old: Airspace | Site, *new: Any) -> Contents:
    """The card with the new record in the old one's place, or with none. Of equal records, the last is the pilot's."""
    held: list[Any] = list(card.airspaces) if isinstance(old, Airspace) else card.sites()
    at = len(held) - 1 - held[::-1].index(old)
    held[at : at + 1] = new
    return replace(card, airspaces=held) if isinstance(old, Airspace) else card.with_sites(held)
