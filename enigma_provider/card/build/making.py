"""Makes a card from raw files, or updates it without losing what is the pilot's."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache
from pathlib import Path

from ...formats import mapping
from ...formats.enigma import AltitudeOffset, Kind
from ...geometry.areas import boxes_of
from ...model import Airspace, Box, Holds, Site
from ...sources.choosing_parts import ON_A_CARD, for_a_card
from ...sources.locations import as_typed, layer_named, require_allowed
from ...sources.opener import Opener
from ...support import WARNING, Ending, EnigmaError, Finding, NewerFormat, Report, Topic, in_bulk, label, on_card
from ...support.locking import locked
from ...tables import account
from ...tables.parts import CountriesAt, Settings, SourceFile
from ...tables.questions import Questions
from ...values.choices import USUAL_RADIUS_NM
from ...values.countries import parse_countries
from .. import changes, recipe
from ..altitude_offset import offset_for
from ..history import names
from ..history.memory import Memory
from ..on_disk import Card, read_card, warn_of_navidata
from ..own import own_items
from ..pages import summary
from ..recipe import Edition, Recipe, Source
from ..routes import places, stored_routes
from ..update import planning, verdict
from ..update.gaps import OutlineOf
from ..update.merging import ADDED
from ..update.planning import Keep, Update
from .builder import Built, Destination, build, require_something
from .groups import read_groups
from .recipe_sources import ReadFile, account_for_mappings, edition_of, read_sources
from .stored_layers import GivenLayer, StoredLayers


@dataclass
class Request:
    """With no sources, the card's recipe is followed, and each choice that is given replaces the recipe's."""

    sources: Sequence[str] = ()
    extent: Sequence[Box] = ()
    radius_nm: float = USUAL_RADIUS_NM
    keep: int = Keep.ALL
    tiled: bool | None = None  # None: tiled, unless a source is the GeoPackage of a card that was not.
    offset: int = AltitudeOffset.BY_EXTENSION
    countries: str = ""
    ceiling: str = ""
    around: str = ""
    notes: bool = False  # Whether the sources' remarks on airfields go on the card.
    expected: str = ""  # A preview's fingerprint.
    today: date | None = None  # For the sources' ages, if not the real day. It is never stored.
    outline_of: OutlineOf | None = None
    countries_at: CountriesAt | None = None
    mapping: str = ""  # As JSON. What it does not name keeps the recipe's.
    layers: Mapping[str, GivenLayer] = field(default_factory=dict)  # Those among the sources, by name.
    tables: list[Questions] = field(default_factory=list)  # The run fills it, also one that is refused.


@dataclass
class CardResult:
    """The counts and findings of a card that was made, updated or previewed."""

    update: Update = field(repr=False)
    report: Report = field(repr=False)
    judged: verdict.Verdict = field(repr=False)
    today: date = field(repr=False)
    inputs: list[Path] = field(repr=False)  # The files that were read.
    written: int  # The sources' airspaces, airports and waypoints, each once.
    skipped: int
    warnings: int
    added: int
    removed: int
    changed: int
    kept: int  # The pilot's own items.

    @property
    def findings(self) -> list[Finding]:
        return self.report.by_urgency()

    @property
    def verdict(self) -> str:
        return self.judged.level

    @property
    def attention(self) -> list[Finding]:
        """The findings that the summary puts first, led by the verdict's reasons."""
        return [*self.judged.reasons, *summary.urgent(self.report, self.judged)]

    def require_not_held(self) -> None:
        if self.verdict == verdict.HELD:
            reasons = " ".join(f"{it.item}: {it.message}" for it in self.judged.reasons)
            remedy = f"If you have checked that, and want it written, run it without {label('HOLD')}."
            raise EnigmaError(f"The card is held, so nothing was written. {reasons} {remedy}")

    def page(self, is_preview: bool) -> str:
        return summary.of_update(self.update, self.judged, self.report, self.today, is_preview)

    def write(self) -> list[Path]:
        """Gives the card's files that were replaced."""
        return self.update.write(self.report.progress)


def make_card(
    folder: str | os.PathLike[str],
    sources: Iterable[str | os.PathLike[str]] | str | os.PathLike[str] | None = None,
    *,
    countries: str = "",
    ceiling: str = "",
    preview: bool = False,
    mapping: str = "",
) -> CardResult:
    """As the algorithm `makecard`, with no QGIS. What the user can put right raises an `EnigmaError`."""
    given = [sources] if isinstance(sources, (str, os.PathLike)) else sources or ()
    card, *locations = (as_typed(os.fspath(path)) for path in (folder, *given))
    request = Request(list(dict.fromkeys(locations)), countries=countries, ceiling=ceiling, mapping=mapping)
    report = Report()
    with (
        in_bulk(),
        nullcontext() if preview else locked(Path(card), report.progress),
        Opener(report, offset_for) as opener,
    ):
        result = prepare(Path(card), request, opener)
        if not preview:
            result.write()
    return result


def prepare(folder: Path, request: Request, opener: Opener) -> CardResult:
    """Writes nothing. The opener has the run's report, and the tolerance for a new recipe."""
    report, progress = opener.report, opener.report.progress
    if folder.exists() and not folder.is_dir():
        raise EnigmaError(f"{folder} is a file. Choose the card's folder.")
    report.is_brief = True
    with progress.stage(0, 0.05):
        memory, card = Memory(folder, report), read_card(folder, progress)
    stored = _stored_recipe(memory, bool(request.sources), report)
    new_recipe = _recipe(card, stored, request, opener)
    earlier, given = stored or (memory.earlier_recipe() if card.data else None), mapping.parse(request.mapping)
    mappings = mapping.Mappings.of_update(earlier.mappings if earlier else {}, given)
    opener.tolerance, opener.mappings, opener.today = new_recipe.tolerance, mappings, request.today
    settings = Settings(report, new_recipe.tolerance, new_recipe.choice(), tables=request.tables, mappings=mappings)
    settings.countries_at, settings.today = request.countries_at, request.today
    layers = StoredLayers(request.layers, cache(memory.layer_copies))
    with progress.stage(0.05, 0.3):
        read = read_sources(new_recipe.sources, folder, opener, layers, settings, bool(request.sources))
        account_for_mappings(given, read, earlier, settings)
        source_files = [for_a_card(it.file, settings) for it in read]
    _follow_packed_card(new_recipe, source_files, request, card.shows_offset, report)
    if new_recipe.around and not new_recipe.extent:
        with progress.stage(0.3, 0.35):
            new_recipe.extent = _extent_around(new_recipe, source_files, card, settings)
        settings.choice = new_recipe.choice()
    has_briefing = any(part.notams for file in source_files for part in file.parts)
    if has_briefing and card.data and request.keep == Keep.ALL:
        with progress.stage(0.35, 0.35):
            items = own_items.of_card(card, memory).items
        settings.own_areas = [it.record for it in items if it.origin == ADDED and isinstance(it.record, Airspace)]
    with progress.stage(0.35, 0.65):
        destination = Destination(new_recipe.offset, is_updated=True, has_remarks=new_recipe.has_remarks)
        built = build(source_files, settings, destination)
    if not (has_briefing and card.data):  # One with nothing in force still replaces the last.
        require_something(built.count, "airspaces, airports or waypoints", report)
    account.close(settings.ledgers, built.count, report)
    today = request.today or date.today()
    new_recipe.mappings = mappings.to_store()
    cut = _take_account(new_recipe, earlier, read, built)
    for part in (part for it in read for part in it.file.parts):
        part.records = None  # A national file's records take more room than the card's files, which come next.
    for source in (source for source in new_recipe.sources if source.dated):
        remark = ", older than one AIRAC cycle" if source in new_recipe.old_sources(today) else ""
        report.note(f"{layer_named(source.location) or source.location} is {source.date_words}{remark}.")
    with progress.stage(0.65, 0.8):
        update = planning.plan(card, memory, new_recipe, built, Keep(request.keep), report)
        update.layer_copies = layers.packed()
    with progress.stage(0.8, 0.85):
        fingerprint = update.fingerprint
    if request.expected and request.expected != fingerprint:
        raise EnigmaError(
            "The card or a source has changed since the preview, so nothing was written. Check that the card is "
            "still in, and preview again."
        )
    built.report_idents(report, update.idents)
    with progress.stage(0.85, 0.85):
        stored_routes.report_changes(stored_routes.routes_on(folder), update.changes if card.data else [], report)
    warn_of_navidata(folder, report)
    with progress.stage(0.85, 0.85):
        judged = verdict.Judge(update, earlier, report, request.today, request.outline_of).verdict(cut)
    update.is_held = judged.level == verdict.HELD
    report.fold()
    counts = built.count, report.skipped, report.count(WARNING), *changes.counts(update.changes).values(), update.kept
    return CardResult(update, report, judged, today, [file.path for file in source_files], *counts)


def _take_account(made: Recipe, stored: Recipe | None, read: Sequence[ReadFile], built: Built) -> list[Edition]:
    """Fills in each source's files and its date. Gives the files that end inside a record."""
    cut = []
    for source in made.sources:
        source.editions = []
    for file, counts in zip(read, built.counts):
        if any(part.holds in ON_A_CARD for part in file.file.parts):
            file.source.editions.append(edition := edition_of(file, counts, stored))
            cut += [edition] if file.ending is Ending.CUT else []
    for source in made.sources:
        source.dated = min((edition.dated for edition in source.editions), default=None)
    return cut


def _recipe(card: Card, stored: Recipe | None, request: Request, opener: Opener) -> Recipe:
    if request.sources:
        opener.allow(request.sources)
        sources = [Source.given(location, card.folder) for location in request.sources]
        read_before = {source.location: source.read for source in stored.sources} if stored else {}
        sources = [replace(source, read=read_before.get(source.location, [])) for source in sources]
        made = Recipe(sources, date.today(), tiled=request.tiled is not False, tolerance=opener.tolerance)
        made.offset = stored.offset if stored else 0
    elif stored:
        require_allowed([source.location for source in stored.sources], opener.allowed())
        made = replace(stored, sources=[it.moved_with(card.folder) for it in stored.sources], updated=date.today())
    else:
        raise EnigmaError(f"{card.folder} has no recipe, so its sources are not known. Choose the files for SOURCES.")
    made.countries = parse_countries(request.countries) or made.countries
    made.ceiling = " ".join(request.ceiling.split()) or made.ceiling
    if made.has_remarks and not request.notes:  # The dialog cannot leave a tick unsaid.
        opener.report.note(f"The recipe has {label('NOTES')}. To switch that off, give the sources again without it.")
    made.has_remarks |= request.notes
    _choose_area(made, stored, request)
    if card.shows_offset or request.offset or not made.offset:
        made.offset = offset_for(card.path(Kind.WAYPOINTS), opener.report, AltitudeOffset(request.offset))
    return made


def _follow_packed_card(
    made: Recipe, given: Sequence[SourceFile], request: Request, is_offset_known: bool, report: Report
) -> None:
    """A card's GeoPackage tells how its files were laid out. That holds where neither the run nor this card says."""
    packed = next((part.packed for file in given for part in file.parts if part.packed), None)
    if packed is None or not request.sources:
        return
    if request.tiled is None:
        made.tiled = packed.tiled
    if packed.offset and not (request.offset or is_offset_known):
        made.offset = packed.offset
        report.note("The altitude offset is plus 1000 ft after all, as on the card that the GeoPackage was made of.")


def _stored_recipe(memory: Memory, has_new_sources: bool, report: Report) -> Recipe | None:
    data = memory.files.get(names.RECIPE)
    try:
        return None if data is None else recipe.decoded(recipe.path_on(memory.folder), data)
    except EnigmaError as error:
        if not has_new_sources or isinstance(error, NewerFormat):
            raise
    report.add(Topic.DOUBTFUL, on_card("recipe"), "The card's recipe was damaged, and is replaced by this run's.")
    return None


def _choose_area(made: Recipe, stored: Recipe | None, request: Request) -> None:
    """A new place leaves the extent empty, until the sources are read and it can be looked up."""
    words = ("".join(filter(str.isprintable, word)) for word in request.around.split())
    extent, place = request.extent, " ".join(filter(None, words))
    if extent and place:
        raise EnigmaError("Both EXTENT and AROUND are given. Clear one of them.")
    if extent:
        made.extent, made.around, made.radius_nm = tuple(extent), "", 0.0
    elif place:
        made.around, made.radius_nm = place, request.radius_nm
        # The same place is not looked up again: a source that gains a namesake must not move the card.
        is_as_stored = stored and (stored.around, stored.radius_nm) == (made.around, made.radius_nm)
        made.extent = stored.extent if stored and is_as_stored else ()


def _extent_around(made: Recipe, source_files: Sequence[SourceFile], card: Card, settings: Settings) -> tuple[Box, ...]:
    def known_sites() -> list[Site]:
        """With their names whole. What is wrong with them is reported when the card is built."""
        quiet = Settings(Report(settings.report.progress), settings.tolerance, settings.choice)
        parts = [(0, it) for file in source_files for it in file.parts if it.holds in (Holds.AIRPORTS, Holds.WAYPOINTS)]
        return [site for group in read_groups(parts, (), quiet) for site in group.sites] + card.contents.sites()

    centre = places.find(made.around, label("AROUND"), known_sites, made.radius_nm / 10, settings.report)
    return tuple(boxes_of(*places.extent_around(centre, made.radius_nm)))
