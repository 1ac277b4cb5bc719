"""The panel's list of a card's sources."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.core import QgsMapLayer
from qgis.PyQt import QtWidgets
from qgis.PyQt.QtCore import QItemSelectionModel, Qt, QTimer, pyqtSignal
from qgis.PyQt.QtGui import QKeySequence

from ...formats import registry
from ...formats.mapping import PANEL_LABEL, Mapping
from ...layers import downloads
from ...sources.locations import is_remote, layer_named, require_allowed
from ...support import EnigmaError, quoted
from . import widgets
from .listed_source import Listed

_SITE = "https://davidmegginson.github.io/ourairports-data"
OURAIRPORTS = [f"{_SITE}/{name}.csv" for name in ("airports", "runways", "airport-frequencies", "navaids")]
_DATA = Qt.ItemDataRole.UserRole  # A row's location in its first column, and its layer's id in the second.


class SourceList(QtWidgets.QGroupBox):
    changed = pyqtSignal()
    reading_wanted = pyqtSignal(object)  # With the `Listed`.

    def __init__(self) -> None:
        super().__init__("Sources: drop files or layers here")
        self.answers: dict[str, dict[str, Mapping | None]] = {}  # By location: those that the card has not got yet.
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
        self._how = widgets.button(f"{PANEL_LABEL}…", "EnigmaHowRead", self._want_reading)
        self._how.setToolTip("Shows the chosen source's first rows as they are understood, and lets you correct that")
        self._how.setEnabled(False)
        self.rows.currentItemChanged.connect(lambda item: self._how.setEnabled(item is not None))
        # Later, since the row that was clicked may be replaced.
        self.rows.itemDoubleClicked.connect(lambda: QTimer.singleShot(0, self._want_reading))
        ticks = widgets.row(self._ourairports, self._how, stretched=0)
        widgets.stack(self, self.rows, buttons, ticks, self._message)

    def locations(self) -> list[str]:
        return self._listed() + OURAIRPORTS if self._ourairports.isChecked() else self._listed()

    def listed(self) -> list[Listed]:
        items = (self.rows.topLevelItem(number) for number in range(self.rows.topLevelItemCount()))
        return [Listed(item.data(0, _DATA), item.data(1, _DATA)) for item in items if item]

    def _listed(self) -> list[str]:
        return [source.location for source in self.listed()]

    def refresh(self) -> None:
        """Follows the layers that have changed since they were dropped."""
        for at, old in enumerate(self.listed()):
            if (new := old.as_it_is_now()) != old:
                self._put(new, at)

    def parameter(self) -> list[str]:
        """As SOURCES takes them."""
        return [*(it.layer_id or it.location for it in self.listed()), *self.locations()[len(self.listed()) :]]

    def given_mappings(self) -> dict[str, Mapping | None]:
        return {key: told for location in self._listed() for key, told in self.answers.get(location, {}).items()}

    def _want_reading(self) -> None:
        if item := self.rows.currentItem():
            at = self.rows.indexOfTopLevelItem(item)
            try:
                self.refresh()
            except EnigmaError as error:
                self._message.complain(str(error))
                return
            self.reading_wanted.emit(self.listed()[at])

    def fill(self, locations: Sequence[str]) -> None:
        """From a card's recipe, whose addresses are not yet this user's choice."""
        dropped = {source.location: source for source in self.listed()}
        self.rows.clear()
        self.answers = {}
        self._message.say("")
        is_ticked = list(locations[-len(OURAIRPORTS) :]) == OURAIRPORTS and set(OURAIRPORTS) <= set(downloads.allowed())
        self._ourairports.setChecked(is_ticked)
        for location in locations[: -len(OURAIRPORTS)] if is_ticked else locations:
            try:
                require_allowed([location], downloads.allowed())
                self._append(source := dropped.get(location, Listed(location)), source.words())
            except EnigmaError as error:
                words = "not allowed yet" if is_remote(location) else "cannot be read"
                self._append(Listed(location), words, str(error))

    def add(self, sources: Sequence[str | QgsMapLayer]) -> None:
        refusals = []
        for source in sources:
            try:
                new = Listed.of(source)
                self._put(new, next((at for at, old in enumerate(self.listed()) if old.gives_way_to(new)), None))
                downloads.allow([new.location])
            except EnigmaError as error:
                refusals.append(str(error))
        self._message.complain(" ".join(refusals[:2]))
        self.changed.emit()

    def _put(self, new: Listed, at: int | None) -> None:
        """In place of the row there, or else at the end."""
        words, others = new.words(), [old for row, old in enumerate(self._listed()) if row != at]
        if layer_named(new.location) and new.location in others:
            raise EnigmaError(f"Another layer called {quoted(new.name)} is a source already. Rename one of them.")
        if at is not None:
            self.rows.takeTopLevelItem(at)
        self._append(new, words, at=at)

    def _append(self, source: Listed, words: str, fault: str = "", at: int | None = None) -> None:
        item = QtWidgets.QTreeWidgetItem([source.name, words])
        item.setData(0, _DATA, source.location)
        item.setData(1, _DATA, source.layer_id)
        item.setToolTip(0, widgets.tip(layer_named(source.location) or source.location))
        item.setToolTip(1, widgets.tip(fault or words))
        if fault:
            item.setIcon(1, widgets.icon_for("warning"))
            self._message.complain(fault)
        self.rows.insertTopLevelItem(self.rows.topLevelItemCount() if at is None else at, item)
        self.rows.setCurrentItem(item, 0, QItemSelectionModel.SelectionFlag.NoUpdate)

    def take_address(self) -> None:
        if text := self._address.text().strip().strip('"'):
            self._address.clear()
            self.add([text])

    def _browse(self) -> None:
        filters = [registry.ALL_FILES, *(entry.file_filter for entry in registry.all_formats())]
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
