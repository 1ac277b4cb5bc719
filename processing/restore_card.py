"""Lists a card's versions, and goes back to one."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputFolder, QgsProcessingParameterNumber

from . import base, parameters
from .base import CARD, Algorithm, Results


class RestoreCard(Algorithm):
    ID = "restorecard"
    TITLE = "Restore a card"
    GROUP = CARD
    ICON = "card"
    TAGS = "undo back history version backup revert"
    HELP = (
        "Each write to a card is a version of all of it: airspace, airports, waypoints, routes and recipe. With no "
        "number, the versions are only listed.",
        "With one, the card is put back exactly as it was. That is a new version, so it can be undone too. Each item "
        "of your own that goes is named in a warning.",
    )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        parameters.add_conversion(
            self,
            parameters.folder("CARD", "Card folder"),
            QgsProcessingParameterNumber("VERSION", "Version to go back to", optional=True),
            parameters.preview(),
            parameters.sink("VERSIONS", "Versions", parameters.ANY_TABLE),
            *parameters.changes(by_default=False, outlines_by_default=False),
        )
        parameters.add_counts(self, "ADDED", "REMOVED", "CHANGED")
        self.addOutput(QgsProcessingOutputFolder("OUTPUT", "Card folder"))

    def execute(self, run: base.Run) -> Results:
        from ..enigma_provider.card.history import versions
        from ..enigma_provider.card.history.memory import Memory
        from ..enigma_provider.card.own import restoring

        is_listing = not run.arguments.has("VERSION")
        folder = run.arguments.card() if is_listing else run.card_to_write()
        run.refuse_overwriting([])
        memory = Memory(folder, run.report)
        if is_listing:
            run.form.outcome = listed = restoring.versions_of(memory)
            results = {**run.write_changes([]), **run.write_versions(listed.versions), **run.write_report()}
            return {"OUTPUT": str(folder), **results, **run.counts(0)}
        with run.progress.stage(0, 0.8):
            run.form.outcome = planned = restoring.prepare(memory, round(run.arguments.number("VERSION")))
        with run.progress.stage(0.8, 0.9):
            results = run.write_changes(planned.changes)
        results.update(run.finish_writing(planned.write.paths, planned.write.commit, planned.written, folder))
        return {**results, **run.write_versions(versions.read(folder).versions)}
