"""Opens files and cards as `opening.py` does, one after the other, once each has been read in the background."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import cast

from qgis.core import QgsProject
from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ..support import EnigmaError
from .background import Background


class LaterOpener(QObject):
    """What needs numpy is imported when it is used, so that QGIS starts without it."""

    failed = pyqtSignal(str)

    def __init__(self, iface: QgisInterface) -> None:
        super().__init__()
        self._iface = iface
        self._waiting: list[tuple[Path, Callable[[], None]]] = []  # The first is being read.
        self._reader = Background("Opening Enigma layers", can_cancel=False)
        self._reader.ended.connect(self._open)

    def show(self, path: Path, then: Callable[[], None] = lambda: None) -> None:
        self._waiting.append((path, then))
        if len(self._waiting) == 1:
            self._read()

    def stop(self) -> None:
        self._reader.stop()
        self._waiting.clear()

    def _read(self) -> None:
        from ..provider import loading
        from . import opening

        lacking = opening.lacking_files(self._waiting[0][0], QgsProject.instance())
        self._reader.start(lambda progress: loading.files_ahead(lacking, progress))
        self._reader.wait()

    def _open(self, ahead: object) -> None:
        from ..provider import loading
        from . import opening

        path, then = self._waiting[0]
        try:
            with loading.handing_over(cast(loading.Ahead, ahead or {})):
                opening.show(path, self._iface)
            then()
        except EnigmaError as error:
            self.failed.emit(str(error))
        finally:
            del self._waiting[:1]
            if self._waiting:
                self._read()
