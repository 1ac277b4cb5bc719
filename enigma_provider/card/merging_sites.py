"""The merge for airports and waypoints: field by field and part by part, and with identifiers that last."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any

from ..formats.airports import ELEVATIONS, MOST_PARTS, Airport
from ..formats.waypoints import Waypoint
from ..support.report import Report, Topic, quoted
from ..values import identifiers
from ..values.codes import AIRPORT_TYPES
from . import pairing, wording
from .contents import Site, metres_between
from .merging import Merged, Merger
from .pairing import MOVED_METRES, SAME_PLACE_METRES, Likeness, Pairing
from .wording import PARTS, Part

_SAME_FIELD_METRES = 100
# What goes together, in a waypoint's and in an airport's record.
_FIELDS = (("ident",), ("name",), ("type",), ("latitude", "longitude"), ("data", "elevation"))


def _airfield_kind(site: Site) -> str | None:
    return site.airport and pairing.airfield_kind(site.airport.type)


def _with_fields(site: Site, other: Site, names: Sequence[str]) -> Site:
    """The site with these fields as the other has them."""
    records: list[Any] = list(site)
    for at, (own, source) in enumerate(zip(site, other)):
        values = {name: getattr(source, name) for name in names if own and source and name in own._fields}
        if any(getattr(own, name) != value for name, value in values.items()):
            records[at] = records[at]._replace(**values, **({"stored": b""} if isinstance(own, Waypoint) else {}))
    return Site(*records)


class SiteMerger(Merger[Site]):
    def __init__(
        self,
        report: Report,
        keep: bool,
        unknown: Collection[str],
        origin_is_known: bool,
        made_up: Collection[str],
        offset: int,
    ) -> None:
        """`made_up` has the identifiers that the sources do not really have."""
        super().__init__(report, keep, unknown, origin_is_known)
        self._made_up, self._offset = made_up, offset
        self._earlier: dict[int, str] = {}  # For a source's record, the identifier that it has had on this card.

    def _pair(self, old: Sequence[Site], new: Sequence[Site], loosely: bool) -> Pairing[Site]:
        found = pairing.pair_sites(old, new, self.report.progress, loosely, self._made_up)
        if not loosely:
            found.by_likeness(Likeness(pairing.ident_and_name, MOVED_METRES, lambda mine, _: self._is_unknown(mine)))
            found.by_likeness(Likeness(_airfield_kind, SAME_PLACE_METRES, self._may_be_one_airfield))
        return found

    def _may_be_one_airfield(self, mine: Site, theirs: Site) -> bool:
        return theirs.ident in self._made_up or metres_between(mine.position, theirs.position) <= _SAME_FIELD_METRES

    def _pair_with_card(self, old: Sequence[Site], card: Sequence[Site]) -> Pairing[Site]:
        found = pairing.pair_sites(old, card, self.report.progress)
        found.by_equal(lambda site: site.position)  # An edit may change all else.
        for index, row in list(found.pairs.items()):
            # An instrument deletes only the waypoint, and cannot find the airport without it.
            if card[row].point is None and old[index].point is not None:
                del found.pairs[index]
        return found

    def _is_untouched(self, was: Site, mine: Site) -> bool:
        return was == mine or was.content() == mine.content()

    def _as_it_would_be_written(self, was: Site, theirs: Site) -> Site:
        return theirs.renamed(was.ident) if theirs.ident in self._made_up or theirs.ident in self._held else theirs

    def _differences(self, old: Site, new: Site) -> list[str]:
        return wording.site_differences(old, new, self._offset)

    def _names(self, record: Site) -> tuple[str, str, str]:
        data = wording.data_words(record.point, self._offset) if record.point else ""
        parts = [wording.part_words(part) for kind in PARTS for part in getattr(record.airport, kind, ())][:10]
        return record.kind, record.ident, ", ".join(filter(None, (wording.site_words(record), data, *parts)))

    def _met(self, source_row: int, mine: Site) -> None:
        self._earlier[source_row] = mine.ident

    def _both_changed(self, was: Site, mine: Site, theirs: Site) -> Site:
        written = self._as_it_would_be_written(was, theirs)
        if not (was.airport and mine.airport and written.airport and was.point and written.point):
            self._overruled(was, mine, written)
            return theirs
        result, overruled = written, []
        for names in _FIELDS:
            edit, news = _with_fields(was, mine, names), _with_fields(was, written, names)
            if edit == was:
                continue
            if not self._differences(was, news):
                result = _with_fields(result, mine, names)
            elif self._differences(edit, news):
                overruled += self._differences(was, edit) or ["a slight change"]
        withdrawn: list[str] = []
        parts = {
            kind: _merged_parts(kind, (was.airport, mine.airport, written.airport), overruled, withdrawn)
            for kind in PARTS
        }
        if withdrawn:
            message = (
                f"You had edited {' and '.join(withdrawn)}, which the source no longer has. It was kept as your own."
            )
            self._say(Topic.DECIDE, written, f"{message} Delete it if it has been withdrawn.")
        if overruled:
            message = (
                f"You had edited it ({'; '.join(overruled)}), and the source has changed that too. "
                f"Its changes are: {self._edit_words(was, written)}."
            )
            self._say(Topic.LOST, written, f"{message} The card now has the source's. Edit it again if yours is right.")
        merged = Site(result.point, (result.airport or written.airport)._replace(**parts))
        return theirs if merged == written else merged

    def merge_sites(
        self, old: Sequence[Site], sources: Sequence[Site], card: Sequence[Site]
    ) -> tuple[Merged[Site], list[str]]:
        """Also gives the identifier under which each source record is written, and goes into the new base."""
        self._held = set() if card is old else {site.ident for site in card} - {site.ident for site in old}
        merged = self.merge(old, sources, card)
        self._earlier.update((at, old[index].ident) for index, at in self.in_sources.items())
        renamed = {
            at: result.ident
            for at, result in enumerate(merged.from_sources)
            if result is not None
            and result is not sources[at]
            and result.ident not in (sources[at].ident, self._earlier.get(at))
        }
        idents = self._idents(sources, merged, renamed)
        self._warn_of_new_navaids(sources, merged.own)
        merged.from_sources = [
            _consistent(result if at in renamed else result.renamed(idents[at]), sources[at], self._offset)
            if result
            else None
            for at, result in enumerate(merged.from_sources)
        ]
        return merged, idents

    def _warn_of_new_navaids(self, sources: Sequence[Site], own: Sequence[Site]) -> None:
        """A navaid is known by its identifier, so it is never given another."""
        pilots = {site.ident for site in own if not self._is_unknown(site)}
        for at, site in enumerate(sources if pilots else ()):
            if site.ident in pilots and not site.needs_own_ident and at not in self._earlier:
                message = f"Your own point and a new navaid ({wording.site_words(site)}) both have this identifier."
                self._say(Topic.DECIDE, site, f"{message} Rename yours, so as not to choose the wrong one in flight.")

    def _idents(self, sources: Sequence[Site], merged: Merged[Site], renamed: dict[int, str]) -> list[str]:
        """The pilot's identifiers come first, then real ones, then those that were made up before."""
        pilots = {*renamed.values(), *(site.ident for site in merged.own if site.needs_own_ident)}
        own_navaids = {site.ident for site in merged.own}
        idents = [site.ident for site in sources]
        displaced = {
            at
            for at, site in enumerate(sources)
            if site.ident in pilots
            and site.needs_own_ident
            and renamed.get(at) != site.ident
            and site.ident not in self._made_up
        }
        pending = sorted(displaced | {at for at, ident in enumerate(idents) if ident in self._made_up})
        if not pending:
            return idents
        taken = pilots | own_navaids | {ident for ident in idents if ident not in self._made_up}
        chosen: dict[int, str] = {}
        shared: set[str] = set()  # Navaids that had one long identifier have one short one.
        for wishes in (self._earlier, dict(enumerate(idents))):
            for at in pending:
                wish = wishes.get(at)
                if (
                    wish
                    and at not in chosen
                    and (wish not in taken or (wish in shared and not sources[at].needs_own_ident))
                ):
                    chosen[at] = wish
                    taken.add(wish)
                    shared.update([] if sources[at].needs_own_ident else [wish])
        attempts: Counter[str] = Counter()
        for at in pending:
            site = sources[at]
            idents[at] = chosen.get(at) or identifiers.invent(
                site.ident, f"{site.name}|{site.position}", taken, attempts
            )
            taken.add(idents[at])
            if at in displaced and at not in renamed and merged.from_sources[at]:
                message = (
                    f"Your own point has the identifier {quoted(site.ident)} and keeps it. The source's "
                    f"({wording.site_words(site)})"
                )
                self._say(
                    Topic.DECIDE, site, f"{message} is on the card as {quoted(idents[at])}. To undo that, rename yours."
                )
        return idents


def _consistent(site: Site, source: Site, offset: int) -> Site:
    """An instrument edits only the waypoint, and the airport must then follow it."""
    point, airport = site
    if site is source or point is None or airport is None or point.type not in AIRPORT_TYPES:
        return site if point is None or point.type in AIRPORT_TYPES else Site(point)
    was = source.airport or airport
    is_edited = source.point is not None and point.data != source.point.data and airport.elevation == was.elevation
    elevation = point.data - offset if is_edited and point.data - offset in ELEVATIONS else airport.elevation
    return Site(point, Airport(point.ident, point.type, point.latitude, point.longitude, elevation, *airport[5:]))


def _merged_parts(kind: str, versions: Sequence[Airport], overruled: list[str], withdrawn: list[str]) -> Any:
    """`versions` are the base's, the card's and the source's. The two lists take what the pilot must be told."""
    old, own, new = (getattr(airport, kind) for airport in versions)
    on_card, in_source = wording.pair_parts(kind, old, own), wording.pair_parts(kind, old, new)
    result: list[Part | None] = list(new)
    for index, part in enumerate(old):
        edit, at = own[on_card[index]] if index in on_card else None, in_source.get(index)
        if edit == part:
            continue
        if at is None:
            result.append(edit)
            withdrawn += [wording.part_words(edit)] if edit else []
        elif wording.are_alike(part, new[at]):
            result[at] = edit
        elif edit is None or not wording.are_alike(edit, new[at]):
            overruled.append(wording.part_words(edit) if edit else f"{wording.part_words(part)} deleted")
    added = [part for index, part in enumerate(own) if index not in on_card.values()]
    news = [part for index, part in enumerate(new) if index not in in_source.values()]
    for part in added:
        twin = next((other for other in news if wording.part_name(part) == wording.part_name(other)), None)
        if twin is None and part not in news:
            result.append(part)
        elif twin and not wording.are_alike(part, twin):
            overruled.append(f"new {wording.part_words(part)}")
    parts = [part for part in result if part]
    overruled += map(wording.part_words, parts[MOST_PARTS:])
    return parts[:MOST_PARTS]
