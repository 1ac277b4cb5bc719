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
    TAGS = "delete expired notam strip own list undo edit"
    HELP = (
        "Takes an area, an airfield, a point or a route of your own off the card, such as an expired NOTAM. The "
        "card's history still has it. What a source gave is never removed: if you have edited or deleted it, that is "
        "taken back.",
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
            parameters.sink("EDITS", "Your edits and deletions", parameters.ANY_TABLE, by_default=False),
        )
        self.addOutput(QgsProcessingOutputFolder("OUTPUT", "Card folder"))

    def execute(self, run: base.Run) -> Results:
        from ..enigma_provider.card.own import edits, own_items

        text = run.arguments.text("ITEM")
        folder = run.card_to_write() if text else run.arguments.card()
        run.form.outcome = listing = edits.read_items(folder, run.report)
        gone, card = own_items.find(listing.items, text, listing.edits) if text else None, listing.weighed.card
        run.refuse_overwriting(list(map(card.path, card.data)))
        with run.progress.stage(0.6, 0.7):
            results = run.write_items(
                *([it for it in rows if it is not gone] for rows in (listing.items, listing.edits))
            )
        if gone is None:
            return {"OUTPUT": str(folder), **results, **run.write_report(), **run.counts(0)}
        with run.progress.stage(0.7, 0.9):
            edit = edits.remove_item(listing, gone, run.report)
        return {**results, **run.finish_edit(edit, folder, 0)}
