"""One update of a card: from what its sources give to the files that are to be written."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from operator import attrgetter
from pathlib import Path
from typing import Any

from ...formats.enigma import CARD_NAMES, POINT_FILES, Kind
from ...formats.enigma.contents import Contents
from ...model import Airspace, Site, lasting, renamed
from ...model.sites import AIRPORT, WAYPOINT
from ...support import Finding, Progress, Report, Topic, counted, files, listed, on_card
from .. import changes
from ..changes import Change
from ..history import base, names, own_routes
from ..history.base import Base
from ..history.memory import Memory
from ..history.own_record import OwnRecord
from ..history.versions import Cause
from ..history.weighing import Weighed
from ..history.writing import Write
from ..on_disk import Card
from ..recipe import Recipe
from . import point_files
from .merging import DELETED, AirspaceMerger, Own
from .merging_sites import SiteMerger


class Keep(IntEnum):
    """In the order of the KEEP parameter."""

    ALL = 0
    POINTS = 1
    NOTHING = 2


@dataclass
class Given:
    """What the sources give, after choosing and joining."""

    airspaces: list[Airspace]
    sites: list[Site]
    made_up: set[str]  # The identifiers among them that no source really has.


@dataclass
class Update:
    memory: Memory
    weighed: Weighed
    recipe: Recipe
    contents: Contents  # Of the card afterwards.
    base: Contents
    earlier_base: Base | None
    own_record: OwnRecord
    changes: list[Change]
    own: list[Own]
    losses: list[Finding]  # What was the pilot's, and has gone or given way.
    mass_removals: list[Finding]
    idents: list[str]  # Of the given sites, as they are written.
    layer_copies: bytes | None = None
    is_held: bool = False  # The history says so.

    @property
    def card(self) -> Card:
        return self.weighed.card

    @property
    def kept(self) -> int:
        return sum(item.status != DELETED for item in self.own)

    @cached_property
    def data(self) -> dict[Kind, bytes]:
        """The card's new files."""
        progress = self.memory.report.progress
        kinds = [kind for kind in CARD_NAMES if kind in self.card.data or self.contents.in_file(kind)]
        return {kind: self.contents.file(kind, progress) for kind in progress.in_stages(kinds)}

    @cached_property
    def fingerprint(self) -> str:
        """Equal for two runs that find the same card and would write the same files."""
        sides = ({CARD_NAMES[kind]: data for kind, data in side.items()} for side in (self.card.data, self.data))
        return files.digest(repr(list(map(self.memory.digests, sides))).encode())

    def write(self, progress: Progress) -> list[Path]:
        """Gives the card's files that were replaced."""
        new = {CARD_NAMES[kind]: data for kind, data in self.data.items()}
        digests = self.memory.digests(new)
        settled = {kind: digests.get(name, "") for kind, name in CARD_NAMES.items()}
        new.update(own_routes.gone(self.own_record.routes, self.memory))
        after = {**self.memory.files, **new, names.RECIPE: self.recipe.encoded()}
        after.pop(names.LAYERS, None)
        after.update({names.LAYERS: self.layer_copies} if self.layer_copies else {})
        after[names.OWN] = replace(self.own_record, settled=settled).encoded()
        earlier = self.earlier_base
        if not (earlier and earlier.is_current and earlier.contents == self.base):
            ordered = replace(self.contents, airports=sorted(self.contents.airports, key=attrgetter("ident")))
            alike = [kind for kind in POINT_FILES if ordered.in_file(kind) == self.base.in_file(kind)]
            made = {kind: self.data[kind] for kind in alike if kind in self.data}
            after[names.BASE] = base.encoded(self.base, progress, made)
        counts = {kind: len(self.contents.in_file(kind)) for kind in CARD_NAMES}
        return Write(self.memory, self.weighed, after, self._action(), Cause.UPDATE, counts).commit(progress)

    def _action(self) -> str:
        if not self.card.data:
            return "Made the card"
        counts = [f"{count:,} {change}" for change, count in changes.counts(self.changes).items() if count]
        return f"Update: {', '.join(counts) or 'no change'}{' (held)' if self.is_held else ''}"


def plan(card: Card, memory: Memory, new_recipe: Recipe, given: Given, keep: Keep, report: Report) -> Update:
    """Writes nothing."""
    progress, offset = report.progress, new_recipe.offset

    def with_new_offset(held: Contents) -> Contents:
        return held.shifted(offset) if card.shows_offset else replace(held, offset=offset)

    stored, weighed = memory.base(card), memory.weigh(card)
    old, before = stored.contents.shifted(offset) if stored else Contents(offset=offset), with_new_offset(card.contents)
    present = before if weighed.contents is card.contents else with_new_offset(weighed.contents)
    if card.shows_offset and (was := card.contents.offset) != offset and before.waypoints:
        message = f"The altitudes of all its points are now stored {offset} ft high, and were {was} ft."
        report.add(Topic.DOUBTFUL, on_card(CARD_NAMES[Kind.WAYPOINTS]), f"{message} Check one on the instrument.")
    own, first_finding = weighed.own.at_offset(offset, card.shows_offset), len(report.findings)
    for topic, item, message in own.untold:
        report.add(topic, on_card(item), message)
    report.findings += weighed.report.findings
    routes = own_routes.kept(own.routes, memory, report)
    with progress.stage(0, 0.3):
        merger = AirspaceMerger(report, keep is Keep.ALL, own.test_of_origin(), own.doubted)
        airspaces = merger.merge(old.airspaces, given.airspaces, present.airspaces)
    with progress.stage(0.3, 0.7):
        old_sites = old.sites()
        is_unedited = (present.airports, present.waypoints) == (old.airports, old.waypoints)
        is_whole = is_unedited and len(old_sites) == len(old.waypoints)
        card_sites = old_sites if is_whole else point_files.tied_sites(present, old_sites, progress)
        site_merger = SiteMerger(report, keep is not Keep.NOTHING, own.test_of_origin(), own.doubted, offset)
        sites, idents = site_merger.merge_sites(old_sites, given.sites, card_sites, given.made_up, own.notes)
    losses = [it for it in report.findings[first_finding:] if it.topic in (Topic.LOST, Topic.BACK)]
    own_sites = [point_files.made_whole(site, report) for site in sites.own]
    all_sites: list[Site] = [site for site in sites.from_sources if site] + own_sites
    after = Contents.of([*filter(None, airspaces.from_sources), *airspaces.own], all_sites, offset, new_recipe.tiled)
    given_sites: list[Site] = [renamed(site, ident) for site, ident in zip(given.sites, idents)]
    points = after if given_sites == all_sites else after.with_sites(given_sites)
    new_base = Contents(
        given.airspaces, sorted(points.airports, key=attrgetter("ident")), points.waypoints, False, offset
    )

    gone_airspaces, new_airspaces = _replaced(given.airspaces, airspaces.from_sources)
    gone_sites, new_sites = _replaced(given_sites, sites.from_sources)
    unknown = Contents.of(airspaces.unknown, [point_files.made_whole(it, Report()) for it in sites.unknown], offset)
    gone = Contents.of(gone_airspaces, gone_sites, offset)
    come = Contents.of([*new_airspaces, *airspaces.own], [*new_sites, *own_sites], offset).minus(unknown)
    own = OwnRecord(come.minus(gone), gone.minus(come), unknown, offset, doubted=airspaces.doubted | sites.doubted)
    own.routes, own.notes = routes, site_merger.notes
    with progress.stage(0.7, 1):
        # An airport that was renamed in one file does not count as removed.
        is_tied = present is before and len(card_sites) == len(before.waypoints)
        compared = sites.without_unchanged(card_sites, own_sites) if is_tied else (before.sites(), all_sites)
        found = changes.between(before, after, progress, compared)
    removals, kept = _mass_removals(before, found), airspaces.listed + sites.listed
    report.findings += removals
    return Update(memory, weighed, new_recipe, after, new_base, stored, own, found, kept, losses, removals, idents)


def _replaced(given: Sequence[Any], results: Sequence[Any]) -> tuple[list[Any], list[Any]]:
    """The sources' records that the pilot has edited or deleted, and what stands in their place."""
    pairs = [(theirs, result) for theirs, result in zip(given, results) if theirs is not result and theirs != result]
    return [theirs for theirs, _ in pairs], [result for _, result in pairs if result]


def _mass_removals(before: Contents, found: list[Change]) -> list[Finding]:
    """A choice that was mistyped, or a source that was taken off the list, looks like this."""
    found = [it for it in found if not (isinstance(it.old, Airspace) and it.old.notam_number)]
    gone = Counter(change.kind for change in found if change.change == changes.REMOVED)
    fewest = {AIRPORT: len(before.airports), WAYPOINT: len(before.waypoints) - len(before.airports)}
    if all(count * 4 <= fewest.get(kind, 0) for kind, count in gone.items()):
        return []
    report = Report()
    had = Counter(site.kind for site in before.sites()) + Counter(airspace=len(lasting(before.airspaces)))
    for kind in had:
        items = [change.item for change in found if change.kind == kind and change.change == changes.REMOVED]
        if len(items) * 4 > had[kind] and len(items) >= 10:
            message = f"{len(items):,} of the card's {counted(had[kind], kind)} are removed: {listed(items)}."
            report.add(Topic.LOST, on_card(f"{kind}s"), f"{message} Check that no source is missing or cut short.")
    return report.findings
