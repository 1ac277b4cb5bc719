"""Everything that the plugin adds to QGIS's window."""

from __future__ import annotations

import html

from qgis.core import Qgis, QgsApplication, QgsMapLayer
from qgis.gui import QgisInterface
from qgis.PyQt import sip
from qgis.PyQt.QtWidgets import QAction

from ..chart.icons import icon
from ..provider.data_provider import TITLE, notices
from .browser import BrowserItems
from .drop import DropHandler
from .export_action import export_for


class Interface:
    def __init__(self, iface: QgisInterface) -> None:
        self._iface = iface
        self._drop_handler = DropHandler(self._show_error)
        iface.registerCustomDropHandler(self._drop_handler)
        self._browser_items = BrowserItems()
        QgsApplication.dataItemProviderRegistry().addProvider(self._browser_items)
        self._export = QAction(icon("plugin"), "Export to Enigma File…", iface.mainWindow())
        self._export.setObjectName("enigmaExport")
        self._export.triggered.connect(self._open_export)
        iface.layerMenu().addAction(self._export)
        iface.addCustomActionForLayerType(self._export, "", QgsMapLayer.LayerType.VectorLayer, True)
        notices.posted.connect(self._show_warning)

    def remove(self) -> None:
        notices.posted.disconnect(self._show_warning)
        self._iface.removeCustomActionForLayerType(self._export)
        self._iface.layerMenu().removeAction(self._export)
        sip.delete(self._export)
        QgsApplication.dataItemProviderRegistry().removeProvider(self._browser_items)
        self._iface.unregisterCustomDropHandler(self._drop_handler)

    def _open_export(self) -> None:
        from qgis import processing  # Its dialogs exist only once QGIS's Processing plugin has loaded.

        export = export_for(self._iface.activeLayer())
        if export is None:
            self._show_warning("Choose a vector layer in the Layers panel first.")
        elif not hasattr(processing, "createAlgorithmDialog"):
            self._show_error('Enable "Processing" in the plugin manager: the exports are Processing algorithms.')
        else:
            self._dialog = processing.createAlgorithmDialog(*export)
            self._dialog.show()

    def _show_error(self, text: str) -> None:
        self._show(text, Qgis.MessageLevel.Critical)

    def _show_warning(self, text: str) -> None:
        self._show(text, Qgis.MessageLevel.Warning)

    def _show(self, text: str, level: Qgis.MessageLevel) -> None:
        """It stays until it is closed. The layers of one file would each say the same, so repeats are dropped."""
        bar, escaped = self._iface.messageBar(), html.escape(text, quote=False)
        if all(item.text() != escaped for item in bar.items()):
            bar.pushMessage(TITLE, escaped, level, 0)
