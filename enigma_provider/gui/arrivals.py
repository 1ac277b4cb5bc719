"""Makes a chart of the plugin's layers that QGIS adds by itself: from its command line, or after an algorithm."""

from __future__ import annotations

from qgis.core import QgsMapLayer, QgsProject, QgsVectorLayer
from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import QObject, QTimer

from ..provider.notices import notices


class Arrivals(QObject):
    def __init__(self, iface: QgisInterface) -> None:
        super().__init__()
        self._iface = iface
        self._offered: list[str] = []
        self._has_style: dict[str, bool] = {}  # By the id of each layer that has arrived.
        # QGIS adds the layers one by one, and then gives them its own styles and places.
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.setInterval(50)
        self._timer.timeout.connect(self._take_in)
        notices.offered.connect(self._expect)
        notices.loaded.connect(self._note_styled)
        QgsProject.instance().layersAdded.connect(self._note_added)
        QgsProject.instance().cleared.connect(self._expect_none)

    def _expect(self, sources: list[str]) -> None:
        self._offered = sources

    def _expect_none(self) -> None:
        """The user may have chosen none of them, and a project that is read next has its own styles."""
        self._offered = []

    def _note_styled(self, key: str) -> None:
        self._has_style[key] = True
        self._timer.start()

    def _note_added(self, layers: list[QgsMapLayer]) -> None:
        """A layer of a project or a script has its owner's style, and is left alone."""
        for layer in (layer for layer in layers if layer.source() in self._offered):
            self._has_style[layer.id()] = False
            self._timer.start()

    def _take_in(self) -> None:
        from . import opening

        project, arrived = QgsProject.instance(), self._has_style
        self._has_style = {}
        layers = [layer for layer in map(project.mapLayer, arrived) if isinstance(layer, QgsVectorLayer)]
        if any(layer.source() in self._offered for layer in layers):
            self._expect_none()
        opening.style_and_relate([layer for layer in layers if not arrived[layer.id()]], project)
        opening.take_in(layers, self._iface)
