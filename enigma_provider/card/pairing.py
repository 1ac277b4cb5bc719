"""Pairs the records of two editions by what they are. The work grows with their count, not with its square.

Each step takes the records that the steps before it left over, from the surest likeness to the loosest.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import filterfalse, islice
from operator import attrgetter
from typing import Generic, NamedTuple, TypeVar

from ..geometry import areas
from ..geometry.areas import metres_between
from ..model import Airspace, Site, content_of, other_rows
from ..support import Progress, key_of
from ..values.airspace_types import is_special_use
from ..values.altitude import Code, Limit
from ..values.codes import SHARED_IDENT_TYPES, WAYPOINT_CODES
from ..values.units import METRES_PER_UNIT

T = TypeVar("T")
Spot = tuple[int, ...]  # Longitude and latitude in units, and then whatever orders the records of one place.
SAME_PLACE_METRES = 1000
MOVED_METRES = 50_000  # Further away, a name or an identifier alone does not make two records one.
_ANY_DISTANCE = 2_000_000
_FEW_PAIRS = 400
_NEIGHBOURS = 4  # On each side, in a crowded cell.
_FIRST_CELL, _CELL_GROWTH = 128, 8


class Likeness(NamedTuple):
    """How to pair records that are not identical."""

    key: Callable[..., Hashable]  # Records pair only if it is equal, and not None.
    metres: float  # How far apart they may be.
    accepts: Callable[..., bool] = lambda old, new: True


@dataclass
class Pairing(Generic[T]):
    old: Sequence[T]
    new: Sequence[T]
    _spot: Callable[[T], Spot]
    _distance: Callable[[T, T], float]
    _progress: Progress

    def __post_init__(self) -> None:
        self.pairs: dict[int, int] = {}  # From old to new.
        self._identical: dict[int, int] = {}
        self.old_left, self.new_left = dict.fromkeys(range(len(self.old))), dict.fromkeys(range(len(self.new)))

    def _pair(self, old: int, new: int) -> None:
        self.pairs[old] = new
        del self.old_left[old], self.new_left[new]

    def _groups(self, key: Callable[[T], Hashable]) -> Iterator[tuple[list[int], list[int]]]:
        self._progress.update()
        groups: dict[Hashable, tuple[list[int], list[int]]] = {}
        for index in self.old_left if self.new_left else ():
            groups.setdefault(key(self.old[index]), ([], []))[0].append(index)
        groups.pop(None, None)
        for index in self.new_left if groups else ():
            if group := groups.get(key(self.new[index])):
                group[1].append(index)
        return (group for group in groups.values() if group[1])

    def by_identical(self, label: Callable[[T], str]) -> None:
        """A quick first step for the many records that are unchanged, and alone with their label."""
        self._progress.update()
        old, new = self.old, self.new
        if old == new:
            self.pairs = {at: at for at in range(len(old))}
        elif old and new:
            old_at, new_at = _sole(list(map(label, old))), _sole(list(map(label, new)))
            found = zip(old_at.values(), map(new_at.get, old_at))
            self.pairs = {one: other for one, other in found if other is not None and old[one] == new[other]}
        self._identical = self.pairs.copy()
        self.old_left = dict.fromkeys(filterfalse(self.pairs.__contains__, self.old_left))
        self.new_left = dict.fromkeys(other_rows(len(new), self.pairs.values()))

    def identical(self) -> dict[int, int]:
        """The pairs that `by_identical` has made."""
        return self._identical

    def others(self) -> list[tuple[int, int]]:
        """The pairs that `by_identical` has not made."""
        return list(islice(self.pairs.items(), len(self._identical), None))

    def by_equal(self, key: Callable[[T], Hashable], order: Callable[[T], Spot] | None = None) -> None:
        for olds, news in self._groups(key):
            if order and len(olds) + len(news) > 2:
                olds.sort(key=lambda index: order(self.old[index]))
                news.sort(key=lambda index: order(self.new[index]))
            for old, new in zip(olds, news):
                self._pair(old, new)

    def part_unless(self, accepts: Callable[[T, T], bool]) -> None:
        for old, new in list(self.pairs.items()):
            if not accepts(self.old[old], self.new[new]):
                del self.pairs[old]
                self.old_left[old] = self.new_left[new] = None

    def free_the_old(self) -> None:
        """Starts anew with the old records that are paired, and the new ones that are not."""
        self.old_left, self.pairs = dict.fromkeys(self.pairs), {}

    def take_from(self, other: Pairing[T], accepts: Callable[[T], bool]) -> None:
        """The other's pairs, for those of the old records that it accepts."""
        for old, new in other.pairs.items():
            if old in self.old_left and new in self.new_left and accepts(self.old[old]):
                self._pair(old, new)

    def by_sole(self, key: Callable[[T], Hashable], metres: float = math.inf) -> None:
        """Pairs records that are the only ones of their key in each edition."""
        if groups := list(self._groups(key)):
            counts = Counter(map(key, [*self.old, *self.new]))
            for olds, news in groups:
                old, new = self.old[olds[0]], self.new[news[0]]
                if counts[key(old)] == 2 and self._distance(old, new) <= metres:
                    self._pair(olds[0], news[0])

    def by_likeness(self, likeness: Likeness) -> None:
        for olds, news in self._groups(likeness.key):
            cell = _FIRST_CELL
            while olds and news:
                self._progress.update()
                is_few = len(olds) * len(news) <= _FEW_PAIRS
                near = ((old, new) for old in olds for new in news) if is_few else self._near(olds, news, cell)
                count = len(self.pairs)
                self._pair_nearest(near, likeness)
                # Half a cell, since cells are narrower away from the equator.
                is_wide = cell * METRES_PER_UNIT / 2 >= likeness.metres
                if is_few or (is_wide and (len(self.pairs) - count) * 10 < min(len(olds), len(news))):
                    break
                olds, news = [at for at in olds if at in self.old_left], [at for at in news if at in self.new_left]
                cell *= 1 if is_wide else _CELL_GROWTH

    def _near(self, olds: list[int], news: list[int], size: int) -> Iterator[tuple[int, int]]:
        cells: dict[tuple[int, int], list[tuple[Spot, int]]] = {}
        for index in news:
            x, y, *rest = self._spot(self.new[index])
            cells.setdefault((x // size, y // size), []).append(((*rest, x, y), index))
        for members in cells.values():
            members.sort()
        alike: Counter[Spot] = Counter()  # Records at one very spot look at different neighbours.
        for index in olds:
            x, y, *rest = spot = self._spot(self.old[index])
            for cell in ((x // size + east, y // size + north) for east in (-1, 0, 1) for north in (-1, 0, 1)):
                if members := cells.get(cell, []):
                    at = (bisect_left(members, ((*rest, x, y), -1)) + alike[spot]) % (len(members) + 1)
                    first = max(min(at - _NEIGHBOURS, len(members) - 2 * _NEIGHBOURS), 0)
                    yield from ((index, other) for _, other in members[first : first + 2 * _NEIGHBOURS])
            alike[spot] += 1

    def _pair_nearest(self, near: Iterator[tuple[int, int]], likeness: Likeness) -> None:
        measured = [(self._distance(self.old[old], self.new[new]), old, new) for old, new in near]
        for _, old, new in self._progress.each(sorted(item for item in measured if item[0] <= likeness.metres), 256):
            if old in self.old_left and new in self.new_left and likeness.accepts(self.old[old], self.new[new]):
                self._pair(old, new)


def _sole(labels: Sequence[str]) -> dict[str, int]:
    """Where each label is that occurs once."""
    places = dict(zip(labels, range(len(labels))))
    for overwritten in set(range(len(labels))).difference(places.values()):
        places.pop(labels[overwritten], None)
    return places


def limit_key(limit: Limit, upper: bool) -> tuple[int, int]:
    """Equal for two spellings of the surface, and for a figure that went through metres."""
    if not upper and limit.is_surface:
        return Code.GROUND, 0
    return limit.code, round((limit.value + 2.5) / 10) if limit.code in (Code.AMSL, Code.AGL) else limit.value


def limits_key(record: Airspace) -> Spot:
    return (*limit_key(record.lower, upper=False), *limit_key(record.upper, upper=True))


@lru_cache(maxsize=65_536)
def _name_key(name: str) -> str:
    return key_of(name)


def name_key(record: Airspace) -> str | None:
    return _name_key(record.name) or None


def _named_limits(record: Airspace) -> Hashable:
    name = name_key(record)
    return name and (name, limits_key(record))


def use_and_limits(record: Airspace) -> Hashable:
    """Two NOTAMs with one outline are two areas, and neither is the lasting airspace that lies there."""
    return is_special_use(record.type), limits_key(record), record.notam_number


def heights_overlap(one: Airspace, other: Airspace) -> bool:
    """In doubt, they do."""
    floors, tops = (one.floor_feet, other.floor_feet), (one.top_feet, other.top_feet)
    return None in (*floors, *tops) or max(feet or 0 for feet in floors) < min(feet or 0 for feet in tops)


def nearly_the_same(one: Airspace, other: Airspace) -> bool:
    """Publishers draw arcs and borders a little differently, and the more so the larger the airspace."""
    return areas.are_within(one, other, min(max(areas.width_metres(one.box) * 0.03, 100), SAME_PLACE_METRES))


def airspace_pairing(old: Sequence[Airspace], new: Sequence[Airspace], progress: Progress) -> Pairing[Airspace]:
    def spot(record: Airspace) -> Spot:
        box = record.box
        return (*areas.centre(box), (box.north - box.south) // 32, *limits_key(record))

    return Pairing(old, new, spot, lambda one, other: areas.box_difference(one.box, other.box), progress)


def pair_airspaces(
    old: Sequence[Airspace], new: Sequence[Airspace], progress: Progress, loosely: bool = True
) -> Pairing[Airspace]:
    """Without `loosely`, a pair must have its name or its outline in common, and much of its ground."""
    pairing = airspace_pairing(old, new, progress)
    pairing.by_equal(lambda record: record)
    pairing.by_equal(lambda record: (record.points, name_key(record), limits_key(record)))
    pairing.by_likeness(Likeness(_named_limits, SAME_PLACE_METRES, nearly_the_same))
    pairing.by_equal(lambda record: name_key(record) and (record.points, name_key(record)), limits_key)
    pairing.by_equal(lambda record: (record.points, use_and_limits(record)))
    for key in (name_key, use_and_limits):
        pairing.by_likeness(Likeness(key, SAME_PLACE_METRES, nearly_the_same))
    least = 0.01 if loosely else 0.5
    for key in (_named_limits, name_key):
        pairing.by_likeness(Likeness(key, _ANY_DISTANCE, lambda one, other: areas.shared_part(one, other) >= least))
    if loosely:
        pairing.by_sole(name_key, MOVED_METRES)
    return pairing


def site_pairing(old: Sequence[Site], new: Sequence[Site], progress: Progress) -> Pairing[Site]:
    return Pairing(old, new, lambda site: site.position, lambda a, b: metres_between(a.position, b.position), progress)


def ident_key(site: Site) -> Hashable:
    """A navaid may have an airport's identifier."""
    return site.ident, site.type in SHARED_IDENT_TYPES


def ident_and_name(site: Site) -> Hashable:
    return ident_key(site), _name_key(site.name)


def airfield_kind(code: int) -> str:
    return {WAYPOINT_CODES["HELIPORT"]: "helicopters", WAYPOINT_CODES["SEAPLANE BASE"]: "water"}.get(code, "land")


def name_and_type(site: Site) -> Hashable:
    return (_name_key(site.name), site.type) if site.name else None


def pair_sites(
    old: Sequence[Site], new: Sequence[Site], progress: Progress, loosely: bool = True, made_up: Collection[str] = ()
) -> Pairing[Site]:
    """Identifiers that are `made_up` say little. Without `loosely`, only points at one place pair."""
    pairing = site_pairing(old, new, progress)
    pairing.by_identical(attrgetter("ident"))
    pairing.by_equal(content_of)
    pairing.by_equal(lambda site: (ident_key(site), site.position))
    pairing.by_equal(lambda site: (site.name and (site.name, site.type, site.position)) or None)

    def real_ident(site: Site) -> Hashable:
        return None if site.ident in made_up else ident_key(site)

    pairing.by_likeness(Likeness(real_ident, 5 * SAME_PLACE_METRES if loosely else 2 * SAME_PLACE_METRES))
    pairing.by_likeness(Likeness(name_and_type, SAME_PLACE_METRES))
    if loosely:
        pairing.by_likeness(Likeness(lambda site: site.type, 30))
        pairing.by_likeness(Likeness(ident_key, MOVED_METRES))
        pairing.by_sole(ident_and_name)
    return pairing
