"""The records and routes on a card that no source gave, and the card without one of them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ..formats.airspace import Record
from ..formats.kinds import Kind
from ..geometry import areas
from ..support.errors import EnigmaError
from ..support.labels import label
from ..support.progress import Progress
from ..support.report import Report, listed, quoted
from ..support.text import to_ascii
from ..values.units import METRES_PER_NM
from . import base, stored_routes, update, wording
from .contents import AIRSPACE, Card, Contents, Site
from .merging import ADDED, UNKNOWN, AirspaceMerger
from .merging_sites import SiteMerger
from .point_files import POINT_FILES
from .routes import Gazetteer
from .stored_routes import Route

ROUTE = "route"


class Item(NamedTuple):
    kind: str
    name: str
    detail: str  # With the name, it tells the item from all others.
    origin: str
    record: Record | Site | Route
    typed_route: str = ""

    def __str__(self) -> str:
        return f"{self.name}: {self.detail}"


def of_card(card: Card, offset: int, progress: Progress) -> list[Item]:
    """What the pilot is known to have added comes first, and of that the airspace, which expires."""
    found, now = base.read(card, progress), card.contents
    stored, unheard = found or base.Base(), Report(progress)
    old, unrelated = stored.contents, update.unrelated_files(card, now, found, stored.contents, unheard)

    def origin(record: Record | Site, *kinds: Kind) -> str:
        return UNKNOWN if unrelated.intersection(kinds) or base.mark(record) in stored.unknown else ADDED

    airspaces = AirspaceMerger(unheard, True, (), True).not_in(old.airspaces, now.airspaces)
    sites = SiteMerger(unheard, True, (), True, (), stored.offset).not_in(old.sites(), now.sites())
    items = [
        *(Item(AIRSPACE, wording.airspace_name(it), _words(it), origin(it, Kind.AIRSPACE), it) for it in airspaces),
        *(Item(it.kind, it.ident, wording.full_words(it, offset), origin(it, *POINT_FILES), it) for it in sites),
    ]
    if stored_on_card := stored_routes.on_card(card.folder):
        known = Gazetteer(now.sites())
        items += [Item(ROUTE, it.path.name, it.words(known), ADDED, it, it.as_typed(known)) for it in stored_on_card]
    items.sort(key=lambda item: item.origin != ADDED)
    seen: Counter[str] = Counter()
    for at, item in enumerate(items):
        seen[_key(str(item))] += 1
        if (number := seen[_key(str(item))]) > 1:
            items[at] = item._replace(detail=f"{item.detail} ({number})")
    return items


def _words(record: Record) -> str:
    short, long = sorted(metres / METRES_PER_NM for metres in areas.sides_metres(record.box))
    size = f"{long:.1f} NM across" if long < short * 1.02 else f"{long:.1f} by {short:.1f} NM"
    place = f"{size} at {wording.place_words(areas.centre(record.box))}"
    return ", ".join(filter(None, (wording.airspace_words(record), record.texts.get("times"), place)))


def _key(text: str) -> str:
    return " ".join(to_ascii(text).upper().split())


def find(items: Sequence[Item], text: str) -> Item:
    found = [item for item in items if _key(str(item)) == _key(text)]
    found = found or [item for item in items if _key(item.name) == _key(text)]
    if len(found) == 1:
        return found[0]
    if found:
        raise EnigmaError(
            f"{label('ITEM')} is {quoted(text)}, and {len(found)} items have that name. Give one of these in full: "
            + "; ".join(f'"{item}"' for item in found[:10])
            + "."
        )
    own = f"Yours are {listed([item.name for item in items])}." if items else "The card has none of your own."
    raise EnigmaError(
        f"{label('ITEM')} is {quoted(text)}, which is no item of your own. {own} What a source gave is edited on "
        "the chart."
    )


def without(contents: Contents, item: Item) -> Contents:
    """By identity, so that an equal record stays."""
    gone = item.record if isinstance(item.record, Site) else (item.record,)
    return replace(
        contents,
        airspaces=[record for record in contents.airspaces if not any(record is it for it in gone)],
        airports=[record for record in contents.airports if not any(record is it for it in gone)],
        waypoints=[record for record in contents.waypoints if not any(record is it for it in gone)],
    )
