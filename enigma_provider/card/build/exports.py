"""Enigma files that are made whole from their inputs, with no regard to what a card has."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import compress
from pathlib import Path
from typing import NamedTuple

from ...formats.enigma import CARD_NAMES, POINT_FILES, AltitudeOffset, Kind, airports, path_on
from ...formats.enigma.contents import Contents
from ...formats.enigma.records import airports_of, record_of, waypoint_file
from ...geometry import tiles
from ...model import FACILITIES, Choice, Holds, Site, airfields_in
from ...support import EnigmaError, Place, Provenance, Report, Topic, label
from ...tables.parts import Part, Settings, SourceFile
from ..altitude_offset import offset_for
from .builder import Built, Destination, build, require_something
from .given_routes import is_route_chosen

_LIKELY_ROUTE_POINTS = 100
_SHORT_NAME = re.compile(r"[A-Za-z0-9!#$%&'()@^_`{}~-]{1,8}\.[A-Za-z0-9]{1,3}")


class NewFile(NamedTuple):
    path: Path
    kind: Kind
    chunks: Iterable[bytes]


class Export(NamedTuple):
    written: int  # Airports are in two files, and count once.
    files: Sequence[NewFile]
    card: Path | None = None


def export_file(
    parts: list[Part], path: Path, kind: Kind, settings: Settings, offset: int = 0, tiled: bool = True
) -> Export:
    report = settings.report
    destination = Destination(offset, may_repeat_idents=kind is Kind.ROUTE, has_names=kind is not Kind.AIRPORTS)
    # A route without some of its points would be another route.
    unchosen = replace(settings, choice=Choice()) if kind is Kind.ROUTE else settings
    built = built_for_export([SourceFile(path.name, parts)], unchosen, destination)
    require_something(built.count, "route points" if kind is Kind.ROUTE else parts[0].holds.value, report)
    if kind is Kind.AIRSPACE:
        chunks = Contents(built.airspaces, tiled=tiled).chunks(kind, report.progress)
    elif kind is Kind.AIRPORTS:
        report.note('The airports\' names belong in the waypoint file. "Export card" writes both files.')
        chunks = airports.write(airports_of(airfields_in(built.sites)))
    else:
        chunks = [waypoint_file(built.sites, offset)]
    if kind is Kind.ROUTE:
        _require_in_extent(built.sites, settings.choice, report)
        check_route(parts[0].source, built.count, report)
        check_route_name(path, report)
    return Export(built.count, [NewFile(path, kind, chunks)])


def built_for_export(given: Sequence[SourceFile], settings: Settings, to: Destination) -> Built:
    with settings.report.progress.stage(0, 0.9):
        built = build(given, settings, to)
    built.report_idents(settings.report)
    return built


def tile_loads(given: Sequence[SourceFile], settings: Settings) -> tuple[int, dict[int, tiles.Tile]]:
    """The count of airspaces, and what each tile would hold of them."""
    airspaces = built_for_export(given, settings, Destination()).airspaces
    with settings.report.progress.stage(0.9, 1):
        held = tiles.members(airspaces, settings.report.progress)
    return len(airspaces), tiles.loads(held, [record_of(it).size for it in airspaces])


def _require_in_extent(route: Sequence[Site], choice: Choice, report: Report) -> None:
    if not choice.extent:
        return
    if not is_route_chosen(route, choice):
        raise EnigmaError(f"The route lies outside {label('EXTENT')}, so no file was changed. Widen or clear that.")
    report.note("The route meets the extent, and was written whole.")


def check_route(source: Provenance, count: int, report: Report) -> None:
    if count > _LIKELY_ROUTE_POINTS:
        message = f"The route has {count:,} points, so it may be a track or a list of waypoints."
        report.add(Topic.DOUBTFUL, source.whole, f'{message} For a list, use "Export waypoints".')


def export_card(
    given: Sequence[SourceFile], folder: Path, settings: Settings, offset: AltitudeOffset, tiled: bool
) -> Export:
    report, kinds = settings.report, kinds_for(given)
    feet = offset_for(path_on(folder, Kind.WAYPOINTS), report, offset) if Kind.WAYPOINTS in kinds else 0
    built = built_for_export(given, settings, Destination(feet))
    made = Contents.of(built.airspaces, built.sites, feet, tiled)
    if Kind.AIRPORTS in kinds:
        counts = [f"{sum(len(getattr(it, kind)) for it in made.airports):,} {kind}" for kind in FACILITIES]
        report.note(f"The airports have {', '.join(counts)}.")
    for kind in kinds:
        require_something(len(made.in_file(kind)), f"records for {CARD_NAMES[kind]}", report)
        report.note(f"{CARD_NAMES[kind]}: {len(made.in_file(kind)):,} records.")
    warn_of_stranded_airports(folder, kinds, report)
    new_files = [NewFile(path_on(folder, kind), kind, made.chunks(kind, report.progress)) for kind in kinds]
    return Export(built.count, new_files, folder)


def kinds_for(given: Sequence[SourceFile]) -> list[Kind]:
    """The card's files that there is input for."""
    held = {part.holds for file in given for part in file.parts}
    if Holds.AIRPORTS not in held and held - {Holds.AIRSPACE, Holds.WAYPOINTS}:
        raise EnigmaError("Runways, frequencies and sections need their airports. Choose a layer for AIRPORTS too.")
    if not held:
        raise EnigmaError("There is nothing to write. Choose at least one layer of airspace, airports or waypoints.")
    has_any = Holds.AIRSPACE in held, Holds.AIRPORTS in held, bool(held & {Holds.AIRPORTS, Holds.WAYPOINTS})
    return list(compress((Kind.AIRSPACE, *POINT_FILES), has_any))


def warn_of_stranded_airports(folder: Path, written: Collection[Kind], report: Report) -> None:
    if Kind.WAYPOINTS in written and Kind.AIRPORTS not in written and path_on(folder, Kind.AIRPORTS).exists():
        message = (
            "The folder's AIRPORTS.EWD stays as it is, and an instrument finds its airports through the waypoints. "
            'Run "Check file or card", or export the airports too.'
        )
        report.add(Topic.DOUBTFUL, Place(CARD_NAMES[Kind.WAYPOINTS], str(folder)), message)


def check_route_name(path: Path, report: Report) -> None:
    if not _SHORT_NAME.fullmatch(path.name):
        message = "The file's name is not 8.3 (up to eight letters or digits, a dot and three more), as a card needs."
        report.add(Topic.DOUBTFUL, Place(path.name, "file name"), f"{message} Rename it before you copy it.")
