"""Where a record comes from, and what a finding is about."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path
from typing import Any, NamedTuple


class Remedy(str):
    """How the user can change a value, with the field that it is in."""

    field = ""

    @staticmethod
    def of(field: str, words: str) -> Remedy:
        remedy = Remedy(words)
        remedy.field = field
        return remedy


IN_THE_FILE = Remedy("Correct it in the file.")


@dataclass(eq=False)
class Provenance:
    """One part of one source, such as a file, a sheet or a layer. Two of the same name are still two."""

    name: str
    path: Path | None = None
    counted_in: str = "line"  # What its rows are called.
    is_named: bool = True  # Whether messages name it. A run's only input needs no name.
    publisher: str = ""  # Where it is known. Such data is no typed list, so its oddities are no slips.
    remedies: dict[str, Remedy] | None = None  # For each field that a table has. None for a known format.
    parameters: frozenset[str] = frozenset()  # The fields that an expression parameter could set.
    is_editable: bool = True  # If not, the next download would undo an edit, so findings give no remedy.
    is_as_stored: bool = False  # Its values come from an Enigma file, and go out as they came in.
    mapping_key: str = ""  # What a mapping calls it, in a run that takes one.
    takes_unit: bool = False  # Of a known format: whether a mapping can give the unit of its limits.
    given_as: str = ""  # The card's source that it is a part of.

    @property
    def whole(self) -> Place:
        return whole(self.name, "layer")._replace(origin=Origin(self))

    def has(self, field: str) -> bool:
        return self.remedies is None or field in self.remedies

    def remedy(self, field: str) -> Remedy:
        parameter = f", or set the {field.upper()} parameter" if field in self.parameters else ""
        if self.remedies is None:
            return Remedy.of(field, f"To change that, edit the file{parameter}.")
        return self.remedies.get(field, Remedy.of(field, f'Add a field "{field}"{parameter}.'))


class Origin(NamedTuple):
    provenance: Provenance
    row: int | None = None  # A line, a feature's id or a record's number.

    def place(self, *names: str) -> Place:
        """The names are those of the record in this row."""
        location = f"{self.provenance.counted_in} {self.row}"
        return Place(" ".join(dict.fromkeys(filter(None, names)))[:200] or location, location, origin=self)


UNSTATED = Provenance("", is_named=False)
NO_ORIGIN = Origin(UNSTATED)


class Scope(Enum):
    RECORD = auto()  # One record of an input.
    INPUT = auto()  # A whole file, layer or source.
    CARD = auto()  # The card, or what is on it already.


# Longitude and latitude in degrees, or a record that has a position or an outline.
Spot = Any


class Place(NamedTuple):
    """What a finding is about. `item` and `location` are for the user; code goes by the others."""

    item: str
    location: str
    scope: Scope = Scope.RECORD
    origin: Origin = NO_ORIGIN
    spot: Spot = None  # Where it is on the map. `Report.locate` tells that for those that know only their origin.


PlaceOfRow = Callable[[int], Place]  # Places are made only for the rows that have a finding.


def at_byte(item: str, offset: int, spot: Spot = None) -> Place:
    return Place(item, f"byte {offset}", spot=spot)


def at_line(item: str, line: int) -> Place:
    return Place(item, f"line {line}", origin=Origin(UNSTATED, line))


def whole(item: str, what: str = "file") -> Place:
    return Place(item, f"whole {what}", Scope.INPUT)


def in_form(item: str, spot: Spot = None) -> Place:
    return Place(item, "the form", spot=spot)


def on_card(item: str, kind: str = "", spot: Spot = None) -> Place:
    return Place(item, f"{kind} on the card" if kind else "the card", Scope.CARD, spot=spot)
