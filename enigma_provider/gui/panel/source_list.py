"""The panel's list of a card's sources."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence

from qgis.core import QgsMapLayer
from qgis.PyQt import QtWidgets
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QKeySequence

from ...formats import registry
from ...layers import downloads, layer_sources
from ...sources import describing
from ...sources.locations import as_typed, is_remote, require_allowed
from ...support import EnigmaError
from . import widgets

_SITE = "https://davidmegginson.github.io/ourairports-data"
OURAIRPORTS = [f"{_SITE}/{name}.csv" for name in ("airports", "runways", "airport-frequencies", "navaids")]
_LOCATION = Qt.ItemDataRole.UserRole


class SourceList(QtWidgets.QGroupBox):
    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__("Sources: drop files or layers here")
        self.rows = widgets.named("EnigmaSources", QtWidgets.QTreeWidget())
        self.rows.setHeaderLabels(["Source", "Recognised as"])
        self.rows.setRootIsDecorated(False)
        self.rows.setSelectionMode(QtWidgets.QAbstractItemView.SelectionMode.ExtendedSelection)
        self.rows.setFixedHeight(6 * self.fontMetrics().lineSpacing())
        self.rows.setColumnWidth(0, 170)
        self.rows.setToolTip("What two sources have goes in once, as the first gives it.")
        deleting = QtWidgets.QAction(self.rows)
        deleting.setShortcut(QKeySequence(QKeySequence.StandardKey.Delete))
        deleting.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        deleting.triggered.connect(self._remove)
        self.rows.addAction(deleting)
        self._address = widgets.named("EnigmaAddress", QtWidgets.QLineEdit())
        self._address.setPlaceholderText("Or paste an address")
        self._address.editingFinished.connect(self.take_address)
        self._ourairports = QtWidgets.QCheckBox("Airports and navaids from OurAirports")
        self._ourairports.setObjectName("EnigmaOurAirports")
        self._ourairports.setToolTip(widgets.tip(f"Downloads about 20 MB at each update, from {_SITE}"))
        self._ourairports.clicked.connect(self._tick)
        self._message = widgets.Message("EnigmaSourceMessage")
        browse = widgets.button("Browse…", "EnigmaBrowse", self._browse)
        remove = widgets.button("Remove", "EnigmaRemove", self._remove)
        raising = QtWidgets.QToolButton()
        raising.setArrowType(Qt.ArrowType.UpArrow)
        raising.setToolTip("Move up: what two sources have goes in as the upper one gives it")
        raising.setAccessibleName("Move up")
        raising.clicked.connect(self._raise)
        buttons = widgets.row(browse, self._address, raising, remove, stretched=1)
        widgets.stack(self, self.rows, buttons, self._ourairports, self._message)

    def locations(self) -> list[str]:
        return self._listed() + OURAIRPORTS if self._ourairports.isChecked() else self._listed()

    def _listed(self) -> list[str]:
        items = (self.rows.topLevelItem(number) for number in range(self.rows.topLevelItemCount()))
        return [item.data(0, _LOCATION) for item in items if item]

    def fill(self, locations: Sequence[str]) -> None:
        """From a card's recipe, whose addresses are not yet this user's choice."""
        self.rows.clear()
        self._message.say("")
        is_ticked = list(locations[-len(OURAIRPORTS) :]) == OURAIRPORTS and set(OURAIRPORTS) <= set(downloads.allowed())
        self._ourairports.setChecked(is_ticked)
        for location in locations[: -len(OURAIRPORTS)] if is_ticked else locations:
            try:
                require_allowed([location], downloads.allowed())
                self._append(location, describing.describe(location))
            except EnigmaError as error:
                self._append(location, "not allowed yet" if is_remote(location) else "cannot be read", str(error))

    def add(self, sources: Sequence[str | QgsMapLayer]) -> None:
        refusals = []
        for source in sources:
            try:
                location = (
                    source
                    if isinstance(source, str)
                    else str(layer_sources.own_file(layer_sources.vector_layer(source)))
                )
                location = location if is_remote(location) else os.path.abspath(as_typed(location))
                words = describing.describe(location)
            except EnigmaError as error:
                refusals.append(str(error))
                continue
            downloads.allow([location])
            at = self._listed().index(location) if location in self._listed() else None
            if at is not None:
                self.rows.takeTopLevelItem(at)
            self._append(location, words, at=at)
        self._message.complain(" ".join(refusals[:2]))
        self.changed.emit()

    def _append(self, location: str, words: str, fault: str = "", at: int | None = None) -> None:
        item = QtWidgets.QTreeWidgetItem([re.split(r"[/\\]", location.rstrip("/\\"))[-1] or location, words])
        item.setData(0, _LOCATION, location)
        item.setToolTip(0, widgets.tip(location))
        item.setToolTip(1, widgets.tip(fault or words))
        if fault:
            item.setIcon(1, widgets.icon_for("warning"))
            self._message.complain(fault)
        self.rows.insertTopLevelItem(self.rows.topLevelItemCount() if at is None else at, item)
        self.rows.scrollToItem(item)

    def take_address(self) -> None:
        if text := self._address.text().strip().strip('"'):
            self._address.clear()
            self.add([text])

    def _browse(self) -> None:
        filters = ["All files (*)", *(entry.file_filter for entry in registry.all_formats())]
        self.add(QtWidgets.QFileDialog.getOpenFileNames(self, "Choose sources", "", ";;".join(filters))[0])

    def _raise(self) -> None:
        item = self.rows.currentItem()
        if item and (at := self.rows.indexOfTopLevelItem(item)):
            self.rows.takeTopLevelItem(at)
            self.rows.insertTopLevelItem(at - 1, item)
            self.rows.setCurrentItem(item)
            self.changed.emit()

    def _remove(self) -> None:
        for item in self.rows.selectedItems():
            self.rows.takeTopLevelItem(self.rows.indexOfTopLevelItem(item))
        self._message.say("")
        self.changed.emit()

    def _tick(self, is_ticked: bool) -> None:
        if is_ticked:
            downloads.allow(OURAIRPORTS)
            for location in set(OURAIRPORTS).intersection(self._listed()):
                self.rows.takeTopLevelItem(self._listed().index(location))
            self._message.say("")
        self.changed.emit()
