"""The vector data provider. A native memory provider holds the features, so drawing runs no Python."""

from __future__ import annotations

import html
import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any
from weakref import WeakSet

from qgis import core
from qgis.core import QgsDataProvider, QgsFeature, QgsFeatureRequest, QgsVectorDataProvider, QgsVectorLayer
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QThread, QTimer

from ..formats.enigma import Kind, path_on
from ..layers import schemas
from ..sources.describing import is_enigma
from ..support import ERROR, INFO, EnigmaError, Progress, Report, files, in_bulk
from ..support.labels import shown_as
from ..support.locking import locked
from . import loading, opened_layer
from .editing import Editor, Edits, Saved
from .notices import TITLE, notices
from .uri import PROVIDER_KEY, Source

_MOST_LINES = 3  # Of a report, in a notice.
_WAIT_SECONDS = 3  # For another writer. The window stands still meanwhile.
_Capability = QgsVectorDataProvider.Capability
_open_providers: WeakSet[EnigmaDataProvider] = WeakSet()


def post(text: str) -> None:
    core.QgsMessageLog.logMessage(_not_markup(text), TITLE, core.Qgis.MessageLevel.Warning, False)
    notices.posted.emit(text)


def _not_markup(text: str) -> str:
    """For places that QGIS shows as HTML in one window and as plain text in another."""
    return text.replace("<", "‹").replace(">", "›")


class EnigmaDataProvider(QgsVectorDataProvider):
    def __init__(
        self,
        uri: str = "",
        options: QgsDataProvider.ProviderOptions | None = None,
        flags: QgsDataProvider.ReadFlags | None = None,
    ) -> None:
        super().__init__(uri)
        self._source = Source.parse(uri)
        self.path = Path(self._source.path)
        self.schema: schemas.Schema | None = None
        self._memory = loading.memory_provider(None)
        self._editor: Editor[Any] | None = None
        self._why_read_only: str | None = None
        self._report = Report()
        self._state: opened_layer.State = []
        self._is_reordered = False  # Its features are not in the file's order, since they have kept their ids.
        # The calls of the current commit that are still to come, and whose edits are saved already.
        self._saved_ahead: dict[str, Any] = {}
        try:
            self._load()
            _open_providers.add(self)
        except EnigmaError as error:
            self.setError(core.QgsError(_not_markup(str(error)), TITLE))
            core.QgsMessageLog.logMessage(_not_markup(str(error)), TITLE, core.Qgis.MessageLevel.Warning, False)

    @in_bulk()
    def _load(self, keep_ids: bool = False) -> None:
        state, opened, memory, _ = loading.load(self.path, self.schema.name if self.schema else self._source.layer)
        QTimer.singleShot(0, opened_layer.forget)
        if keep_ids:
            if opened.editor is None or self._editor is None:
                raise EnigmaError(f"{self.path.name} cannot be edited any more. {opened.why_read_only}")
            self._show(*opened.editor.take_ids_from(self._editor))
        elif self._source.subset and not memory.setSubsetString(self._source.subset):
            raise EnigmaError(f"The filter {self._source.subset} is no valid expression. Correct or remove it.")
        else:
            self._memory = memory
        self.schema, self._is_reordered, self._state = opened.data.schema, keep_ids, state
        self._editor, self._why_read_only, self._report = opened.editor, opened.why_read_only, opened.report
        opened.report.fold()
        if not opened.report.with_severity(ERROR):
            self._post_summary(opened.report, "was opened with warnings")
        elif is_enigma(self.path):
            self._post_summary(opened.report, "is damaged. What is whole was opened, read-only")
        else:
            self._post_summary(opened.report, "was opened, but not all of it could be read")

    def _post_summary(self, report: Report, outcome: str) -> None:
        if lines := [line for severity, line in report.summary() if severity != INFO]:
            more = " The layer's information, in its properties, has more." if len(lines) > _MOST_LINES else ""
            post(f"{self.path.name} {outcome}. {' '.join(lines[:_MOST_LINES])}{more}")

    def complaints(self) -> Report:
        """What its reader had to say of the file. A file's layers give the same report."""
        return self._report

    def test_of_being_outdated(self) -> Callable[[], bool]:
        """For any thread. A layer whose file is gone is all that is left of it, and so is not outdated."""
        path, name, state = self.path, self.schema and self.schema.name, self._state
        return lambda: path.is_file() and opened_layer.state_of(path, name) != state

    def _has_changed(self) -> bool:
        return loading.state_of(self.path, self.schema and self.schema.name) != self._state

    def refused_fields(self, feature: QgsFeature) -> set[str]:
        return self._editor.refused_fields(self.path, feature) if self._editor else set()

    def layer(self) -> QgsVectorLayer | None:
        parent = self.parent()
        return parent if isinstance(parent, QgsVectorLayer) else None

    def reloadData(self) -> None:
        self.reload(despite_edits=False)

    def reload(self, despite_edits: bool) -> None:
        """A layer in edit mode keeps its ids, or an edit that is under way would land on another record."""
        layer = self.layer()
        is_editing = layer is not None and layer.isEditable()
        try:
            if not self._has_changed() and (is_editing or not self._is_reordered):
                return
            if layer is not None and layer.isModified() and not despite_edits:
                post(f"{self.path.name} changed on disk. Discard the layer's edits, and then reload it.")
                return
            if layer is not None and is_editing and not self._is_reordered:
                layer.editingStopped.connect(self._restore_order)
            self._load(keep_ids=is_editing)
        except EnigmaError as error:
            if not is_editing:
                self._memory, self._editor, self._why_read_only = loading.memory_provider(self.schema), None, str(error)
                self._state = []
            post(str(error))
        if layer is not None:
            layer.removeSelection()
            layer.updateExtents()
            layer.triggerRepaint()
        self.clearMinMaxCache()
        self.dataChanged.emit()

    def _restore_order(self) -> None:
        if self._is_reordered:
            self.reloadData()

    def why_read_only(self) -> str | None:
        if self._editor is None:
            return self._why_read_only or "The file could not be read."
        real = Path(os.path.realpath(self.path))
        if real.exists() and not (files.is_writable(real) and files.is_writable(real.parent)):
            return "The file or its folder is read-only. Lift the protection to edit it."
        return None

    def capabilities(self) -> QgsVectorDataProvider.Capabilities:
        able: QgsVectorDataProvider.Capabilities = _Capability.SelectAtId | _Capability.NoCapabilities
        if not self.why_read_only():
            able |= _Capability.ChangeAttributeValues | _Capability.ChangeGeometries
            able |= _Capability.AddFeatures | _Capability.DeleteFeatures
        return able

    def dataComment(self) -> str:
        reason, remarks = self.why_read_only(), self._report.notes + [line for _, line in self._report.summary()]
        return html.escape(" ".join(([f"Read-only: {reason}"] if reason else []) + remarks), quote=False)

    def changeGeometryValues(self, geometries: dict[int, core.QgsGeometry]) -> bool:
        return self._edit("geometries", Edits(geometries=geometries)) is not None

    def changeAttributeValues(self, attributes: dict[int, dict[int, Any]]) -> bool:
        return self._edit("attributes", Edits(attributes=attributes)) is not None

    def deleteFeatures(self, ids: Iterable[int]) -> bool:
        return self._edit("deleted", Edits(deleted=set(ids))) is not None

    def addFeatures(  # type: ignore[override]
        self, features: list[QgsFeature], flags: core.QgsFeatureSink.Flags | None = None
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
            with shown_as(self.schema.aliases if self.schema else None):
                added = self._save(buffered if is_commit else edits)
        except EnigmaError as error:
            message = _not_markup(f"{self.path.name} was not saved. {error}")
            if message not in self.errors():
                self.pushError(message)
            return None
        if is_commit:
            self._saved_ahead = {name: added for name, value in vars(buffered).items() if value and name != part}
        return added

    def _buffered_edits(self) -> Edits:
        layer = self.layer()
        buffer = layer.editBuffer() if layer is not None else None
        if buffer is None:
            return Edits()
        added = [feature for _, feature in sorted(buffer.addedFeatures().items(), reverse=True)]
        deleted = set(buffer.deletedFeatureIds())
        return Edits(buffer.changedAttributeValues(), buffer.changedGeometries(), deleted, added)

    def _save(self, edits: Edits) -> list[QgsFeature]:
        if (reason := self.why_read_only()) or self._editor is None:
            raise EnigmaError(reason)
        with locked(self.path.parent, Progress(), _WAIT_SECONDS):
            if opened_layer.fingerprint(self.path) != self._state[0]:
                remedy = "Export the layer to keep your edits, or discard them and reload."
                raise EnigmaError(f"It changed on disk since it was read. {remedy}")
            saved = self._editor.save(self.path, edits)
            self._state = opened_layer.state_of(self.path, self.schema and self.schema.name)
        added = self._show(edits.deleted, saved)
        self._post_summary(saved.report, "was saved with warnings")
        follow(self._editor.written)
        return added

    def _show(self, deleted: Iterable[int], saved: Saved) -> list[QgsFeature]:
        """Gives the added features, with their ids."""
        memory = self._memory
        memory.deleteFeatures(list(deleted))
        memory.changeAttributeValues({fid: dict(enumerate(item.attributes())) for fid, item in saved.changed.items()})
        memory.changeGeometryValues({fid: item.geometry() for fid, item in saved.changed.items()})
        added: list[QgsFeature] = memory.addFeatures(saved.added)[1]
        memory.changeAttributeValues({fid: {0: seq} for fid, seq in saved.renumbered.items()})
        memory.updateExtents()
        self.clearMinMaxCache()
        return added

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
        return self.schema is not None

    def featureSource(self) -> core.QgsAbstractFeatureSource:
        return self._memory.featureSource()

    def getFeatures(self, request: QgsFeatureRequest | None = None) -> core.QgsFeatureIterator:
        return self._memory.getFeatures(QgsFeatureRequest() if request is None else request)

    def featureCount(self) -> int:
        return self._memory.featureCount()

    def fields(self) -> core.QgsFields:
        return self._memory.fields()

    def wkbType(self) -> core.QgsWkbTypes.Type:
        return self._memory.wkbType()

    def crs(self) -> core.QgsCoordinateReferenceSystem:
        return self._memory.crs()

    def extent(self) -> core.QgsRectangle:
        return self._memory.extent()

    def updateExtents(self) -> None:
        self._memory.updateExtents()


def _living() -> list[EnigmaDataProvider]:
    thread = QThread.currentThread()
    return [item for item in list(_open_providers) if not sip.isdeleted(item) and item.thread() == thread]


def provider_of(layer: QgsVectorLayer | str) -> EnigmaDataProvider | None:
    """For a layer, or its id."""
    wanted = layer if isinstance(layer, str) else layer.id()
    return next((item for item in _living() if (own := item.layer()) is not None and own.id() == wanted), None)


def layers_of_this_thread() -> list[loading.Layer]:
    return [(provider.path, provider.schema.name) for provider in _living() if provider.schema]


def comes_from(layer: loading.Layer, paths: Sequence[Path]) -> bool:
    """Airports take their names from the waypoint file."""
    file, name = layer
    origins = [file, path_on(file.parent, Kind.WAYPOINTS)] if paths and name == schemas.AIRPORTS.name else [file]
    return any(files.is_same(origin, path) for origin in origins for path in paths)


def follow(paths: Sequence[Path]) -> None:
    """Reloads the open layers that come from files which the plugin has replaced."""
    for provider in _living():
        if provider.schema and comes_from((provider.path, provider.schema.name), paths):
            provider.reload(despite_edits=True)


def _identity(part: Any) -> object:
    """What tells the edit buffer's own part from an edit that a script sends straight to the provider."""
    return [feature.id() for feature in part] if isinstance(part, list) else set(part)
