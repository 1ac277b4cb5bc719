"""Gives an airfield a pilot's note or picture."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputFolder

from . import base, parameters
from .base import CARD, Algorithm, Results


class AddNote(Algorithm):
    ID = "addnote"
    TITLE = "Add a note or a picture"
    GROUP = CARD
    ICON = "airports"
    TAGS = "airfield airport text photo image plate own"
    HELP = (
        "Gives an airfield on the card a note, a picture, or both, beside those that it has. Updates keep them, and "
        '"My items" lists, changes and removes them.',
        "Text is wrapped to the instrument's page of 40 characters by 24 lines. A picture becomes an 8-bit BMP, "
        "upright and with its proportions kept. Pictures have not been tried on an instrument.",
    )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        ident = parameters.text("IDENT", "Airfield, by its identifier")
        parameters.add_item_edit(self, ident, *parameters.note_values())
        self.addOutput(QgsProcessingOutputFolder("OUTPUT", "Card folder"))

    def execute(self, run: base.Run) -> Results:
        from ..enigma_provider.card.own import edits

        folder, notes = run.card_to_write(), run.notes()
        with run.progress.stage(0, 0.9):
            new = edits.add_notes(folder, run.arguments.text("IDENT"), notes, run.report)
        return run.finish_edit(new, folder, len(notes) if new else 0)
