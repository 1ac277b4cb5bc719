"""What differs between two editions of a card."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..formats.airspace import Record
from ..support.progress import Progress
from ..values.airspace_types import is_special_use
from . import pairing, wording
from .contents import AIRSPACE, Contents, Site

ADDED, REMOVED, CHANGED = "added", "removed", "changed"


class Change(NamedTuple):
    change: str
    kind: str
    item: str
    differences: str  # Of a record that is in both editions.
    old: Record | Site | None
    new: Record | Site | None

    @property
    def detail(self) -> str:
        """Worded only when asked for, since every record of a new card is a change."""
        record = self.new or self.old
        if self.change == CHANGED or record is None:
            return self.differences
        return wording.airspace_words(record) if isinstance(record, Record) else wording.site_words(record)

    @property
    def row(self) -> tuple[str, str, str, str]:
        return self.change, self.kind, self.item, self.detail

    @property
    def restricts_more(self) -> bool:
        """New special-use airspace, or such airspace that now reaches lower, higher or elsewhere."""
        old, new = self.old, self.new
        if not (isinstance(new, Record) and is_special_use(new.type)):
            return False
        if not isinstance(old, Record) or old.type != new.type or "outline: redrawn" in self.detail:
            return True
        (old_floor, old_top), (floor, top) = old.limits, new.limits
        is_lower = (floor.feet(upper=False) or 0) < (old_floor.feet(upper=False) or 0)
        return is_lower or (top.feet(upper=True) or 0) > (old_top.feet(upper=True) or 0)


def between(
    old: Contents, new: Contents, progress: Progress, offset: int = 0, old_sites: Sequence[Site] | None = None
) -> list[Change]:
    """The most urgent first. `offset` is that of both editions' waypoints. `old_sites` saves finding them."""
    changes = of_airspaces(old.airspaces, new.airspaces, progress) + of_sites(
        old_sites or old.sites(), new.sites(), progress, offset
    )
    return by_urgency(changes)


def by_urgency(changes: list[Change]) -> list[Change]:
    return sorted(
        changes, key=lambda item: (not item.restricts_more, item.kind != AIRSPACE, item.kind, item.change, item.item)
    )


def of_airspaces(old: Sequence[Record], new: Sequence[Record], progress: Progress) -> list[Change]:
    found = pairing.pair_airspaces(old, new, progress)
    name = wording.airspace_name
    changes = [Change(REMOVED, AIRSPACE, name(old[at]), "", old[at], None) for at in found.old_left]
    changes += [Change(ADDED, AIRSPACE, name(new[at]), "", None, new[at]) for at in found.new_left]
    for before, after in ((old[one], new[other]) for one, other in progress.each(list(found.pairs.items()), 256)):
        if differences := wording.airspace_differences(before, after):
            changes.append(Change(CHANGED, AIRSPACE, name(after), "; ".join(differences), before, after))
    return changes


def of_sites(old: Sequence[Site], new: Sequence[Site], progress: Progress, offset: int = 0) -> list[Change]:
    found = pairing.pair_sites(old, new, progress)
    gone, come = [old[at] for at in found.old_left], [new[at] for at in found.new_left]
    changes = [Change(REMOVED, site.kind, site.ident, "", site, None) for site in gone]
    changes += [Change(ADDED, site.kind, site.ident, "", None, site) for site in come]
    for before, after in ((old[one], new[other]) for one, other in progress.each(found.others())):
        if differences := wording.site_differences(before, after, offset):
            changes.append(Change(CHANGED, after.kind, after.ident, "; ".join(differences), before, after))
    return changes


def count(changes: Sequence[Change], change: str) -> int:
    return sum(item.change == change for item in changes)
