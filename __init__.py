"""Enigma EFIS for QGIS. This is free software under the GNU General Public License, version 2 or any later one."""

from __future__ import annotations

from importlib.util import find_spec
from typing import Any

_NAME = "Enigma EFIS"
_PACKAGES = ("numpy", "pyproj", "shapely")


def classFactory(iface: Any) -> Plugin:
    return Plugin(iface)


class Plugin:
    """Registers everything, and undoes it. Imports wait until the packages are known to be there."""

    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self._algorithms: Any = None
        self._interface: Any = None

    def initProcessing(self) -> None:
        """All that `qgis_process` calls, so the data provider is registered here too."""
        if self._algorithms is not None or not self._has_packages():
            return
        from qgis.core import QgsApplication

        from .enigma_provider.layers import provider_metadata
        from .processing.provider import EnigmaAlgorithms

        provider_metadata.register()
        self._algorithms = EnigmaAlgorithms()
        QgsApplication.processingRegistry().addProvider(self._algorithms)

    def initGui(self) -> None:
        self.initProcessing()
        if self._algorithms is not None and self._interface is None:
            from .enigma_provider.gui.interface import Interface

            self._interface = Interface(self._iface)

    def unload(self) -> None:
        """The data provider stays, since QGIS cannot unregister one and open layers still use it."""
        from qgis.core import QgsApplication
        from qgis.PyQt import sip

        if self._interface is not None:
            self._interface.remove()
        if self._algorithms is not None and not sip.isdeleted(self._algorithms):
            QgsApplication.processingRegistry().removeProvider(self._algorithms)
        self._algorithms = self._interface = None

    def _has_packages(self) -> bool:
        from qgis.core import Qgis, QgsMessageLog

        missing = [name for name in _PACKAGES if find_spec(name) is None]
        if missing:
            message = (
                f"{_NAME} needs these Python packages: {', '.join(missing)}. On Debian or Ubuntu, run "
                f'"sudo apt install {" ".join("python3-" + name for name in missing)}". Elsewhere, run '
                f'"python3 -m pip install {" ".join(missing)}" with the Python of QGIS. Then restart QGIS.'
            )
            QgsMessageLog.logMessage(message, _NAME, Qgis.MessageLevel.Critical)
            if self._iface is not None:
                self._iface.messageBar().pushCritical(_NAME, message)
        return not missing
