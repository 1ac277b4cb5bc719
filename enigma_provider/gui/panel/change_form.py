"""The form with which an item was added, filled in, for correcting it."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from qgis.core import QgsApplication, QgsProcessingParameterDefinition, QgsProject
from qgis.gui import QgisInterface
from qgis.PyQt.QtWidgets import QComboBox

from ...card.own.changed_items import NOTHING
from .. import opening
from .item_forms import ItemForm


class ChangeForm(ItemForm):
    ACTION, DONE = "Save the change", "The change is on the card."

    def __init__(self, item: str, values: Mapping[str, str], card: Path, iface: QgisInterface) -> None:
        self._item, self._before = item, values
        super().__init__("changeitem", card, Path(), iface)
        for name, field in self.fields.items():
            if isinstance(field, QComboBox):
                field.addItems([values[name]] if field.findText(values[name]) < 0 else [])
                field.setCurrentText(values[name])
            else:
                field.setText(values[name])
                field.setCursorPosition(0)
                if name == "OUTLINE" and not values[name]:
                    field.setPlaceholderText("as it is drawn")

    def _definitions(self) -> list[QgsProcessingParameterDefinition]:
        adding = "enigma:addairspace" if "OUTLINE" in self._before else "enigma:addairfield"
        definitions = QgsApplication.processingRegistry().algorithmById(adding).parameterDefinitions()
        return [definition for definition in definitions if definition.name() in self._before]

    def _target(self) -> dict[str, str]:
        opening.require_saved(self._card, QgsProject.instance())
        return {**super()._target(), "ITEM": self._item}

    def _typed(self) -> dict[str, str]:
        return {name: text.strip() or NOTHING for name, text in super()._typed().items() if text != self._before[name]}
