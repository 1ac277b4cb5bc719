"""The vector data provider. A native memory provider holds the features, so drawing runs no Python."""

from __future__ import annotations

import html
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any
from weakref import WeakSet

from qgis.core import (
    Qgis,
    QgsAbstractFeatureSource,
    QgsCoordinateReferenceSystem,
    QgsDataProvider,
    QgsError,
    QgsFeature,
    QgsFeatureIterator,
    QgsFeatureRequest,
    QgsFeatureSink,
    QgsFields,
    QgsGeometry,
    QgsMessageLog,
    QgsProviderRegistry,
    QgsRectangle,
    QgsVectorDataProvider,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ..intake import schemas
from ..support import files
from ..support.errors import EnigmaError
from ..support.progress import Progress, in_bulk
from ..support.report import Report
from . import opened_layer
from .editing import Editor, Edits
from .uri import PROVIDER_KEY, Source

TITLE = "Enigma EFIS"
_Capability = QgsVectorDataProvider.Capability
_open_providers: WeakSet[EnigmaDataProvider] = WeakSet()


class _Notices(QObject):
    posted = pyqtSignal(str)


# What the user should see although nothing failed, such as that a file is damaged.
notices = _Notices()


def _post(text: str) -> None:
    QgsMessageLog.logMessage(_not_markup(text), TITLE, Qgis.MessageLevel.Warning, False)
    notices.posted.emit(text)


def _not_markup(text: str) -> str:
    """For places that QGIS shows as HTML in one window and as plain text in another."""
    return text.replace("<", "‹").replace(">", "›")


def _memory_provider(schema: schemas.Schema | None) -> QgsVectorDataProvider:
    definition = "None" if schema is None or schema.geometry == "NoGeometry" else f"{schema.geometry}?crs=EPSG:4326"
    memory = QgsProviderRegistry.instance().createProvider("memory", definition, QgsDataProvider.ProviderOptions())
    if schema is not None:
        memory.addAttributes(list(schema.qgis_fields()))
    return memory


class EnigmaDataProvider(QgsVectorDataProvider):
    def __init__(
        self,
        uri: str = "",
        options: QgsDataProvider.ProviderOptions | None = None,
        flags: QgsDataProvider.ReadFlags | None = None,
    ) -> None:
        super().__init__(uri)
        self._source = Source.parse(uri)
        self._path = Path(self._source.path)
        self._schema: schemas.Schema | None = None
        self._memory = _memory_provider(None)
        self._editor: Editor | None = None
        self._why_read_only: str | None = None
        self._remarks: list[str] = []
        self._fingerprint: tuple[int, int] | None = None
        # The calls of the current commit that are still to come, and whose edits are saved already.
        self._saved_ahead: dict[str, Any] = {}
        try:
            self._load()
            _open_providers.add(self)
        except EnigmaError as error:
            self.setError(QgsError(_not_markup(str(error)), TITLE))
            QgsMessageLog.logMessage(_not_markup(str(error)), TITLE, Qgis.MessageLevel.Warning, False)

    @in_bulk()
    def _load(self) -> None:
        # Taken first, so that a change during reading counts as a change.
        fingerprint = opened_layer.fingerprint(self._path)
        opened = opened_layer.open_layer(self._path, self._schema.name if self._schema else self._source.layer)
        memory = _memory_provider(opened.data.schema)
        opened.data.fill(memory, Progress())
        if opened.data.schema is schemas.AIRSPACES:
            memory.createSpatialIndex()  # For points, building it would cost more than it ever saves.
        if self._source.subset and not memory.setSubsetString(self._source.subset):
            raise EnigmaError(f"The filter {self._source.subset} is no valid expression. Correct or remove it.")
        self._memory, self._schema, self._fingerprint = memory, opened.data.schema, fingerprint
        self._editor, self._why_read_only = opened.editor, opened.why_read_only
        self._remarks = opened.report.notes + [line for _, line in opened.report.summary()]
        self._post_summary(
            opened.report,
            "is damaged. What is whole was opened, read-only"
            if opened.report.with_severity("error")
            else "was opened with warnings",
        )

    def _post_summary(self, report: Report, outcome: str) -> None:
        if report.rows:
            _post(f"{self._path.name} {outcome}. {' '.join(line for _, line in report.summary())}")

    def _layer(self) -> QgsVectorLayer | None:
        return self.parent() if isinstance(self.parent(), QgsVectorLayer) else None

    def reloadData(self) -> None:
        layer = self._layer()
        try:
            # An editable layer's ids stay as they are unless its file changed.
            if self._editor is not None and opened_layer.fingerprint(self._path) == self._fingerprint:
                return
            if layer is not None and layer.isModified():
                _post(f"{self._path.name} changed on disk. Discard the layer's edits, and then reload it.")
                return
            self._load()
        except EnigmaError as error:
            if layer is None or not layer.isModified():
                self._memory, self._editor, self._why_read_only = _memory_provider(self._schema), None, str(error)
            _post(str(error))
        if layer is not None:
            layer.removeSelection()
            layer.updateExtents()
        self.clearMinMaxCache()
        self.dataChanged.emit()

    def why_read_only(self) -> str | None:
        if self._editor is None:
            return self._why_read_only or "The file could not be read."
        real = Path(os.path.realpath(self._path))
        if real.exists() and not (files.is_writable(real) and files.is_writable(real.parent)):
            return "The file or its folder is read-only. Lift the protection to edit it."
        return None

    def capabilities(self) -> QgsVectorDataProvider.Capabilities:
        reading = _Capability.SelectAtId | _Capability.NoCapabilities
        if self.why_read_only():
            return reading
        changing = _Capability.ChangeAttributeValues | _Capability.ChangeGeometries
        return reading | changing | _Capability.AddFeatures | _Capability.DeleteFeatures

    def dataComment(self) -> str:
        reason = self.why_read_only()
        return html.escape(" ".join(([f"Read-only: {reason}"] if reason else []) + self._remarks), quote=False)

    def changeGeometryValues(self, geometries: dict[int, QgsGeometry]) -> bool:
        return self._edit("geometries", Edits(geometries=geometries)) is not None

    def changeAttributeValues(self, attributes: dict[int, dict[int, Any]]) -> bool:
        return self._edit("attributes", Edits(attributes=attributes)) is not None

    def deleteFeatures(self, ids: Iterable[int]) -> bool:
        return self._edit("deleted", Edits(deleted=set(ids))) is not None

    def addFeatures(
        self, features: list[QgsFeature], flags: QgsFeatureSink.Flags | None = None
    ) -> tuple[bool, list[QgsFeature]]:
        added = self._edit("added", Edits(added=list(features)))
        return added is not None, features if added is None else added

    def _edit(self, part: str, edits: Edits) -> list[QgsFeature] | None:
        """The features that were added, or None if the edits were refused.

        QGIS hands over one "Save edits" in up to four calls. The first saves the layer's whole edit buffer, so
        that the file is written once and is never left with half of the edits.
        """
        if part in self._saved_ahead:
            return list(self._saved_ahead.pop(part))
        buffered = self._buffered_edits()
        is_commit = _identity(getattr(buffered, part)) == _identity(getattr(edits, part)) and getattr(edits, part)
        try:
            added = self._save(buffered if is_commit else edits)
        except EnigmaError as error:
            message = _not_markup(f"{self._path.name} was not saved. {error}")
            if message not in self.errors():
                self.pushError(message)
            return None
        if is_commit:
            self._saved_ahead = {name: added for name, value in vars(buffered).items() if value and name != part}
        return added

    def _buffered_edits(self) -> Edits:
        layer = self._layer()
        buffer = layer.editBuffer() if layer is not None else None
        if buffer is None:
            return Edits()
        added = [feature for _, feature in sorted(buffer.addedFeatures().items(), reverse=True)]
        return Edits(
            buffer.changedAttributeValues(), buffer.changedGeometries(), set(buffer.deletedFeatureIds()), added
        )

    def _save(self, edits: Edits) -> list[QgsFeature]:
        if (reason := self.why_read_only()) or self._editor is None:
            raise EnigmaError(reason)
        if opened_layer.fingerprint(self._path) != self._fingerprint:
            raise EnigmaError(
                "It changed on disk since it was read. Export the layer to keep your edits, or discard them and reload."
            )
        saved = self._editor.save(self._path, edits)
        self._fingerprint = opened_layer.fingerprint(self._path)
        memory = self._memory
        memory.deleteFeatures(list(edits.deleted))
        memory.changeAttributeValues({fid: dict(enumerate(item.attributes())) for fid, item in saved.changed.items()})
        memory.changeGeometryValues({fid: item.geometry() for fid, item in saved.changed.items()})
        added: list[QgsFeature] = memory.addFeatures(saved.added)[1]
        memory.changeAttributeValues({fid: {0: seq} for fid, seq in saved.renumbered.items()})
        memory.updateExtents()
        self.clearMinMaxCache()
        self._post_summary(saved.report, "was saved with warnings")
        self._refresh_other_layers()
        return added

    def _refresh_other_layers(self) -> None:
        """Such as the legs of a route whose points were saved."""
        real = os.path.realpath(self._path)
        for other in list(_open_providers):
            if other is not self and not sip.isdeleted(other) and os.path.realpath(other._path) == real:
                other.reloadData()
                if (layer := other._layer()) is not None:
                    layer.triggerRepaint()

    def setSubsetString(self, subset: str, update_count: bool = True) -> bool:
        if not self._memory.setSubsetString(subset or "", update_count):
            return False
        self._source = self._source._replace(subset=subset or "")
        self.setDataSourceUri(str(self._source))
        self.clearMinMaxCache()
        self.dataChanged.emit()
        return True

    def subsetString(self) -> str:
        return self._source.subset

    def supportsSubsetString(self) -> bool:
        return True

    def name(self) -> str:
        return PROVIDER_KEY

    def description(self) -> str:
        return "Enigma EFIS files"

    def storageType(self) -> str:
        return "Enigma file"

    def isValid(self) -> bool:
        return self._schema is not None

    def featureSource(self) -> QgsAbstractFeatureSource:
        return self._memory.featureSource()

    def getFeatures(self, request: QgsFeatureRequest | None = None) -> QgsFeatureIterator:
        return self._memory.getFeatures(QgsFeatureRequest() if request is None else request)

    def featureCount(self) -> int:
        return self._memory.featureCount()

    def fields(self) -> QgsFields:
        return self._memory.fields()

    def wkbType(self) -> QgsWkbTypes.Type:
        return self._memory.wkbType()

    def crs(self) -> QgsCoordinateReferenceSystem:
        return self._memory.crs()

    def extent(self) -> QgsRectangle:
        return self._memory.extent()

    def updateExtents(self) -> None:
        self._memory.updateExtents()


def _identity(part: Any) -> object:
    """What tells the edit buffer's own part from an edit that a script sends straight to the provider."""
    return [feature.id() for feature in part] if isinstance(part, list) else set(part)
