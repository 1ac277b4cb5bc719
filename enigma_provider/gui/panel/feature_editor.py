"""QGIS's form for one feature, with the pencil and the save done for the pilot."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.core import QgsFeature, QgsVectorLayer
from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import QObject, Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QWidget

from ...support.errors import EnigmaError


class FeatureEditor(QObject):
    ended = pyqtSignal(str, str)  # What came of it, and its severity.

    def __init__(
        self,
        layer: QgsVectorLayer,
        feature: QgsFeature,
        of_file: Sequence[QgsVectorLayer],
        iface: QgisInterface,
        parent: QWidget,
    ) -> None:
        super().__init__(parent)
        if not (layer.isEditable() or layer.startEditing()):
            raise EnigmaError(f"{layer.name()} is read-only. Check that the card is in, and not protected.")
        # An airport's parts are saved before it, since they name it by the identifier that it has now.
        self._layers = [
            *(part for part in of_file if part is not layer and (part.isEditable() or part.startEditing())),
            layer,
        ]
        form = iface.getFeatureForm(layer, feature)
        form.setObjectName("EnigmaFeatureForm")
        form.setWindowModality(Qt.WindowModality.ApplicationModal)
        form.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        form.finished.connect(self._save)
        form.show()

    def _save(self, is_accepted: int) -> None:
        changed = [layer for layer in self._layers if is_accepted and layer.isModified()]
        refused = next((layer for layer in changed if not layer.commitChanges()), None)
        errors = refused.commitErrors() if refused else []
        for layer in self._layers:
            layer.rollBack()
        if errors:
            self.ended.emit(errors[-1].strip(), "error")
        elif changed:
            self.ended.emit("The change is on the card.", "success")
        else:
            self.ended.emit("Nothing was changed.", "info")
