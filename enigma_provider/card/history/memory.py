"""All that a card remembers, read at one moment. What is damaged or half written comes from its history."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from ...formats.enigma import CARD_NAMES, POINT_FILES, Kind
from ...support import Cancelled, EnigmaError, NewerFormat, Report, Topic, archives, files, on_card
from ...support.stored_json import DAMAGE
from .. import recipe
from ..on_disk import Card, readable_card
from ..recipe import Recipe
from . import base, names, older_cards, own_record, versions, weighing
from .base import Base
from .own_record import OwnRecord
from .versions import Cause, Version
from .weighing import Weighed

T = TypeVar("T")


class DamagedBase(EnigmaError):
    """And no version has it whole."""


class Memory:
    def __init__(self, folder: Path, report: Report) -> None:
        self.folder, self.report = folder, report
        self.on_disk = names.files_on(folder)
        self.files = dict(self.on_disk)  # As they count.
        self.history = versions.read(folder)
        self.history.check_newest()
        self._digests: dict[int, tuple[bytes, str]] = {}
        self._bases: list[Base | None] = []
        if self.history.damage:
            self._warn("history", f"The card's history was damaged. {self.history.damage} Its files are not harmed.")
        if interrupted := self.history.interrupted:
            self._settle(interrupted)

    def _warn(self, item: str, message: str) -> None:
        self.report.add(Topic.DOUBTFUL, on_card(item), message)

    def digests(self, held: Mapping[str, bytes]) -> dict[str, str]:
        for data in held.values():
            if id(data) not in self._digests:
                self._digests[id(data)] = data, files.digest(data)
        return {name: self._digests[id(data)][1] for name, data in sorted(held.items())}

    @property
    def newest(self) -> Version | None:
        return self.history.versions[-1] if self.history.versions else None

    def _settle(self, interrupted: Version) -> None:
        """A write that got all the card's own files in place counts. Any other does not, and its files are old data."""
        now, before = self.digests(self.on_disk), self.newest.files if self.newest else {}
        changed = set(names.differing(before, interrupted.files))
        landed = {name for name in changed if now.get(name) == interrupted.files.get(name)}
        counts = landed.intersection(names.BOOKKEEPING) or landed >= changed.difference(names.BOOKKEEPING)
        if (counts or interrupted.cause is Cause.FOUND) and self.history.is_stored(interrupted):
            self.history.versions.append(interrupted)
            self.history.interrupted = None
            for name in changed.intersection(names.BOOKKEEPING) - landed:
                self._take_from_history(name)
        elif not counts and (stored := self.history.content(before.get(names.OWN))):
            self.files[names.OWN] = stored  # With what that write had found on the card.

    def _take_from_history(self, name: str) -> None:
        if self.newest and name not in self.newest.files:
            self.files.pop(name, None)
        elif self.newest and (data := self.history.content(self.newest.files[name])):
            self.files[name] = data

    def _decoded(self, name: str, decode: Callable[[Path, bytes], T]) -> T | None:
        """None if the card has none. Raises ValueError if it has one, and neither that nor the history's is whole."""
        path, had_one = names.path_of(self.folder, name), name in self.files
        for is_copy in (False, True):
            if is_copy:
                self._take_from_history(name)
            try:
                found = decode(path, self.files[name]) if name in self.files else None
            except (Cancelled, NewerFormat):
                raise
            except DAMAGE:
                continue
            if found is not None:
                if is_copy:
                    self._warn(
                        name, f"It was {'damaged' if had_one else 'missing'}, and comes from the card's history."
                    )
                return found
        if had_one:
            raise ValueError(path)
        return None

    @cached_property
    def _own(self) -> OwnRecord | None:
        with suppress(ValueError):
            return self._decoded(names.OWN, own_record.decoded)
        self._warn(names.OWN, "It was damaged, and the card's history has no copy of it.")
        return None

    def layer_copies(self) -> dict[str, bytes]:
        """Empty where they are damaged, and the history has none that are whole."""
        with suppress(ValueError):
            return self._decoded(names.LAYERS, archives.members_of) or {}
        return {}

    def base(self, card: Card) -> Base | None:
        """With the card's altitude offset."""
        if not self._bases:
            self._bases.append(self._read_base(card))
        stored = self._bases[0]
        return stored and stored._replace(contents=stored.contents.shifted(card.contents.offset))

    def _read_base(self, card: Card) -> Base | None:
        parsed = {card.data[kind]: card.contents for kind in POINT_FILES if kind in card.data}
        is_waiting = self._own is None and older_cards.waiting_base(self.folder).exists()
        try:
            stored = self._decoded(names.BASE, lambda path, data: base.decoded(path, data, parsed))
            if is_waiting:
                stored = older_cards.with_waiting_base(card, stored)
                self.files[names.BASE] = base.encoded(stored.contents, self.report.progress)
            return stored
        except (Cancelled, NewerFormat):
            raise
        except DAMAGE as error:
            path = older_cards.waiting_base(self.folder) if is_waiting else names.path_of(self.folder, names.BASE)
            raise DamagedBase(
                f"{path} is damaged, so your own edits cannot be told from old data, and nothing was changed. Delete "
                "it to go on: what the sources have is then replaced, and all else is kept and listed."
            ) from error

    def base_if_whole(self, card: Card) -> Base | None:
        """Only an update must have it."""
        try:
            return self.base(card)
        except DamagedBase:
            return None

    def weigh(self, card: Card, kinds: Collection[Kind] = tuple(CARD_NAMES)) -> Weighed:
        """A file that `card` has no content for, though it is there, is damaged, and proves nothing."""
        progress, own, unrelated = self.report.progress, self._own, set[Kind]()
        if own and all(card.is_settled(kind, own) for kind in kinds):
            return Weighed(card, card.contents, own.at_offset(card.contents.offset, card.shows_offset), Report())
        stored = self.base_if_whole(card)
        if own is None and stored and stored.is_current:
            message = "The card's history and its record of what is your own were lost, and are started anew."
            self._warn("history", f'{message} Check "My items".')
        if own is None:
            try:
                own, unrelated = older_cards.inherited(card, stored, progress)
            except ValueError:  # What the base says of the files is damaged.
                own, unrelated = OwnRecord(), set(CARD_NAMES)
        own = own.at_offset(card.contents.offset, card.shows_offset)
        return weighing.weigh(card, stored and stored.contents, own, self.history, kinds, progress, unrelated)

    def weigh_for_a_write(self, touched: Collection[Kind] = ()) -> Weighed:
        """Of the other files, only those are read that have changed since the newest version. That version is about
        to be joined by one that has them, which would make old data of what the pilot did on the instrument.
        """
        now, known = self.digests(self.on_disk), self.newest.files if self.newest and self._own else {}
        kinds = {*touched, *(kind for kind, name in CARD_NAMES.items() if now.get(name) != known.get(name))}
        if self._own is None and not self.has_bookkeeping:
            kinds = set(touched)
        elif self._own is None:
            kinds = set(CARD_NAMES)
        kinds.update(POINT_FILES if kinds.intersection(POINT_FILES) else ())
        card = self.card_of(self.on_disk, kinds)
        if now.get(names.BASE) != known.get(names.BASE):  # Or the next version would have a damaged base, or none.
            self.base_if_whole(card)
        return self.weigh(card, kinds)

    def earlier_recipe(self) -> Recipe | None:
        """The newest whole one of the history."""
        for digest in dict.fromkeys(it.files.get(names.RECIPE) for it in reversed(self.history.versions)):
            with suppress(EnigmaError):
                if data := self.history.content(digest):
                    return recipe.decoded(recipe.path_on(self.folder), data)
        return None

    @property
    def has_bookkeeping(self) -> bool:
        return names.BASE in self.files or older_cards.has_notes(self.folder)

    def card_of(self, held: Mapping[str, bytes], kinds: Collection[Kind]) -> Card:
        data = {kind: held[name] for kind, name in CARD_NAMES.items() if name in held}
        return readable_card(self.folder, data, kinds, self.report.progress)
