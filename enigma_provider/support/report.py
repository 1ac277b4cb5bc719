"""The record of everything that a run left out or changed."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from enum import Enum
from typing import NamedTuple, TypeVar

from .progress import Progress

ERROR, WARNING, INFO = "error", "warning", "info"
# A routine change to more records than this concerns the whole input, and is one counted row.
MOST_ROUTINE_ROWS = 100
_MOST_ERRORS_IN_LOG, _MOST_NAMES, _MOST_BRIEF_ROWS = 10, 20, 3
T = TypeVar("T")
_WITHOUT_FIGURES = str.maketrans("", "", "0123456789-")


class Topic(Enum):
    """A kind of report row: its severity, and the words under which the log counts it."""

    LOST = WARNING, "No longer in the file"
    DAMAGED = ERROR, "Could not be read"
    NO_GEOMETRY = ERROR, "Left out for their geometry"
    LEFT_OUT = ERROR, "Left out for a value that cannot be stored"
    NO_AIRPORT = ERROR, "Left out because their airport is missing"
    FAULT = ERROR, "Faults that would mislead an instrument"
    CUT = WARNING, "Texts cut to length"
    UNREADABLE = WARNING, "Values that could not be read"
    DROPPED = WARNING, "Values that the format cannot hold"
    IDENTIFIER = WARNING, "Identifiers changed or made up"
    RESPELLED = WARNING, "Texts respelled in the instrument's letters"
    NEAREST = WARNING, "Values changed to the nearest that the instrument has"
    ASSUMED = WARNING, "Missing values filled in"
    REPAIRED = WARNING, "Outlines repaired"
    DOUBTFUL = WARNING, "Written as given, but worth checking"
    UNUSED = WARNING, "Columns or parts that were not used, but may matter"
    DECIDE = WARNING, "For you to decide"
    OWN = INFO, "Your own items"
    REPLACED = INFO, "Replaced by a new version"
    CLOSED = INFO, "Left out because they are closed"
    OUTSIDE = INFO, "Left out of a short list, for lying outside the area"
    NOT_NEEDED = INFO, "Left out on purpose"

    def __init__(self, severity: str, summary: str) -> None:
        self.severity = severity
        self.summary = summary


class Place(NamedTuple):
    item: str
    location: str


class Remark(NamedTuple):
    """What a parser has to say about a value. The text continues a sentence that starts with the value."""

    topic: Topic
    text: str


class Row(NamedTuple):
    topic: Topic
    item: str
    location: str
    message: str

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.item, self.location) if part)
        return f"{where}: {self.message}" if where else self.message


class Report:
    """Rows for the report table, notes for the log, and the count of main records that were skipped."""

    def __init__(self, progress: Progress | None = None) -> None:
        self.progress = progress or Progress()
        self.rows: list[Row] = []
        self.notes: list[str] = []
        self.skipped = 0
        self.is_brief = False  # Whether cut texts and shortened identifiers are routine too.
        self.records_read = 0  # By the sources' own count. An export must write or skip each.

    def add(self, topic: Topic, place: Place, message: str) -> None:
        self.rows.append(Row(topic, place.item, place.location, message))

    def skip(self, topic: Topic, place: Place, message: str, count: int = 1) -> None:
        """Adds the row for main records (airspaces, airports or waypoints) that are left out."""
        self.add(topic, place, message)
        self.skipped += count

    def take_in(self, other: Report, file_name: str = "") -> None:
        """Joins a reader's report to this one. `file_name` goes before each location."""
        for row in other.rows:
            is_named = file_name in ("", row.item) or row.location.startswith(file_name)
            self.rows.append(row if is_named else row._replace(location=f"{file_name}, {row.location}"))
        self.skipped += other.skipped
        self.records_read += other.skipped
        for note in other.notes:
            self.note(note)

    def fold(self) -> None:
        """Makes one counted row of a routine change to many records, so that the other rows can be found."""
        groups: dict[tuple[Topic, str], list[Row]] = {}
        kept = []
        for row in self.rows:
            if row.topic is Topic.RESPELLED:
                groups.setdefault((row.topic, ""), []).append(row)
            elif row.topic is Topic.CUT and self.is_brief:
                groups.setdefault((row.topic, row.message.partition('"')[0]), []).append(row)
            elif row.topic in (Topic.NEAREST, Topic.ASSUMED):
                groups.setdefault((row.topic, row.message.translate(_WITHOUT_FIGURES)), []).append(row)
            elif row.topic is Topic.DROPPED or (row.topic is Topic.REPAIRED and self.is_brief):
                groups.setdefault((row.topic, row.message), []).append(row)
            else:
                kept.append(row)
        for (topic, wording), rows in groups.items():
            if len(rows) <= (_MOST_BRIEF_ROWS if self.is_brief else _MOST_NAMES if wording else MOST_ROUTINE_ROWS):
                kept += rows
            else:
                others = listed([row.item for row in rows[1:]])
                message = f"{rows[0].item}: {rows[0].message} The same goes for {others}."
                kept.append(Row(topic, counted(len(rows), "record"), "whole input", message))
        self.rows = kept

    def by_urgency(self) -> list[Row]:
        """Errors, then losses, decisions and the other warnings, then the rest."""
        first = {Topic.LOST: 1, Topic.DECIDE: 2}
        rank = {topic: first.get(topic, {ERROR: 0, WARNING: 3, INFO: 4}[topic.severity]) for topic in Topic}
        return sorted(self.rows, key=lambda row: rank[row.topic])

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def with_severity(self, severity: str) -> list[Row]:
        return [row for row in self.rows if row.topic.severity == severity]

    def summary(self) -> list[tuple[str, str]]:
        """The log's lines, each with its severity: every loss in full, then errors, then one line for each kind."""
        by_topic: dict[Topic, list[Row]] = {topic: [] for topic in Topic}
        for row in self.rows:
            by_topic[row.topic].append(row)
        lines = []
        for topic, rows in by_topic.items():
            if topic is Topic.LOST or len(rows) <= (_MOST_ERRORS_IN_LOG if topic.severity == ERROR else 1):
                lines += [(topic.severity, f"{topic.summary}: {row}") for row in rows]
            else:
                lines.append((topic.severity, f"{topic.summary}: {len(rows):,}. The first is {rows[0]}"))
        return lines


def grouped(rows: Iterable[T], key: Callable[[T], Hashable]) -> list[list[T]]:
    """For a list in which many rows of one kind must not bury the others. A few stay single."""
    groups: dict[Hashable, list[T]] = {}
    for row in rows:
        groups.setdefault(key(row), []).append(row)
    return [
        part
        for rows in groups.values()
        for part in ([rows] if len(rows) > _MOST_BRIEF_ROWS else [[row] for row in rows])
    ]


def at_byte(item: str, offset: int) -> Place:
    return Place(item, f"byte {offset}")


def at_line(item: str, line: int) -> Place:
    return Place(item, f"line {line}")


def quoted(value: object, limit: int = 80) -> str:
    text = str(value)
    return f'"{text}"' if len(text) <= limit else f'"{text[:limit]}..."'


def counted(count: int, noun: str) -> str:
    plural = f"{noun[:-1]}ies" if noun.endswith(("cy", "ry")) else f"{noun}s"
    return f"{count:,} {noun if count == 1 else plural}"


def listed(names: Sequence[str], most: int = _MOST_NAMES) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")
