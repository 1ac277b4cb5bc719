"""The window with an airfield's page, and beside it the form for a note or a picture."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Optional

from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QDragEnterEvent, QDropEvent
from qgis.PyQt.QtWidgets import QDialog, QHBoxLayout, QWidget

from ...card.lookup import atlas_of
from ...card.pages import airfield as airfield_page
from ...card.pages import markup
from ...model import Airfield, airfields_in
from ...support import Progress, files
from ...values import periods
from ..background import Background
from ..panel import widgets
from ..panel.note_form import NoteForm, dropped_file
from ..panel.page_view import PageView

_WIDTH, _HEIGHT, _FORM_WIDTH = 440, 540, 410
_Reading = tuple[list[markup.Html], Optional[Airfield]]


def _read(folder: Path, ident: str) -> _Reading:
    atlas = atlas_of(folder, Progress())  # It is not stopped for a later reading, which will use it too.
    if airfield := next((it for it in airfields_in(atlas.sites) if it.ident == ident), None):
        return list(airfield_page.of_airfield(airfield, atlas, periods.start_of(None))), airfield
    cause = f"The card in {folder} has no airport record for it, and so no runways, radio or notes."
    return _refusal(ident, atlas.fault or cause)


def _refusal(ident: str, cause: str) -> _Reading:
    return [airfield_page.title(ident), markup.alert(cause)], None


class AirfieldPage(QDialog):
    written = pyqtSignal()

    def __init__(self, iface: QgisInterface) -> None:
        super().__init__(iface.mainWindow())
        self.setObjectName("EnigmaAirfieldPage")
        self._iface = iface
        self._shown: tuple[Path, str] | None = None
        self._background = Background("Reading the card", can_cancel=False)
        self._background.ended.connect(self._take)
        self._forms: dict[tuple[Path, str], NoteForm] = {}  # What was typed stays while another airfield is shown.
        self._wants_notes = False
        self.setAcceptDrops(True)
        self._view = widgets.named("EnigmaAirfieldText", PageView())
        self._add = widgets.button("&Add a note or a picture…", "EnigmaAddNote", self._open_form)
        self._which = widgets.Message("EnigmaAirfieldCard", 3)
        self._saved = widgets.Message("EnigmaAirfieldMessage", 4)
        page, close = QWidget(), widgets.button("Close", "EnigmaAirfieldClose", self.reject)
        layout = widgets.stack(page, self._view, self._which, self._saved, widgets.row(self._add, close, stretched=0))
        layout.setContentsMargins(0, 0, 0, 0)
        self._columns = QHBoxLayout(self)
        self._columns.addWidget(page, 1)
        self.resize(_WIDTH, min(_HEIGHT, iface.mainWindow().height() - 2 * widgets.CLEAR_BELOW))
        widgets.put_aside(self, iface.mainWindow(), above=widgets.CLEAR_BELOW)

    def show_airfield(self, folder: Path, ident: str) -> None:
        if self._shown != (folder, ident):
            self._show_form(None)
            self._saved.say("")
            self._add.setEnabled(False)
            self._view.show_page([airfield_page.title(ident), markup.quiet("Reading the card…")])
        self._shown = folder, ident
        self.setWindowTitle(f"{ident}, on the card in {folder}")
        chosen = widgets.remembered_card()
        is_another = chosen and not files.is_same(Path(chosen), folder)
        self._which.say(
            f"This is the card in {folder}. The panel has another: {chosen}" if is_another else "", "warning"
        )
        self.read_again()
        self.show()
        self.raise_()

    def read_again(self) -> None:
        if shown := self._shown:
            self._background.start(lambda _: _read(*shown))

    def _take(self, reading: _Reading | None) -> None:
        if self._shown is None:
            return
        page, airfield = reading or _refusal(self._shown[1], "The card could not be read.")
        self._view.show_page(page, airfield.sections if airfield else ())
        self._add.setEnabled(airfield is not None)
        if self._wants_notes:
            self._view.scrollToAnchor(airfield_page.NOTES_ANCHOR)
        self._wants_notes = False

    def _open_form(self) -> None:
        if self._shown and self._shown not in self._forms:
            form = self._forms[self._shown] = NoteForm(*self._shown, self._iface)
            form.setParent(self, Qt.WindowType.Widget)
            form.setFixedWidth(_FORM_WIDTH)
            form.added.connect(partial(self._show_saved, self._shown))
            form.finished.connect(lambda: self._show_form(None))
            self._columns.addWidget(form)
        self._saved.say("")
        self._show_form(self._forms.get(self._shown) if self._shown else None)

    def _show_form(self, wanted: NoteForm | None) -> None:
        """The window grows to the left, since it stands at the screen's right edge."""
        room, had_form = _FORM_WIDTH + self._columns.spacing(), not self._add.isVisibleTo(self)
        growth = (room if wanted else 0) - (room if had_form else 0)
        frame = self.geometry()
        for form in self._forms.values():
            form.setVisible(form is wanted)
        self._add.setVisible(wanted is None)
        self._columns.activate()
        frame.setLeft(max(frame.left() - growth, self.screen().availableGeometry().left()))
        frame.setWidth(self.width() + growth if growth < 0 else max(frame.width(), self.minimumWidth()))
        self.setGeometry(frame)
        if wanted:
            wanted.setFocus()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(self._add.isEnabled() and bool(dropped_file(event)))

    def dropEvent(self, event: QDropEvent) -> None:
        self._open_form()
        if self._shown:
            self._forms[self._shown].dropEvent(event)

    def _show_saved(self, key: tuple[Path, str]) -> None:
        self._show_form(None)
        self._saved.say(self._forms[key].done_words, "success")
        self._wants_notes = True
        self.read_again()
        self.written.emit()
