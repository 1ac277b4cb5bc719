"""A table as columns, one for each role that was recognised, and the reporting of a record's values."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from itertools import repeat
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ..formats.cells import as_list, taken
from ..formats.sheet import Degrees, Geometries
from ..model import Rows, other_rows, records_of, rows_with
from ..support import Origin, Place, PlaceOfRow, Provenance, Remark, Remedy, Report, Topic, as_text
from ..support.origins import UNSTATED
from ..support.text import as_texts, fit
from ..values.quantities import parse_feet
from ..values.units import Floats
from .columns.field_names import NOUNS
from .questions import Questions

T = TypeVar("T")

_LABEL_ROLES = ("ident", "name", "airport", "runway")


class Column(NamedTuple):
    values: Sequence[Any]
    unit: str | None = None
    remedy: str = ""


def say(report: Report, place: Place, role: str, value: object, remark: Remark | None) -> None:
    """Reports a remark on one value of a source's record."""
    remedy = place.origin.provenance.remedy(role)
    report.remark(remark, place, f"The {NOUNS.get(role, role)}", as_text(value), remedy)


def fitted_texts(texts: list[str], length: int, role: str, place: PlaceOfRow, report: Report) -> list[str]:
    """As an instrument can store them."""
    report.progress.update()
    fitted = list(map(str.strip, texts))
    if max(map(len, texts), default=0) <= length and (joined := "".join(texts)).isascii() and joined.isprintable():
        return fitted
    for row, text in enumerate(texts):
        if len(text) > length or not (text.isascii() and text.isprintable()):
            fitted[row], remark = fit(text, length)
            say(report, place(row), role, text, remark)
    return fitted


def within(feet: int | None, allowed: range) -> tuple[int | None, Remark | None]:
    if feet is None or feet in allowed:
        return feet, None
    text = f"is outside the {allowed[0]:,} to {allowed[-1]:,} ft that the format holds, and was left out"
    return None, Remark(Topic.DROPPED, text)


@dataclass
class Table:
    name: str
    report: Report
    ids: list[int]
    columns: dict[str, Column]
    geometries: Geometries | None = None
    crs: Degrees = field(default_factory=Degrees)
    id_word: str = "feature"
    field_names: Sequence[str] = ()
    decimal_mark: str | None = "."
    parameters: frozenset[str] = frozenset()  # The roles that an expression parameter could set.
    source: Provenance = UNSTATED  # Made of the above, unless it is given.
    asked: set[str] = field(default_factory=set)  # The roles that have been asked for. A table's subsets share it.
    computed: Collection[str] = ()  # The roles that an expression parameter has set.
    unchosen: set[str] = field(default_factory=set)  # The identifiers of the rows of other countries.
    title: str = ""
    file: int = 0  # Of a table of facilities: which of the builder's files it comes from.
    outside: Floats = field(default_factory=lambda: np.empty((0, 2)))  # Its points outside the chosen area, in degrees.
    questions: Questions = field(default_factory=lambda: Questions(UNSTATED, Report()))  # Its subsets share them.

    def __post_init__(self) -> None:
        if self.source is UNSTATED:
            remedies = {role: Remedy.of(role, column.remedy) for role, column in self.columns.items()}
            self.source = Provenance(self.name, None, self.id_word, False, "", remedies, self.parameters)

    def __len__(self) -> int:
        return len(self.ids)

    def place(self, row: int) -> Place:
        labels = [as_text(self.columns[role].values[row]) for role in _LABEL_ROLES if role in self.columns]
        return Origin(self.source, self.ids[row]).place(*labels)

    @property
    def whole(self) -> Place:
        return self.source.whole

    @property
    def rows(self) -> Rows:
        return Rows(self.source, self.ids, self.report)

    def origins(self) -> list[Origin]:
        return records_of(Origin, len(self), provenance=repeat(self.source), row=self.ids)

    def values(self, role: str) -> list[Any]:
        self.asked.add(role)
        return as_list(self.columns[role].values) if role in self.columns else [None] * len(self)

    def strings(self, role: str) -> list[str]:
        return as_texts(self.values(role))

    def rows_where(self, role: str, test: Callable[[Any], object]) -> list[int]:
        """Tests each distinct value once."""
        passing = set(filter(test, set(self.values(role))))
        return rows_with(self.values(role), passing)

    def unit(self, role: str) -> str | None:
        return self.columns[role].unit if role in self.columns else None

    def remedy(self, role: str) -> Remedy:
        return self.source.remedy(role)

    def take(self, rows: Sequence[int]) -> Table:
        ids, *values = taken([self.ids, *(column.values for column in self.columns.values())], rows)
        columns = {role: column._replace(values=own) for (role, column), own in zip(self.columns.items(), values)}
        geometries = self.geometries and [self.geometries[row] for row in rows]
        return replace(self, ids=as_list(ids), columns=columns, geometries=geometries)

    def without(self, rows: Collection[int]) -> Table:
        return self.take(other_rows(len(self), rows)) if rows else self

    def say(self, row: int, role: str, remark: Remark) -> None:
        """Reports a remark on a value."""
        say(self.report, self.place(row), role, self.columns[role].values[row] if role in self.columns else "", remark)

    def parse(self, role: str, parser: Callable[[Any], tuple[T, Remark | None]]) -> list[T]:
        """Parses each distinct value once, and reports the parser's remarks."""
        self.report.progress.update()
        self.asked.add(role)
        if role not in self.columns:
            return [parser(None)[0]] * len(self)
        values = self.values(role)
        parsed = {value: parser(value) for value in self.report.progress.each(list(set(values)), 16_384)}
        remarks = {value: remark for value, (_, remark) in parsed.items() if remark}
        for row in rows_with(values, remarks):
            self.say(row, role, remarks[values[row]])
        results = {value: result for value, (result, _) in parsed.items()}
        return list(map(results.__getitem__, values))

    def texts(self, role: str, length: int) -> list[str]:
        return fitted_texts(self.strings(role), length, role, self.place, self.report)

    def feet(self, role: str, allowed: range) -> list[int | None]:
        """Whole feet, or None for a value that is missing, unreadable or not `allowed`."""
        unit = self.unit(role)

        def parser(value: object) -> tuple[int | None, Remark | None]:
            feet, remark = parse_feet(value, unit, self.decimal_mark)
            feet, refusal = within(feet, allowed)
            return feet, refusal or remark

        if unit is None and any(as_text(value)[-1:].isdigit() for value in self.values(role)):
            text = f"The field for the {NOUNS.get(role, role)} names no unit, so plain numbers were taken as feet."
            remedy = 'end its name with "_m".'
            if self.questions.can_be_asked and role in self.questions.picks:
                remedy = f"say so {self.questions.how_to_say({role: self.questions.picks[role]._replace(unit='m')})}"
            self.report.add(Topic.ASSUMED, self.whole, f"{text} If they are metres, {remedy}")
        return self.parse(role, parser)
