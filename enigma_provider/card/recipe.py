"""A card's recipe: its sources, its choices and its date. It is data, and may have come on someone else's card."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path, PureWindowsPath
from typing import Any, TypeVar

from ..model import Box, Choice, parse_height
from ..sources.locations import is_address, is_remote
from ..support import EnigmaError, backups, counted, files
from ..values.choices import LONGEST_RADIUS_NM
from ..values.countries import parse_countries

T = TypeVar("T")
VERSION = 1
AIRAC_DAYS = 28
_FILE_NAME = "RECIPE.JSN"
_LARGEST_BYTES = 4 * 1024**2


class NewerRecipe(EnigmaError):
    """A later release wrote it."""

    def __str__(self) -> str:
        (what,) = self.args
        return f"{what} was written by a newer version of the plugin, so nothing was changed. Update the plugin."


@dataclass
class Source:
    location: str  # A web address, an absolute path, or a path on the card with forward slashes.
    beside: str = ""  # The path as seen from the card, which finds it after both have moved.
    dated: date | None = None
    read: list[str] = field(default_factory=list)  # The files that were read in a folder or a zip.

    @staticmethod
    def given(text: str, card: Path) -> Source:
        if is_address(text):
            return Source(text)
        path, folder = Path(os.path.abspath(text)), Path(os.path.abspath(card))
        try:
            relative = Path(os.path.relpath(path, folder)).as_posix()
        except ValueError:  # On another drive.
            return Source(str(path))
        return Source(str(path), relative) if relative.split("/")[0] == ".." else Source(relative)

    @staticmethod
    def decoded(item: Any) -> Source:
        location, beside = _typed(item, "location", str), _typed(item, "beside", str, "")
        dated = date.fromisoformat(_typed(item, "date", str)) if item.get("date") else None
        return Source(location, beside, dated, _texts(item, "read"))

    def encoded(self) -> dict[str, object]:
        dated = self.dated and str(self.dated)
        return {"location": self.location, "beside": self.beside, "date": dated, "read": self.read}

    @property
    def name(self) -> str:
        return PureWindowsPath(self.location).name

    def found_from(self, card: Path) -> str:
        """The address or the path to read. Call it only for a remote source that this user has allowed."""
        if is_remote(self.location):
            return self.location
        if not (Path(self.location).is_absolute() or PureWindowsPath(self.location).is_absolute()):
            return str(_in_any_case(card, self.location))
        is_relative = self.beside.startswith("../")
        if not os.path.exists(self.location) and is_relative and (card / self.beside).exists():
            return os.path.abspath(card / self.beside)
        return self.location


def _in_any_case(folder: Path, relative: str) -> Path:
    for name in re.split(r"[/\\]", relative):
        folder = backups.in_any_case(folder, name)
    return folder


@dataclass
class Recipe:
    sources: list[Source]
    updated: date
    countries: tuple[str, ...] = ()
    extent: tuple[Box, ...] = ()
    ceiling: str = ""
    tiled: bool = True
    tolerance: float = 10.0
    offset: int = 0  # Feet that the waypoint file adds to altitudes.
    around: str = ""  # The place that the extent was made from, as it was typed.
    radius_nm: float = 0.0

    def choice(self) -> Choice:
        return Choice(self.countries, self.extent, parse_height(self.ceiling, "CEILING"))

    def age_of(self, source: Source) -> int:
        """In days, at the update."""
        return (self.updated - (source.dated or self.updated)).days

    def old_sources(self) -> list[Source]:
        """The oldest first."""
        old = (source for source in self.sources if self.age_of(source) > AIRAC_DAYS)
        return sorted(old, key=self.age_of, reverse=True)

    def early_sources(self) -> list[Source]:
        """One day ahead may be another time zone's today."""
        return [source for source in self.sources if self.age_of(source) < -1]

    def age_words(self, today: date) -> str:
        days = (today - self.updated).days
        age = "today" if days == 0 else f"{counted(days, 'day')} ago" if days > 0 else "which is in the future"
        overdue = f" Airspace changes every {AIRAC_DAYS} days: update it." if days > AIRAC_DAYS else ""
        oldest = "".join(f" Its oldest source, {item.name}, is of {item.dated}." for item in self.old_sources()[:1])
        return f"The card was last updated on {self.updated}, {age}.{overdue}{oldest}"

    def encoded(self) -> bytes:
        content = {
            "version": VERSION,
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
        }
        return json.dumps(content, indent=2).encode() + b"\n"


def path_on(card: Path) -> Path:
    return backups.in_any_case(backups.our_folder(card), _FILE_NAME)


def read(card: Path) -> Recipe | None:
    path = path_on(card)
    if not path.exists():
        return None
    try:
        content = json.loads(files.read_bytes(path, _LARGEST_BYTES))
        if _typed(content, "version", int) > VERSION:
            raise NewerRecipe(f"The card's recipe, {path},")
        return _decoded(content)
    except NewerRecipe:
        raise
    except (ValueError, RecursionError, EnigmaError) as error:
        raise EnigmaError(
            f"The card's recipe, {path}, is damaged ({error}), so nothing was changed. Give the card's sources again: "
            "that writes a new recipe, and keeps what is your own."
        ) from error


def _typed(content: Any, key: str, kind: type[T], default: T | None = None) -> T:
    value = content.get(key) if isinstance(content, Mapping) else None
    if value is None:
        value = default
    elif kind is float and type(value) is int and abs(value) < 1e9:
        value = float(value)
    if type(value) is not kind or (isinstance(value, str) and not value.replace("\xa0", " ").isprintable()):
        raise ValueError(f'"{key}" is missing or of the wrong kind')
    return value


def _texts(content: Any, key: str) -> list[str]:
    return [_typed({key: text}, key, str) for text in _typed(content, key, list, [])]


def _decoded(content: Any) -> Recipe:
    sources = list(map(Source.decoded, _typed(content, "sources", list)))
    recipe = Recipe(
        sources,
        date.fromisoformat(_typed(content, "date", str)),
        parse_countries(",".join(_texts(content, "countries"))),
        tuple(Box(*(_typed(box, side, int) for side in Box._fields)) for box in _typed(content, "extent", list, [])),
        _typed(content, "ceiling", str, ""),
        _typed(content, "tiled", bool, True),
        _typed(content, "tolerance", float, 10.0),
        _typed(content, "altitude_offset_ft", int, 0),
        _typed(content, "around", str, ""),
        _typed(content, "radius_nm", float, 0.0),
    )
    is_sound = all(abs(edge) < 2**31 for box in recipe.extent for edge in box) and 0.001 <= recipe.tolerance < 1e9
    is_sound &= 0 <= recipe.radius_nm <= LONGEST_RADIUS_NM
    if not (is_sound and sources and all(item.location for item in sources) and recipe.offset in (0, 1000)):
        raise ValueError("a value is out of range")
    recipe.choice()
    return recipe
