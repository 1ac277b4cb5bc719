"""The list of what the pilot has added to a card, from which an item is shown, changed or removed."""

from __future__ import annotations

import json
from functools import partial
from pathlib import Path

from qgis.core import QgsFeature, QgsProcessingParameterDefinition, QgsProject
from qgis.gui import QgisInterface, QgsMapCanvas
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QFormLayout, QListWidget

from ...card.contents import AIRPORT, AIRSPACE, WAYPOINT, path_on
from ...card.own_items import ROUTE
from ...formats.kinds import Kind
from ...support.errors import EnigmaError
from .. import backdrop, opening
from . import widgets
from .change_form import ChangeForm
from .item_forms import ItemForm
from .jobs import Job

_LAYERS = {
    AIRSPACE: (Kind.AIRSPACE, "airspaces"),
    AIRPORT: (Kind.AIRPORTS, "airports"),
    WAYPOINT: (Kind.WAYPOINTS, "waypoints"),
}


class OwnItemsForm(ItemForm):
    route_chosen = pyqtSignal(str, str)  # Its file's name, and its points as they are typed.
    ACTION, DONE = "Remove from the card", "It is off the card."

    def __init__(self, name: str, card: Path, scratch: Path, iface: QgisInterface) -> None:
        super().__init__(name, card, scratch, iface)
        self._iface = iface
        self._rows: list[list[str]] = []
        self._changing: ChangeForm | None = None
        self._changed: tuple[int, str] | None = None  # A row to show once it is listed again, and what was said of it.
        self.setWindowTitle("My items")
        self._submit.setDefault(False)
        self._change.setDefault(True)
        self.added.connect(self._show_removal)
        self.list_items()

    def _add_field(
        self, definition: QgsProcessingParameterDefinition, layout: QFormLayout, canvas: QgsMapCanvas
    ) -> None:
        self._items = QListWidget()
        self._items.setObjectName("EnigmaOwnItems")
        self._items.setAccessibleName("My items")
        self._items.setWordWrap(True)
        self._items.setAlternatingRowColors(True)
        self._items.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._items.itemSelectionChanged.connect(self._show_on_map)
        self._change = widgets.button("Change…", "EnigmaChange", self._start_changing)
        layout.addRow(self._items)
        layout.addRow(self._change)

    def list_items(self) -> None:
        self._items.clear()
        self._listing = Job(self._name, {"CARD": str(self._card), "ITEMS": "memory:"}, self._labels)
        self._listing.finished.connect(self._show_items)
        self._listing.start()

    def _show_items(self) -> None:
        if self.sender() is not self._listing:
            return
        if self._listing.failure:
            self._tell(self._listing.failure, "error")
            return
        self._rows = self._listing.rows("ITEMS")
        self._items.addItems(f"{item}: {detail}" for _, item, detail, *_ in self._rows)
        if self._changed:
            (row, words), self._changed = self._changed, None
            self._items.setCurrentRow(row)
            self._tell(words, "success")
        elif not (self._rows or self._job):
            self._tell("The card has no area, airfield, point or route of your own.", "info")

    def _chosen(self) -> list[str]:
        if not (chosen := self._items.selectedItems()):
            raise EnigmaError("Choose an item in the list first.")
        return self._rows[self._items.row(chosen[0])]

    def _target(self) -> dict[str, str]:
        _, item, detail, *_ = self._chosen()
        opening.require_saved(self._card, QgsProject.instance())
        return {**super()._target(), "ITEM": f"{item}: {detail}"}

    def _show_removal(self) -> None:
        for kind, item, *_ in self._rows:
            if kind == ROUTE and not (self._card / item).exists():
                opening.close(self._card / item, QgsProject.instance())
        self._iface.mapCanvas().refresh()

    def _features(self, kind: str, item: str, detail: str) -> list[QgsFeature]:
        path, name = (
            (self._card / item, "legs") if kind == ROUTE else (path_on(self._card, _LAYERS[kind][0]), _LAYERS[kind][1])
        )
        layer = opening.open_layers(path, QgsProject.instance()).get(name)
        features = list(layer.getFeatures()) if layer else []
        if kind == AIRSPACE:
            return [it for it in features if it["name"] == item and f"{it['lower']} to {it['upper']}," in detail]
        return [it for it in features if kind == ROUTE or it["ident"] == item]

    def _show_on_map(self) -> None:
        self._forget()
        if not self._items.selectedItems():
            return
        self._edit()
        kind, item, detail, *_ = self._chosen()
        if kind == ROUTE:
            opening.reveal(self._card / item, QgsProject.instance())
        backdrop.point_out(self._iface.mapCanvas(), [it.geometry() for it in self._features(kind, item, detail)])

    def _start_changing(self) -> None:
        try:
            kind, item, detail, _, values = self._chosen()
        except EnigmaError as error:
            self._tell(str(error), "error")
            return
        if kind == ROUTE:
            self.route_chosen.emit(item, json.loads(values)["ROUTE"])
            return
        if self._changing:
            self._changing.reject()
        self._changing = form = ChangeForm(f"{item}: {detail}", json.loads(values), self._card, self._iface)
        form.setParent(self, form.windowFlags())  # It goes when this one does.
        form.added.connect(partial(self._show_change, form, self._items.currentRow()))
        self.finished.connect(form.reject)
        form.show()

    def _show_change(self, form: ChangeForm, row: int, path: str) -> None:
        form.accept()
        self._changed = row, form.words
        self.added.emit(path)
