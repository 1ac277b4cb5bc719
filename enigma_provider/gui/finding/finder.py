"""Leads from the search box, and from a click on the chart, to the place on the map and to an airfield's page."""

from __future__ import annotations

import html
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, cast

from qgis.core import Qgis, QgsProject, QgsSettings
from qgis.gui import QgisInterface, QgsMapToolPan
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QEvent, QObject, QPoint, Qt, pyqtSignal
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtWidgets import QApplication

from ...provider.notices import TITLE
from ...provider.uri import PROVIDER_KEY
from ...support import files
from ..opening_later import LaterOpener
from ..panel.widgets import PANEL_SETTING, remembered_card
from .search_box import CardFilter

if TYPE_CHECKING:
    from ...model import Airspace, Site
    from ..panel.marks import Marks
    from .page_window import AirfieldPage

_CLOSE_UP = 250_000  # The scale at which a point is shown.


class Finder(QObject):
    """What needs numpy is imported when it is used, so that QGIS starts without it."""

    written = pyqtSignal()  # The page's form has changed a card.

    def __init__(self, iface: QgisInterface, opener: LaterOpener) -> None:
        super().__init__()
        self._iface, self._canvas, self._opener = iface, iface.mapCanvas(), opener
        self._page: AirfieldPage | None = None
        self._marks: Marks | None = None
        self._pressed: QPoint | None = None
        self._filter = CardFilter(_cards, self._go_to)
        iface.registerLocatorFilter(self._filter)
        self._canvas.viewport().installEventFilter(self)
        QgsProject.instance().cleared.connect(self._clear_marks)

    def _go_to(self, folder: Path, record: Airspace | Site | None) -> None:
        from .. import opening

        if record is None:
            return
        if any(files.is_same(folder, it) for it in opening.open_cards(QgsProject.instance())):
            self._mark(folder, record)
        else:
            self._opener.show(folder, partial(self._mark, folder, record))

    def _mark(self, folder: Path, record: Airspace | Site) -> None:
        from ...card import wording
        from ...layers.card_layers import shapes_of
        from ...model import Airfield, Airspace
        from ..panel.marks import Marks

        self._marks = self._marks or Marks(self._canvas)
        self._marks.show(shapes_of(record))
        if isinstance(record, Airspace):
            words = f"{wording.airspace_name(record)}: {wording.airspace_words(record)}. It is marked, at any height."
            self._iface.messageBar().pushMessage(TITLE, html.escape(words), Qgis.MessageLevel.Info, 10)
        else:
            self._canvas.zoomScale(_CLOSE_UP)
        if isinstance(record, Airfield):
            self.show_page(folder, record.ident)

    def show_page(self, folder: Path, ident: str) -> None:
        from .page_window import AirfieldPage

        if self._page is None:
            self._page = AirfieldPage(self._iface)
            self._page.written.connect(self.written)
        self._page.show_airfield(folder, ident)

    def read_again(self) -> None:
        if self._page is not None and self._page.isVisible():
            self._page.read_again()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """A click with the hand, which is the tool that a new user has. The hand still gets it."""
        kind = event.type()
        if kind == QEvent.Type.MouseButtonPress:
            press = cast(QMouseEvent, event)
            is_plain = press.button() == Qt.MouseButton.LeftButton and not press.modifiers()
            self._pressed = press.pos() if is_plain and isinstance(self._canvas.mapTool(), QgsMapToolPan) else None
        elif kind == QEvent.Type.MouseButtonRelease and self._pressed is not None:
            place, self._pressed = self._pressed, None
            if (cast(QMouseEvent, event).pos() - place).manhattanLength() < QApplication.startDragDistance():
                self._click(place)
        return False

    def _click(self, pixel: QPoint) -> None:
        self._clear_marks()
        if any(layer.providerType() == PROVIDER_KEY for layer in self._canvas.layers()):
            from ..hits import airfield_at

            if hit := airfield_at(self._canvas.getCoordinateTransform().toMapCoordinates(pixel), self._canvas):
                self.show_page(hit.folder, hit.ident)

    def _clear_marks(self) -> None:
        if self._marks:
            self._marks.clear()

    def remove(self) -> None:
        self._iface.deregisterLocatorFilter(self._filter)
        self._canvas.viewport().removeEventFilter(self)
        self._clear_marks()
        if self._page is not None:
            sip.delete(self._page)


def _cards() -> list[Path]:
    """The panel's, and then those on the map. One that is out is missed only while the panel or its chart is open."""
    project, remembered = QgsProject.instance(), remembered_card()
    is_expected = QgsSettings().value(PANEL_SETTING, False, bool)
    found = [Path(remembered)] if remembered and (is_expected or Path(remembered).is_dir()) else []
    if any(layer.providerType() == PROVIDER_KEY for layer in project.mapLayers().values()):
        from .. import opening

        found += [it for it in opening.open_cards(project) if not (found and files.is_same(it, found[0]))]
    return found
