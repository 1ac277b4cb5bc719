"""Takes an item of the pilot's own off a card."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingOutputFolder

from ..enigma_provider.support.labels import label
from . import parameters
from .base import CARD, Algorithm, Results

if TYPE_CHECKING:
    from .current_run import Run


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

    def execute(self, run: Run) -> Results:
        from ..enigma_provider.card import altitude_offset, changed_items, contents, own_items, stored_routes
        from ..enigma_provider.card.merging import UNKNOWN
        from ..enigma_provider.card.stored_routes import Route
        from ..enigma_provider.intake import schemas
        from ..enigma_provider.layers.layer_data import LayerData
        from ..enigma_provider.support.report import Place, Topic
        from . import finishing, sinks

        folder, progress, text = run.arguments.card(), run.progress, run.arguments.text("ITEM")
        with progress.stage(0, 0.3):
            card = contents.read_card(folder, progress)
        offset = altitude_offset.of_card(folder) or 0
        with progress.stage(0.3, 0.6):
            items = own_items.of_card(card, offset, progress)
        gone = own_items.find(items, text) if text else None
        sinks.refuse_overwriting(run, list(map(card.path, card.data)))
        results = {}
        if run.arguments.has("ITEMS"):
            rows = [
                (*item[:4], json.dumps(changed_items.values_of(item, offset))) for item in items if item is not gone
            ]
            with progress.stage(0.6, 0.7):
                results = sinks.write_layer(run, "ITEMS", LayerData.of_rows(schemas.OWN_ITEMS, rows))
        if gone is None:
            return {"OUTPUT": str(folder), **results, **finishing.finish_import(run, 0, {})}
        run.report.note(f"Understood {label('ITEM')} as the {gone.kind} {gone}.")
        if gone.origin == UNKNOWN:
            message = "The plugin cannot tell whether you added it. Remove it only if you know that it is not needed."
            run.report.add(Topic.DECIDE, Place(gone.name, f"{gone.kind} on the card"), message)
        if isinstance(gone.record, Route):
            return {"OUTPUT": str(folder), **results, **finishing.finish_removal(run, gone.record.path)}
        stored_routes.report_edit(folder, gone.record, None, run.report)
        left = own_items.without(card.contents, gone)
        changed = [kind for kind in card.data if len(left.records(kind)) < len(card.contents.records(kind))]
        with progress.stage(0.7, 0.8):
            new = {card.path(kind): left.file(kind, progress) for kind in changed}
        return {**results, **finishing.finish_edit(run, new, folder, written=0)}
