"""Takes an item of the pilot's own off a card."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputFolder, QgsProcessingParameterBoolean

from ..enigma_provider.support import EnigmaError, label
from . import base, parameters
from .base import CARD, Algorithm, Results


class RemoveItem(Algorithm):
    ID = "removeitem"
    TITLE = "Remove an item of your own"
    GROUP = CARD
    ICON = "plugin"
    TAGS = "delete expired notam strip own list undo edit"
    HELP = (
        "Takes an area, an airfield, a point, a note, a picture or a route of your own off the card. The card's "
        "history still has it. What a source gave is never removed: if you have edited or deleted it, that is taken "
        "back.",
        "Give its name, identifier or file name. With none, your items are only listed. Where two share a name, "
        'give "item: detail" as the list has them.',
        "All areas of your own that have ended can be removed at once. One whose end was not understood stays.",
    )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        parameters.add_conversion(
            self,
            parameters.folder("CARD", "Card folder"),
            parameters.text("ITEM", "Item, by its name or identifier", optional=True),
            QgsProcessingParameterBoolean("EXPIRED", "Remove all your areas that have ended", False),
            parameters.advanced(parameters.ended_by()),
            parameters.advanced(parameters.preview()),
            parameters.sink("ITEMS", "Your own items", parameters.ANY_TABLE),
            parameters.sink("EDITS", "Your edits and deletions", parameters.ANY_TABLE, by_default=False),
        )
        self.addOutput(QgsProcessingOutputFolder("OUTPUT", "Card folder"))

    def execute(self, run: base.Run) -> Results:
        from ..enigma_provider.card.own import edits, own_items

        text, wants_ended = run.arguments.text("ITEM"), run.arguments.boolean("EXPIRED")
        if text and wants_ended:
            raise EnigmaError(f"Both {label('ITEM')} and {label('EXPIRED')} are given. Clear one of them.")
        folder = run.card_to_write() if text or wants_ended else run.arguments.card()
        run.form.outcome = listing = edits.read_items(folder, run.report, run.arguments.day("DATE"))
        ended = edits.ended_items(listing, run.report) if wants_ended else []
        gone, card = [own_items.find(listing.items, text, listing.edits)] if text else ended, listing.weighed.card
        run.refuse_overwriting(list(map(card.path, card.data)))
        with run.progress.stage(0.6, 0.7):
            going = set(map(id, gone))
            results = run.write_items(
                *([it for it in rows if id(it) not in going] for rows in (listing.items, listing.edits))
            )
        if not gone:
            return {"OUTPUT": str(folder), **results, **run.write_report(), **run.counts(0)}
        with run.progress.stage(0.7, 0.9):
            edit = (
                edits.remove_item(listing, gone[0], run.report)
                if text
                else edits.remove_ended(listing, ended, run.report)
            )
        return {**results, **run.finish_edit(edit, folder, 0)}
