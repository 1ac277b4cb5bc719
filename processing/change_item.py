"""Corrects an item of the pilot's own."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputFolder

from . import base, parameters
from .base import CARD, Algorithm, Results


class ChangeItem(Algorithm):
    ID = "changeitem"
    TITLE = "Change an item of your own"
    GROUP = CARD
    ICON = "plugin"
    TAGS = "edit correct move notam strip own"
    HELP = (
        "Corrects an area, an airfield, a point, a note or a picture of your own. Values are written as when it was "
        "added, and the log repeats what was understood. A route that leads to the point gets the correction too.",
        'What you leave empty stays as it is. "none" clears a value, such as the times.',
    )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        parameters.add_item_edit(
            self,
            parameters.text("ITEM", "Item, by its name or identifier"),
            *parameters.item_values(*parameters.ITEM_VALUES, optional=True),
            *parameters.note_values(),
        )
        self.addOutput(QgsProcessingOutputFolder("OUTPUT", "Card folder"))

    def execute(self, run: base.Run) -> Results:
        from ..enigma_provider.card.own import edits

        folder, notes = run.card_to_write(), run.notes()
        with run.progress.stage(0, 0.9):
            new = edits.change_item(folder, run.arguments.text("ITEM"), run.arguments.item_values(), run.report, notes)
        return run.finish_edit(new, folder)
