"""The plugin's page in the Data Source Manager. It opens a file or a card as a drop does."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsProviderRegistry
from qgis.gui import QgsAbstractDataSourceWidget, QgsFileWidget, QgsSourceSelectProvider
from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import QDesktopServices, QIcon
from qgis.PyQt.QtWidgets import QDialogButtonBox, QFormLayout, QLabel, QVBoxLayout, QWidget

from ..chart.icons import icon
from ..formats import registry
from ..provider import help_pages
from ..provider.notices import TITLE
from ..provider.uri import PROVIDER_KEY
from .drop import DropHandler

_Mode = QgsProviderRegistry.WidgetMode
_ABOUT = (
    "Opens a card's folder, or single files, as a chart. Enigma files can be edited there. Files such as OpenAir, "
    "AIXM, SeeYou CUP and NOTAM briefings open read-only."
)


class SourcePage(QgsAbstractDataSourceWidget):
    def __init__(self, handler: DropHandler, parent: QWidget | None, flags: Any, mode: _Mode) -> None:
        super().__init__(parent, flags, mode)
        self.setObjectName("EnigmaSourcePage")
        self.setWindowTitle(f"Add {TITLE} Layers")
        self._handler = handler
        self._card = self._picker("EnigmaSourceCard", QgsFileWidget.StorageMode.GetDirectory)
        self._files = self._picker("EnigmaSourceFiles", QgsFileWidget.StorageMode.GetMultipleFiles)
        filters = ("Enigma files", registry.ENIGMA.endings), ("Other aviation files", registry.layer_endings())
        named = [registry.file_filter(title, *dict.fromkeys(endings)) for title, endings in filters]
        self._files.setFilter(";;".join([*named, registry.ALL_FILES]))
        about, self._message = QLabel(_ABOUT), QLabel()
        self._message.setObjectName("EnigmaSourceMessage")
        for label in (about, self._message):
            label.setTextFormat(Qt.TextFormat.PlainText)
            label.setWordWrap(True)
        form, layout = QFormLayout(), QVBoxLayout(self)
        form.addRow("Card folder", self._card)
        form.addRow("Or files", self._files)
        buttons = QDialogButtonBox()
        layout.addWidget(about)
        layout.addLayout(form)
        layout.addWidget(self._message)
        layout.addStretch()
        layout.addWidget(buttons)
        self.setupButtons(buttons)
        buttons.helpRequested.connect(lambda: QDesktopServices.openUrl(QUrl(help_pages.address_of("in-qgis.html"))))

    def _picker(self, name: str, mode: QgsFileWidget.StorageMode) -> QgsFileWidget:
        picker = QgsFileWidget()
        picker.setObjectName(name)
        picker.setStorageMode(mode)
        picker.fileChanged.connect(self._follow)
        return picker

    def _paths(self) -> list[str]:
        return list(filter(None, [self._card.filePath(), *QgsFileWidget.splitFilePaths(self._files.filePath())]))

    def _follow(self) -> None:
        self._message.clear()
        self.enableButtons.emit(bool(self._paths()))

    def addButtonClicked(self) -> None:
        refusals = [_why_not(Path(path)) for path in self._paths() if not self._open(path)]
        if not refusals:
            # Or the next click would open these again.
            self._card.setFilePath("")
            self._files.setFilePath("")
        self._message.setText("\n".join(refusals))

    def _open(self, path: str) -> bool:
        return Path(path).exists() and self._handler.handleFileDrop(path)


def _why_not(path: Path) -> str:
    if not path.exists():
        return f"There is no {path}. Check the path."
    if path.is_dir():
        return f"{path} has no AIRSPACE.EVD, AIRPORTS.EWD or WAYPOINT.EWD. Choose a card's folder."
    return f'{path.name} is none of the files that the plugin opens as layers. Try the page "Vector".'


class SourcePageProvider(QgsSourceSelectProvider):
    def __init__(self, handler: DropHandler) -> None:
        super().__init__()
        self._handler = handler

    def providerKey(self) -> str:
        return PROVIDER_KEY

    def text(self) -> str:
        return TITLE

    def toolTip(self) -> str:
        return "Add a card, or Enigma, OpenAir, AIXM or CUP files"

    def icon(self) -> QIcon:
        return icon("card")

    def ordering(self) -> int:
        return int(QgsSourceSelectProvider.Ordering.OrderLocalProvider) + 900

    def createDataSourceWidget(  # type: ignore[override]
        self, parent: QWidget | None, fl: Any, widgetMode: _Mode
    ) -> QgsAbstractDataSourceWidget:
        return SourcePage(self._handler, parent, fl, widgetMode)
