"""Whether an update is fit to write. `docs/history.md` has the table of reasons."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from ...geometry.areas import metres_between
from ...model import SITE_TYPES, Site, lasting
from ...support import ERROR, Finding, Report, Topic, counted, files, listed, on_card
from ...values.countries import NAMES
from ...values.units import METRES_PER_NM
from .. import changes, wording
from ..recipe import Edition, Recipe
from . import gaps, source_account
from .planning import Update

READY, LOOK, HELD = "ready", "look", "held"
_FAR_METRES = 2 * METRES_PER_NM
_MOST_NAMED, _MOST_REMEMBERED, _FEWEST_MISREAD = 8, 100_000, 10


class Verdict(NamedTuple):
    reasons: list[Finding]  # The worst first.
    listed: list[Finding]  # What sets no verdict: old sources of points, and gaps that the last version had too.
    has_known_faults: bool = False

    @property
    def level(self) -> str:
        topics = {reason.topic for reason in self.reasons}
        return HELD if Topic.HELD in topics else LOOK if topics else READY

    @property
    def words(self) -> str:
        """They claim no more than that nothing was found."""
        count = counted(len(self.reasons), "reason")
        return {
            READY: f"Ready: the checks found nothing{' new' if self.has_known_faults else ''}.",
            LOOK: f"Look first: {count}.",
            HELD: f"Held, and not fit to write: {count}.",
        }[self.level]


@dataclass
class Judge:
    update: Update
    earlier: Recipe | None
    report: Report  # The run's.
    today: date | None = None
    outline_of: gaps.OutlineOf | None = None
    _found: Report = field(default_factory=Report)
    _faults: list[str] = field(default_factory=list)

    def verdict(self, cut: Sequence[Edition]) -> Verdict:
        """`cut` are the files that end inside a record. The new recipe gets the faults, for next time."""
        update, found = self.update, self._found
        self._known = set(self.earlier.known_faults if self.earlier else ())
        source_account.report_cut(cut, found)
        if self.earlier:
            bases = [update.earlier_base.contents, update.base] if update.earlier_base else []
            source_account.report_against(update.recipe, self.earlier, cut, bases, found)
        self._moves()
        self.report.findings += [it for it in found.findings if it.topic is Topic.HELD]
        for doubt in self.report.findings:
            if doubt.topic is Topic.IN_DOUBT:
                found.add(Topic.HELD, doubt.place, doubt.message)
        self._losses()
        self._removals()
        self._errors()
        self._gaps()
        source_account.report_ages(update.recipe, self.today or date.today(), 0 if self.today else 1, found)
        update.recipe.known_faults = sorted(set(self._faults))[:_MOST_REMEMBERED]
        reasons = [it for it in found.findings if it.topic in (Topic.HELD, Topic.LOOK)]
        others = [it for it in found.findings if it.topic not in (Topic.HELD, Topic.LOOK)]
        return Verdict(sorted(reasons, key=lambda it: it.topic is not Topic.HELD), others, bool(self._faults))

    def _is_new(self, *fault: object) -> bool:
        self._faults.append(key := files.digest(repr(fault).encode())[:10])
        return key not in self._known

    def _add(self, item: str, message: str, members: Sequence[str] = (), is_new: bool = True) -> None:
        again = "" if is_new else " It was so last time too."
        self._found.add_for_all(Topic.LOOK if is_new else Topic.DOUBTFUL, on_card(item), message + again, members)

    def _losses(self) -> None:
        if items := list(dict.fromkeys(finding.item for finding in self.update.losses)):
            message = f"Something that is or may be your own has gone, given way or come back. See {_some(items)}."
            self._add("Your items", message, items)

    def _removals(self) -> None:
        """As when a source is taken off the list."""
        is_held = any(it.topic is Topic.HELD for it in self._found.findings)
        if self.earlier and self.update.recipe.has_the_choices_of(self.earlier) and not is_held:
            for removal in self.update.mass_removals:
                self._found.add(Topic.LOOK, removal.place, removal.message)

    def _moves(self) -> None:
        pairs = _in_both(self.update.changes) if self.update.card.data else []
        moves = sorted(((metres_between(old.position, new.position), new.ident) for old, new in pairs), reverse=True)
        if far := [(metres, ident) for metres, ident in moves if metres > _FAR_METRES]:
            names = [f"{ident} ({wording.distance_words(metres)})" for metres, ident in far]
            message, idents = f"{counted(len(far), 'point')} moved over 2 NM: {_some(names)}.", [it for _, it in far]
            if len(far) >= _FEWEST_MISREAD and len(far) * 4 >= len(self.update.card.contents.waypoints):
                message += " So many do not move: a source's positions may be misread, or its columns swapped."
                self._found.add_for_all(Topic.HELD, on_card("Moved"), message, idents)
            else:
                self._add("Moved", message, idents)

    def _errors(self) -> None:
        """Each is listed anyway, as the error that it is. Its line is no part of it, since lines move."""
        seen, new = Counter[tuple[str, ...]](), []
        for error in (finding for finding in self.report.findings if finding.severity == ERROR):
            key = error.topic.name, error.item
            seen[key] += 1
            new += [error] if self._is_new(*key, seen[key]) else []
        if new:
            cause = f" {new[0].message}" if len(new) == 1 else ""
            message = f"{counted(len(new), 'record')} left out with an error: {_some([it.item for it in new])}."
            self._add("Sources", message + cause)

    def _gaps(self) -> None:
        held, choice = self.update.contents, self.update.recipe.choice()
        airspaces, own = lasting(held.airspaces), lasting(self.update.own_record.mine.airspaces)
        if not lasting(self.update.base.airspaces) and len(airspaces) <= len(own):
            return  # The pilot's own areas and NOTAMs do not make it a card of airspace.
        if choice.countries and self.outline_of is None:
            message = "Whether each country has airspace was not tested, since that needs QGIS's map of the countries."
            self.report.add(Topic.NOT_NEEDED, on_card("countries"), f"{message} The test was skipped.")
        for code in gaps.bare_countries(airspaces, choice, self.outline_of) if self.outline_of else ():
            message = f"The card has no airspace in {NAMES[code]}. Add a source for it."
            self._add(NAMES[code], message, is_new=self._is_new("country", code))
        bare = gaps.bare_airports(airspaces, held.airports, self.report.progress)
        new = {ident for ident in bare if self._is_new("airport", ident)}
        for is_new in (True, False):
            if idents := [ident for ident in bare if (ident in new) == is_new]:
                message = (
                    f"The card has no airspace from the surface over {counted(len(idents), 'airport')} with a tower"
                )
                message += f": {_some(idents, 20)}. A source may lack that region, or the airport may have closed."
                self._add("Airspace", message, idents, is_new)


def _some(names: Sequence[str], most: int = _MOST_NAMED) -> str:
    return listed(list(dict.fromkeys(names)), most)


def _in_both(found: Iterable[changes.Change]) -> list[tuple[Site, Site]]:
    """Far from its old place and with another name, a point is listed as one that has gone and one that is new."""
    pairs, gone, come = [], {}, {}
    for change in found:
        old, new = change.old, change.new
        if isinstance(old, SITE_TYPES) and isinstance(new, SITE_TYPES):
            pairs.append((old, new))
        elif isinstance(old, SITE_TYPES) and old.needs_own_ident:
            gone[old.ident] = old
        elif isinstance(new, SITE_TYPES) and new.needs_own_ident:
            come[new.ident] = new
    return pairs + [(old, come[ident]) for ident, old in gone.items() if ident in come]
