"""Enigma files in the Browser panel."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import Qgis, QgsDataItemProvider, QgsDataProvider, QgsLayerItem, QgsMimeDataUtils
from qgis.PyQt import sip

from ..formats import kinds
from ..formats.errors import EnigmaError
from ..formats.kinds import Kind
from ..layers.icons import icon
from ..layers.uri import PROVIDER_KEY


class FileItem(QgsLayerItem):  # type: ignore[misc]
    def __init__(self, parent: Any, path: str, kind: Kind) -> None:
        super().__init__(parent, Path(path).name, path, path, Qgis.BrowserLayerType.Vector, PROVIDER_KEY)
        self._kind = kind
        self.setState(Qgis.BrowserItemState.Populated)
        self.setToolTip(kind.description[0].upper() + kind.description[1:])

    def icon(self) -> Any:
        return icon(self._kind.name.lower())

    def mimeUris(self) -> list[Any]:
        """As a custom address, the file reaches the drop handler, and opens whole and styled."""
        uri = QgsMimeDataUtils.Uri()
        uri.layerType, uri.providerKey, uri.name, uri.uri = "custom", PROVIDER_KEY, self.name(), self.path()
        return [uri]


class BrowserItems(QgsDataItemProvider):  # type: ignore[misc]
    def name(self) -> str:
        return "Enigma EFIS"

    def dataProviderKey(self) -> str:
        return PROVIDER_KEY

    def capabilities(self) -> Any:
        return QgsDataProvider.DataCapability.File

    def createDataItem(self, path: str, parent: Any) -> Any:
        if Path(path).suffix.lower() not in kinds.EXTENSIONS:
            return None
        try:
            item = FileItem(parent, path, kinds.kind_of(Path(path)))
        except EnigmaError:
            return None
        sip.transferto(item, item)  # The Browser owns it from here, and needs its Python methods.
        return item
