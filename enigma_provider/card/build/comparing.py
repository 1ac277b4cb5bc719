"""What differs between two cards or sources."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from ...formats import registry
from ...formats.enigma import CARD_NAMES, POINT_FILES, Kind, contents, kinds
from ...formats.enigma.contents import Contents
from ...model import Holds, renamed
from ...sources.choosing_parts import for_a_card, understood
from ...sources.describing import is_enigma
from ...sources.opener import Opener
from ...support import EnigmaError, Provenance, Report, files, naming
from ...tables.parts import Settings
from .. import changes, pairing
from ..altitude_offset import offset_for
from ..changes import Change
from ..on_disk import is_card, read_card
from ..pages import summary
from .builder import Destination, build


class _Edition(NamedTuple):
    contents: Contents  # With no altitude offset.
    kinds: set[Kind]  # The files that it can speak for.
    made_up: Collection[str] = ()


def compare(
    names: tuple[str, str], openers: Sequence[Opener], settings: Settings
) -> tuple[list[Change], Callable[[], str]]:
    """Takes the old and the new side, with an opener for each. Also gives what makes the summary's page."""
    report, progress = settings.report, settings.report.progress
    report.is_brief = True
    with progress.stage(0, 0.6):
        sides = [_read(name, opener, settings) for name, opener in progress.in_stages(list(zip(names, openers)))]
    for ledger in settings.ledgers:
        ledger.close()
    with progress.stage(0.6, 0.9):
        old, new = _comparable(sides[0], sides[1], report)
        found = changes.between(old, new, progress)
    report.fold()
    return found, lambda: summary.of_comparison(names, new, found, report)


def _read(location: str, opener: Opener, settings: Settings) -> _Edition:
    report, path = settings.report, opener.located(location)
    if path.is_dir() and is_card(path):
        return _Edition(read_card(path, report.progress).contents.shifted(0), set(CARD_NAMES))
    if path.is_file() and is_enigma(path):
        kind, damage = kinds.kind_of(path), Report(report.progress)
        with naming(path):
            found = contents.of_file(files.read_bytes(path), kind, damage)
        report.take_in(damage, Provenance(path.name))
        found.offset = offset_for(path, report) if found.waypoints else 0
        return _Edition(found.shifted(0), {Kind.WAYPOINTS if kind is Kind.ROUTE else kind})
    source_files = [for_a_card(understood(file, settings), settings) for file in opener.open(path)]
    holds = {part.holds for file in source_files for part in file.parts}
    if not holds:
        raise EnigmaError(f"{path.name} holds no airspace, airports or waypoints. {registry.what_is_taken()}")
    built = build(source_files, settings, Destination(is_updated=True))
    has = {Kind.AIRSPACE} if Holds.AIRSPACE in holds else set()
    has.update(POINT_FILES if holds & {Holds.AIRPORTS, Holds.WAYPOINTS} else ())
    return _Edition(Contents.of(built.airspaces, built.sites, 0), has, built.made_up)


def _comparable(old: _Edition, new: _Edition, report: Report) -> tuple[Contents, Contents]:
    """An airspace file says nothing of airports, and an identifier that was made up says nothing at all."""
    sides = [old.contents, new.contents]
    shared = old.kinds & new.kinds or old.kinds | new.kinds
    for kind in (kind for kind in CARD_NAMES if kind not in shared and any(side.in_file(kind) for side in sides)):
        report.note(f"What belongs in {CARD_NAMES[kind]} was not compared, since only one side can have it.")
        sides = [side.with_file_of(Contents(), kind) for side in sides]
    before, after = sides
    if made_up := {*old.made_up, *new.made_up}:
        old_sites, new_sites = before.sites(), after.sites()
        for one, other in pairing.pair_sites(old_sites, new_sites, report.progress, made_up=made_up).pairs.items():
            if new_sites[other].ident in new.made_up:
                new_sites[other] = renamed(new_sites[other], old_sites[one].ident)
            elif old_sites[one].ident in old.made_up:
                old_sites[one] = renamed(old_sites[one], new_sites[other].ident)
        before, after = before.with_sites(old_sites), after.with_sites(new_sites)
    return before, after
