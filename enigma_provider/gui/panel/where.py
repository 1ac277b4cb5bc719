"""The panel's choices: where, up to which height, and what to keep."""

from __future__ import annotations

from pathlib import Path
from typing import Any, cast

from qgis.core import QgsReferencedRectangle
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import QModelIndex, Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QCompleter, QFormLayout, QGroupBox, QLineEdit, QSpinBox

from ...card import contents, routes
from ...card.recipe import Recipe
from ...support.errors import EnigmaError
from ...support.progress import Progress
from ...values.choices import KEEP_OPTIONS
from ...values.countries import NAMES
from ...values.units import PER_DEGREE
from . import widgets

_EVERYWHERE, _VIEW, _AROUND, _AS_BEFORE = "Everywhere", "The map's view", "Around a place", "The same area as last time"
_HEIGHTS = ("", "5000 ft", "FL65", "FL100", "FL145", "FL195")


class _ListCompleter(QCompleter):
    """Completes the last name of a list."""

    def splitPath(self, path: str) -> list[str]:
        return [path.rpartition(",")[2].strip()]

    def pathFromIndex(self, index: QModelIndex) -> str:
        before = cast(QLineEdit, self.widget()).text().rpartition(",")[0]
        return ", ".join(filter(None, (before, super().pathFromIndex(index))))


class Where(QGroupBox):
    changed = pyqtSignal()

    def __init__(self, canvas: QgsMapCanvas) -> None:
        super().__init__("Where")
        self._canvas, self._stored_extent = canvas, ""
        self._countries, self._place = QLineEdit(), QLineEdit()
        self._countries.setPlaceholderText("All. Or, for example: Germany, Austria")
        self._countries.setToolTip(
            widgets.tip("Filters the sources that say which country a record is in. OpenAir files do not.")
        )
        completer = _ListCompleter(sorted(NAMES.values()), self._countries)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self._countries.setCompleter(completer)
        self._area, self._ceiling, self._keep = QComboBox(), QComboBox(), QComboBox()
        self._area.addItems([_EVERYWHERE, _VIEW, _AROUND])
        self._place.setPlaceholderText("Position, or identifier on the card")
        self._miles = QSpinBox()
        self._miles.setRange(1, 3000)
        self._miles.setValue(150)
        self._miles.setSuffix(" NM")
        self.pick = widgets.PickButton(canvas)
        self.pick.picked.connect(self._place.setText)
        self._around = widgets.row(self._place, self.pick, self._miles, stretched=0)
        self._ceiling.setEditable(True)
        self._ceiling.addItems(_HEIGHTS)
        self._ceiling.lineEdit().setPlaceholderText("Any height")
        self._keep.addItems(KEEP_OPTIONS)
        layout = QFormLayout(self)
        for label, name, widget in (
            ("&Countries", "Countries", self._countries),
            ("&Area", "Area", self._area),
            ("", "Around", self._around),
            ("&Up to", "Ceiling", self._ceiling),
            ("&Keep", "Keep", self._keep),
        ):
            widget.setObjectName(f"Enigma{name}")
            layout.addRow(label, widget) if label else layout.addRow(widget)
        self._around.hide()
        self._area.currentTextChanged.connect(lambda text: self._around.setVisible(text == _AROUND))
        for edit in (self._countries, self._place):
            edit.textChanged.connect(self.changed)
        for box in (self._area, self._ceiling, self._keep):
            box.currentTextChanged.connect(self.changed)
        self._miles.valueChanged.connect(self.changed)

    def fill(self, stored: Recipe) -> None:
        self._countries.setText(", ".join(NAMES[code] for code in stored.countries))
        self._ceiling.setCurrentText(stored.ceiling)
        self._keep.setCurrentIndex(0)
        self._area.removeItem(self._area.findText(_AS_BEFORE))
        for north, west, south, east in stored.extent[:1]:
            self._stored_extent = _as_parameter(
                west / PER_DEGREE, south / PER_DEGREE, east / PER_DEGREE, north / PER_DEGREE
            )
            self._area.addItem(_AS_BEFORE)
        self._area.setCurrentText(_AS_BEFORE if stored.extent else _EVERYWHERE)

    def parameters(self, card: Path) -> dict[str, Any]:
        texts = {"COUNTRIES": self._countries.text(), "CEILING": self._ceiling.currentText()}
        return {**texts, "KEEP": self._keep.currentIndex(), "EXTENT": self._extent(card)}

    def _extent(self, card: Path) -> QgsReferencedRectangle | str | None:
        area = self._area.currentText()
        if area == _VIEW:
            if not self._canvas.layerCount():
                raise EnigmaError(
                    "The map shows nothing yet. Choose countries or a place, or preview everything first."
                )
            return QgsReferencedRectangle(self._canvas.extent(), self._canvas.mapSettings().destinationCrs())
        if area == _AROUND:
            place, miles = self._place.text().strip(), self._miles.value()
            return _as_parameter(
                *routes.extent_around(place, miles, lambda: contents.read_card(card, Progress()).contents.sites())
            )
        return self._stored_extent if area == _AS_BEFORE else None


def _as_parameter(west: float, south: float, east: float, north: float) -> str:
    return f"{west:.8f},{east:.8f},{south:.8f},{north:.8f} [EPSG:4326]"
