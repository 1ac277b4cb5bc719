"""Finds a card's airfields, points and airspace by a few letters of an identifier or a name."""

from __future__ import annotations

import heapq
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from ..formats.enigma import CARD_NAMES, Kind, path_on
from ..geometry import areas
from ..model import Airspace, Box, Site
from ..support import EnigmaError, Progress, files, in_bulk
from ..support.text import to_ascii
from ..values.lengths import NAME_LENGTH
from . import recipe
from .history import names, own_record
from .history.own_notes import Notes
from .on_disk import readable_card
from .routes.places import size_rank

_MOST_HITS = 30
_MOST_CARDS = 3  # That are kept in memory.
_AIRSPACE_RANK = 9
_KINDS = re.compile(" (AIRPORT|AIRFIELD|AIRSTRIP|ARODROME|INTERNATIONAL)")  # As `_words` spells them.


class Hit(NamedTuple):
    rank: tuple[int, int]  # How well it fits, and how small it is. The lowest comes first.
    record: Airspace | Site


@dataclass
class Atlas:
    """What a card's files hold, as they are."""

    folder: Path
    sites: list[Site]
    airspaces: list[Airspace]
    notes: Notes
    unreadable: list[Kind]
    ceiling: str  # That the card was made with.

    @property
    def fault(self) -> str:
        if not self.folder.is_dir():
            return f"There is no card in {self.folder}. Put it back in."
        damaged = " and ".join(CARD_NAMES[kind] for kind in self.unreadable)
        return damaged and f"{damaged} cannot be read, so what is in there is missing here. Check the card."

    @cached_property
    def _index(self) -> list[tuple[str, str, int, Airspace | Site]]:
        """Each record's identifier, its words with a space before each, and its rank by size."""
        sites = ((it.ident.upper(), f"{it.ident} {it.name}", size_rank(it), it) for it in self.sites)
        airspaces = ((it.icao.upper(), f"{it.icao} {it.name}", _AIRSPACE_RANK, it) for it in self.airspaces)
        return [(ident, f" {' '.join(_words(text))}", size, it) for ident, text, size, it in (*sites, *airspaces)]

    def search(self, text: str) -> list[Hit]:
        """Each typed word must start one of the record's."""
        typed, words = text.strip().upper(), [f" {word}" for word in _words(text)]
        whole, designator = "".join(words), _as_a_designator("".join(words).replace(" ", ""))
        # A card's names are cut short, or lack such words altogether.
        words = [word for word in words if not _KINDS.fullmatch(word)] or words
        hits = []
        for ident, own, size, record in self._index if typed else ():
            if ident == typed:
                hits.append(Hit((0, size), record))
            elif words and words[0] in own and _has_all(own, words):
                is_its_name = len(words) > 1 and whole == f" {' '.join(_words(record.name))}"
                are_whole = all(f"{word} " in f"{own} " for word in words)
                hits.append(Hit((1 if is_its_name else 2 if are_whole else 3, size), record))
            elif designator and size == _AIRSPACE_RANK and designator.search(own):
                hits.append(Hit((3, size), record))
        return heapq.nsmallest(_MOST_HITS, hits, key=lambda hit: hit.rank)

    def above(self, site: Site) -> list[Airspace]:
        """From the ground up."""
        spot = Box(site.latitude, site.longitude, site.latitude, site.longitude)
        found = [record for record in self.airspaces if areas.meets(record, spot)]
        return sorted(found, key=lambda record: (record.floor_feet or 0, record.top_feet or 0))


def _has_all(own: str, words: Sequence[str]) -> bool:
    """Its last word may be what is left of a longer one."""
    last = own[own.rfind(" ") :] if len(own) > NAME_LENGTH else None
    return all(word in own or (last is not None and word.startswith(last)) for word in words)


def _as_a_designator(typed: str) -> re.Pattern[str] | None:
    """ED-R 144, EDR144 and R144 are one area."""
    match = re.fullmatch(r"([A-Z]{2})?([DRP])([0-9]+[A-Z]?)", typed)
    return match and re.compile(f" ({match[1] or '[A-Z]{2}'} ?)?{match[2]} ?{match[3]}")


def _words(text: str) -> list[str]:
    """München, Munchen and Muenchen are one word."""
    plain = to_ascii(text).upper().replace("AE", "A").replace("OE", "O").replace("UE", "U")
    return re.findall(r"[A-Z0-9]+", plain.replace("'", ""))


_read: dict[Path, tuple[list[str], Atlas]] = {}


def atlas_of(folder: Path, progress: Progress) -> Atlas:
    """It is read again only if its bytes have changed. A card's clock ticks too slowly to tell."""
    paths = {name: names.path_of(folder, name) for name in (names.OWN, names.RECIPE)}
    paths.update((name, path_on(folder, kind)) for kind, name in CARD_NAMES.items())
    present, held = [name for name, path in paths.items() if path.exists()], {}
    for name in present:
        with suppress(EnigmaError):
            held[name] = files.read_bytes(paths[name])
    state = [*present, *map(files.digest, held.values())]
    if (known := _read.get(folder)) and known[0] == state:
        return known[1]
    with in_bulk():
        given = {kind: held[name] for kind, name in CARD_NAMES.items() if name in held}
        card = readable_card(folder, given, CARD_NAMES, progress)
        sites, notes = card.contents.sites(), own_record.notes_in(held.get(names.OWN))
    unreadable = [kind for kind, name in CARD_NAMES.items() if name in present and kind not in card.data]
    if len(_read) >= _MOST_CARDS:
        _read.clear()
    _read[folder] = known = state, Atlas(folder, sites, card.contents.airspaces, notes, unreadable, ceiling_of(folder))
    return known[1]


def ceiling_of(folder: Path) -> str:
    with suppress(EnigmaError):
        return stored.ceiling if (stored := recipe.read(folder)) else ""
    return ""
