"""The record of everything that a run left out or changed. This is offered to scripts."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import TypeVar

from .findings import ERROR, INFO, WARNING, Ending, Finding, FindingCode, Remark, Row, Topic
from .origins import UNSTATED, Origin, Place, Provenance, Remedy, Scope, Spot, at_byte, at_line, whole
from .progress import Progress

__all__ = ["ERROR", "INFO", "WARNING", "Place", "Remark", "Report", "Row", "Topic", "at_byte", "at_line", "quoted"]

# A routine change to more records than this concerns the whole input, and is one counted row. Some fold sooner.
MOST_ROUTINE_ROWS = 100
_MOST_ERRORS_IN_LOG, _MOST_NAMES, _MOST_BRIEF_ROWS = 10, 20, 3
_NO_REMEDY = Remedy()
T = TypeVar("T")


class Report:
    """A run's findings, notes for the log, and the count of main records that were skipped."""

    def __init__(self, progress: Progress | None = None) -> None:
        self.progress = progress or Progress()
        self.findings: list[Finding] = []
        self.notes: list[str] = []
        self.echoes: list[str] = []  # The notes that a form shows: how what was typed was read, and what to heed.
        self.skipped = 0
        self.is_brief = False  # Whether cut texts and shortened identifiers are routine too.
        self.records_read = 0  # By the sources' own count. An export must write or skip each.
        self.ending = Ending.WHOLE  # In a reader's report: of its file.
        self.spots: dict[Origin, Spot] | None = None  # Kept only by a run that puts its findings on a map.

    def add(self, topic: Topic, place: Place, message: str, remedy: Remedy = _NO_REMEDY, **values: object) -> None:
        """With `values`, the message is a template, and has no user's text in it."""
        self.findings.append(Finding(FindingCode(topic, message), place, values, remedy))

    def add_for_all(
        self, topic: Topic, place: Place, message: str, members: Sequence[str], remedy: Remedy = _NO_REMEDY
    ) -> None:
        """One finding that stands for several records, by their items."""
        self.findings.append(Finding(FindingCode(topic, message), place, {}, remedy, members))

    def skip(self, topic: Topic, place: Place, message: str, count: int = 1, remedy: Remedy = _NO_REMEDY) -> None:
        """Adds the finding for main records (airspaces, airports or waypoints) that are left out."""
        self.add(topic, place, message, remedy)
        self.skipped += count

    def remark(
        self, remark: Remark | None, place: Place, subject: str = "", value: str = "", remedy: Remedy = _NO_REMEDY
    ) -> None:
        """Adds a parser's remark on the subject's value, if it has one. Without a subject, it is a whole sentence."""
        if remark is None:
            return
        template = "{subject} {value} {remark}." if value else "{subject} {remark}." if subject else "{remark}"
        code = FindingCode(remark.topic, template, (subject, remark.causes or remark.text))
        values = {"subject": subject, "value": quoted(value), "remark": remark.text}
        self.findings.append(Finding(code, place, values, remedy))

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def echo(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)
            self.echoes.append(text)

    def locate(self, rows: Iterable[tuple[Origin, Spot]]) -> None:
        """Notes where a source's rows lie, for the findings about them, earlier or later."""
        if self.spots is not None:
            self.spots.update(rows)

    def pin_to(self, spot: Spot) -> None:
        """For a form, all of whose findings so far about a record are about the one that it makes."""
        for at, finding in enumerate(self.findings):
            if finding.place.scope is Scope.RECORD and finding.place.spot is None:
                self.findings[at] = finding._replace(place=finding.place._replace(spot=spot))

    def spot_of(self, finding: Finding) -> Spot:
        place = finding.place
        return place.spot or (self.spots or {}).get(place.origin)

    def take_in(self, other: Report, source: Provenance = UNSTATED) -> None:
        """Joins a reader's report to this one. Findings that do not know their source get this one."""
        for finding in other.findings:
            origin = finding.place.origin
            if origin.provenance is UNSTATED:
                finding = finding._replace(place=finding.place._replace(origin=Origin(source, origin.row)))
            self.findings.append(finding)
        self.skipped += other.skipped
        self.records_read += other.skipped
        for note in other.notes:
            self.note(note)

    def withdraw(self, source: Provenance, gone: Iterable[int | None], kept: Iterable[int | None]) -> None:
        """Takes back the warnings about rows that are not wanted after all. A line may also hold a record that is."""

        def row_of(finding: Finding) -> int | None:
            origin = finding.place.origin
            return origin.row if origin.provenance is source and finding.severity != ERROR else None

        if rows := set(map(row_of, self.findings)) - {None}:
            rows = rows.intersection(gone).difference(kept)
            self.findings = [finding for finding in self.findings if row_of(finding) not in rows]

    def fold(self) -> None:
        """Makes one counted finding of a routine change to many records, so that the others can be found."""
        groups: dict[Hashable, list[Finding]] = {}
        for finding in self.findings:
            groups.setdefault(self._routine_kind(finding), []).append(finding)
        self.findings = groups.pop(None, [])
        for first, *rest in groups.values():
            most = MOST_ROUTINE_ROWS if first.topic is Topic.RESPELLED else _MOST_NAMES
            most = _MOST_BRIEF_ROWS if self.is_brief else most
            if len(rest) < (1 if first.topic is Topic.CHANNEL else most):
                self.findings += [first, *rest]
            else:
                place, others = whole(counted(len(rest) + 1, "record"), "input"), listed([it.item for it in rest])
                message = f"{first.item}: {first.message} The same goes for {others}."
                self.add_for_all(first.topic, place, message, [it.item for it in (first, *rest)])

    def _routine_kind(self, finding: Finding) -> Hashable:
        """Equal for findings that may be folded into one, and None for those that never are."""
        topic = finding.topic
        if topic in (Topic.RESPELLED, Topic.CHANNEL):
            return topic
        if topic is Topic.CUT and self.is_brief:
            return finding.code
        if topic in (Topic.NEAREST, Topic.ASSUMED):
            return finding.code, finding.remedy
        if topic is Topic.DROPPED or (topic is Topic.REPAIRED and self.is_brief):
            return finding.code, finding.remedy, *finding.values.values()
        return None

    def by_urgency(self) -> list[Finding]:
        """What holds a card, then errors, losses, decisions and the other warnings, then the rest."""
        first = {Topic.HELD: -1, Topic.LOST: 1, Topic.BACK: 2, Topic.DECIDE: 2}
        rank = {topic: first.get(topic, {ERROR: 0, WARNING: 3, INFO: 4}[topic.severity]) for topic in Topic}
        return sorted(self.findings, key=lambda finding: rank[finding.topic])

    @property
    def rows(self) -> list[Row]:
        """The findings in words."""
        return [finding.worded() for finding in self.findings]

    def with_severity(self, severity: str) -> list[Row]:
        return [finding.worded() for finding in self.findings if finding.severity == severity]

    def count(self, severity: str) -> int:
        return sum(finding.severity == severity for finding in self.findings)

    def summary(self) -> list[tuple[str, str]]:
        """The log's lines, each with its severity: every loss in full, then errors, then one line for each kind."""
        by_topic: dict[Topic, list[Finding]] = {topic: [] for topic in Topic}
        for finding in self.findings:
            by_topic[finding.topic].append(finding)
        lines = []
        for topic, found in by_topic.items():
            if topic in (Topic.HELD, Topic.LOST) or len(found) <= (
                _MOST_ERRORS_IN_LOG if topic.severity == ERROR else 1
            ):
                lines += [(topic.severity, f"{topic.summary}: {finding}") for finding in found]
            else:
                lines.append((topic.severity, f"{topic.summary}: {len(found):,}. The first is {found[0]}"))
        return lines


def grouped(rows: Iterable[T], key: Callable[[T], Hashable]) -> Iterator[list[T]]:
    """For a list in which many rows of one kind must not bury the others. A few stay single."""
    groups: dict[Hashable, list[T]] = {}
    for row in rows:
        groups.setdefault(key(row), []).append(row)
    for alike in groups.values():
        yield from [alike] if len(alike) > _MOST_BRIEF_ROWS else ([row] for row in alike)


def quoted(value: object, limit: int = 80) -> str:
    text = str(value)
    return f'"{text}"' if len(text) <= limit else f'"{text[:limit]}..."'


def counted(count: int, noun: str) -> str:
    plural = f"{noun[:-1]}ies" if noun.endswith(("cy", "ry")) else f"{noun}s"
    return f"{count:,} {noun if count == 1 else plural}"


def listed(names: Sequence[str], most: int = _MOST_NAMES) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")
