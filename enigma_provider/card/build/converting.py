"""Any sources, or a card, chosen and joined as for a card, in a format for another device."""

from __future__ import annotations

import os
from collections.abc import Collection, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ...formats import mapping, registry
from ...formats.enigma import POINT_FILES, Kind, path_on
from ...formats.writing.cargo import Cargo
from ...model import Choice, Dataset, Holds, Site, facilities_of, parse_height
from ...sources.choosing_parts import ON_A_CARD, for_a_card
from ...sources.locations import is_address, is_remote, layer_named
from ...sources.opener import Opener
from ...support import (
    Ending,
    EnigmaError,
    Origin,
    Provenance,
    Report,
    Topic,
    counted,
    files,
    label,
    refused,
    whole,
)
from ...tables import account
from ...tables.parts import Part, Settings, SourceFile
from ...values import periods
from ...values.airspace_types import LACKING_TYPE
from ...values.codes import WAYPOINT_TYPES, name_of
from ...values.countries import parse_countries
from ...values.frequency import frequency_text
from .. import recipe, wording
from ..on_disk import is_card, read_card, warn_of_empty_files
from ..recipe import Source
from ..routes import stored_routes
from .builder import Destination
from .exports import built_for_export
from .given_routes import routes_in
from .making import Request
from .recipe_sources import account_for_mappings, read_sources
from .stored_layers import StoredLayers

_MAIN = (Holds.AIRSPACE, Holds.AIRPORTS, Holds.WAYPOINTS)


class Converted(NamedTuple):
    data: bytes
    written: int
    inputs: list[Path]  # The files that were read.


def convert(request: Request, path: Path, opener: Opener, settings: Settings) -> Converted:
    """Writes nothing. The path's ending tells the format."""
    entry, report = _format_for(path), settings.report
    report.is_brief = True
    settings.choice = Choice(
        parse_countries(request.countries), request.extent, parse_height(request.ceiling, "CEILING")
    )
    with report.progress.stage(0, 0.3):
        given = _read(request, opener, settings, Holds.WAYPOINTS in entry.writer.HOLDS)
    inputs = [file.path for file in given]
    require_no_source(path, [*inputs, *(it for card in _cards_among(request.sources) for it in _sources_of(card))])
    _warn_of_source_folder(path, request.sources, report)
    with report.progress.stage(0.3, 0.35):
        routes = routes_in(given, settings) if Holds.ROUTE in entry.writer.HOLDS else []
    with report.progress.stage(0.35, 0.8):
        held = [for_a_card(_held_by(entry, file, report), settings) for file in given]
        built = built_for_export(held, settings, Destination(is_updated=True, is_enigma=False))
    if not (built.count or routes):
        reasons = " ".join(map(str, report.by_urgency()[:3])) or "The sources are empty."
        raise EnigmaError(f"There are no records for {entry.title} to write, so no file was changed. {reasons}")
    account.close(settings.ledgers, built.count, report)
    # Each format has the source's own word for such a type, or says that it has not.
    report.findings = [it for it in report.findings if not it.has_cause(LACKING_TYPE)]
    cargo = Cargo(path.name, built.airspaces, built.sites, routes, settings.tolerance, _details_of, report)
    now = periods.start_of(None)
    ended = [wording.airspace_name(it) for it in built.airspaces if periods.has_ended(it.times, now)]
    remedy = 'If they are your own, remove them from the card under "My items", and convert it again.'
    cargo.report_all(Topic.DOUBTFUL, ended, "airspace", f"They have ended, and were written all the same. {remedy}")
    with report.progress.stage(0.8, 1):
        text = "".join(f"{line}\r\n" for line in entry.writer.lines(cargo))
    written = built.count or sum(len(route.points) for route in routes)
    return Converted(text.encode("utf-8", "replace"), written, inputs)


def _format_for(path: Path) -> registry.Format:
    if entry := registry.writer_for(path.suffix):
        return entry
    endings = "; ".join(f"{' or '.join(it.written_endings.split())} for {it.title}" for it in registry.writers())
    raise refused("OUTPUT", path.name, f"whose ending tells no format. End it with {endings}.")


def require_no_source(path: Path, sources: Sequence[Path]) -> None:
    if any(files.is_same(path, source) for source in sources):
        raise EnigmaError(f"{label('OUTPUT')} is {path.name}, which is one of the sources. Choose another file for it.")


def _cards_among(locations: Sequence[str]) -> list[Path]:
    return [Path(it) for it in locations if not (is_address(it) or layer_named(it)) and is_card(Path(it))]


def _sources_of(card: Path) -> list[Path]:
    """The files that its next update would read."""
    with suppress(EnigmaError):
        stored = recipe.read(card)
        local = [it for it in stored.sources if not is_remote(it.location)] if stored else []
        return [Path(it.found_from(card), inner) for it in local for inner in ("", *it.read)]
    return []


def _warn_of_source_folder(path: Path, locations: Sequence[str], report: Report) -> None:
    folders = [Path(it) for it in locations if os.path.isdir(it) and not is_card(Path(it))]
    if any(files.is_same(parent, folder) for parent in path.absolute().parents for folder in folders):
        message = "It lies in a folder of the sources, so the next run would take it for one. Move it elsewhere."
        report.add(Topic.DOUBTFUL, whole(path.name), message)


def _read(request: Request, opener: Opener, settings: Settings, needs_points: bool) -> list[SourceFile]:
    """A card stands for its own files and routes, and not for whatever else lies in its folder."""
    report, cards = settings.report, _cards_among(request.sources)
    if not request.sources:
        raise EnigmaError(f"{label('SOURCES')} is empty. Choose files, layers or a card's folder.")
    locations, points = [], {}
    for location in request.sources:
        if (card := Path(location)) not in cards:
            locations.append(location if is_address(location) or layer_named(location) else os.path.abspath(location))
            continue
        airspace, *halves = (path_on(card.absolute(), kind) for kind in (Kind.AIRSPACE, *POINT_FILES))
        either = [path for path in halves if path.is_file()][-1:]
        points.update(dict.fromkeys(either if needs_points else (), card))
        warn_of_empty_files(card, report)
        if request.countries:
            message = f"A card states no countries, so {label('COUNTRIES')} left nothing out. Use {label('EXTENT')}."
            report.add(Topic.DOUBTFUL, whole(card.name, "card"), message)
        own = [airspace] if airspace.is_file() else []
        locations += map(str, [*own, *either, *stored_routes.own_paths_on(card.absolute(), report)])
    named = mapping.parse(request.mapping)
    opener.mappings = settings.mappings = mapping.Mappings.of_update({}, named)
    opener.allow(request.sources)
    layers = StoredLayers(request.layers, dict)
    read = read_sources(list(map(Source, locations)), opener.new_folder(), opener, layers, settings, True)
    account_for_mappings(named, read, None, settings)
    for _, file, _ in (it for it in read if it.ending is Ending.CUT):
        report.add(Topic.IN_DOUBT, whole(file.label), "It ends inside a record, so it may be cut short. Get it again.")
    return [_points_of(points[file.path], file, report) if file.path in points else file for _, file, _ in read]


def _points_of(card: Path, file: SourceFile, report: Report) -> SourceFile:
    """Both point files as one part, in which each airport is tied to its waypoint."""
    source = Provenance(file.label, file.path, "record", publisher=registry.ENIGMA.title, is_editable=False)
    sites = read_card(card, report.progress, POINT_FILES).contents.sites()
    numbered: list[Site] = [site._replace(origin=Origin(source, at)) for at, site in enumerate(sites, 1)]
    return file._replace(parts=[Part("waypoints", Holds.WAYPOINTS, source, len(sites), None, Dataset(sites=numbered))])


def _held_by(entry: registry.Format, file: SourceFile, report: Report) -> SourceFile:
    """With the parts that go to the builder. Each that the format has no place for is named."""
    holds: Collection[Holds] = entry.writer.HOLDS
    kept = []
    for part in file.parts:
        needs = Holds.AIRPORTS if part.holds in ON_A_CARD and part.holds not in _MAIN else part.holds
        if needs in (*_MAIN, Holds.ROUTE) and needs not in holds:
            if part.count and not part.is_repeat:
                size = counted(part.count, "row") if part.count > 0 else "rows"
                others = " or ".join(it.title for it in registry.writers() if needs in it.writer.HOLDS)
                message = f"Left out of {entry.title}: {size} of {part.holds.value}. Write those as {others}."
                count = max(part.count, 0) if part.holds in _MAIN else 0
                report.skip(Topic.DROPPED, whole(file.label), message, count)
                report.records_read += count
        elif part.holds is not Holds.ROUTE:
            kept.append(part)
            if part.records and any(part.records.further.get("style", ())):
                message = (
                    "What a card has no place for is lost: its descriptions, countries, exact runway directions, and "
                    "styles such as a field to land out in."
                )
                report.add(Topic.DROPPED, whole(file.label), message)
    return file._replace(parts=kept)


def _details_of(site: Site) -> str:
    facilities = [wording.facility_words(it) for kind in ("runways", "frequencies") for it in facilities_of(site, kind)]
    radio = [frequency_text(site.kilohertz * 1000)] if site.kilohertz else []
    return ", ".join([name_of(site.type, WAYPOINT_TYPES), *radio, *facilities])
