"""Corrects an item of the pilot's own."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, cast

from qgis.core import QgsProcessingOutputFolder

from . import parameters
from .base import CARD, Algorithm, Results

if TYPE_CHECKING:
    from ..enigma_provider.formats.airspace import Record
    from .current_run import Run


class ChangeItem(Algorithm):
    ID = "changeitem"
    TITLE = "Change an item of your own"
    GROUP = CARD
    ICON = "plugin"
    TAGS = "edit correct move notam strip own"
    HELP = (
        "Corrects an area, an airfield or a point of your own. Values are written as when it was added, and the log "
        "repeats what was understood. A route that leads to the point gets the correction too.",
        'What you leave empty stays as it is. "none" clears a value, such as the times.',
    )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        parameters.add_conversion(
            self,
            parameters.folder("CARD", "Card folder"),
            parameters.text("ITEM", "Item, by its name or identifier"),
            *(parameters.item_value(name, optional=True) for name in parameters.ITEM_VALUES),
            parameters.advanced(parameters.preview()),
        )
        self.addOutput(QgsProcessingOutputFolder("OUTPUT", "Card folder"))

    def execute(self, run: Run) -> Results:
        from ..enigma_provider.card import altitude_offset, changed_items, contents, own_items, stored_routes
        from ..enigma_provider.card.point_files import POINT_FILES
        from ..enigma_provider.formats.kinds import Kind
        from . import finishing

        arguments, folder, progress = run.arguments, run.arguments.card(), run.progress
        with progress.stage(0, 0.3):
            card = contents.read_card(folder, progress)
        offset = altitude_offset.of_card(folder) or 0
        with progress.stage(0.3, 0.6):
            item = own_items.find(own_items.of_card(card, offset, progress), arguments.text("ITEM"))
        given = {name: text for name in parameters.ITEM_VALUES if (text := arguments.text(name))}
        with progress.stage(0.6, 0.7):
            result, changed = changed_items.with_change(card.contents, item, given, offset, run.report)
        with progress.stage(0.7, 0.8):
            kinds = {contents.AIRSPACE: [Kind.AIRSPACE], contents.AIRPORT: POINT_FILES}.get(item.kind, [Kind.WAYPOINTS])
            new = {card.path(kind): result.file(kind, progress) for kind in kinds}
        if isinstance(changed, contents.Site):
            new.update(stored_routes.following(folder, cast(contents.Site, item.record), changed, offset, run.report))
        else:
            stored_routes.report_edit(folder, cast("Record", item.record), changed, run.report)
        return finishing.finish_edit(run, new, folder)
