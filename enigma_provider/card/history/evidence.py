"""Whose each difference is between one of a card's files and what it should hold. `docs/history.md` has the table."""

from __future__ import annotations

import math
from collections.abc import Collection, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ...formats.enigma import CARD_NAMES, Kind, contents
from ...formats.enigma.contents import KEY_OF, Contents, Stored, without
from ...geometry.areas import metres_between
from ...support import EnigmaError, Progress, Report
from ...values.codes import AIRPORT_TYPES
from .. import pairing
from ..on_disk import Card
from .own_record import OwnRecord
from .versions import History

MOST_INSTRUMENT_EDITS = 10


class Difference(NamedTuple):
    present: Any  # The record as the card should have it, or None.
    found: Any  # As the file has it, or None.


@dataclass
class Judged:
    """One file's differences, by what they are."""

    by_instrument: list[Difference] = field(default_factory=list)  # These are the pilot's.
    unknown: list[Difference] = field(default_factory=list)  # These stand, but are nobody's.
    undone: list[Difference] = field(default_factory=list)  # The present side wins.
    is_foreign: bool = False  # Some are in no kept version, and no instrument made them.


def as_model(kind: Kind, held: Sequence[Stored], offset: int = 0) -> list[Any]:
    return list(held) if kind is Kind.AIRSPACE else Contents(offset=offset).holding(kind, held).sites()


def differences(kind: Kind, missing: Sequence[Stored], extra: Sequence[Stored], progress: Progress) -> list[Difference]:
    """Puts two versions of one record together."""
    if not (missing and extra):
        return [*(Difference(None, it) for it in extra), *(Difference(it, None) for it in missing)]
    before, after = as_model(kind, missing), as_model(kind, extra)
    found: pairing.Pairing[Any]
    if kind is Kind.AIRSPACE:
        found = pairing.pair_airspaces(before, after, progress)
        found.by_equal(lambda record: record.points)
    else:
        found = pairing.pair_sites(before, after, progress)
        found.by_equal(lambda site: site.ident if site.needs_own_ident else None)
        found.by_equal(lambda site: site.position)
        found.by_sole(pairing.name_and_type, pairing.MOVED_METRES)
    partners = {row: missing[index] for index, row in found.pairs.items()}
    paired = [Difference(partners.get(row), record) for row, record in enumerate(extra)]
    return paired + [Difference(missing[index], None) for index in found.old_left]


def is_cut(order: Sequence[Hashable], held: Collection[Hashable]) -> bool:
    """Whether a waypoint file lacks its last records. With only the very last gone, that may have been deleted."""
    return not held or (len(order) > 1 and not any(key in held for key in order[-2:]))


@dataclass
class Evidence:
    kind: Kind
    card: Card
    base: Contents | None
    own: OwnRecord
    history: History
    progress: Progress
    is_from_elsewhere: bool = False  # Known not to come from an instrument, as an export's file is.
    # The airfields whose other record has changed elsewhere. An instrument does not write that file.
    foreign_airfields: Collection[str] = ()

    def __post_init__(self) -> None:
        self._key, self._held = KEY_OF[self.kind], self.card.contents.in_file(self.kind)
        self._mine, self._unknown = self.own.mine.keys(self.kind), self.own.unknown.keys(self.kind)
        self._old: set[Hashable] = set()  # The file's unexpected records that a kept version has.
        self._nearest: set[Hashable] = set()  # The records of the version that is nearest to the file.
        self._is_cut = self._is_old_copy = self._has_versions = False

    def judge(self) -> Judged:
        kind, own, judged = self.kind, self.own, Judged()
        expected = without(kind, self.base.in_file(kind), own.hidden.in_file(kind)) if self.base else []
        expected += [*own.mine.in_file(kind), *own.unknown.in_file(kind)]
        extra, missing = without(kind, self._held, expected), without(kind, expected, self._held)
        if not (extra or missing):
            return judged
        self._look_back(expected, extra, len(extra) + len(missing))
        found = [part for it in differences(kind, missing, extra, self.progress) for part in self._parted(it)]
        by_instrument = self._made_on_the_instrument(found)
        rest = [it for row, it in enumerate(found) if row not in by_instrument]
        judged.by_instrument = [found[row] for row in sorted(by_instrument)]
        deleted_before = self._deleted_before([it.found for it in rest if it.present is None])
        for it in rest:
            if it.present is None and self.base is None:
                continue  # With no base, all that is not the pilot's is of unknown origin anyway.
            is_unknown = it.present is None or self._key(it.present) in self._unknown
            if it.found is None:
                stands = is_unknown and self.is_from_elsewhere and bool(self._held)
            else:
                stands = is_unknown and not self.is_old(it) and self._key(it.found) not in deleted_before
                judged.is_foreign |= not self.is_old(it)
            (judged.unknown if stands else judged.undone).append(it)
        return judged

    def is_old(self, it: Difference) -> bool:
        return it.found is not None and self._key(it.found) in self._old

    def _is_own(self, record: Stored) -> bool:
        return self._key(record) in self._mine or self._key(record) in self._unknown

    def _look_back(self, expected: Sequence[Stored], extra: Sequence[Stored], count: int) -> None:
        is_points = self.kind is Kind.WAYPOINTS
        held, wanted = set(map(self._key, self._held)), set(map(self._key, extra))
        self._old = wanted & self.own.hidden.keys(self.kind)
        nearest = newest = list(map(self._key, expected))
        distance, up_to_date = count if self.base else math.inf, held.intersection(nearest)
        for order in self._kept_versions() if held and (is_points or wanted != self._old) else ():
            keys, newest, self._has_versions = set(order), newest if self._has_versions else order, True
            self._old |= wanted & keys
            # The file is no copy of a version that lacks one of its present records.
            if (apart := len(held ^ keys)) < distance and up_to_date <= keys:
                nearest, distance, self._is_old_copy = order, apart, self.base is not None
            if not is_points and self._old == wanted:
                break
        self._nearest, self._is_cut = set(nearest), is_cut(nearest, held) or is_cut(newest, held)
        self._is_old_copy |= bool(self._old and self.base)

    def _kept_versions(self) -> Iterator[list[Hashable]]:
        """Each one's records in this file, the newest first. One with these very bytes makes the others needless."""
        kept = [*self.history.versions, *filter(None, [self.history.interrupted])]
        digests = dict.fromkeys(it.files.get(CARD_NAMES[self.kind]) for it in reversed(kept) if it.count_of(self.kind))
        if self.card.digest(self.kind) in digests:
            yield list(map(self._key, self._held))
            return
        for data in filter(None, map(self.history.content, digests)):
            self.progress.update()
            with suppress(EnigmaError):
                yield list(map(self._key, contents.of_file(data, self.kind, Report()).in_file(self.kind)))

    def _parted(self, it: Difference) -> list[Difference]:
        """An instrument may give a new point the identifier of an own one that its file lacked."""
        if self.kind is not Kind.WAYPOINTS or None in it or self.is_old(it) or not self._is_own(it.present):
            return [it]
        has_its_name = it.found.name and it.found.name == it.present.name
        metres = metres_between(*((side.longitude, side.latitude) for side in it))
        is_far = metres > (pairing.MOVED_METRES if has_its_name else pairing.SAME_PLACE_METRES)
        was_lacking = self._key(it.present) not in self._nearest
        return [Difference(None, it.found), Difference(it.present, None)] if is_far and was_lacking else [it]

    def _deleted_before(self, new: Sequence[Stored]) -> set[Hashable]:
        """Those that are other versions of records which the pilot has deleted."""
        hidden, mine = (part.in_file(self.kind) for part in (self.own.hidden, self.own.mine))
        deleted = [it.present for it in differences(self.kind, hidden, mine, self.progress) if it.found is None]
        return {self._key(it.found) for it in differences(self.kind, deleted, new, self.progress) if None not in it}

    def _made_on_the_instrument(self, found: Sequence[Difference]) -> set[int]:
        if self.kind is not Kind.WAYPOINTS or self.is_from_elsewhere or not (self.base or self._has_versions):
            return set()
        own_airfields = {it.ident for it in (*self.own.mine.airports, *self.own.unknown.airports)}
        airfields = own_airfields.union(it.ident for it in (self.base.airports if self.base else ()))
        new, own, sources = set[int](), set[int](), set[int]()
        for row, it in enumerate(found):
            ident = next((side.ident for side in it if side and side.type in AIRPORT_TYPES), None)
            if self.is_old(it) or ident in self.foreign_airfields:
                continue
            if it.present is None:
                new.add(row)
            elif it.found is not None:
                (own if self._is_own(it.present) else sources).add(row)
            elif self._is_cut or self._key(it.present) not in self._nearest:
                continue
            elif not (self._is_own(it.present) or ident in own_airfields):
                sources.add(row)
            elif not (self._is_old_copy or ident in airfields):
                own.add(row)
        if len(sources) <= MOST_INSTRUMENT_EDITS:
            return new | own | sources
        # It may be another card's file, with all that card's points.
        return new if len(new) <= MOST_INSTRUMENT_EDITS else set()
