"""A card's recipe: its sources, its choices and its date. It is data, and may have come on someone else's card."""

from __future__ import annotations

import json
import os
import re
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any

from ..formats import mapping
from ..formats.enigma import OFFSET_FEET
from ..formats.mapping import Mapping
from ..model import Box, Choice, parse_height
from ..sources.locations import is_address, is_remote, layer_named
from ..support import EnigmaError, NewerFormat, backups, counted, files, limits
from ..support.stored_json import DAMAGE, day, table, texts, typed
from ..values.choices import DEFAULT_TOLERANCE, LONGEST_RADIUS_NM
from ..values.countries import parse_countries
from ..values.periods import AIRAC_DAYS
from .history import names

# A recipe with no mapping, layer or remarks is still written as version 1, which older releases can follow.
VERSION = 2
_LARGEST_BYTES = 4 * 1024**2


@dataclass
class Edition:
    """What one file of a source was when it was read, and what it gave."""

    label: str
    checksum: str
    size: int
    dated: date  # Unless it is stated, the file is at least so old.
    is_stated: bool
    first_read: date  # When this content first went onto the card.
    ends_open: bool = False
    counts: dict[str, int] = field(default_factory=dict)  # By what it holds. After choosing, and before joining.

    @staticmethod
    def decoded(item: Any) -> Edition:
        label, checksum, size = typed(item, "file", str), typed(item, "checksum", str), typed(item, "size", int)
        dated, first_read = (date.fromisoformat(typed(item, key, str)) for key in ("date", "first_read"))
        is_stated, ends_open = (typed(item, key, bool, False) for key in ("date_is_stated", "ends_open"))
        counts = table(item, "counts", int)
        if not all(0 <= count <= limits.RECORDS for count in counts.values()):
            raise ValueError("a count is out of range")
        return Edition(label, checksum, size, dated, is_stated, first_read, ends_open, counts)

    def encoded(self) -> dict[str, object]:
        dates = {"date": str(self.dated), "date_is_stated": self.is_stated, "first_read": str(self.first_read)}
        content = {"checksum": self.checksum, "size": self.size, "ends_open": self.ends_open, "counts": self.counts}
        return {"file": self.label, **dates, **content}


@dataclass
class Source:
    location: str  # A web address, a layer's copy, an absolute path, or a path on the card with forward slashes.
    beside: str = ""  # The path as seen from the card, which finds it after both have moved.
    dated: date | None = None  # That of its oldest file.
    read: list[str] = field(default_factory=list)  # The files that were read in a folder or a zip.
    editions: list[Edition] = field(default_factory=list)  # Release 0.2.0 stored none.

    @staticmethod
    def given(text: str, card: Path) -> Source:
        if is_address(text) or layer_named(text):
            return Source(text)
        path, folder = Path(os.path.abspath(text)), Path(os.path.abspath(card))
        try:
            relative = Path(os.path.relpath(path, folder)).as_posix()
        except ValueError:  # On another drive.
            return Source(str(path))
        return Source(str(path), relative) if relative.split("/")[0] == ".." else Source(relative)

    @staticmethod
    def decoded(item: Any) -> Source:
        editions = list(map(Edition.decoded, typed(item, "files", list, [])))
        location, beside = typed(item, "location", str), typed(item, "beside", str, "")
        return Source(location, beside, day(item, "date"), texts(item, "read"), editions)

    def encoded(self) -> dict[str, object]:
        dated, editions = self.dated and str(self.dated), [edition.encoded() for edition in self.editions]
        return {"location": self.location, "beside": self.beside, "date": dated, "read": self.read, "files": editions}

    @property
    def name(self) -> str:
        return layer_named(self.location) or PureWindowsPath(self.location).name or self.location

    @property
    def is_date_stated(self) -> bool:
        return any(edition.is_stated and edition.dated == self.dated for edition in self.editions)

    @property
    def date_words(self) -> str:
        return f"of {self.dated}" if self.is_date_stated else f"of {self.dated} or earlier"

    def found_from(self, card: Path) -> str:
        """The address or the path to read. Call it only for a remote source that this user has allowed."""
        if is_address(self.location) or layer_named(self.location):
            return self.location
        if not any(kind(self.location).is_absolute() for kind in (PurePosixPath, PureWindowsPath)):
            return self.location if is_remote(self.location) else str(_in_any_case(card, self.location))
        if self.beside.split("/")[0] != "..":
            return self.location
        # What lies beside a card that has been copied is its source, though the original may still be there.
        near = _in_any_case(Path(os.path.abspath(card)), self.beside)
        is_other_folder = near.is_dir() and not any(
            _in_any_case(near, label.split("/")[0]).exists() for label in self.read
        )
        is_moved = os.path.normcase(near) != os.path.normcase(self.location)
        has_original = not is_remote(self.location) and os.path.exists(self.location)
        return str(near) if is_moved and near.exists() and not (is_other_folder and has_original) else self.location

    def moved_with(self, card: Path) -> Source:
        found = self.found_from(card)
        if self.beside and found != self.location:
            return replace(Source.given(found, card), read=self.read)
        return replace(self)


def _in_any_case(folder: Path, relative: str) -> Path:
    for name in re.split(r"[/\\]", relative):
        folder = folder.parent if name == ".." and folder.is_absolute() else backups.in_any_case(folder, name)
    return folder


@dataclass
class Recipe:
    sources: list[Source]
    updated: date
    countries: tuple[str, ...] = ()
    extent: tuple[Box, ...] = ()
    ceiling: str = ""
    tiled: bool = True
    tolerance: float = DEFAULT_TOLERANCE
    offset: int = 0  # Feet that the waypoint file adds to altitudes.
    around: str = ""  # The place that the extent was made from, as it was typed.
    radius_nm: float = 0.0
    known_faults: list[str] = field(default_factory=list)  # Digests of the gaps and errors that the card was made with.
    mappings: dict[str, Mapping] = field(default_factory=dict)  # By a file's name.
    has_remarks: bool = False  # As NOTES says.

    def choice(self) -> Choice:
        return Choice(self.countries, self.extent, parse_height(self.ceiling, "CEILING"))

    def has_the_choices_of(self, other: Recipe) -> bool:
        ours, theirs = (it.choice()._replace(countries=sorted(it.countries)) for it in (self, other))
        return ours == theirs

    def old_sources(self, today: date) -> list[Source]:
        """The oldest first."""
        old = (source for source in self.sources if source.dated and (today - source.dated).days > AIRAC_DAYS)
        return sorted(old, key=lambda source: source.dated or today)

    def age_words(self, today: date) -> str:
        days = (today - self.updated).days
        age = "today" if days == 0 else f"{counted(days, 'day')} ago" if days > 0 else "which is in the future"
        overdue = f" Airspace changes every {AIRAC_DAYS} days: update it." if days > AIRAC_DAYS else ""
        oldest = "".join(
            f" Its oldest source, {item.name}, is {item.date_words}." for item in self.old_sources(self.updated)[:1]
        )
        return f"The card was last updated on {self.updated}, {age}.{overdue}{oldest}"

    def encoded(self) -> bytes:
        is_plain = not (
            self.mappings or self.has_remarks or any(layer_named(source.location) for source in self.sources)
        )
        content = {
            "version": 1 if is_plain else VERSION,
            "date": str(self.updated),
            "sources": [source.encoded() for source in self.sources],
            "countries": self.countries,
            "extent": [box._asdict() for box in self.extent],
            "around": self.around,
            "radius_nm": self.radius_nm,
            "ceiling": self.ceiling,
            "tiled": self.tiled,
            "tolerance": self.tolerance,
            "altitude_offset_ft": self.offset,
            "known_faults": " ".join(self.known_faults),
            **({"mapping": {name: it.encoded() for name, it in self.mappings.items()}} if self.mappings else {}),
            **({"notes": True} if self.has_remarks else {}),
        }
        return json.dumps(content, indent=2).encode() + b"\n"


def path_on(card: Path) -> Path:
    return names.path_of(card, names.RECIPE)


def read(card: Path) -> Recipe | None:
    path = path_on(card)
    return decoded(path, files.head_of(path, _LARGEST_BYTES + 1)) if path.exists() else None


def decoded(path: Path, data: bytes) -> Recipe:
    try:
        limits.check_size(path.name, len(data), _LARGEST_BYTES)
        content = json.loads(data)
        if typed(content, "version", int) > VERSION:
            raise NewerFormat(f"The card's recipe, {path},")
        return _decoded(content)
    except NewerFormat:
        raise
    except DAMAGE as error:
        raise EnigmaError(
            f"The card's recipe, {path}, is damaged ({error}), so nothing was changed. Give the card's sources again: "
            "that writes a new recipe, and keeps what is your own."
        ) from error


def _decoded(content: Any) -> Recipe:
    sources = list(map(Source.decoded, typed(content, "sources", list)))
    recipe = Recipe(
        sources,
        date.fromisoformat(typed(content, "date", str)),
        parse_countries(",".join(texts(content, "countries"))),
        tuple(Box(*(typed(box, side, int) for side in Box._fields)) for box in typed(content, "extent", list, [])),
        typed(content, "ceiling", str, ""),
        typed(content, "tiled", bool, True),
        typed(content, "tolerance", float, 10.0),
        typed(content, "altitude_offset_ft", int, 0),
        typed(content, "around", str, ""),
        typed(content, "radius_nm", float, 0.0),
        typed(content, "known_faults", str, "").split(),
        mapping.updated({}, mapping.decoded(typed(content, "mapping", dict, {}))),
        typed(content, "notes", bool, False),
    )
    is_sound = all(abs(edge) < 2**31 for box in recipe.extent for edge in box) and 0.001 <= recipe.tolerance < 1e9
    is_sound &= 0 <= recipe.radius_nm <= LONGEST_RADIUS_NM
    if not (is_sound and sources and all(item.location for item in sources) and recipe.offset in (0, OFFSET_FEET)):
        raise ValueError("a value is out of range")
    recipe.choice()
    return recipe
