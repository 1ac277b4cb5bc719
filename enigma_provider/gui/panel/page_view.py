"""Shows one of the plugin's pages, with an airfield's pictures."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QFontDatabase, QImage, QResizeEvent
from qgis.PyQt.QtWidgets import QTextBrowser

from ...card.pages.airfield import PICTURE_SCHEME
from ...layers import pictures
from ...model import Section
from ...support import EnigmaError
from ...values.choices import PICTURE_SIDES

_MARGINS = 44  # With room for a scroll bar.


class PageView(QTextBrowser):
    def __init__(self) -> None:
        super().__init__()
        self._page, self._sections, self._width = "", tuple[Section, ...](), 0
        self.setOpenLinks(False)
        self.setStyleSheet("QTextBrowser { background: white; }")
        fixed = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()
        self.document().setDefaultStyleSheet(f"pre {{ font-family: '{fixed}', monospace; }}")

    def show_page(self, page: str, sections: Sequence[Section] = ()) -> None:
        if (page, tuple(sections)) != (self._page, self._sections):
            self._page, self._sections = page, tuple(sections)
            self._lay_out()

    def _lay_out(self) -> None:
        self.document().clear()  # With the pictures that it has loaded.
        self.setHtml(self._page)

    def loadResource(self, kind: int, name: QUrl) -> object:
        """Nothing but the sections, each no wider than the page. One that Qt cannot read is blank."""
        if name.scheme() != PICTURE_SCHEME:
            return None
        with suppress(EnigmaError):
            image, _ = pictures.decoded(self._sections[int(name.path())].data, "", PICTURE_SIDES[-1])
            room = max(self.width() - _MARGINS, 50)
            return image.scaledToWidth(room, pictures.SMOOTH) if image.width() > room else image
        blank = QImage(1, 1, QImage.Format.Format_ARGB32)
        blank.fill(0)
        return blank

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        has_pictures = any(section.type for section in self._sections)
        if has_pictures and self.width() != self._width:
            self._width, scrolled = self.width(), self.verticalScrollBar().value()
            self._lay_out()
            self.verticalScrollBar().setValue(scrolled)
