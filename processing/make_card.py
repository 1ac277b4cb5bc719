"""Makes a card from raw files, or updates it without losing what is the pilot's."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingOutputString, QgsProcessingParameterBoolean

from ..enigma_provider.values.choices import KEEP_OPTIONS, LONGEST_RADIUS_NM, USUAL_RADIUS_NM
from . import parameters
from .base import CARD, OfSources, Results

if TYPE_CHECKING:
    from .current_run import Run


class MakeCard(OfSources):
    ID = "makecard"
    TITLE = "Make or update card"
    GROUP = CARD
    ICON = "card"
    TAGS = "sd update merge recipe aixm ofmx arinc openair cup openaip faa ourairports flightgear"
    HELP = (
        "Makes a card from your files as they are: AIXM, OFMX, ARINC 424, OpenAir, openAIP, the FAA's, OurAirports, "
        "SeeYou CUP, FlightGear, GPX, KML, NOTAM briefings, spreadsheets and more. A source may also be a folder, a "
        "zip, a web address or a layer. What two sources have goes in once, as the first gives it; a later one fills "
        "only its gaps.",
        "A table that can be read in more than one way is refused, or holds the card. The message gives a mapping "
        "that settles it. The card remembers that.",
        "The card remembers its sources and choices. To update it, choose only its folder. What you have added, "
        "edited or deleted on the card stays so, and the summary says where a source disagrees.",
        "Countries filter the records that state one. The extent, or the square around a place, keeps whole what "
        "meets it. The place may be a point of the sources or of the card. The ceiling leaves out airspace that "
        "starts above it.",
        'The verdict is "ready", "look" or "held", and its reasons come first in the log and the summary. With "Hold", '
        'a held card is not written. Each write is a version, to which "Restore a card" goes back.',
        parameters.REPORT_HELP,
    )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        title = "Sources (leave empty to use the card's own)"
        expected, attention = "Write only what has this preview's FINGERPRINT", "The report's rows that need attention"
        parameters.add_conversion(
            self,
            parameters.layers("SOURCES", title, parameters.FILES),
            parameters.countries(),
            parameters.extent(),
            parameters.text("AROUND", "Or around a place, such as EDFE, Oxford or 4936N00848E", optional=True),
            parameters.number("RADIUS", "Distance around the place (NM)", USUAL_RADIUS_NM, 1, LONGEST_RADIUS_NM),
            parameters.ceiling(),
            parameters.choice("KEEP", "Keep", KEEP_OPTIONS),
            parameters.preview(),
            QgsProcessingParameterBoolean("HOLD", "Hold: write nothing if a source seems cut, old or misread", False),
            QgsProcessingParameterBoolean("NOTES", "Put the sources' remarks on airfields on the card", False),
            parameters.mapping(),
            parameters.advanced(parameters.text("DATE", "Judge ages as on, such as 2026-03-19", optional=True)),
            parameters.advanced(parameters.text("EXPECTED", expected, optional=True)),
            parameters.advanced(parameters.tiled()),
            parameters.tolerance(),
            parameters.advanced(parameters.altitude_offset()),
            parameters.output_folder("Card folder"),
            parameters.page("SUMMARY", "Summary"),
            *parameters.changes(outlines_by_default=False),
            parameters.advanced(parameters.sink("ATTENTION", attention, parameters.ANY_TABLE, by_default=False)),
        )
        parameters.add_counts(self, "ADDED", "REMOVED", "CHANGED", "KEPT")
        self.addOutput(QgsProcessingOutputString("FINGERPRINT", "Fingerprint of the card and its changes"))
        self.addOutput(QgsProcessingOutputString("VERDICT", "Verdict: ready, look or held"))

    def execute(self, run: Run) -> Results:
        from ..enigma_provider.card.build import previews
        from ..enigma_provider.layers import world_map

        arguments, folder = run.arguments, run.lock(run.arguments.output_path())
        request = self.request(run)
        request.around, request.radius_nm = arguments.text("AROUND"), arguments.number("RADIUS")
        request.keep, request.offset = arguments.option("KEEP"), arguments.option("ALTITUDE_OFFSET")
        request.tiled = arguments.boolean("TILED") if arguments.has("TILED") else None
        request.expected, request.notes = arguments.text("EXPECTED"), arguments.boolean("NOTES")
        request.today, request.outline_of = arguments.day("DATE"), world_map.outline_of
        request.countries_at = world_map.countries_at
        run.form.tables = request.tables
        run.form.outcome = result = previews.prepare(folder, request, run.opener(), arguments.boolean("PREVIEW"))
        run.refuse_overwriting(result.inputs)
        run.log_verdict(result.judged)
        if arguments.boolean("HOLD"):
            result.require_not_held()
        run.settle_report()
        with run.progress.stage(0.85, 0.9):
            results = {**run.write_changes(result.update.changes), **run.write_report()}
            results.update(run.write_findings("ATTENTION", lambda: result.attention))
            # As a preview first, so that a page that cannot be written stops the run, and none says more than is so.
            results.update(run.write_page("SUMMARY", lambda: result.page(is_preview=True)))
        kept = f"Your own items kept: {result.kept:,}."
        if arguments.boolean("PREVIEW"):
            kept += " This was a preview: nothing was written."
        else:
            run.note_written(result.write())
            run.write_page("SUMMARY", lambda: result.page(is_preview=False))
        run.report.note(kept)
        run.feedback.setProgress(100)
        results.update(
            OUTPUT=str(folder), KEPT=result.kept, FINGERPRINT=result.update.fingerprint, VERDICT=result.verdict
        )
        return {**results, **run.counts(result.written)}
