"""Makes a card from raw files, or updates it without losing what is the pilot's."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsMapLayer,
    QgsProcessing,
    QgsProcessingOutputString,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProperty,
    QgsRectangle,
)

from ..enigma_provider.support.errors import EnigmaError
from ..enigma_provider.support.labels import label
from ..enigma_provider.values.choices import KEEP_OPTIONS, LONGEST_RADIUS_NM, USUAL_RADIUS_NM
from . import change_outputs, parameters
from .base import CARD, Algorithm, Results

if TYPE_CHECKING:
    from ..enigma_provider.card.contents import Card, Site
    from ..enigma_provider.card.recipe import Recipe
    from ..enigma_provider.formats.airspace import Box
    from ..enigma_provider.layers import gathering
    from ..enigma_provider.support.report import Report
    from .arguments import Arguments
    from .current_run import Run


class MakeCard(Algorithm):
    ID = "makecard"
    TITLE = "Make or update card"
    GROUP = CARD
    ICON = "card"
    TAGS = "sd update merge recipe openair cup openaip faa ourairports flightgear"
    HELP = (
        "Makes a card from your files as they are: OpenAir, openAIP, the FAA's, OurAirports, SeeYou CUP, FlightGear, "
        "GPX, KML, spreadsheets and more. A source may also be a folder, a zip or a web address. What two sources "
        "have goes in once, as the first gives it.",
        "The card remembers its sources and choices. To update it, choose only its folder. What you have added, "
        "edited or deleted on the card stays so, and the summary says where a source disagrees.",
        "Countries filter the records that state one. The extent, or the square around a place, keeps whole what "
        "meets it. The place may be a point of the sources or of the card. The ceiling leaves out airspace that "
        "starts above it.",
        parameters.REPORT_HELP,
    )
    FREE_TEXT = {"SOURCES": None}  # noqa: RUF012

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        title = "Sources (leave empty to use the card's own)"
        parameters.add_conversion(
            self,
            QgsProcessingParameterMultipleLayers("SOURCES", title, QgsProcessing.SourceType.TypeFile, optional=True),
            parameters.text("COUNTRIES", "Countries, such as DE, AT", optional=True),
            QgsProcessingParameterExtent("EXTENT", "Extent", optional=True),
            parameters.text("AROUND", "Or around a place, such as EDFE, Oxford or 4936N00848E", optional=True),
            QgsProcessingParameterNumber(
                "RADIUS",
                "Distance around the place (NM)",
                QgsProcessingParameterNumber.Type.Double,
                USUAL_RADIUS_NM,
                False,
                1,
                LONGEST_RADIUS_NM,
            ),
            parameters.text("CEILING", "Up to, such as FL100", optional=True),
            QgsProcessingParameterEnum("KEEP", "Keep", KEEP_OPTIONS, defaultValue=0),
            parameters.preview(),
            parameters.advanced(
                parameters.text("EXPECTED", "Write only what has this preview's FINGERPRINT", optional=True)
            ),
            parameters.advanced(parameters.tiled()),
            parameters.tolerance(),
            parameters.advanced(parameters.altitude_offset()),
            QgsProcessingParameterFolderDestination("OUTPUT", "Card folder"),
            *change_outputs.definitions(outlines_by_default=False),
            parameters.advanced(
                parameters.sink(
                    "ATTENTION", "The report's rows that need attention", parameters.ANY_TABLE, by_default=False
                )
            ),
        )
        parameters.add_counts(self, *change_outputs.COUNTS, "KEPT")
        self.addOutput(QgsProcessingOutputString("FINGERPRINT", "Fingerprint of the card and its changes"))

    def take_from_project(self, arguments: Arguments) -> None:
        given = arguments.parameters.get("SOURCES") if arguments.has("SOURCES") else []
        values = given if isinstance(given, (list, tuple)) else [given]
        self._locations = list(dict.fromkeys(text for value in values for text in _locations(value, arguments)))

    def execute(self, run: Run) -> Results:
        from ..enigma_provider.card import altitude_offset, contents, stored_routes, update
        from ..enigma_provider.card.pages import summary
        from ..enigma_provider.formats.kinds import Kind
        from . import finishing, sinks

        folder, report, progress = run.arguments.output_path(), run.report, run.progress
        if folder.exists() and not folder.is_dir():
            raise EnigmaError(f"{folder} is a file. Choose the card's folder.")
        report.is_brief = True
        with progress.stage(0, 0.05):
            card = contents.read_card(folder, progress)
        card_offset = altitude_offset.of_card(folder)
        new_recipe = self._recipe(run, folder)
        if card_offset is not None or run.arguments.option("ALTITUDE_OFFSET") or not new_recipe.offset:
            new_recipe.offset = run.arguments.offset(card.path(Kind.WAYPOINTS), report)
        given = self._gather(run, card, new_recipe)
        with progress.stage(0.65, 0.8):
            keep = update.Keep(run.arguments.option("KEEP"))
            planned = update.plan(
                card, new_recipe.offset if card_offset is None else card_offset, new_recipe, given.given, keep, report
            )
        fingerprint = planned.fingerprint
        if run.arguments.text("EXPECTED") not in ("", fingerprint):
            raise EnigmaError(
                "The card or a source has changed since the preview, so nothing was written. Check that the card is "
                "still in, and preview again."
            )
        given.report_idents(planned.idents)
        with progress.stage(0.8, 0.8):
            stored_routes.report_changes(stored_routes.on_card(folder), planned.changes if card.data else [], report)
        contents.warn_of_navidata(folder, report)
        finishing.settle_report(run)

        is_preview = run.arguments.boolean("PREVIEW")
        with progress.stage(0.8, 0.85):
            results = {**change_outputs.write(run, planned.changes), **sinks.write_report(run)}
            results.update(
                sinks.write_report(
                    run, "ATTENTION", [*summary.urgent_rows(report), *summary.untimely_sources(new_recipe)]
                )
            )
            # As a preview first, so that a page that cannot be written stops the run, and none says more than is so.
            results.update(
                sinks.write_page(run, "SUMMARY", lambda: summary.of_update(planned, report, is_preview=True))
            )
        if not is_preview:
            run.replaced += update.write(planned, progress)
            run.is_written = True
            results.update(
                sinks.write_page(run, "SUMMARY", lambda: summary.of_update(planned, report, is_preview=False))
            )
        report.note(
            f"Your own items kept: {planned.kept:,}." + " This was a preview: nothing was written." * is_preview
        )
        run.feedback.setProgress(100)
        written = len(given.given.airspaces) + len(given.given.sites)
        results.update(OUTPUT=str(folder), KEPT=planned.kept, FINGERPRINT=fingerprint)
        return {**results, **finishing.counts(run, written)}

    def _recipe(self, run: Run, folder: Path) -> Recipe:
        from ..enigma_provider.card.recipe import Recipe, Source
        from ..enigma_provider.layers import downloads
        from ..enigma_provider.values.countries import parse_countries

        arguments, stored = run.arguments, self._stored_recipe(run, folder)
        if self._locations:
            downloads.allow(self._locations)
            sources = [Source.given(location, folder) for location in self._locations]
            read_before = {source.location: source.read for source in stored.sources} if stored else {}
            sources = [replace(source, read=read_before.get(source.location, [])) for source in sources]
            made = Recipe(sources, date.today(), tiled=arguments.boolean("TILED"), tolerance=arguments.tolerance())
            made.offset = stored.offset if stored else 0
        elif stored:
            downloads.require_allowed(source.location for source in stored.sources)
            made = replace(stored, updated=date.today())
        else:
            raise EnigmaError(f"{folder} has no recipe, so its sources are not known. Choose the files for SOURCES.")
        made.countries = parse_countries(arguments.text("COUNTRIES")) or made.countries
        _choose_area(made, stored, arguments)
        made.ceiling = " ".join(arguments.text("CEILING").split()) or made.ceiling
        return made

    def _stored_recipe(self, run: Run, folder: Path) -> Recipe | None:
        from ..enigma_provider.card import recipe
        from ..enigma_provider.support.report import Place, Topic

        try:
            return recipe.read(folder)
        except EnigmaError as error:
            if not self._locations or isinstance(error, recipe.NewerRecipe):
                raise
        run.report.add(
            Topic.DOUBTFUL, Place("recipe", "the card"), "The card's recipe was damaged, and is replaced by this run's."
        )
        return None

    def _gather(self, run: Run, card: Card, new_recipe: Recipe) -> gathering.Gathered:
        from ..enigma_provider.intake import account
        from ..enigma_provider.layers import card_sources, gathering
        from ..enigma_provider.layers.any_file import Opener
        from . import finishing, sinks

        settings, report = run.settings, run.report
        settings.choice, settings.tolerance = new_recipe.choice(), new_recipe.tolerance
        opener = run.cleanup.enter_context(Opener(report, new_recipe.tolerance, known_only=True))
        with run.progress.stage(0.05, 0.3):
            members = card_sources.read_sources(new_recipe.sources, card.folder, opener, report, bool(self._locations))
        sinks.refuse_overwriting(run, [member.path for member in members])
        if new_recipe.around and not new_recipe.extent:
            with run.progress.stage(0.3, 0.35):
                new_recipe.extent = _extent_around(
                    new_recipe, lambda: gathering.landmarks(members, settings) + card.contents.sites(), report
                )
            settings.choice = new_recipe.choice()
        with run.progress.stage(0.35, 0.65):
            gathered = gathering.gather(members, new_recipe.offset, settings)
        count = len(gathered.given.airspaces) + len(gathered.given.sites)
        finishing.require_something(run, count, "airspaces, airports or waypoints")
        account.close(settings.ledgers, count, report)
        for source in new_recipe.sources:
            remark = ", older than one AIRAC cycle" * (source in new_recipe.old_sources())
            report.note(f"{source.location} is of {source.dated}{remark}.")
        return gathered


def _choose_area(made: Recipe, stored: Recipe | None, arguments: Arguments) -> None:
    """A new place leaves the extent empty, until the sources are read and it can be looked up."""
    words = ("".join(filter(str.isprintable, word)) for word in arguments.text("AROUND").split())
    extent, place = arguments.extent(), " ".join(filter(None, words))
    if extent and place:
        raise EnigmaError("Both EXTENT and AROUND are given. Clear one of them.")
    if extent:
        made.extent, made.around, made.radius_nm = tuple(extent), "", 0.0
    elif place:
        made.around, made.radius_nm = place, arguments.number("RADIUS")
        # The same place is not looked up again: a source that gains a namesake must not move the card.
        is_as_stored = stored and (stored.around, stored.radius_nm) == (made.around, made.radius_nm)
        made.extent = stored.extent if stored and is_as_stored else ()


def _extent_around(recipe: Recipe, sites: Callable[[], Sequence[Site]], report: Report) -> tuple[Box, ...]:
    from ..enigma_provider.card import places
    from ..enigma_provider.intake.crs import Reprojection

    centre = places.find(recipe.around, label("AROUND"), sites, recipe.radius_nm / 10, report)
    return tuple(Reprojection().boxes(QgsRectangle(*places.extent_around(centre, recipe.radius_nm))))


def _locations(value: object, arguments: Arguments) -> list[str]:
    from ..enigma_provider.card import recipe
    from ..enigma_provider.intake import qgis_layers

    if isinstance(value, QgsProperty):
        value = value.value(arguments.context.expressionContext())[0]
    if isinstance(value, (list, tuple)):
        return [text for member in value for text in _locations(member, arguments)]
    if isinstance(value, QgsMapLayer):
        return [qgis_layers.file_of(value)]
    text, project = str(value or "").strip(), arguments.context.project()
    if not text:
        raise EnigmaError("A source is a temporary layer, or is empty. Save the layer as a file, and give that file.")
    if recipe.is_address(text) or os.path.exists(text):
        return [text]
    layers = project.mapLayers().values() if project else ()
    if layer := next((layer for layer in layers if text in (layer.id(), layer.source())), None):
        return [qgis_layers.file_of(layer)]
    if "|" in text:
        raise EnigmaError(
            f"The source {text} is a part of a file, or is filtered. A source is always a whole file: give "
            f"its path alone."
        )
    return [part.strip() for part in text.split(";")] if all(map(os.path.exists, text.split(";"))) else [text]
