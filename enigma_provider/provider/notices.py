"""How the data provider shows itself to the user. The window needs this before any file is opened."""

from pathlib import Path

from qgis.PyQt.QtCore import QObject, pyqtSignal

TITLE = "Enigma EFIS"


class _Notices(QObject):
    posted = pyqtSignal(str)  # What the user should see although nothing failed, such as that a file is damaged.
    loaded = pyqtSignal(str)  # The id of a layer that Processing has added as a part of a chart.
    offered = pyqtSignal(list)  # The sources that QGIS has asked for, and may now add as layers with no style.
    replaced = pyqtSignal(list)  # From any thread: files whose open layers must reload.

    def follow(self, paths: list[Path]) -> None:
        from .data_provider import follow  # Here, so that QGIS starts without it.

        follow(paths)


notices = _Notices()
