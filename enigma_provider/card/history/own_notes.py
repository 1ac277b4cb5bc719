"""Which of an airfield's sections are the pilot's notes and pictures. The format cannot tell them from a source's."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple, Union

from ...formats.enigma import Airport
from ...model import Airfield, Section, Site
from ...support import files
from .marks import marks_of

_Holder = Union[Airport, Airfield]


class Notes(NamedTuple):
    """Each is known by its bytes, together with each of its airfield's marks."""

    keys: frozenset[str] = frozenset()

    @staticmethod
    def of(holders: Iterable[tuple[_Holder, Iterable[Section]]]) -> Notes:
        return Notes(frozenset(key for holder, sections in holders for it in sections for key in _keys(holder, it)))

    @staticmethod
    def implied(mine: Sequence[Airport], hidden: Sequence[Airport]) -> Notes:
        """For a card of an earlier release, which has the pilot's airports and the sources' versions of them."""
        theirs = {section for airport in hidden for section in airport.sections}
        return Notes.of((it, (section for section in it.sections if section not in theirs)) for it in mine)

    def on(self, holder: Airport | Site) -> tuple[Section, ...]:
        if not (self.keys and isinstance(holder, (Airport, Airfield))):
            return ()
        return tuple(it for it in holder.sections if not self.keys.isdisjoint(_keys(holder, it)))

    def apart_from(self, sites: Sequence[Site]) -> tuple[Sequence[Site], dict[int, tuple[Section, ...]]]:
        """The sites without their notes, and the notes by row."""
        found = {row: own for row, site in enumerate(sites if self.keys else ()) if (own := self.on(site))}
        bare = [without(site, found[row]) if row in found else site for row, site in enumerate(sites if found else ())]
        return bare or sites, found

    def after(self, edits: Sequence[tuple[Airport | None, Airport | None]], hidden: Sequence[Airport]) -> Notes:
        """Each of the pilot's edits is an airport before and after. The sections that it brings are theirs.

        Those of the sources' `hidden` airports are not, since they come back when an edit is taken back.
        """
        sourced = Notes.of((it, it.sections) for it in hidden)
        gone = Notes.of((old, old.sections) for old, _ in edits if old)
        come = []
        for old, new in ((old, new) for old, new in edits if new):
            theirs = {*(old.sections if old else ()), *sourced.on(new)}.difference(self.on(old) if old else ())
            come.append((new, [it for it in new.sections if it not in theirs]))
        return Notes(self.keys - gone.keys | Notes.of(come).keys)


def without(site: Site, sections: Collection[Section]) -> Site:
    if not isinstance(site, Airfield):
        return site
    return site._replace(sections=tuple(it for it in site.sections if it not in sections))


def with_notes(airfield: Airfield, notes: Iterable[Section]) -> Airfield:
    """After its own sections, and each once."""
    return airfield._replace(sections=(*airfield.sections, *(it for it in notes if it not in airfield.sections)))


def _keys(holder: _Holder, section: Section) -> set[str]:
    marks, digest = marks_of(holder), files.digest(section.data)
    if isinstance(holder, Airfield) and holder.lagging:
        marks |= marks_of(holder.lagging)
    return {f"{digest} {mark}" for mark in marks}
