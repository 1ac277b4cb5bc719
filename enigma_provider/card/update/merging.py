"""The three-way merge of the base, what the sources give now, and the card. `docs/history.md` has its table."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, TypeVar

from ...model import AIRSPACE, Airspace, Site, other_rows
from ...support import Report, Topic, counted, label, listed, on_card
from ...values import periods
from ...values.choices import KEEP_OPTIONS
from .. import pairing, wording
from ..history.marks import marks_of
from ..pairing import Pairing

T = TypeVar("T", Airspace, Site)
ADDED, EDITED, DELETED, UNKNOWN = "added by you", "edited by you", "deleted by you", "of unknown origin"
_TAKE_BACK = 'take that back under "My items"'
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
    unknown: list[T] = field(default_factory=list)  # Those of `own` that are not known to be the pilot's.
    doubted: set[str] = field(default_factory=set)
    unchanged: dict[int, int] = field(default_factory=dict)  # Some of the card's rows that stay, to the sources'.

    def without_unchanged(self, card: Sequence[T], own: Sequence[T]) -> tuple[list[T], list[T]]:
        """The card's records before and after. `own` are the pilot's, as they are written."""
        rows = other_rows(len(self.from_sources), self.unchanged.values())
        after = [it for at in rows if (it := self.from_sources[at])]
        return [card[row] for row in other_rows(len(card), self.unchanged)], after + list(own)


class Differences(NamedTuple):
    """Between the base and a card."""

    added: list[Any]
    edited: list[tuple[Any, Any]]  # The base's record, and the card's.
    deleted: list[Any]


def _report_old_edition(differences: Sequence[tuple[str, list[str]]], report: Report) -> None:
    """For records of unknown origin that were replaced, each by its name."""
    if replaced := [f"{name} ({'; '.join(words)})" for name, words in differences if words]:
        message = f"{counted(len(replaced), 'record')} of unknown origin gave way to the sources' version. Edits"
        message += f" of yours in them, if any, are now only in the card's history: {listed(replaced)}."
        report.add(Topic.LOST, on_card("old edition"), message)


@dataclass
class Merger(ABC, Generic[T]):
    """The rules that all kinds of record share."""

    report: Report
    _keep: bool = True  # If not, the pilot's items give way.
    _is_mine: Callable[[Airspace | Site], bool] | None = None  # For a record that the base lacks.
    _doubted: Collection[str] = ()  # As in the record of what is the pilot's.
    _offset: int = 0  # Of the waypoint file.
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

    def _pair_with_sources(self, added: Sequence[T], new: Sequence[T]) -> Pairing[T]:
        return self._pair(added, new, loosely=False)

    def _may_mislead(self, theirs: T, mine: T) -> bool:
        return True

    def _both_changed(self, was: T, mine: T, theirs: T) -> T:
        self._overruled(was, mine, theirs)
        return theirs

    def _is_untouched(self, was: T, mine: T) -> bool:
        return was == mine

    def _as_it_would_be_written(self, was: T, theirs: T) -> T:
        return theirs

    def _say(self, topic: Topic, record: T, message: str) -> None:
        kind, name, _ = self._names(record)
        self.report.add(topic, on_card(name, kind, record), message)

    def _list(self, status: str, record: T, detail: str = "") -> None:
        kind, name, words = self._names(record)
        self._result.listed.append(Own(status, kind, name, detail or words))

    def edit_words(self, was: T, mine: T) -> str:
        return "; ".join(self._differences(was, mine)) or "moved or changed slightly"

    def _overruled(self, was: T, mine: T, theirs: T) -> None:
        if self._differences(mine, theirs) or not self._differences(was, mine):
            edit, news = self.edit_words(was, mine), self.edit_words(was, theirs)
            message = f"You had edited it ({edit}), and the source has changed it too ({news}). The card now has"
            self._say(Topic.LOST, theirs, f"{message} the source's version. Edit it again if yours is right.")

    def differences(self, old: Sequence[T], card: Sequence[T]) -> Differences:
        found = self._pair_with_card(old, card)
        pairs = [(old[index], card[row]) for index, row in sorted(found.pairs.items())]
        edited = [pair for pair in pairs if not self._is_untouched(*pair)]
        deleted = [was for index, was in enumerate(old) if index not in found.pairs]
        return Differences([card[row] for row in found.new_left], edited, deleted)

    def merge(self, old: Sequence[T], sources: Sequence[T], card: Sequence[T]) -> Merged[T]:
        self._result: Merged[T] = Merged(list(sources))
        in_card, in_sources = self._pair_with_card(old, card), self._pair(old, sources, loosely=True)
        self.in_sources, self._identical = in_sources.pairs, in_sources.identical()
        # By the card's row, the source's record that follows it.
        self._successors = {row: self.in_sources[it] for it, row in in_card.pairs.items() if it in self.in_sources}
        own_rows = []
        for index in other_rows(len(old), in_card.identical()):
            was, row, at = old[index], in_card.pairs.get(index), in_sources.pairs.get(index)
            if row is not None and self._is_untouched(was, card[row]):
                continue
            if at is not None:
                self._result.from_sources[at] = self._follow(was, None if row is None else card[row], sources[at])
            elif row is not None and self._keeps_withdrawn(was, card[row]):
                own_rows.append(row)
        own_rows += self._added(card, list(in_card.new_left), sources, list(in_sources.new_left))
        self._own_rows = sorted(own_rows)
        self._result.own = [card[row] for row in self._own_rows]
        return self._result

    def _follow(self, was: T, mine: T | None, theirs: T) -> T | None:
        """For a record that the pilot has edited or deleted, and that the sources still have."""
        if not self._keep:
            undone = mine and f"Your edit ({self.edit_words(was, mine)}) is undone"
            what = undone or "You had deleted it, and it is back"
            self._say(Topic.LOST, theirs, f"{what}, as {label('KEEP')} says.")
            return theirs
        news = self._differences(was, self._as_it_would_be_written(was, theirs))
        if mine is None and news:
            message = f"You had deleted it ({self._names(was)[2]}), but the source has changed it ({'; '.join(news)})"
            self._say(Topic.BACK, theirs, f"{message}, so it is back. Delete it again if you do not want it.")
            return theirs
        if mine is None:
            self._list(DELETED, was)
            self._say_deleted(was)
            return None
        result = self._both_changed(was, mine, theirs) if news else mine
        if not self._is_untouched(self._as_it_would_be_written(was, theirs), result) and result is not theirs:
            words = self.edit_words(theirs if news else was, result)
            self._list(EDITED, result, words)
            self._say_edited(
                theirs if news else was,
                result,
                words,
                bool(self._doubted and marks_of(mine).intersection(self._doubted)),
            )
        return result

    def _say_edited(self, theirs: T, mine: T, words: str, is_doubted: bool) -> None:
        if is_doubted:
            self._result.doubted |= marks_of(mine)
        if is_doubted and self._may_mislead(theirs, mine):
            message = f"It differs from the sources ({words}), by a change on the instrument or to an old file."
            self._say(Topic.DECIDE, mine, f"{message} It was kept. If it is wrong, {_TAKE_BACK}.")
        else:
            self._say(Topic.OWN, mine, f"Your edit stands: {words}.")

    def _say_deleted(self, record: T) -> None:
        self._say(Topic.OWN, record, "You have deleted it, and it stays off the card.")

    def _keeps_withdrawn(self, was: T, mine: T) -> bool:
        edit = self.edit_words(was, mine)
        words = f"You had edited it ({edit}), and the sources no longer have it, or your choices leave it out."
        if not self._keep:
            self._say(Topic.LOST, mine, f"{words} It was removed, as {label('KEEP')} says.")
            return False
        self._say(Topic.DECIDE, mine, f"{words} It was kept as your own. Delete it if it has been withdrawn.")
        self._list(ADDED, mine)
        return True

    def _added(self, card: Sequence[T], rows: list[int], sources: Sequence[T], new: list[int]) -> list[int]:
        """The rows to keep, of the card's records that the base does not have."""
        twins = self._pair_with_sources([card[row] for row in rows], [sources[at] for at in new])
        replaced = []
        for number, other in twins.pairs.items():
            mine, theirs = card[rows[number]], sources[new[other]]
            self.twins[new[other]], self._successors[rows[number]] = mine, new[other]
            if not self._is_unknown(mine):
                message = f"You had added it ({self._names(mine)[2]}), and now a source has it too"
                changes = "; ".join(self._differences(mine, theirs)) or "they are alike"
                self._say(Topic.LOST, theirs, f"{message}. The card has it once, as the source gives it: {changes}.")
            else:
                replaced.append((self._names(mine)[1], self._differences(mine, theirs)))
        _report_old_edition(replaced, self.report)
        return [rows[number] for number in twins.old_left if self._keeps_added(card[rows[number]])]

    def _is_unknown(self, record: T) -> bool:
        return self._is_mine is not None and not self._is_mine(record)

    def _keeps_added(self, record: T) -> bool:
        status, words = UNKNOWN if self._is_unknown(record) else ADDED, self._names(record)[2]
        if not self._keep:
            self._say(Topic.LOST, record, f"It was {status} ({words}), and was removed, as {label('KEEP')} says.")
            return False
        self._list(status, record)
        if status == UNKNOWN:
            self._result.unknown.append(record)
        self._say_kept(record, status)
        return True

    def _say_kept(self, record: T, status: str) -> None:
        self._say(Topic.OWN, record, f"It is {status}, and was kept: {self._names(record)[2]}.")


class AirspaceMerger(Merger[Airspace]):
    def _pair(self, old: Sequence[Airspace], new: Sequence[Airspace], loosely: bool) -> Pairing[Airspace]:
        return pairing.pair_airspaces(old, new, self.report.progress, loosely)

    def _pair_with_sources(self, added: Sequence[Airspace], new: Sequence[Airspace]) -> Pairing[Airspace]:
        # An old edition of unknown origin may have been redrawn since.
        loose = self._pair(added, new, loosely=True)
        if all(map(self._is_unknown, added)):
            return loose
        found = self._pair(added, new, loosely=False)
        found.part_unless(pairing.heights_overlap)
        found.take_from(loose, self._is_unknown)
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
        self._say(Topic.DECIDE, record, f"{message} warn of it. To get it back, {_TAKE_BACK}.")

    def _say_kept(self, record: Airspace, status: str) -> None:
        if status != ADDED:
            message = f"No source has this airspace ({wording.airspace_words(record)}). It was kept, but may have"
            self._say(Topic.DECIDE, record, f"{message} been withdrawn. If it is not your own, {_only_points()}.")
        elif ended := periods.past_words(record.times, periods.start_of(None)):
            self._say(Topic.DECIDE, record, f"{ended} It was kept: remove it if it is over. {HOW_TO_REMOVE}")
        else:
            super()._say_kept(record, status)


def _only_points() -> str:
    return f'set {label("KEEP")} to "{KEEP_OPTIONS[1]}"'
