"""Enigma EFIS for QGIS. This is free software under the GNU General Public License, version 2 or any later one."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .enigma_provider import offer_old_names, withdraw_old_names
from .enigma_provider.support import packages

if TYPE_CHECKING:
    from qgis.gui import QgisInterface

    from .enigma_provider.gui.interface import Interface
    from .processing.provider import EnigmaAlgorithms

_NAME = "Enigma EFIS"


def classFactory(iface: QgisInterface | None) -> Plugin:
    return Plugin(iface)


class Plugin:
    """Registers everything, and undoes it. Imports wait until the packages are known to be there."""

    def __init__(self, iface: QgisInterface | None) -> None:
        self._iface = iface
        self._algorithms: EnigmaAlgorithms | None = None
        self._interface: Interface | None = None

    def initProcessing(self) -> None:
        """All that `qgis_process` calls, so the data provider is registered here too."""
        if self._algorithms is not None or not self._has_packages():
            return
        from qgis.core import QgsApplication

        from .enigma_provider.provider import functions, metadata
        from .processing.provider import EnigmaAlgorithms

        offer_old_names()
        metadata.register()
        functions.register()
        self._algorithms = EnigmaAlgorithms()
        QgsApplication.processingRegistry().addProvider(self._algorithms)

    def initGui(self) -> None:
        self.initProcessing()
        if self._iface is not None and self._algorithms is not None and self._interface is None:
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
        if self._algorithms is not None:
            from .enigma_provider.provider import functions, metadata

            functions.unregister()
            metadata.withdraw()
        withdraw_old_names()
        self._algorithms = self._interface = None

    def _has_packages(self) -> bool:
        from qgis.core import Qgis, QgsMessageLog

        problem = packages.problem_at_start()
        if problem:
            QgsMessageLog.logMessage(problem, _NAME, Qgis.MessageLevel.Critical)
            if self._iface is not None:
                self._iface.messageBar().pushCritical(_NAME, problem)
        return not problem
