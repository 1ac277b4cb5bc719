"""An export's input as columns, one for each role that was recognised."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from operator import itemgetter
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from ..support.report import ERROR, Place, Remark, Report, Topic, quoted
from ..support.text import as_text, fit
from ..values.quantities import parse_feet
from .crs import Reprojection

T = TypeVar("T")

OTHER_KIND = b""  # In place of a geometry that is not of the kind the export takes.
_NOUNS = {
    **dict.fromkeys(("freq1_mhz", "freq2_mhz", "freq_mhz", "freq_khz"), "frequency"),
    **dict.fromkeys(("elev1_ft", "elev2_ft"), "threshold's elevation"),
    "elev_ft": "elevation",
    "length_ft": "length",
    "width_ft": "width",
    "comm_name": "call sign",
    "lower": "lower limit",
    "upper": "upper limit",
    "ident": "identifier",
}
_LABEL_ROLES = ("ident", "name", "airport", "runway")


class Column(NamedTuple):
    values: list[Any]
    unit: str | None = None
    remedy: str = ""


@dataclass
class Table:
    name: str
    report: Report
    ids: list[int]
    columns: dict[str, Column]
    geometries: list[bytes | None] | None = None  # Well-known binary, where the layer has geometry.
    crs: Reprojection = field(default_factory=Reprojection)
    id_word: str = "feature"
    field_names: Sequence[str] = ()
    decimal_mark: str | None = "."
    parameters: frozenset[str] = frozenset()  # The roles that an expression parameter could set.
    source: str = ""  # The name of the known source that it was recognised as.
    path: Path | None = None
    is_own: bool = False  # Its columns are those of the plugin's own reader, and not the user's.
    asked: set[str] = field(default_factory=set)  # The roles that the export has asked for. Parts of a table share it.
    unchosen: set[str] = field(default_factory=set)  # The identifiers of the rows that were not asked for.
    first_row: int = 0  # Of the report, when the table was read.

    def __len__(self) -> int:
        return len(self.ids)

    def place(self, row: int) -> Place:
        labels = [as_text(self.columns[role].values[row]) for role in _LABEL_ROLES if role in self.columns]
        location = f"{self.id_word} {self.ids[row]}"
        return Place(" ".join(dict.fromkeys(filter(None, labels)))[:200] or location, location)

    @property
    def whole(self) -> Place:
        return Place(self.name, "whole layer")

    def not_asked_for(self, rows: Sequence[int], message: str, topic: Topic = Topic.NOT_NEEDED) -> None:
        """One counted row for rows that a choice leaves out."""
        self.withdraw(rows)
        self.report.skip(topic, self.whole, message, len(rows))

    def withdraw(self, rows: Sequence[int]) -> None:
        """Takes back the warnings about rows that are not wanted after all."""
        report, (name, _, word) = self.report, self.id_word.rpartition(" ")
        if rows and (said := report.rows[self.first_row :]):
            file_name = self.path.name if self.path and name else ""
            ends = {f"{word} {self.ids[row]}" for row in rows}
            report.rows[self.first_row :] = [
                row
                for row in said
                if row.topic.severity == ERROR
                or not row.location.startswith(file_name)
                or " ".join(row.location.split()[-2:]) not in ends
            ]

    def values(self, role: str) -> list[Any]:
        self.asked.add(role)
        return self.columns[role].values if role in self.columns else [None] * len(self)

    def unit(self, role: str) -> str | None:
        return self.columns[role].unit if role in self.columns else None

    def remedy(self, role: str) -> str:
        if role in self.columns:
            return self.columns[role].remedy
        parameter = f", or set the {role.upper()} parameter" if role in self.parameters else ""
        return f'Add a field "{role}"{parameter}.'

    def take(self, rows: Sequence[int]) -> Table:
        pick = itemgetter(*rows) if len(rows) > 1 else lambda values: [values[row] for row in rows]
        columns = {role: column._replace(values=list(pick(column.values))) for role, column in self.columns.items()}
        geometries = self.geometries and [self.geometries[row] for row in rows]
        return replace(self, ids=[self.ids[row] for row in rows], columns=columns, geometries=geometries)

    def without(self, rows: Mapping[int, object]) -> Table:
        return self.take([row for row in range(len(self)) if row not in rows]) if rows else self

    def say(self, row: int, role: str, remark: Remark) -> None:
        """Reports a remark on a value."""
        value = self.columns[role].values[row] if role in self.columns else None
        noun = _NOUNS.get(role, role)
        subject = f"The {noun} {quoted(as_text(value))}" if as_text(value) else f"The {noun}"
        self.report.add(remark.topic, self.place(row), f"{subject} {remark.text}. {self.remedy(role)}".rstrip())

    def parse(self, role: str, parser: Callable[[Any], tuple[T, Remark | None]]) -> list[T]:
        """Parses each distinct value once, and reports the parser's remarks."""
        self.report.progress.update()
        self.asked.add(role)
        if role not in self.columns:
            return [parser(None)[0]] * len(self)
        values = self.columns[role].values
        parsed = {value: parser(value) for value in self.report.progress.each(list(set(values)), 16_384)}
        remarks = {value: remark for value, (_, remark) in parsed.items() if remark}
        if remarks:
            for row, value in enumerate(values):
                if value in remarks:
                    self.say(row, role, remarks[value])
        results = {value: result for value, (result, _) in parsed.items()}
        return list(map(results.__getitem__, values))

    def texts(self, role: str, length: int) -> list[str]:
        self.report.progress.update()
        self.asked.add(role)
        if role not in self.columns:
            return [""] * len(self)
        texts = []
        for row, value in enumerate(self.columns[role].values):
            if value is None:
                texts.append("")
            elif type(value) is str and len(value) <= length and value.isascii() and value.isprintable():
                texts.append(value.strip())
            else:
                text, remark = fit(value, length)
                texts.append(text)
                if remark:
                    self.say(row, role, remark)
        return texts

    def feet(self, role: str, allowed: range) -> list[int | None]:
        """Whole feet, or None for a value that is missing, unreadable or not `allowed`."""
        unit = self.unit(role)

        def parser(value: object) -> tuple[int | None, Remark | None]:
            feet, remark = parse_feet(value, unit, self.decimal_mark)
            if feet is None or feet in allowed:
                return feet, remark
            text = f"is outside the {allowed[0]:,} to {allowed[-1]:,} ft that the format holds, and was left out"
            return None, Remark(Topic.DROPPED, text)

        if unit is None and any(as_text(value)[-1:].isdigit() for value in self.values(role)):
            text = f"The field for the {_NOUNS.get(role, role)} names no unit, so plain numbers were taken as feet."
            self.report.add(Topic.ASSUMED, self.whole, f'{text} If they are metres, end its name with "_m".')
        return self.parse(role, parser)
