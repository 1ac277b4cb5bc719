"""What on a card is not the sources', record by record and whole. With the base, it gives the card as it should be."""

from __future__ import annotations

import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from ...formats.enigma import CARD_NAMES, POINT_FILES, Kind
from ...formats.enigma.contents import Contents
from ...model import Airspace, Site
from ...support import NewerFormat, Progress, Report, Topic, archives
from ...support.stored_json import DAMAGE, table, texts, typed
from . import base, names
from .own_notes import Notes

VERSION = 1
_PARTS = ("mine", "hidden", "unknown")
_ROUTES = "ROUTES/"
_MOST_UNTOLD = 200


@dataclass
class OwnRecord:
    mine: Contents = field(default_factory=Contents)  # What the pilot has added, and their side of each edit.
    hidden: Contents = field(default_factory=Contents)  # The base's records that they have edited or deleted.
    unknown: Contents = field(default_factory=Contents)  # Not listed on a card with no base, where it is all the rest.
    offset: int | None = None  # Of these waypoints, where the card showed it.
    settled: dict[Kind, str] = field(default_factory=dict)  # The digests of the files that hold just what they should.
    doubted: set[str] = field(default_factory=set)  # The marks of edits that were not made in full view of the record.
    untold: list[tuple[Topic, str, str]] = field(default_factory=list)  # Items and messages for the next update.
    routes: dict[str, bytes] = field(default_factory=dict)  # Those that the plugin wrote, by their files' names.
    notes: Notes = field(default_factory=Notes)

    def at_offset(self, offset: int, is_shown: bool) -> OwnRecord:
        def moved(part: Contents) -> Contents:
            is_known = is_shown and self.offset is not None
            return part.shifted(offset) if is_known else replace(part, offset=offset)

        mine, hidden, unknown = map(moved, (self.mine, self.hidden, self.unknown))
        return replace(self, mine=mine, hidden=hidden, unknown=unknown, offset=offset if is_shown else self.offset)

    def edited(self, gone: Contents, come: Contents) -> OwnRecord:
        """After the pilot has put some records in the place of others."""
        hidden = self.hidden.plus(gone.minus(self.mine).minus(self.unknown))
        mine = self.mine.minus(gone).plus(come.minus(hidden))
        return replace(self, mine=mine, hidden=hidden.minus(come), unknown=self.unknown.minus(gone.minus(self.mine)))

    def test_of_origin(self) -> Callable[[Airspace | Site], bool]:
        """Tells whether a record that the base lacks is the pilot's. Of an airfield, either record is enough."""
        keys = {kind: self.mine.keys(kind) for kind in CARD_NAMES}

        def is_mine(record: Airspace | Site) -> bool:
            if isinstance(record, Airspace):
                return record in keys[Kind.AIRSPACE]
            halves = self.mine.with_sites([record]) if self.mine.waypoints or self.mine.airports else self.mine
            return any(keys[kind] & halves.keys(kind) for kind in POINT_FILES)

        return is_mine

    def encoded(self) -> bytes:
        state = {
            "version": VERSION,
            "altitude_offset_ft": self.offset,
            "settled": {name: self.settled[kind] for kind, name in CARD_NAMES.items() if kind in self.settled},
            "doubted": sorted(self.doubted),
            "untold": [
                {"topic": topic.name, "item": item, "message": message}
                for topic, item, message in self.untold[-_MOST_UNTOLD:]
            ],
        }
        if self.notes.keys or any(airport.sections for airport in self.mine.airports):
            state["notes"] = sorted(self.notes.keys)
        members = {base.STATE: json.dumps(state, indent=2).encode()}
        for part in _PARTS:
            held = base.as_members(getattr(self, part), Progress())
            members.update((f"{part.upper()}/{name}", data) for name, data in held.items())
        members.update((f"{_ROUTES}{name}", data) for name, data in sorted(self.routes.items()))
        return archives.packed(members)


def decoded(path: Path, data: bytes) -> OwnRecord:
    members = archives.members_of(path, data)
    state = json.loads(members.get(base.STATE, b""))
    if typed(state, "version", int) > VERSION:
        raise NewerFormat(path)
    offset = None if state.get("altitude_offset_ft") is None else typed(state, "altitude_offset_ft", int)
    held = (
        {name.partition("/")[2]: it for name, it in members.items() if name.startswith(part.upper())} for part in _PARTS
    )
    mine, hidden, unknown = (base.from_members(part, offset or 0, {}, Report()) for part in held)
    digests = table(state, "settled", str)
    settled = {kind: digests[name] for kind, name in CARD_NAMES.items() if name in digests}
    untold = [
        (
            Topic.LOST if typed(it, "topic", str) == Topic.LOST.name else Topic.DOUBTFUL,
            typed(it, "item", str),
            typed(it, "message", str),
        )
        for it in typed(state, "untold", list)[-_MOST_UNTOLD:]
    ]
    routes = {name.removeprefix(_ROUTES): it for name, it in members.items() if name.startswith(_ROUTES)}
    if not all(map(names.is_route, routes)):
        raise ValueError(path)
    notes = (
        Notes(frozenset(texts(state, "notes"))) if "notes" in state else Notes.implied(mine.airports, hidden.airports)
    )
    return OwnRecord(mine, hidden, unknown, offset, settled, set(texts(state, "doubted")), untold, routes, notes)


def notes_in(data: bytes | None) -> Notes:
    """None are known from a record that is missing or damaged."""
    with suppress(*DAMAGE):
        return decoded(Path(names.OWN), data or b"").notes
    return Notes()
