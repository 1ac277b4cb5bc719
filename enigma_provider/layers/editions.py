"""Reads a card or any other source as one side of a comparison."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from ..card import altitude_offset, contents, pairing
from ..card.contents import Contents
from ..formats import kinds
from ..formats.kinds import CARD_NAMES, Kind
from ..formats.waypoints import AltitudeOffset
from ..intake.inputs import Settings
from ..intake.parts import Holds
from ..support import files
from ..support.errors import EnigmaError
from ..support.report import Report
from . import card_sources, file_formats, gathering
from .any_file import Opener


class Edition(NamedTuple):
    contents: Contents  # With no altitude offset.
    kinds: set[Kind]  # The files that it can speak for.
    made_up: Collection[str] = ()


def read_edition(location: str, opener: Opener, settings: Settings) -> Edition:
    report = settings.report
    path = card_sources.located(location, opener, report)
    if path.is_dir() and contents.is_card(path):
        card = contents.read_card(path, report.progress)
        return Edition(card.contents.shifted(altitude_offset.of_card(path) or 0, 0), set(CARD_NAMES))
    if path.is_file() and file_formats.ENIGMA.recognises(file_formats.Probe(path)):
        kind, damage = kinds.kind_of(path), Report(report.progress)
        with kinds.naming(path):
            found = contents.of_file(files.read_bytes(path), kind, damage)
        report.take_in(damage, path.name)
        offset = altitude_offset.offset_for(path, AltitudeOffset.BY_EXTENSION, report) if found.waypoints else 0
        return Edition(found.shifted(offset, 0), {Kind.WAYPOINTS if kind is Kind.ROUTE else kind})
    gathered = gathering.gather(opener.members(path), 0, settings)
    if not gathered.holds:
        raise EnigmaError(f"{path.name} holds no airspace, airports or waypoints. {file_formats.TAKEN}")
    given = gathered.given
    has = {Kind.AIRSPACE} if Holds.AIRSPACE in gathered.holds else set()
    has |= {Kind.AIRPORTS, Kind.WAYPOINTS} if gathered.holds & {Holds.AIRPORTS, Holds.WAYPOINTS} else set()
    return Edition(Contents.of(given.airspaces, given.sites), has, given.made_up)


def comparable(old: Edition, new: Edition, report: Report) -> tuple[Contents, Contents]:
    """An airspace file says nothing of airports, and an identifier that was made up says nothing at all."""
    sides = [old.contents, new.contents]
    shared = old.kinds & new.kinds or old.kinds | new.kinds
    for kind in (kind for kind in CARD_NAMES if kind not in shared and any(side.records(kind) for side in sides)):
        report.note(f"What belongs in {CARD_NAMES[kind]} was not compared, since only one side can have it.")
        sides = [side.with_file_of(Contents(), kind) for side in sides]
    before, after = sides
    if made_up := {*old.made_up, *new.made_up}:
        old_sites, new_sites = before.sites(), after.sites()
        for one, other in pairing.pair_sites(old_sites, new_sites, report.progress, made_up=made_up).pairs.items():
            if new_sites[other].ident in new.made_up:
                new_sites[other] = new_sites[other].renamed(old_sites[one].ident)
            elif old_sites[one].ident in old.made_up:
                old_sites[one] = old_sites[one].renamed(new_sites[other].ident)
        before, after = Contents.of(before.airspaces, old_sites), Contents.of(after.airspaces, new_sites)
    return before, after
