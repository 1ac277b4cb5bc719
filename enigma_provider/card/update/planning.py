"""One update of a card: from what its sources give to the files that are to be written."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from enum import IntEnum
from operator import attrgetter

from ...formats.enigma import CARD_NAMES, POINT_FILES, Kind
from ...formats.enigma.contents import Contents
from ...model import Airspace, Site, renamed
from ...model.sites import AIRPORT, WAYPOINT
from ...support import Progress, Report, Topic, counted, listed, on_card
from .. import changes, pairing
from ..changes import Change
from ..history import base, journal
from ..history.base import Base
from ..on_disk import Card
from ..recipe import Recipe
from . import point_files
from .merging import DELETED, AirspaceMerger, Own
from .merging_sites import SiteMerger

_OUTDATED_KEPT = 48  # Two for each update, and more than there are backups.
_FEWEST_FOR_DOUBT = 3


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
    card: Card
    recipe: Recipe
    contents: Contents  # Of the card afterwards.
    base: Base
    earlier_base: Base | None
    changes: list[Change]
    own: list[Own]
    idents: list[str]  # Of the given sites, as they are written.

    @property
    def kept(self) -> int:
        return sum(item.status != DELETED for item in self.own)

    @property
    def fingerprint(self) -> str:
        """Equal for two runs that find the same card and would make the same changes."""
        files_now = sorted(map(journal.digest, self.card.data.values()))
        found = [(it.change, it.kind, it.item, it.differences) for it in self.changes]
        return journal.digest(repr((files_now, found)).encode())


def plan(card: Card, new_recipe: Recipe, given: Given, keep: Keep, report: Report) -> Update:
    """Writes nothing."""
    progress, offset = report.progress, new_recipe.offset
    stored = base.read(card, progress)
    old = stored.contents.shifted(offset) if stored else Contents(offset=offset)
    before = card.contents.shifted(offset) if card.shows_offset else replace(card.contents, offset=offset)
    if card.shows_offset and (was := card.contents.offset) != offset and before.waypoints:
        message = f"The altitudes of all its points are now stored {offset} ft high, and were {was} ft."
        report.add(Topic.DOUBTFUL, on_card(CARD_NAMES[Kind.WAYPOINTS]), f"{message} Check one on the instrument.")
    unrelated = unrelated_files(card, before, stored, old, report)
    marks = stored.unknown if stored else set()
    with progress.stage(0, 0.3):
        is_known = Kind.AIRSPACE not in unrelated
        merger = AirspaceMerger(report, keep is Keep.ALL, marks, is_known)
        in_card = before.airspaces if Kind.AIRSPACE in card.data else old.airspaces
        airspaces = merger.merge(old.airspaces if is_known else [], given.airspaces, in_card)
    with progress.stage(0.3, 0.7):
        present, new_marks, is_known = _points_to_merge(card, before, old, unrelated, report)
        old_sites = old.sites() if is_known else []
        is_unedited = is_known and (present.airports, present.waypoints) == (old.airports, old.waypoints)
        is_whole = is_unedited and len(old_sites) == len(old.waypoints)
        card_sites = old_sites if is_whole else point_files.tied_sites(present, old_sites, progress)
        site_merger = SiteMerger(report, keep is not Keep.NOTHING, marks | new_marks, is_known, offset)
        sites, idents = site_merger.merge_sites(old_sites, given.sites, card_sites, given.made_up)
    own_sites = [point_files.made_whole(site, report) for site in sites.own]
    pairs = zip(sites.own, own_sites)
    sites.unknown |= {base.mark(now, offset) for was, now in pairs if base.mark(was, offset) in sites.unknown}
    all_sites: list[Site] = [site for site in sites.from_sources if site] + own_sites
    after = Contents.of([*filter(None, airspaces.from_sources), *airspaces.own], all_sites, offset, new_recipe.tiled)
    given_sites: list[Site] = [renamed(site, ident) for site, ident in zip(given.sites, idents)]
    points = after if given_sites == all_sites else after.with_sites(given_sites)
    as_written = Contents(
        given.airspaces, sorted(points.airports, key=attrgetter("ident")), points.waypoints, False, offset
    )
    outdated = _outdated_files(card, stored, old, as_written)
    new_base = Base(as_written, unknown=airspaces.unknown | sites.unknown, outdated=outdated)
    with progress.stage(0.7, 1):
        # An airport that was renamed in one file does not count as removed.
        is_tied = present is before and len(card_sites) == len(before.waypoints)
        found = changes.between(before, after, progress, card_sites if is_tied else (), all_sites)
    _warn_of_mass_removal(before, found, report)
    return Update(card, new_recipe, after, new_base, stored, found, airspaces.listed + sites.listed, idents)


def unrelated_files(card: Card, now: Contents, stored: Base | None, old: Contents, report: Report) -> set[Kind]:
    """The files that do not descend from the base: all of a card that has none, and those replaced wholesale."""
    unrelated = set()
    for kind, name in CARD_NAMES.items():
        place = on_card(name)
        if kind not in card.data:
            if old.in_file(kind):
                message = "The file was missing, and is built again. Anything of your own in it is not there."
                report.add(Topic.DOUBTFUL, place, message)
            continue
        digest = journal.digest(card.data[kind])
        # Edits of a file that the last update did not write start from nothing.
        written = stored.written if stored else {}
        if journal.is_edit_of(card.folder, [written.get(kind, journal.digest(b""))], digest):
            continue
        if stored is None or (kind not in written and kind is not Kind.WAYPOINTS):
            unrelated.add(kind)
        elif journal.is_edit_of(card.folder, stored.outdated.get(kind, []), digest):
            message = "The file is a copy from before the last update, so its differences are not taken for your edits."
            report.add(Topic.DOUBTFUL, place, message)
            unrelated.add(kind)
        elif _is_another(kind, old, now, report.progress):
            message = "The file was replaced since the last update, so its differences are not taken for your edits."
            report.add(Topic.DOUBTFUL, place, message)
            unrelated.add(kind)
    return unrelated


def _is_another(kind: Kind, old: Contents, now: Contents, progress: Progress) -> bool:
    """Whether too little of the base is left in a file for edits to explain it."""
    expected, found = old.keys(kind), now.keys(kind)
    missing = len(expected - found)
    if missing * 2 <= len(expected) or missing >= _FEWEST_FOR_DOUBT:
        return missing * 2 > len(expected)
    if kind is Kind.AIRSPACE:
        pairs = pairing.pair_airspaces(old.airspaces, now.airspaces, progress).pairs
    else:
        pairs = pairing.pair_sites(old.sites_in(kind), now.sites_in(kind), progress).pairs
    is_emptied = not found and kind is not Kind.WAYPOINTS and missing > 1
    return is_emptied or (missing == len(expected) and len(found) > len(pairs))


def _points_to_merge(
    card: Card, now: Contents, old: Contents, unrelated: set[Kind], report: Report
) -> tuple[Contents, set[str], bool]:
    """The card's points, the marks of those that are of unknown origin, and whether the rest descend from the base."""
    unsound = [kind for kind in POINT_FILES if kind in unrelated or kind not in card.data]
    if not unsound:
        return now, set(), True
    if len(unsound) == len(POINT_FILES):
        return (now, set(), False) if unrelated & {*POINT_FILES} else (old, set(), True)
    rebuilt = point_files.with_file_rebuilt(now, old, unsound[0], report.progress)
    return (*point_files.add_unknown_origin(rebuilt, now, old, unsound[0], report), True)


def _outdated_files(card: Card, stored: Base | None, old: Contents, new: Contents) -> dict[Kind, list[str]]:
    """The digests by which a restored backup is known for an old edition."""
    outdated = dict(stored.outdated) if stored else {}
    for kind, data in card.data.items():
        if not old.has_the_records_of(new, kind):
            written = [stored.written[kind]] if stored and kind in stored.written else []
            outdated[kind] = [*outdated.get(kind, []), *written, journal.digest(data)][-_OUTDATED_KEPT:]
    return outdated


def _warn_of_mass_removal(before: Contents, found: list[Change], report: Report) -> None:
    """A source that was cut short, or a choice that was mistyped, looks like this."""
    gone = Counter(change.kind for change in found if change.change == changes.REMOVED)
    fewest = {AIRPORT: len(before.airports), WAYPOINT: len(before.waypoints) - len(before.airports)}
    if all(count * 4 <= fewest.get(kind, 0) for kind, count in gone.items()):
        return
    had = Counter(site.kind for site in before.sites()) + Counter(airspace=len(before.airspaces))
    for kind in had:
        names = [change.item for change in found if change.kind == kind and change.change == changes.REMOVED]
        if len(names) * 4 > had[kind] and len(names) >= 10:
            message = f"{len(names):,} of the card's {counted(had[kind], kind)} are removed: {listed(names)}."
            report.add(Topic.LOST, on_card(f"{kind}s"), f"{message} Check that no source is missing or cut short.")
