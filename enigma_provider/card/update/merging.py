"""The three-way merge of the base, what the sources give now, and the card. `docs/updating.md` has its table."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

from ...model import AIRSPACE, Airspace, Site
from ...support import Report, Topic, counted, label, listed, on_card
from ...values import notam
from ...values.choices import KEEP_OPTIONS
from .. import pairing, wording
from ..history import base
from ..pairing import Pairing

T = TypeVar("T", Airspace, Site)
ADDED, EDITED, DELETED, UNKNOWN = "added by you", "edited by you", "deleted by you", "of unknown origin"
HOW_TO_REMOVE = 'What you added is under "My items" in the panel.'


class Own(NamedTuple):
    """An item that is the pilot's."""

    status: str
    kind: str
    item: str
    detail: str


@dataclass
class Merged(Generic[T]):
    from_sources: list[T | None]  # What stands in each source record's place. None where the pilot has deleted it.
    own: list[T] = field(default_factory=list)  # What the sources do not have.
    listed: list[Own] = field(default_factory=list)
    unknown: set[str] = field(default_factory=set)


def report_old_edition(differences: Sequence[tuple[str, list[str]]], report: Report) -> None:
    """For records of unknown origin that were replaced, each by its name."""
    if replaced := [f"{name} ({'; '.join(words)})" for name, words in differences if words]:
        message = f"{counted(len(replaced), 'record')} of unknown origin gave way to the sources' version. Edits"
        message += f" of yours in them, if any, are now only in the backup: {listed(replaced)}."
        report.add(Topic.LOST, on_card("old edition"), message)


@dataclass
class Merger(ABC, Generic[T]):
    """The rules that all kinds of record share."""

    report: Report
    _keep: bool = True  # If not, the pilot's items give way.
    _unknown: Collection[str] = ()  # The marks of records of unknown origin.
    _origin_is_known: bool = True
    _offset: int = 0  # Of the waypoint file. Marks depend on it.
    twins: dict[int, T] = field(default_factory=dict)  # By source record: the card's own that it replaces.

    @abstractmethod
    def _pair(self, old: Sequence[T], new: Sequence[T], loosely: bool) -> Pairing[T]: ...

    @abstractmethod
    def _differences(self, old: T, new: T) -> list[str]: ...

    @abstractmethod
    def _names(self, record: T) -> tuple[str, str, str]:
        """Its kind, its name, and a description."""

    def _pair_with_card(self, old: Sequence[T], card: Sequence[T]) -> Pairing[T]:
        return self._pair(old, card, loosely=True)

    def _both_changed(self, was: T, mine: T, theirs: T) -> T:
        self._overruled(was, mine, theirs)
        return theirs

    def _is_untouched(self, was: T, mine: T) -> bool:
        return was == mine

    def _as_it_would_be_written(self, was: T, theirs: T) -> T:
        return theirs

    def _say(self, topic: Topic, record: T, message: str) -> None:
        kind, name, _ = self._names(record)
        self.report.add(topic, on_card(name, kind), message)

    def _list(self, status: str, record: T, detail: str = "") -> None:
        kind, name, words = self._names(record)
        self._result.listed.append(Own(status, kind, name, detail or words))

    def _edit_words(self, was: T, mine: T) -> str:
        return "; ".join(self._differences(was, mine)) or "moved or changed slightly"

    def _overruled(self, was: T, mine: T, theirs: T) -> None:
        if self._differences(mine, theirs) or not self._differences(was, mine):
            edit, news = self._edit_words(was, mine), self._edit_words(was, theirs)
            message = f"You had edited it ({edit}), and the source has changed it too ({news}). The card now has"
            self._say(Topic.LOST, theirs, f"{message} the source's version. Edit it again if yours is right.")

    def not_in(self, old: Sequence[T], card: Sequence[T]) -> list[T]:
        """The card's records that the base does not have, in any version."""
        return [card[row] for row in self._pair_with_card(old, card).new_left]

    def merge(self, old: Sequence[T], sources: Sequence[T], card: Sequence[T]) -> Merged[T]:
        self._result: Merged[T] = Merged(list(sources))
        in_card, in_sources = self._pair_with_card(old, card), self._pair(old, sources, loosely=True)
        self.in_sources = in_sources.pairs
        own_rows = []
        for index, was in enumerate(old):
            row, at = in_card.pairs.get(index), in_sources.pairs.get(index)
            if row is not None and self._is_untouched(was, card[row]):
                continue
            if at is not None:
                self._result.from_sources[at] = self._follow(was, None if row is None else card[row], sources[at])
            elif row is not None and self._keeps_withdrawn(was, card[row]):
                own_rows.append(row)
        own_rows += self._added(card, list(in_card.new_left), sources, list(in_sources.new_left))
        self._result.own = [card[row] for row in sorted(own_rows)]
        return self._result

    def _follow(self, was: T, mine: T | None, theirs: T) -> T | None:
        """For a record that the pilot has edited or deleted, and that the sources still have."""
        if not self._keep:
            undone = mine and f"Your edit ({self._edit_words(was, mine)}) is undone"
            what = undone or "You had deleted it, and it is back"
            self._say(Topic.LOST, theirs, f"{what}, as {label('KEEP')} says.")
            return theirs
        news = self._differences(was, self._as_it_would_be_written(was, theirs))
        if mine is None and news:
            message = f"You had deleted it ({self._names(was)[2]}), but the source has changed it ({'; '.join(news)})"
            self._say(Topic.DECIDE, theirs, f"{message}, so it is back. Delete it again if you do not want it.")
            return theirs
        if mine is None:
            self._list(DELETED, was)
            self._say_deleted(was)
            return None
        result = self._both_changed(was, mine, theirs) if news else mine
        if not self._is_untouched(self._as_it_would_be_written(was, theirs), result) and result is not theirs:
            words = self._edit_words(theirs if news else was, result)
            self._list(EDITED, result, words)
            self._say(Topic.OWN, result, f"Your edit stands: {words}.")
        return result

    def _say_deleted(self, record: T) -> None:
        self._say(Topic.OWN, record, "You have deleted it, and it stays off the card.")

    def _keeps_withdrawn(self, was: T, mine: T) -> bool:
        edit = self._edit_words(was, mine)
        words = f"You had edited it ({edit}), and the sources no longer have it, or your choices leave it out."
        if not self._keep:
            self._say(Topic.LOST, mine, f"{words} It was removed, as {label('KEEP')} says.")
            return False
        self._say(Topic.DECIDE, mine, f"{words} It was kept as your own. Delete it if it has been withdrawn.")
        self._list(ADDED, mine)
        return True

    def _added(self, card: Sequence[T], rows: list[int], sources: Sequence[T], new: list[int]) -> list[int]:
        """The rows to keep, of the card's records that the base does not have."""
        twins = self._pair([card[row] for row in rows], [sources[at] for at in new], loosely=False)
        replaced = []
        for number, other in twins.pairs.items():
            mine, theirs = card[rows[number]], sources[new[other]]
            self.twins[new[other]] = mine
            if not self._is_unknown(mine):
                message = f"You had added it ({self._names(mine)[2]}), and now a source has it too"
                changes = "; ".join(self._differences(mine, theirs)) or "they are alike"
                self._say(Topic.LOST, theirs, f"{message}. The card has it once, as the source gives it: {changes}.")
            else:
                replaced.append((self._names(mine)[1], self._differences(mine, theirs)))
        report_old_edition(replaced, self.report)
        return [rows[number] for number in twins.old_left if self._keeps_added(card[rows[number]])]

    def _is_unknown(self, record: T) -> bool:
        return not self._origin_is_known or (bool(self._unknown) and base.mark(record, self._offset) in self._unknown)

    def _keeps_added(self, record: T) -> bool:
        status, words = UNKNOWN if self._is_unknown(record) else ADDED, self._names(record)[2]
        if not self._keep:
            self._say(Topic.LOST, record, f"It was {status} ({words}), and was removed, as {label('KEEP')} says.")
            return False
        self._list(status, record)
        if status == UNKNOWN:
            self._result.unknown.add(base.mark(record, self._offset))
        self._say_kept(record, status)
        return True

    def _say_kept(self, record: T, status: str) -> None:
        self._say(Topic.OWN, record, f"It is {status}, and was kept: {self._names(record)[2]}.")


class AirspaceMerger(Merger[Airspace]):
    def _pair(self, old: Sequence[Airspace], new: Sequence[Airspace], loosely: bool) -> Pairing[Airspace]:
        # An old edition of unknown origin may have been redrawn since.
        loosely = loosely or not self._origin_is_known
        found = pairing.pair_airspaces(old, new, self.report.progress, loosely)
        if not loosely:
            found.part_unless(pairing.heights_overlap)
        return found

    def _pair_with_card(self, old: Sequence[Airspace], card: Sequence[Airspace]) -> Pairing[Airspace]:
        found = super()._pair_with_card(old, card)
        found.by_equal(lambda record: record.points)  # An edit may change all else.
        return found

    def _differences(self, old: Airspace, new: Airspace) -> list[str]:
        return list(wording.airspace_differences(old, new).values())

    def _names(self, record: Airspace) -> tuple[str, str, str]:
        words = ", ".join(filter(None, (wording.airspace_words(record), record.times)))
        return AIRSPACE, wording.airspace_name(record), words

    def _say_deleted(self, record: Airspace) -> None:
        message = f"You have deleted this airspace ({wording.airspace_words(record)}), so the instrument does not"
        self._say(Topic.DECIDE, record, f"{message} warn of it. To get it back, {_only_points()}.")

    def _say_kept(self, record: Airspace, status: str) -> None:
        if status != ADDED:
            message = f"No source has this airspace ({wording.airspace_words(record)}). It was kept, but may have"
            self._say(Topic.DECIDE, record, f"{message} been withdrawn. If it is not your own, {_only_points()}.")
        elif ended := notam.ended(record.times):
            self._say(Topic.DECIDE, record, f"{ended} It was kept: remove it if it is over. {HOW_TO_REMOVE}")
        else:
            super()._say_kept(record, status)


def _only_points() -> str:
    return f'set {label("KEEP")} to "{KEEP_OPTIONS[1]}"'
