"""The toolbar's controls for the chart, and the words on the map that say what they hide or add."""

from __future__ import annotations

from collections import Counter
from pathlib import Path

from qgis.core import QgsProject, QgsVectorLayer
from qgis.gui import QgisInterface
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QEvent, QObject, Qt
from qgis.PyQt.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QLabel, QWidget

from ..chart import heights, legend
from ..provider.notices import notices
from ..provider.uri import PROVIDER_KEY, Source
from ..support import EnigmaError, counted, quoted
from . import street_map

_TITLE, _ALL, _USUAL = "Show up to", "All heights", "FL100"
_OFFERED = ("2000 ft", "3000 ft", "5000 ft", "FL65", _USUAL, "FL145", "FL195", _ALL)
_ENTRY = "enigma_efis", "/show_up_to"  # In the project, once the user has chosen.
_LOOK = "background: rgba(255, 255, 255, 225); color: #1c1c22; border: 1px solid #8a8f9c; padding: 2px 4px;"


class ChartBar(QWidget):
    def __init__(self, iface: QgisInterface) -> None:
        super().__init__()
        self._canvas, self._project = iface.mapCanvas(), QgsProject.instance()
        self._hidden: list[str] = []
        self._height, self._streets = QComboBox(), QCheckBox("OpenStreetMap")
        self._height.setObjectName("EnigmaShowUpTo")
        self._height.setEditable(True)
        self._height.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self._height.setCompleter(None)  # type: ignore[arg-type]
        self._height.addItems(_OFFERED)
        self._height.setToolTip("Airspace that starts higher is not drawn. It stays on the card, and in the layer.")
        self._height.activated.connect(self._choose)
        self._height.lineEdit().editingFinished.connect(self._choose)
        self._streets.setObjectName("EnigmaOpenStreetMap")
        self._streets.setToolTip("Draws towns and roads beneath the chart. They are downloaded from openstreetmap.org.")
        self._streets.clicked.connect(self._tick)
        title = QLabel(_TITLE)
        title.setBuddy(self._height)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 0, 4, 0)
        for widget in (title, self._height, self._streets):
            layout.addWidget(widget)
        self._words = QLabel()
        self._words.setObjectName("EnigmaChartWords")
        self._words.setTextFormat(Qt.TextFormat.PlainText)
        self._words.setStyleSheet(_LOOK)
        self._words.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._canvas.installEventFilter(self)
        self._canvas.layersChanged.connect(self.refresh)
        self._project.cleared.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        charted = [it for it in self._project.mapLayers().values() if legend.kind_of(it)]
        airspace = [it for it in charted if isinstance(it, QgsVectorLayer) and legend.kind_of(it) == legend.AREAS]
        shown = [layer for layer in airspace if layer in self._canvas.layers()]
        ceiling = _ceiling_of(shown)
        height, floors = self._project.readEntry(*_ENTRY)[0] or ceiling or _USUAL, Counter[str]()
        try:
            for layer in shown if height != _ALL else ():
                heights.let_hide(layer)
                floors += heights.floors_above(layer, height)
        except EnigmaError:  # The project's entry is no height.
            height = _ALL
        self._hide(sorted(floors), airspace)
        if not self._height.lineEdit().isModified():
            self._height.setCurrentIndex(self._height.findText(height))
            self._height.setEditText(height)
        self._height.setEnabled(bool(airspace))
        streets = street_map.layer_in(self._project)
        self._streets.setEnabled(bool(charted or streets))
        self._streets.setChecked(streets is not None and streets in self._canvas.layers())
        lines = [_hidden_words(sum(floors.values()), height)] if shown else []
        lines += [f"The card was made up to {ceiling}, and lacks what starts higher."] if ceiling else []
        self._say([*lines, street_map.CREDIT] if self._streets.isChecked() else lines)

    def _hide(self, floors: list[str], layers: list[QgsVectorLayer]) -> None:
        if floors != self._hidden:
            self._hidden = floors
            self._canvas.expressionContextScope().setVariable(heights.HIDDEN_FLOORS, floors or None, True)
            for layer in layers:
                layer.triggerRepaint()

    def _say(self, lines: list[str]) -> None:
        if not lines:
            self._words.hide()
            return
        if self._words.parent() is None:
            self._words.setParent(self._canvas)
        self._words.setText("\n".join(lines))
        self._words.show()
        self._words.adjustSize()
        self._place_words()

    def _place_words(self) -> None:
        """At the foot, since QGIS's messages cover the top."""
        self._words.move(4, self._canvas.height() - self._words.height() - 4)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place_words()
        return False

    def _choose(self) -> None:
        from ..model import parse_height  # Here, so that QGIS starts without numpy.

        text, is_typed = " ".join(self._height.currentText().split()), self._height.lineEdit().isModified()
        if not is_typed and self.sender() is not self._height:
            return
        self._height.lineEdit().setModified(False)
        try:
            limit = None if text.lower() in ("all", _ALL.lower()) else parse_height(text, _TITLE)
            self._project.writeEntry(*_ENTRY, limit.words(upper=True).removesuffix(" AMSL") if limit else _ALL)
        except EnigmaError:  # Its own words would not fit QGIS's message bar.
            notices.posted.emit(f"Write a height as FL100 or 4500 ft, not as {quoted(text, 20)}.")
        self.refresh()

    def _tick(self, is_wanted: bool) -> None:
        street_map.switch(self._project, is_wanted)

    def remove(self) -> None:
        """With nothing left to say what is hidden, nothing is."""
        self._canvas.layersChanged.disconnect(self.refresh)
        self._project.cleared.disconnect(self.refresh)
        self._canvas.removeEventFilter(self)
        self._canvas.expressionContextScope().removeVariable(heights.HIDDEN_FLOORS)
        self._canvas.redrawAllLayers()
        sip.delete(self._words)


def _ceiling_of(layers: list[QgsVectorLayer]) -> str:
    """That of the card, where the layers are of one."""
    paths = {Path(Source.parse(it.source()).path) for it in layers if it.providerType() == PROVIDER_KEY}
    if len(paths) != 1:
        return ""
    from ..card.lookup import ceiling_of
    from ..formats.enigma import card_kind

    (path,) = paths
    return ceiling_of(path.parent) if card_kind(path) else ""


def _hidden_words(count: int, height: str) -> str:
    if count:
        return f"Hidden: {counted(count, 'airspace')} starting above {height}."
    return "No airspace is hidden."
