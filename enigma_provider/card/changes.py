"""What differs between two editions of a card."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from operator import attrgetter
from typing import NamedTuple

from ..formats.enigma.contents import Contents
from ..model import AIRSPACE, Airspace, Site
from ..support import Progress
from ..values.airspace_types import is_special_use
from . import pairing, wording

ADDED, REMOVED, CHANGED = "added", "removed", "changed"


class Change(NamedTuple):
    change: str
    kind: str
    item: str
    differences: str  # Of a record that is in both editions.
    old: Airspace | Site | None
    new: Airspace | Site | None
    fields: Collection[str] = ()  # What differs in an airspace, as `wording.airspace_differences` names it.

    @property
    def detail(self) -> str:
        """Worded only when asked for, since every record of a new card is a change."""
        record = self.new or self.old
        if self.change == CHANGED or record is None:
            return self.differences
        return wording.airspace_words(record) if isinstance(record, Airspace) else wording.site_words(record)

    @property
    def row(self) -> tuple[str, str, str, str]:
        return self.change, self.kind, self.item, self.detail

    @property
    def restricts_more(self) -> bool:
        """New special-use airspace, or such airspace that now reaches lower, higher or elsewhere."""
        old, new = self.old, self.new
        if not (isinstance(new, Airspace) and is_special_use(new.type)):
            return False
        if not isinstance(old, Airspace) or self.differs_in("type", "outline"):
            return True
        return (new.floor_feet or 0) < (old.floor_feet or 0) or (new.top_feet or 0) > (old.top_feet or 0)

    def differs_in(self, *fields: str) -> bool:
        return any(field in self.fields for field in fields)


def between(
    old: Contents, new: Contents, progress: Progress, sites: tuple[Sequence[Site], Sequence[Site]] | None = None
) -> list[Change]:
    """The most urgent first. The old and the new sites may be given, also without those that are in both."""
    found = of_airspaces(old.airspaces, new.airspaces, progress)
    found.sort(key=lambda it: (not it.restricts_more, it.change, it.item))
    old_sites, new_sites = sites or (old.sites(), new.sites())
    found += sorted(of_sites(old_sites, new_sites, progress), key=attrgetter("kind", "change", "item"))
    return found


def of_airspace(old: Airspace, new: Airspace) -> Change:
    found = wording.airspace_differences(old, new)
    return Change(CHANGED, AIRSPACE, wording.airspace_name(new), "; ".join(found.values()), old, new, tuple(found))


def counts(changes: Sequence[Change]) -> dict[str, int]:
    tally = Counter(item.change for item in changes)
    return {change: tally[change] for change in (ADDED, REMOVED, CHANGED)}


def in_words(changes: Sequence[Change]) -> str:
    words = ", ".join(f"{count:,} {change}" for change, count in counts(changes).items())
    return f"{words}." if changes else "Nothing has changed."


def of_airspaces(old: Sequence[Airspace], new: Sequence[Airspace], progress: Progress) -> list[Change]:
    found = pairing.pair_airspaces(old, new, progress)
    name = wording.airspace_name
    changes = [Change(REMOVED, AIRSPACE, name(old[at]), "", old[at], None) for at in found.old_left]
    changes += [Change(ADDED, AIRSPACE, name(new[at]), "", None, new[at]) for at in found.new_left]
    for before, after in ((old[one], new[other]) for one, other in progress.each(list(found.pairs.items()), 256)):
        if (change := of_airspace(before, after)).fields:
            changes.append(change)
    return changes


def of_sites(old: Sequence[Site], new: Sequence[Site], progress: Progress) -> list[Change]:
    found = pairing.pair_sites(old, new, progress)
    gone, come = [old[at] for at in found.old_left], [new[at] for at in found.new_left]
    changes = [Change(REMOVED, site.kind, site.ident, "", site, None) for site in gone]
    changes += [Change(ADDED, site.kind, site.ident, "", None, site) for site in come]
    for before, after in ((old[one], new[other]) for one, other in progress.each(found.others())):
        if differences := wording.site_differences(before, after):
            changes.append(Change(CHANGED, after.kind, after.ident, "; ".join(differences), before, after))
    return changes
