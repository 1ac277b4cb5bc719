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
from .opening_later import LaterOpener


class DropHandler(QgsCustomDropHandler):
    def __init__(
        self, show_error: Callable[[str], None], iface: QgisInterface | None = None, later: LaterOpener | None = None
    ) -> None:
        """Without `later`, as for a script, the layers are there when a drop has been handled."""
        super().__init__()
        self._show_error, self._iface, self._later = show_error, iface or utils.iface, later

    def handleFileDrop(self, file: str) -> bool:
        if problem := packages.problem():
            self._show_error(problem)
            return False
        from . import opening

        if not opening.is_ours(Path(file)):
            return False
        if self._later:
            self._later.show(Path(file))
            return True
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
