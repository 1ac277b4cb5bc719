"""Adds the areas of pasted NOTAMs to a card."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputFile

from . import base, parameters
from .base import CARD, Algorithm, Results


class AddNotams(Algorithm):
    ID = "addnotams"
    TITLE = "Add NOTAMs"
    GROUP = CARD
    ICON = "airspace"
    TAGS = "notam briefing pib paste temporary own"
    HELP = (
        "Adds the areas of one NOTAM or of a whole briefing to the card, as items of your own. Paste them whole, with "
        "their Q lines. One that you add again is replaced, and a NOTAMR or NOTAMC removes the one that it names.",
        "An outline comes from item E), and must lie within the Q line's circle. Without one, a NOTAM that names "
        'airspace on the card is listed as its activation, and any other gets that circle and "(approx)" in its name. '
        "A circle of over 25 NM is not drawn, and an error names the NOTAM.",
        "The plugin is no briefing service. Read the NOTAMs themselves.",
    )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        parameters.add_item_edit(
            self,
            parameters.text("TEXT", "NOTAMs", is_long=True),
            parameters.text("ONLY", "Only these, such as A0519/26, H5123/26", optional=True),
            parameters.advanced(parameters.ended_by()),
            parameters.sink("AREAS", "Areas", parameters.POLYGONS, by_default=False),
        )
        self.addOutput(QgsProcessingOutputFile("OUTPUT", "Airspace file"))

    def execute(self, run: base.Run) -> Results:
        from ..enigma_provider.card.own import edits
        from ..enigma_provider.formats.enigma import Kind, path_on

        arguments, folder = run.arguments, run.card_to_write()
        with run.progress.stage(0, 0.85):
            given = arguments.text("TEXT"), arguments.text("ONLY"), arguments.day("DATE")
            briefed, edit = edits.add_notams(folder, *given, run.report)
        run.form.outcome = briefed
        with run.progress.stage(0.85, 0.9):
            results = run.write_notam_areas(briefed.offers)
        if edit is None:
            run.report.echo("These NOTAMs change nothing on the card.")
        return {**results, **run.finish_edit(edit, path_on(folder, Kind.AIRSPACE), len(briefed.added))}
