"""The list of what is not the sources' on a card, from which an item is shown, changed, removed or taken back."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from pathlib import Path

from qgis.core import QgsProject
from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QFormLayout, QListWidget, QListWidgetItem

from ...card.own.changed_items import NOTHING, values_of
from ...card.own.own_items import Item, Listing
from ...card.routes.stored_routes import StoredRoute
from ...card.update.merging import UNKNOWN
from ...layers.card_layers import shapes_of
from ...support import EnigmaError, counted
from .. import backdrop, opening
from . import widgets
from .item_forms import ItemForm
from .jobs import Job, algorithm_named
from .note_form import NoteForm

_REMOVING, _TAKING_BACK = ("Remove from the card", "It is off the card."), ("Take it back", "It is taken back.")


class ChangeForm(ItemForm):
    """The form with which an item was added, filled in, for correcting it."""

    ACTION, DONE = "Save the change", "The change is on the card."

    def __init__(self, item: str, values: Mapping[str, str], card: Path, iface: QgisInterface) -> None:
        self._item, self._before = item, values
        super().__init__("changeitem", card, Path(), iface)
        for name, field in self.fields.items():
            if isinstance(field, QComboBox):
                if field.findText(values[name]) < 0:
                    field.addItem(values[name])
                field.setCurrentText(values[name])
            else:
                field.setText(values[name])
                field.setCursorPosition(0)
                if name == "OUTLINE" and not values[name]:
                    field.setPlaceholderText("as it is drawn")

    def _add_fields(self, layout: QFormLayout) -> None:
        adding = algorithm_named("addairspace" if "OUTLINE" in self._before else "addairfield")
        for definition in adding.parameterDefinitions():
            if definition.name() in self._before:
                self._add_field(definition, layout)

    def _target(self) -> dict[str, str]:
        opening.require_saved(self._card, QgsProject.instance())
        return {**super()._target(), "ITEM": self._item}

    def _typed(self) -> dict[str, str]:
        return {name: text.strip() or NOTHING for name, text in super()._typed().items() if text != self._before[name]}


class OwnItemsForm(ItemForm):
    route_chosen = pyqtSignal(str, str)  # Its file's name, and its points as they are typed.
    ACTION, DONE = _REMOVING

    def __init__(self, name: str, card: Path, scratch: Path, iface: QgisInterface) -> None:
        super().__init__(name, card, scratch, iface)
        self._rows: list[Item | None] = []  # None stands for a heading.
        self._changing: ItemForm | None = None
        self._changed: tuple[int, str] | None = None  # A row to show once it is listed again, and what was said of it.
        self.setWindowTitle("My items")
        self._submit.setDefault(False)
        self._change.setDefault(True)
        self.list_items()

    def _add_fields(self, layout: QFormLayout) -> None:
        self._items = widgets.named("EnigmaOwnItems", QListWidget())
        self._items.setAccessibleName("My items")
        self._items.setWordWrap(True)
        self._items.setAlternatingRowColors(True)
        self._items.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._items.itemSelectionChanged.connect(self._show_on_map)
        self._change = widgets.button("Change…", "EnigmaChange", self._start_changing)
        self._ended = widgets.button("", "EnigmaRemoveEnded", self._remove_ended)
        layout.addRow(self._items)
        layout.addRow(widgets.row(self._change, self._ended))
        self._ended.hide()

    def _remove_ended(self) -> None:
        if not self._check_saved():
            return
        self._ended.hide()
        self.DONE = "They are off the card."
        self._start({"CARD": str(self._card), "EXPIRED": True}, is_preview=False)

    def list_items(self) -> None:
        self._items.clear()
        self._listing = Job(self._name, {"CARD": str(self._card)}, self._labels)
        self._listing.start(self._show_items)

    def _show_items(self) -> None:
        if self.sender() is not self._listing:
            return
        if self._listing.failure:
            self._tell(self._listing.failure, "error")
            return
        self._fill(self._listing.log.outcome)
        if self._changed:
            (row, words), self._changed = self._changed, None
            self._items.setCurrentRow(row)
            self._tell(words, "success")
        elif not (self._rows or self._job):
            self._tell("The card has no area, airfield, point, note or route of your own.")

    def _fill(self, listing: Listing) -> None:
        own, unknown = ([it for it in listing.items if (it.origin == UNKNOWN) == wanted] for wanted in (False, True))
        groups = {"Added by you": own, "Your edits and deletions": listing.edits}
        groups["Of unknown origin: not from the sources, and not known to be yours"] = unknown
        self._rows = []
        for title, items in groups.items():
            if items and (unknown or listing.edits):
                heading = QListWidgetItem(f"{title} ({len(items):,})", self._items)
                heading.setFlags(Qt.ItemFlag.ItemIsEnabled)
                font = heading.font()
                font.setBold(True)
                heading.setFont(font)
                self._rows.append(None)
            for item in items:
                marks = item.origin if item.was else item.state
                row = QListWidgetItem(f"{item.name}{f', {marks}' if marks else ''}: {item.detail}", self._items)
                if item.state:
                    row.setIcon(widgets.icon_for("warning"))
            self._rows += items
        ended = sum(item.has_ended for item in listing.items)
        self._ended.setText(f"Remove {counted(ended, 'ended area')}")
        self._ended.setVisible(bool(ended))

    def _chosen(self) -> Item:
        chosen = self._items.selectedItems()
        if not (item := self._rows[self._items.row(chosen[0])] if chosen else None):
            raise EnigmaError("Choose an item in the list first.")
        return item

    def _target(self) -> dict[str, str]:
        item = self._chosen()
        opening.require_saved(self._card, QgsProject.instance())
        return {**super()._target(), "ITEM": str(item)}

    def _show_on_map(self) -> None:
        if not self._items.selectedItems():
            self._forget()
            return
        record, is_edit = self._chosen().record, bool(self._chosen().was)
        self.ACTION, self.DONE = _TAKING_BACK if is_edit else _REMOVING
        self._change.setEnabled(not is_edit)
        self._edit()
        if isinstance(record, StoredRoute):
            opening.reveal(record.path, QgsProject.instance())
        backdrop.point_out(self._iface.mapCanvas(), shapes_of(record))

    def _start_changing(self) -> None:
        try:
            item = self._chosen()
        except EnigmaError as error:
            self._tell(str(error), "error")
            return
        if isinstance(item.record, StoredRoute):
            self.route_chosen.emit(item.name, item.typed_route)
            return
        if self._changing:
            self._changing.reject()
        card, iface = self._card, self._iface
        form = NoteForm(card, item, iface) if item.note else ChangeForm(str(item), values_of(item), card, iface)
        self._changing = form
        form.setParent(self, form.windowFlags())  # It goes when this one does.
        form.added.connect(partial(self._show_change, form, self._items.currentRow()))
        self.finished.connect(form.reject)
        form.show()

    def _show_change(self, form: ItemForm, row: int, path: str) -> None:
        form.accept()
        self._changed = row, form.words
        self.added.emit(path)
