"""The panel's choices: where, up to which height, and what to keep."""

from __future__ import annotations

from typing import Any, cast

from qgis.core import QgsReferencedRectangle
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import QModelIndex, Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QCompleter, QFormLayout, QGroupBox, QLineEdit, QSpinBox

from ...card.recipe import Recipe
from ...support import EnigmaError
from ...values.choices import KEEP_OPTIONS, LONGEST_RADIUS_NM, USUAL_RADIUS_NM
from ...values.countries import NAMES
from ...values.units import PER_DEGREE
from . import widgets
from .picking import PickButton

_EVERYWHERE, _VIEW, _AROUND, _AS_BEFORE = "Everywhere", "The map's view", "Around a place", "The same area as last time"
LABELS = {"COUNTRIES": "Countries", "EXTENT": "Area", "AROUND": _AROUND, "CEILING": "Up to", "KEEP": "Keep"}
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
        self._place.setPlaceholderText("EGTK, or a position")
        self._place.setObjectName("EnigmaPlace")
        self._miles = QSpinBox()
        self._miles.setObjectName("EnigmaMiles")
        self._miles.setRange(1, LONGEST_RADIUS_NM)
        self._miles.setValue(USUAL_RADIUS_NM)
        self._miles.setSuffix(" NM")
        self.pick = PickButton(canvas)
        self.pick.picked.connect(self._place.setText)
        self._around = widgets.row(self._place, self.pick, self._miles, stretched=0)
        self._ceiling.setEditable(True)
        self._ceiling.addItems(_HEIGHTS)
        self._ceiling.lineEdit().setPlaceholderText("Any height")
        self._keep.addItems(KEEP_OPTIONS)
        layout = QFormLayout(self)
        for label, name, widget in (
            (LABELS["COUNTRIES"], "Countries", self._countries),
            (LABELS["EXTENT"], "Area", self._area),
            ("", "Around", self._around),
            (LABELS["CEILING"], "Ceiling", self._ceiling),
            (LABELS["KEEP"], "Keep", self._keep),
        ):
            widget.setObjectName(f"Enigma{name}")
            layout.addRow(f"&{label}", widget) if label else layout.addRow(widget)
        self._around.hide()
        self._area.currentTextChanged.connect(lambda text: self._around.setVisible(text == _AROUND))
        for edit in (self._countries, self._place):
            edit.textChanged.connect(self.changed)
        for box in (self._area, self._ceiling, self._keep):
            box.currentTextChanged.connect(self.changed)
        self._miles.valueChanged.connect(self.changed)
        widgets.WheelGuard(self)

    def fill(self, stored: Recipe) -> None:
        self.pick.stop()
        self._countries.setText(", ".join(NAMES[code] for code in stored.countries))
        self._ceiling.setCurrentText(stored.ceiling)
        self._keep.setCurrentIndex(0)
        self._area.removeItem(self._area.findText(_AS_BEFORE))
        self._place.setText(stored.around)
        if stored.around and stored.radius_nm.is_integer():
            self._miles.setValue(int(stored.radius_nm))
            self._area.setCurrentText(_AROUND)
            return
        # Across the date line, the first box is the whole area, and the second repeats it.
        for north, west, south, east in stored.extent[:1]:
            self._stored_extent = _as_parameter(
                west / PER_DEGREE, south / PER_DEGREE, east / PER_DEGREE, north / PER_DEGREE
            )
            self._area.addItem(_AS_BEFORE)
        self._area.setCurrentText(_AS_BEFORE if stored.extent else _EVERYWHERE)

    def parameters(self) -> dict[str, Any]:
        texts = {"COUNTRIES": self._countries.text(), "CEILING": self._ceiling.currentText()}
        return {**texts, "KEEP": self._keep.currentIndex(), **self._area_parameters()}

    def _area_parameters(self) -> dict[str, Any]:
        area = self._area.currentText()
        if area == _VIEW:
            if not self._canvas.layerCount():
                raise EnigmaError(
                    "The map shows nothing yet. Choose countries or a place, or preview everything first."
                )
            crs = self._canvas.mapSettings().destinationCrs()
            return {"EXTENT": QgsReferencedRectangle(self._canvas.extent(), crs)}
        if area == _AROUND:
            if not self._place.text().strip():
                raise EnigmaError("Say around which place: an airfield's identifier or name, or a position.")
            return {"AROUND": self._place.text(), "RADIUS": self._miles.value()}
        return {"EXTENT": self._stored_extent} if area == _AS_BEFORE else {}


def _as_parameter(west: float, south: float, east: float, north: float) -> str:
    return f"{west:.8f},{east:.8f},{south:.8f},{north:.8f} [EPSG:4326]"
