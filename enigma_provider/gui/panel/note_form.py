"""The form for a note or a picture. It shows both as the card will hold them, before anything is written."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsProject
from qgis.gui import QgisInterface, QgsFileWidget
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtGui import QDragEnterEvent, QDropEvent
from qgis.PyQt.QtWidgets import QFormLayout, QPlainTextEdit, QSizePolicy, QSpinBox

from ...card.history.writing import EJECT
from ...card.own.own_items import Item
from ...card.pages import airfield, markup
from ...formats import registry
from ...formats.enigma import airports
from ...layers import pictures
from ...model import Section
from ...support import EnigmaError
from ...support.text import from_first_line
from ...values.choices import PICTURE_SIDES, USUAL_PICTURE_SIDE
from ...values.codes import TEXT_SECTION
from .. import opening
from . import widgets
from .item_forms import ItemForm
from .jobs import Job
from .page_view import PageView

_UNTRIED = "Pictures have not been tried on an instrument."
_PAUSE_MS = 300  # After a change to the picture's path or size.


def dropped_file(event: QDropEvent) -> str:
    """Empty unless it is just one."""
    urls = event.mimeData().urls()
    return urls[0].toLocalFile() if len(urls) == 1 else ""


class NoteForm(ItemForm):
    """For the airfield of that identifier, or for changing one item."""

    ACTION = "Save to the card"

    def __init__(self, card: Path, subject: str | Item, iface: QgisInterface) -> None:
        self._subject = subject
        self._old = subject.note if isinstance(subject, Item) else None
        self._picture: Section | None = None
        self._converting: Job | None = None
        super().__init__("changeitem" if self._old else "addnote", card, Path(), iface)
        self.setObjectName("EnigmaForm_addnote")
        self.setMinimumWidth(400)
        self._close.setText("Cancel")
        self._close.clicked.connect(self._start_afresh)
        self.setAcceptDrops(True)
        self._labels.update(TEXT="The note", PICTURE="Picture", SIZE="Longer side", IDENT="Airfield")
        if isinstance(subject, Item):
            self.setWindowTitle(f"Change {subject.name}")
            self.resize(self.width(), 520)
            widgets.put_aside(self, iface.mainWindow(), above=widgets.CLEAR_BELOW)
        if self._old and self._old.type == TEXT_SECTION:
            self._text.setPlainText(airports.unwrapped_text(self._old))
        self._show_preview()

    @property
    def done_words(self) -> str:
        return f'{self.DONE} "My items" in the panel changes or removes it. {EJECT}'

    def _add_fields(self, layout: QFormLayout) -> None:
        self._text = widgets.named("TEXT", QPlainTextEdit(self))
        self._text.setPlaceholderText("Type your note here")
        self._text.setAccessibleName("Note")
        self._text.setTabChangesFocus(True)
        self._text.setAcceptDrops(False)  # It would take a picture's address for the note.
        self._text.setFixedHeight(6 * self.fontMetrics().lineSpacing())
        self._text.textChanged.connect(self._edit)
        self._file, self._size = widgets.named("PICTURE", QgsFileWidget()), widgets.named("SIZE", QSpinBox())
        of_pictures = registry.file_filter("Pictures", *pictures.endings(), first=str.lower)
        self._file.setFilter(f"{of_pictures};;{registry.ALL_FILES}")
        self._file.setDialogTitle("Choose a picture")
        self._file.lineEdit().setPlaceholderText("Picture: drop or choose")
        self._size.setRange(PICTURE_SIDES[0], PICTURE_SIDES[-1])
        self._size.setValue(USUAL_PICTURE_SIDE)
        self._size.setSuffix(" pixels")
        self._size.setEnabled(False)
        self._size.setToolTip("The picture's longer side, at most")
        self._pause = QTimer(self)
        self._pause.setSingleShot(True)
        self._pause.timeout.connect(self._convert)
        self._file.lineEdit().textChanged.connect(self._forget_picture)
        self._size.valueChanged.connect(self._forget_picture)
        self._preview = widgets.named("EnigmaNotePreview", PageView())
        self._preview.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        is_note, is_picture = (self._old is None or (self._old.type == TEXT_SECTION) == it for it in (True, False))
        for widget, is_shown in (
            (self._text, is_note),
            (widgets.row(self._file, self._size, stretched=0), is_picture),
            (widgets.plain_label(_UNTRIED), is_picture),
            (self._preview, True),
        ):
            layout.addRow(widget)
            widget.setVisible(is_shown)
        self.setFocusProxy(self._text if is_note else self._file.lineEdit())

    def _add_target(self, layout: QFormLayout) -> None:
        """The page, or the list, says which card it is."""

    def _target(self) -> dict[str, str]:
        opening.require_saved(self._card, QgsProject.instance())
        if self._path() and self._picture is None:
            wait = "Wait until the picture is shown, and look at it first."
            raise EnigmaError(wait if self._is_converting() else self.words)
        return self._which()

    def _which(self) -> dict[str, str]:
        return {"CARD": str(self._card), "ITEM" if self._old else "IDENT": str(self._subject)}

    def _path(self) -> str:
        return self._file.lineEdit().text().strip().strip('"')

    def _is_converting(self) -> bool:
        return self._pause.isActive() or self._converting is not None

    def _typed(self) -> dict[str, Any]:
        return {"TEXT": self._text.toPlainText(), "PICTURE": self._path(), "SIZE": self._size.value()}

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(self._file.isVisible() and bool(dropped_file(event)))

    def dropEvent(self, event: QDropEvent) -> None:
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        self._file.setFilePath(dropped_file(event))

    def _start_afresh(self) -> None:
        self._text.clear()
        self._file.setFilePath("")

    def _edit(self) -> None:
        super()._edit()
        self._show_preview()

    def _forget_picture(self) -> None:
        self._picture = self._converting = None
        self._size.setEnabled(bool(self._path()))
        self._pause.start(_PAUSE_MS)
        self._edit()

    def _convert(self) -> None:
        if self._message.severity == "error":
            self._tell("")
        if self._path():
            values = {**self._typed(), "TEXT": "", **self._which(), "PREVIEW": True}
            self._converting = job = Job(self._name, values, self._labels)
            job.start(self._take_picture)

    def _take_picture(self) -> None:
        job = self._converting
        if job is None or self.sender() is not job:
            return
        self._converting, self._picture = None, None if job.failure else job.log.outcome[-1]
        self._tell(job.failure or "", "error" if job.failure else "info")
        self._show_preview()

    def _show_preview(self) -> None:
        """It scrolls to the end of the text, or to the picture, whichever is being worked on."""
        text = from_first_line(self._text.toPlainText())
        sections = [airports.text_section(text)[0]] if text else []
        size = f"{airports.LINE_LENGTH} characters by {airports.PAGE_LINES} lines a page"
        parts = [markup.quiet(f"As the instrument has it, {size}:"), *airfield.shown(sections[0], 0)] if text else []
        if self._path() and self._is_converting():
            parts.append(markup.quiet("Converting the picture…"))
        elif picture := self._picture or (self._old if self._old and self._old.type and not self._path() else None):
            parts += airfield.shown(picture, len(sections))
            sections.append(picture)
        bar = self._preview.verticalScrollBar()
        scrolled, is_at_the_end = bar.value(), self._text.textCursor().atEnd() and not self._path()
        self._preview.show_page(parts or [markup.quiet("Here you see it as the card will have it.")], sections)
        bar.setValue(bar.maximum() if is_at_the_end or (self._path() and not self._text.hasFocus()) else scrolled)
