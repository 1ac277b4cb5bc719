"""Keeps the chart's legends and labels in step with its layers' content."""

from __future__ import annotations

from typing import cast

from qgis.core import QgsMapLayer, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ..chart import airfield_facts, legend
from ..provider.uri import PROVIDER_KEY
from .background import Background


class ChartKeeper(QObject):
    changed = pyqtSignal()  # A chart's layers, their content or their styles.
    reloaded = pyqtSignal()  # The content of one of the plugin's files.

    def __init__(self, project: QgsProject) -> None:
        super().__init__()
        self._project, self._are_facts_old = project, False
        # A card's layers come, and change, one by one.
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self._catch_up)
        self._facts = Background("Labelling airfields", can_cancel=False)
        self._facts.ended.connect(self._supply)
        project.layersAdded.connect(self._watch)
        project.layersRemoved.connect(self._note_removal)
        self._watch(list(project.mapLayers().values()))

    def _watch(self, layers: list[QgsMapLayer]) -> None:
        for layer in layers:
            if isinstance(layer, QgsVectorLayer):
                layer.dataChanged.connect(self._complete)
                layer.afterCommitChanges.connect(self._complete)
                layer.styleChanged.connect(self._note_style)
                layer.layerModified.connect(self._note_style)
                self._note_content(layer)
        self._note_style()

    def _complete(self) -> None:
        self._note_content(cast(QgsVectorLayer, self.sender()))

    def _note_content(self, layer: QgsVectorLayer) -> None:
        legend.complete(layer)
        self._are_facts_old |= layer.providerType() == PROVIDER_KEY
        self._note_style()

    def _note_removal(self) -> None:
        """A label must not keep the frequency of a layer that no longer follows its file."""
        self._are_facts_old = any(it.providerType() == PROVIDER_KEY for it in self._project.mapLayers().values())
        self._note_style()

    def _note_style(self) -> None:
        self._timer.start(0)

    def _supply(self, found: dict[str, airfield_facts.Facts] | None) -> None:
        from . import opening

        opening.supply_facts(self._project, found or {})

    def stop(self) -> None:
        self._facts.stop()

    def _catch_up(self) -> None:
        if self._are_facts_old:
            from . import opening  # Here, so that QGIS starts without it.

            self._are_facts_old = False
            find = opening.finder_of_facts(self._project)
            self._facts.start(lambda _: find())
            self._facts.wait()
            self.reloaded.emit()
        self.changed.emit()
