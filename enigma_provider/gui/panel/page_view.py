"""Shows the parts of an airfield's page, with its pictures."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress

from qgis.PyQt.QtCore import QTimer, QUrl
from qgis.PyQt.QtGui import QFontDatabase, QImage, QResizeEvent
from qgis.PyQt.QtWidgets import QTextBrowser

from ...card.pages.airfield import PICTURE_SCHEME
from ...card.pages.markup import Html
from ...layers import pictures
from ...model import Section
from ...support import EnigmaError
from ...values.choices import PICTURE_SIDES

_MARGINS = 36  # With room for a scroll bar.
_STYLE = """
h2 { font-size: medium; margin: 10px 0 2px 0; }
p { margin: 2px 0 2px 0; }
td { vertical-align: top; }
.title { font-size: large; font-weight: bold; }
.screen { background-color: #eaede4; }
.alert { color: #a3121c; font-weight: bold; }
.unbroken { white-space: nowrap; }
.quiet { color: #555560; }
"""


class PageView(QTextBrowser):
    def __init__(self) -> None:
        super().__init__()
        self._page, self._sections, self._width = "", tuple[Section, ...](), 0
        self._resized = QTimer(self)
        self._resized.setSingleShot(True)
        self._resized.timeout.connect(self._fit_pictures)
        self.setOpenLinks(False)
        self.setAcceptDrops(False)
        self.setStyleSheet("QTextBrowser { background: white; color: #1c1c22; }")
        fixed = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()
        self.document().setDefaultStyleSheet(f"{_STYLE} pre {{ font-family: '{fixed}', monospace; margin: 0; }}")

    def show_page(self, parts: Iterable[Html], sections: Sequence[Section] = ()) -> None:
        page = "\n".join(parts)
        if (page, tuple(sections)) != (self._page, self._sections):
            self._page, self._sections = page, tuple(sections)
            self._lay_out()

    def _lay_out(self) -> None:
        self._width = self.width()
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
        self._resized.start(50)  # Qt also calls this from within `setHtml`, where a second one would crash it.

    def _fit_pictures(self) -> None:
        if self.width() != self._width and any(section.type for section in self._sections):
            scrolled = self.verticalScrollBar().value()
            self._lay_out()
            self.verticalScrollBar().setValue(scrolled)
