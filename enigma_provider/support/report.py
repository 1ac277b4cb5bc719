"""The record of everything that a run left out or changed."""

from __future__ import annotations

from collections import Counter
from enum import Enum
from typing import NamedTuple

from .progress import Progress

ERROR, WARNING, INFO = "error", "warning", "info"


class Topic(Enum):
    """A kind of report row: its severity, and the words under which the log counts it."""

    DAMAGED = ERROR, "Could not be read"
    NO_GEOMETRY = ERROR, "Left out for their geometry"
    LEFT_OUT = ERROR, "Left out for a value that cannot be stored"
    NO_AIRPORT = ERROR, "Left out because their airport is missing"
    FAULT = ERROR, "Faults that would mislead an instrument"
    CUT = WARNING, "Texts cut to length"
    UNREADABLE = WARNING, "Values that could not be read"
    DROPPED = WARNING, "Values that the format cannot hold"
    IDENTIFIER = WARNING, "Identifiers changed or made up"
    RESPELLED = WARNING, "Texts respelled in ASCII"
    NEAREST = WARNING, "Values changed to the nearest that the format has"
    ASSUMED = WARNING, "Missing values filled in"
    REPAIRED = WARNING, "Outlines repaired"
    DOUBTFUL = WARNING, "Doubtful values kept"
    CLOSED = INFO, "Left out because they are closed"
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

    def add(self, topic: Topic, place: Place, message: str) -> None:
        self.rows.append(Row(topic, place.item, place.location, message))

    def skip(self, topic: Topic, place: Place, message: str) -> None:
        """Adds the row for a main record (an airspace, airport or waypoint) that is left out."""
        self.add(topic, place, message)
        self.skipped += 1

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def with_severity(self, severity: str) -> list[Row]:
        return [row for row in self.rows if row.topic.severity == severity]

    def summary(self) -> list[tuple[str, str]]:
        """One (severity, line) for each topic that has rows, with its first row as the example."""
        counts = Counter(row.topic for row in self.rows)
        first = {row.topic: row for row in reversed(self.rows)}
        return [
            (topic.severity, f"{topic.summary}: {counts[topic]:,}. The first is {first[topic]}")
            for topic in Topic
            if topic in counts
        ]


def at_byte(item: str, offset: int) -> Place:
    return Place(item, f"byte {offset}")


def at_line(item: str, line: int) -> Place:
    return Place(item, f"line {line}")


def quoted(value: object, limit: int = 80) -> str:
    text = str(value)
    return f'"{text}"' if len(text) <= limit else f'"{text[:limit]}..."'
