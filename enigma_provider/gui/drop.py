"""Opens files that are dropped on QGIS, or chosen in the Browser panel."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from qgis import utils
from qgis.core import QgsMimeDataUtils
from qgis.gui import QgisInterface, QgsCustomDropHandler
from qgis.PyQt.QtCore import Qt

from ..provider.uri import PROVIDER_KEY
from ..support import EnigmaError, packages


class DropHandler(QgsCustomDropHandler):
    def __init__(self, show_error: Callable[[str], None], iface: QgisInterface | None = None) -> None:
        super().__init__()
        self._show_error, self._iface = show_error, iface or utils.iface

    def handleFileDrop(self, file: str) -> bool:
        if problem := packages.problem():
            self._show_error(problem)
            return False
        from . import opening

        if not opening.is_ours(Path(file)):
            return False
        try:
            with utils.OverrideCursor(Qt.CursorShape.WaitCursor):
                opening.show(Path(file), self._iface)
        except EnigmaError as error:
            self._show_error(str(error))
        return True

    def customUriProviderKey(self) -> str:
        return PROVIDER_KEY

    def handleCustomUriDrop(self, uri: QgsMimeDataUtils.Uri) -> None:
        self.handleFileDrop(uri.uri)
