"""The files that the plugin opens, in the Browser panel."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from qgis.core import Qgis, QgsDataItem, QgsDataItemProvider, QgsDataProvider, QgsLayerItem, QgsMimeDataUtils
from qgis.PyQt import sip
from qgis.PyQt.QtGui import QIcon

from ..chart.icons import icon
from ..provider.uri import PROVIDER_KEY
from ..support import packages
from ..support.errors import EnigmaError

if TYPE_CHECKING:
    from ..formats.kinds import Kind


class FileItem(QgsLayerItem):
    def __init__(self, parent: QgsDataItem, path: str, kind: Kind, description: str = "") -> None:
        super().__init__(parent, Path(path).name, path, path, Qgis.BrowserLayerType.Vector, PROVIDER_KEY)
        self._kind = kind
        self.setState(Qgis.BrowserItemState.Populated)
        self.setToolTip(description or kind.description[0].upper() + kind.description[1:])

    def icon(self) -> QIcon:
        return icon(self._kind.name.lower())

    def mimeUris(self) -> list[QgsMimeDataUtils.Uri]:
        """As a custom address, the file reaches the drop handler, and opens whole and styled."""
        uri = QgsMimeDataUtils.Uri()
        uri.layerType, uri.providerKey, uri.name, uri.uri = "custom", PROVIDER_KEY, self.name(), self.path()
        return [uri]


class BrowserItems(QgsDataItemProvider):
    def name(self) -> str:
        return "Enigma EFIS"

    def dataProviderKey(self) -> str:
        return PROVIDER_KEY

    def capabilities(self) -> QgsDataProvider.DataCapability:
        return QgsDataProvider.DataCapability.File

    def createDataItem(self, path: str, parent: QgsDataItem) -> QgsDataItem | None:  # type: ignore[override]
        ending = Path(path).suffix.lower()
        return self._item(path, ending, parent) if ending and not packages.problem() else None

    def _item(self, path: str, ending: str, parent: QgsDataItem) -> QgsDataItem | None:
        """Apart, since QGIS asks for its top items at its start, and must not wait for these imports."""
        from ..formats import kinds
        from ..formats.kinds import Kind
        from ..layers import file_formats
        from .opening import FOREIGN_ENDINGS

        looks = {"OpenAir": Kind.AIRSPACE, "SeeYou CUP": Kind.WAYPOINTS, "FlightGear data": Kind.AIRPORTS}
        if ending not in (*kinds.EXTENSIONS, ".bak", *FOREIGN_ENDINGS):
            return None
        try:
            entry = file_formats.format_of(file_formats.Probe(Path(path)))
            if entry is file_formats.ENIGMA and ending not in FOREIGN_ENDINGS:
                item = FileItem(parent, path, kinds.kind_of(Path(path)))
            elif entry and entry.layers and entry is not file_formats.ENIGMA:
                item = FileItem(parent, path, looks.get(entry.title, Kind.ROUTE), entry.title)
            else:
                return None
        except EnigmaError:
            return None
        sip.transferto(item, item)  # The Browser owns it from here, and needs its Python methods.
        return item
