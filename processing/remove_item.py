"""Takes an item of the pilot's own off a card."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputFolder

from . import base, parameters
from .base import CARD, Algorithm, Results


class RemoveItem(Algorithm):
    ID = "removeitem"
    TITLE = "Remove an item of your own"
    GROUP = CARD
    ICON = "plugin"
    TAGS = "delete expired notam strip own list"
    HELP = (
        "Takes an area, an airfield, a point or a route of your own off the card, such as an expired NOTAM. The "
        "backup still has it. What a source gave is never removed.",
        "Give its name, identifier or file name. With none, your items are only listed. Where two share a name, "
        'give "item: detail" as the list has them.',
    )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        parameters.add_conversion(
            self,
            parameters.folder("CARD", "Card folder"),
            parameters.text("ITEM", "Item, by its name or identifier", optional=True),
            parameters.advanced(parameters.preview()),
            parameters.sink("ITEMS", "Your own items", parameters.ANY_TABLE),
        )
        self.addOutput(QgsProcessingOutputFolder("OUTPUT", "Card folder"))

    def execute(self, run: base.Run) -> Results:
        from ..enigma_provider.card.own import edits, own_items

        folder, text = run.arguments.card(), run.arguments.text("ITEM")
        card, items = edits.read_items(folder, run.progress)
        gone, run.form.outcome = own_items.find(items, text) if text else None, items
        run.refuse_overwriting(list(map(card.path, card.data)))
        with run.progress.stage(0.6, 0.7):
            results = run.write_items([item for item in items if item is not gone])
        if gone is None:
            return {"OUTPUT": str(folder), **results, **run.write_report(), **run.counts(0)}
        with run.progress.stage(0.7, 0.9):
            new = edits.remove_item(card, gone, run.report)
        return {**results, **(run.finish_edit(new, folder, 0) if new else run.finish_removal(folder / gone.name))}
