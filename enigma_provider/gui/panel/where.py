"""The panel's choices: where, up to which height, and what to keep."""

from __future__ import annotations

from typing import Any, cast

from qgis.core import QgsReferencedRectangle
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import QEvent, QModelIndex, QObject, Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox, QComboBox, QCompleter, QFormLayout, QGroupBox, QLabel, QLineEdit, QSpinBox

from ...card.recipe import Recipe
from ...formats.mapping import PANEL_LABEL
from ...support import EnigmaError
from ...values.choices import KEEP_OPTIONS, LONGEST_RADIUS_NM, USUAL_RADIUS_NM
from ...values.countries import NAMES
from ...values.units import PER_DEGREE
from . import widgets
from .picking import PickButton

_EVERYWHERE, _VIEW, _AROUND, _AS_BEFORE = "Everywhere", "The map's view", "Around a place", "The same area as last time"
LABELS = {"COUNTRIES": "Countries", "EXTENT": "Area", "AROUND": _AROUND, "CEILING": "Up to", "KEEP": "Keep"}
LABELS.update(MAPPING=PANEL_LABEL, NOTES="Remarks on airfields")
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
        self._countries, self._place = QLineEdit(), widgets.named("EnigmaPlace", QLineEdit())
        self._countries.setPlaceholderText("All. Or, for example: Germany, Austria")
        tip = "Filters the sources that say which country a record is in. OpenAir files do not."
        self._countries.setToolTip(widgets.tip(tip))
        completer = _ListCompleter(sorted(NAMES.values()), self._countries)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self._countries.setCompleter(completer)
        self._area, self._ceiling, self._keep = QComboBox(), QComboBox(), QComboBox()
        self._area.addItems([_EVERYWHERE, _VIEW, _AROUND])
        self._place.setPlaceholderText("EGTK, or a position")
        self._miles = widgets.named("EnigmaMiles", QSpinBox())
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
        layout.addRow(f"&{LABELS['COUNTRIES']}", widgets.named("EnigmaCountries", self._countries))
        layout.addRow(f"&{LABELS['EXTENT']}", widgets.named("EnigmaArea", self._area))
        layout.addRow(widgets.named("EnigmaAround", self._around))
        self._remarks = widgets.named("EnigmaRemarks", QCheckBox(LABELS["NOTES"]))
        tip = "What CUP, openAIP and AIXM say of an airfield goes on the card as a text, beside your own notes."
        self._remarks.setToolTip(widgets.tip(tip))
        self._remarks.toggled.connect(self.changed)
        title = QLabel(f"&{LABELS['CEILING']}")
        title.setBuddy(widgets.named("EnigmaCeiling", self._ceiling))
        layout.addRow(title, widgets.row(self._ceiling, self._remarks, stretched=0))
        layout.addRow(f"&{LABELS['KEEP']}", widgets.named("EnigmaKeep", self._keep))
        self._around.hide()
        self._area.currentTextChanged.connect(lambda text: self._around.setVisible(text == _AROUND))
        for edit in (self._countries, self._place):
            edit.textChanged.connect(self.changed)
        for box in (self._area, self._ceiling, self._keep):
            box.currentTextChanged.connect(self.changed)
        self._miles.valueChanged.connect(self.changed)
        for choice in (self._area, self._ceiling, self._keep, self._miles):
            choice.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
            choice.installEventFilter(self)

    @property
    def countries(self) -> str:
        return self._countries.text()

    @property
    def follows_the_view(self) -> bool:
        return self._area.currentText() == _VIEW

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Lets the wheel scroll the panel, and not change the choice that happens to be under the pointer."""
        if event.type() == QEvent.Type.Wheel:
            event.ignore()
            return True
        return False

    def fill(self, stored: Recipe) -> None:
        self.pick.stop()
        self._countries.setText(", ".join(NAMES[code] for code in stored.countries))
        self._ceiling.setCurrentText(stored.ceiling)
        self._keep.setCurrentIndex(0)
        self._remarks.setChecked(stored.has_remarks)
        self._area.removeItem(self._area.findText(_AS_BEFORE))
        self._place.setText(stored.around)
        if stored.around and stored.radius_nm.is_integer():
            self._miles.setValue(int(stored.radius_nm))
            self._area.setCurrentText(_AROUND)
        elif stored.extent:
            # Across the date line, the first box is the whole area, and the second repeats it.
            north, west, south, east = (f"{edge / PER_DEGREE:.8f}" for edge in stored.extent[0])
            self._stored_extent = f"{west},{east},{south},{north} [EPSG:4326]"
            self._area.addItem(_AS_BEFORE)
            self._area.setCurrentText(_AS_BEFORE)
        else:
            self._area.setCurrentText(_EVERYWHERE)

    def parameters(self) -> dict[str, Any]:
        texts = {"COUNTRIES": self._countries.text(), "CEILING": self._ceiling.currentText()}
        choices = {"KEEP": self._keep.currentIndex(), "NOTES": self._remarks.isChecked()}
        return {**texts, **choices, **self._area_parameters()}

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
