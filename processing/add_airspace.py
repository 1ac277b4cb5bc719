"""Adds an area that is made by hand to a card."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputFile

from ..enigma_provider.values.codes import AIRSPACE_CODES
from . import base, parameters
from .base import CARD, Algorithm, Results

_USUAL_TYPES = ("RESTRICTED", "DANGER", "PROHIBITED", "WARNING")


class AddAirspace(Algorithm):
    ID = "addairspace"
    TITLE = "Add an area"
    GROUP = CARD
    ICON = "airspace"
    TAGS = "notam circle radius airspace own"
    HELP = (
        'Adds an airspace of your own to the card. A whole NOTAM is quicker with "Add NOTAMs". Updates keep it. When '
        'it has ended, use "Remove an item of your own".',
        'The outline is a radius with a centre, such as "3 NM radius of 4936N00848E" or "5 km around EDFE", or a list '
        "of positions. The log repeats what was understood.",
    )
    FREE_TEXT = {"TYPE": "DANGER"}  # noqa: RUF012

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        parameters.add_item_edit(
            self,
            *parameters.item_values("NAME"),
            parameters.type_name("Type", list(dict.fromkeys([*_USUAL_TYPES, *AIRSPACE_CODES]))),
            *parameters.item_values("LOWER", "UPPER", "OUTLINE"),
            *parameters.item_values("TIMES", optional=True),
        )
        self.addOutput(QgsProcessingOutputFile("OUTPUT", "Airspace file"))

    def execute(self, run: base.Run) -> Results:
        from ..enigma_provider.card.own import edits

        with run.progress.stage(0, 0.9):
            new = edits.add_airspace(run.card_to_write(), run.arguments.item_values(), run.report)
        return run.finish_edit(new, next(iter(new.files)))
