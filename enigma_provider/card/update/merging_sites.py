"""The merge for airfields and points: field by field and facility by facility, and with identifiers that last."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any, cast

from ...formats.enigma import Kind, records
from ...formats.enigma.airports import MOST_PARTS
from ...formats.enigma.contents import KEY_OF
from ...geometry.areas import metres_between
from ...model import FACILITIES, Airfield, Facility, Section, Site, content_of, facilities_of, renamed, rows_with
from ...support import Topic, label, quoted
from ...values import identifiers
from .. import pairing, wording
from ..history.own_notes import Notes, with_notes
from ..pairing import MOVED_METRES, SAME_PLACE_METRES, Likeness, Pairing
from .merging import ADDED, Merged, Merger, Own

_SAME_FIELD_METRES = 100
# What is edited together.
_FIELDS = (("ident",), ("name",), ("type",), ("latitude", "longitude"), ("elevation",))
_Noted = dict[int, tuple[Section, ...]]  # The pilot's notes, by the card's row.


def _airfield_kind(site: Site) -> str | None:
    return pairing.airfield_kind(site.type) if isinstance(site, Airfield) else None


class SiteMerger(Merger[Site]):
    _made_up: Collection[str] = ()  # The identifiers that the sources do not really have.
    _noted: Collection[int] = ()  # The `id` of each airfield whose notes are set aside.

    def _pair(self, old: Sequence[Site], new: Sequence[Site], loosely: bool) -> Pairing[Site]:
        found = pairing.pair_sites(old, new, self.report.progress, loosely, self._made_up)
        if not loosely:
            found.by_likeness(Likeness(pairing.ident_and_name, MOVED_METRES, lambda mine, _: self._is_unknown(mine)))
            found.by_likeness(Likeness(_airfield_kind, SAME_PLACE_METRES, self._may_be_one_airfield))
            found.part_unless(lambda mine, theirs: isinstance(theirs, Airfield) or id(mine) not in self._noted)
        return found

    def _may_be_one_airfield(self, mine: Site, theirs: Site) -> bool:
        return theirs.ident in self._made_up or metres_between(mine.position, theirs.position) <= _SAME_FIELD_METRES

    def _pair_with_card(self, old: Sequence[Site], card: Sequence[Site]) -> Pairing[Site]:
        found = pairing.pair_sites(old, card, self.report.progress)
        found.by_equal(lambda site: site.position)  # An edit may change all else.
        for index, row in list(found.pairs.items()):
            # An instrument deletes only the waypoint, and cannot find the airport without it.
            if old[index].has_waypoint and not card[row].has_waypoint:
                del found.pairs[index]
        return found

    def _is_untouched(self, was: Site, mine: Site) -> bool:
        if was == mine or content_of(was) != content_of(mine):
            return was == mine
        # An airfield has an elevation even where its waypoint's has been cleared, which only the bytes then show.
        return len(set(map(KEY_OF[Kind.WAYPOINTS], records.waypoints_of([was, mine], self._offset)))) == 1

    def _may_mislead(self, theirs: Site, mine: Site) -> bool:
        return len({(it.position, it.kilohertz, it.elevation) for it in (theirs, mine)}) > 1 or any(
            facilities_of(theirs, kind) != facilities_of(mine, kind) for kind in ("frequencies", "runways")
        )

    def _as_it_would_be_written(self, was: Site, theirs: Site) -> Site:
        return renamed(theirs, was.ident) if theirs.ident in self._made_up or theirs.ident in self._held else theirs

    def _differences(self, old: Site, new: Site) -> list[str]:
        return wording.site_differences(old, new)

    def _names(self, record: Site) -> tuple[str, str, str]:
        return record.kind, record.ident, wording.full_words(record, FACILITIES, most=10)

    def _both_changed(self, was: Site, mine: Site, theirs: Site) -> Site:
        new = self._as_it_would_be_written(was, theirs)
        if isinstance(was, Airfield) and isinstance(mine, Airfield) and isinstance(new, Airfield) and was.has_waypoint:
            merged = self._merged_airfield(was, mine, new)
            return theirs if merged == new else merged
        self._overruled(was, mine, new)
        return theirs

    def _merged_airfield(self, was: Airfield, mine: Airfield, written: Airfield) -> Airfield:
        if was.lagging and was.as_point() == mine.as_point():  # An interrupted update has replaced only the waypoints.
            was, mine = (it.following(it.as_its_airport_says()._replace(name=it.name)) for it in (was, mine))
        result, overruled = written, []
        for names in _FIELDS:
            own_values, new_values = ({name: getattr(site, name) for name in names} for site in (mine, written))
            edit, news = was.changed(**own_values), was.changed(**new_values)
            if edit == was:
                continue
            if not self._differences(was, news):
                result = result.changed(**own_values)
            elif self._differences(edit, news):
                overruled += self._differences(was, edit) or ["a slight change"]
        withdrawn: list[str] = []
        facilities = {kind: _merged_facilities(kind, (was, mine, written), overruled, withdrawn) for kind in FACILITIES}
        if withdrawn:
            message = f"You had edited {' and '.join(withdrawn)}, which the source no longer has."
            self._say(Topic.DECIDE, written, f"{message} It was kept as your own. Delete it if it has been withdrawn.")
        if overruled:
            message = f"You had edited it ({'; '.join(overruled)}), and the source has changed that too."
            message += f" Its changes are: {self.edit_words(was, written)}."
            self._say(Topic.LOST, written, f"{message} The card now has the source's. Edit it again if yours is right.")
        return result._replace(**facilities)

    def merge_sites(
        self, old: Sequence[Site], sources: Sequence[Site], card: Sequence[Site], made_up: Collection[str], notes: Notes
    ) -> tuple[Merged[Site], list[str]]:
        """Also gives the identifier under which each source record is written, and goes into the new base.

        The pilot's notes are no edits. They are set aside, and go to whatever record follows their airfield.
        """
        self._made_up = made_up
        is_as_the_base = card is old
        self._held = set() if is_as_the_base else {site.ident for site in card} - {site.ident for site in old}
        (old, _), (bare, noted) = notes.apart_from(old), notes.apart_from(card)
        if not self._keep:
            self._drop_notes(card, noted)
            noted = {}
        self._noted = {id(bare[row]) for row in noted}
        merged = self.merge(old, sources, bare)
        self._keep_noted(card, noted, merged)
        # For a source's record, the identifier that it has had on this card.
        self._earlier = earlier = {at: mine.ident for at, mine in self.twins.items()}
        earlier.update((at, old[index].ident) for index, at in self.in_sources.items())
        edited = {at: result for at, result in enumerate(merged.from_sources) if result and result is not sources[at]}
        own_idents = {at: it.ident for at, it in edited.items() if it.ident not in (sources[at].ident, earlier.get(at))}
        idents = self._idents(sources, merged, own_idents)
        self._warn_of_new_navaids(sources, merged.own)
        for at, result in edited.items():
            if isinstance(result, Airfield):
                merged.from_sources[at] = result._replace(lagging=None)
        merged.from_sources = [
            result if result is None or at in own_idents else renamed(result, idents[at])
            for at, result in enumerate(merged.from_sources)
        ]
        self.notes = self._put_back(card, noted, merged)
        results, identical = merged.from_sources, self._identical.items() if is_as_the_base else ()
        merged.unchanged = {row: at for row, at in identical if results[at] is sources[at] and card[row] is old[row]}
        return merged, idents

    def _keep_noted(self, card: Sequence[Site], noted: _Noted, merged: Merged[Site]) -> None:
        """A note needs an airfield, also where the sources have withdrawn it, or made a plain point of it."""
        for row in noted:
            if row in self._successors and not isinstance(merged.from_sources[self._successors[row]], Airfield):
                del self._successors[row]
        withdrawn = noted.keys() - self._successors.keys() - set(self._own_rows)
        for row in sorted(withdrawn):
            message = "The sources no longer have it as an airfield, or your choices leave it out. It was kept as your"
            message += " own, since it has a note or a picture of yours. Remove it if it has closed."
            self._say(Topic.DECIDE, card[row], message)
            self._list(ADDED, card[row])
        whole = {id(bare): card[row] for bare, row in zip(merged.own, self._own_rows)}
        merged.unknown = [whole[id(bare)] for bare in merged.unknown]
        merged.own = [card[row] for row in sorted({*self._own_rows, *withdrawn})]

    def _put_back(self, card: Sequence[Site], noted: _Noted, merged: Merged[Site]) -> Notes:
        holders = []
        for row, notes in noted.items():
            at = self._successors.get(row)
            holder = cast(Airfield, card[row] if at is None else merged.from_sources[at])
            if at is not None:
                if len(holder.sections) > (room := MOST_PARTS - len(notes)):
                    message = f"It can hold {MOST_PARTS} sections, so not all the sources' have room beside your own."
                    self._say(Topic.DROPPED, holder, message)
                holder = merged.from_sources[at] = with_notes(holder._replace(sections=holder.sections[:room]), notes)
            holders.append((holder, notes))
            for kind, words in ((wording.note_kind(note), wording.note_words(note)) for note in notes):
                merged.listed.append(Own(ADDED, kind, holder.ident, words))
                self._say(Topic.OWN, holder, f"Your {kind} was kept: {words}.")
        return Notes.of(holders)

    def _drop_notes(self, card: Sequence[Site], noted: _Noted) -> None:
        for row, note in ((row, note) for row, notes in noted.items() for note in notes):
            kind, words = wording.note_kind(note), wording.note_words(note)
            self._say(Topic.LOST, card[row], f"Your {kind} ({words}) was removed, as {label('KEEP')} says.")

    def _warn_of_new_navaids(self, sources: Sequence[Site], own: Sequence[Site]) -> None:
        """A navaid is known by its identifier, so it is never given another."""
        pilots = {site.ident for site in own if not self._is_unknown(site)}
        for at, site in enumerate(sources if pilots else ()):
            if site.ident in pilots and not site.needs_own_ident and at not in self._earlier:
                message = f"Your own point and a new navaid ({wording.site_words(site)}) both have this identifier."
                self._say(Topic.DECIDE, site, f"{message} Rename yours, so as not to choose the wrong one in flight.")

    def _idents(self, sources: Sequence[Site], merged: Merged[Site], own_idents: dict[int, str]) -> list[str]:
        """The pilot's identifiers come first, then real ones, then those that were made up before."""
        pilots = {*own_idents.values(), *(site.ident for site in merged.own if site.needs_own_ident)}
        own_navaids = {site.ident for site in merged.own}
        idents = [site.ident for site in sources]
        contested = pilots.difference(self._made_up)
        displaced = {at for at in rows_with(idents, contested) if sources[at].needs_own_ident}
        displaced -= {at for at, ident in own_idents.items() if ident == idents[at]}
        has_claims = self._earlier or pilots or own_navaids  # A new card takes the identifiers as they come.
        pending = sorted(displaced.union(rows_with(idents, self._made_up))) if has_claims else []
        if not pending:
            return idents
        taken = pilots | own_navaids | set(idents).difference(self._made_up)
        chosen: dict[int, str] = {}
        shared: set[str] = set()  # Navaids that had one long identifier have one short one.
        for wishes in (self._earlier, {at: idents[at] for at in pending}):
            for at in pending:
                wish, may_share = wishes.get(at), not sources[at].needs_own_ident
                if wish and at not in chosen and (wish not in taken or (wish in shared and may_share)):
                    chosen[at] = wish
                    taken.add(wish)
                    if may_share:
                        shared.add(wish)
        attempts: Counter[str] = Counter()
        for at in pending:
            site, seed = sources[at], f"{sources[at].name}|{sources[at].position}"
            idents[at] = chosen.get(at) or identifiers.invent(site.ident, seed, taken, attempts)
            taken.add(idents[at])
            if at in displaced and at not in own_idents and merged.from_sources[at]:
                message = f"Your own point has the identifier {quoted(site.ident)} and keeps it."
                message += f" The source's ({wording.site_words(site)}) is on the card as {quoted(idents[at])}."
                self._say(Topic.DECIDE, site, f"{message} To undo that, rename yours.")
        return idents


def _merged_facilities(kind: str, versions: Sequence[Airfield], overruled: list[str], withdrawn: list[str]) -> Any:
    """`versions` are the base's, the card's and the source's. The two lists take what the pilot must be told."""
    old, own, new = (facilities_of(airfield, kind) for airfield in versions)
    in_card, in_source = wording.pair_facilities(kind, old, own), wording.pair_facilities(kind, old, new)
    result: list[Facility | None] = list(new)
    for index, part in enumerate(old):
        edit, at = own[in_card[index]] if index in in_card else None, in_source.get(index)
        if edit == part:
            continue
        if at is None:
            result.append(edit)
            withdrawn += [wording.facility_words(edit)] if edit else []
        elif wording.are_alike(part, new[at]):
            result[at] = edit
        elif edit is None or not wording.are_alike(edit, new[at]):
            overruled.append(wording.facility_words(edit) if edit else f"{wording.facility_words(part)} deleted")
    added = [part for index, part in enumerate(own) if index not in in_card.values()]
    news = [part for index, part in enumerate(new) if index not in in_source.values()]
    for part in added:
        twin = next((other for other in news if wording.facility_key(part) == wording.facility_key(other)), None)
        if twin is None and part not in news:
            result.append(part)
        elif twin and not wording.are_alike(part, twin):
            overruled.append(f"new {wording.facility_words(part)}")
    parts = [part for part in result if part]
    overruled += map(wording.facility_words, parts[MOST_PARTS:])
    return tuple(parts[:MOST_PARTS])
