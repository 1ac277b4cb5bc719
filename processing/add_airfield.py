"""Adds a pilot's own airfield to a card."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputFolder

from ..enigma_provider.values.choices import DEFAULT_AIRFIELD_TYPE
from ..enigma_provider.values.codes import AIRPORT_TYPES
from . import base, parameters
from .base import CARD, Algorithm, Results


class AddAirfield(Algorithm):
    ID = "addairfield"
    TITLE = "Add an airfield"
    GROUP = CARD
    ICON = "airports"
    TAGS = "airstrip farm strip airport runway own"
    HELP = (
        "Adds an airfield of your own to the card, with a runway and a frequency if you give them. Updates keep it.",
        "To add more runways, edit it on the chart. The log repeats what was understood.",
    )
    FREE_TEXT = {"TYPE": None}  # noqa: RUF012

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        parameters.add_item_edit(
            self,
            *parameters.item_values("IDENT", "NAME", "POSITION", "ELEVATION"),
            parameters.type_name("Type", [name for code, name in AIRPORT_TYPES.items() if code], DEFAULT_AIRFIELD_TYPE),
            *parameters.item_values("RUNWAY", "LENGTH", "SURFACE", "FREQUENCY", optional=True),
        )
        self.addOutput(QgsProcessingOutputFolder("OUTPUT", "Card folder"))

    def execute(self, run: base.Run) -> Results:
        from ..enigma_provider.card.own import edits

        folder = run.card_to_write()
        with run.progress.stage(0, 0.9):
            new = edits.add_airfield(folder, run.arguments.item_values(), run.report)
        return run.finish_edit(new, folder)
