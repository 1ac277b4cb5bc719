"""The files that the plugin opens, in the Browser panel."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from qgis.core import Qgis, QgsDataItem, QgsDataItemProvider, QgsDataProvider, QgsLayerItem, QgsMimeDataUtils
from qgis.PyQt import sip
from qgis.PyQt.QtGui import QIcon

from ..chart.icons import icon
from ..formats.registry import Format
from ..provider.notices import TITLE
from ..provider.uri import PROVIDER_KEY
from ..support import packages

if TYPE_CHECKING:
    from ..formats.enigma import Kind


class FileItem(QgsLayerItem):
    def __init__(self, parent: QgsDataItem, path: str, kind: Kind | Format) -> None:
        super().__init__(parent, Path(path).name, path, path, Qgis.BrowserLayerType.Vector, PROVIDER_KEY)
        self._icon = kind.icon if isinstance(kind, Format) else kind.name.lower()
        self.setState(Qgis.BrowserItemState.Populated)
        self.setToolTip(kind.title if isinstance(kind, Format) else kind.description[0].upper() + kind.description[1:])

    def icon(self) -> QIcon:
        return icon(self._icon)

    def mimeUris(self) -> list[QgsMimeDataUtils.Uri]:
        """As a custom address, the file reaches the drop handler, and opens whole and styled."""
        uri = QgsMimeDataUtils.Uri()
        uri.layerType, uri.providerKey, uri.name, uri.uri = "custom", PROVIDER_KEY, self.name(), self.path()
        return [uri]


class BrowserItems(QgsDataItemProvider):
    def name(self) -> str:
        return TITLE

    def dataProviderKey(self) -> str:
        return PROVIDER_KEY

    def capabilities(self) -> QgsDataProvider.DataCapability:
        return QgsDataProvider.DataCapability.File

    def createDataItem(self, path: str, parent: QgsDataItem) -> QgsDataItem | None:  # type: ignore[override]
        # QGIS asks for its top items at its start, and must not wait for the import below.
        if not Path(path).suffix or packages.problem():
            return None
        from .opening import browsed_kind

        if (kind := browsed_kind(Path(path))) is None:
            return None
        item = FileItem(parent, path, kind)
        sip.transferto(item, item)  # The Browser owns it from here, and needs its Python methods.
        return item
