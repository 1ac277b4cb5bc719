"""The forms for a pilot's own items and for the test card, made from their algorithms' parameters."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any, cast

from qgis.core import QgsProcessingParameterDefinition, QgsProcessingParameterEnum, QgsProject
from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import Qt, QUrl, pyqtSignal
from qgis.PyQt.QtGui import QDesktopServices, QResizeEvent
from qgis.PyQt.QtWidgets import QApplication, QComboBox, QDialog, QFormLayout, QLineEdit, QPushButton, QWidget

from ...card.history.writing import EJECT
from ...formats.notam import shapes
from ...support import INFO, EnigmaError
from ...support.origins import Scope
from ...values import notam
from .. import opening
from . import widgets
from .jobs import Job, algorithm_named
from .picking import PickButton

_MOST_LINES = 24  # Of a message. A route has many warnings, and with more its form would not fit a small screen.
_PICKED = ("POSITION", "OUTLINE", "ROUTE")


class ItemForm(QDialog):
    """It stays open beside the map, for picking positions. After a warning, only a second click writes."""

    added = pyqtSignal(str)  # The file that was written.
    ACTION, DONE = "Add to the card", "It is on the card."
    PAGE = ""  # The output that is a page, if there is one.
    PAGE_ACTION = ""
    KEEPS_WARNINGS = False  # Whether they still hold once it is written.
    _before: Mapping[str, str] = {}  # What the form came filled with.

    def __init__(self, name: str, card: Path, scratch: Path, iface: QgisInterface) -> None:
        super().__init__(iface.mainWindow())
        self._name, self._card, self._scratch, self._iface = name, card, scratch, iface
        self._job: Job | None = None
        self._previewed: dict[str, Any] = {}
        algorithm = algorithm_named(name)
        self._has_preview = algorithm.parameterDefinition("PREVIEW") is not None
        self.setObjectName(f"EnigmaForm_{name}")
        self.setWindowTitle(algorithm.displayName())
        self.setMinimumWidth(480)
        self._picks: list[PickButton] = []
        self.fields: dict[str, QLineEdit | QComboBox] = {}
        self._labels = {"CARD": "Card", "ITEM": "Item"}
        layout = QFormLayout(self)
        self._add_fields(layout)
        self._add_target(layout)
        self._message = widgets.Message("EnigmaFormMessage", _MOST_LINES)
        self._submit = widgets.button(self.ACTION, "EnigmaFormSubmit", self._submit_form)
        self._page = widgets.button(self.PAGE_ACTION, "EnigmaFormPage", self._open_page)
        self._close = widgets.button("Close", "EnigmaFormClose", self.reject)
        layout.addRow(self._message)
        layout.addRow(widgets.row(self._page, self._submit, self._close))
        self._submit.setDefault(True)
        self._page.hide()
        for field in self.fields.values():
            (field.currentTextChanged if isinstance(field, QComboBox) else field.textChanged).connect(self._edit)
        self.finished.connect(self._stop_picking)
        self.adjustSize()
        widgets.put_aside(self, iface.mainWindow())

    def _add_fields(self, layout: QFormLayout) -> None:
        for definition in algorithm_named(self._name).parameterDefinitions():
            if definition.type() in ("string", "enum"):
                self._add_field(definition, layout)

    def _add_field(self, definition: QgsProcessingParameterDefinition, layout: QFormLayout) -> None:
        name, (label, _, example) = definition.name(), definition.description().partition(", ")
        self._labels[name] = label
        is_optional = definition.flags() & QgsProcessingParameterDefinition.Flag.FlagOptional
        widget: QWidget
        if isinstance(definition, QgsProcessingParameterEnum):
            widget = self.fields[name] = box = widgets.named(name, QComboBox())
            box.addItems(definition.options())
            box.setCurrentText(definition.defaultValue() or definition.options()[0])
        else:
            widget = self.fields[name] = edit = widgets.named(name, QLineEdit())
            edit.setPlaceholderText(example)
            label += " (optional)" if is_optional else ""
            if name in _PICKED:
                pick = PickButton(self._iface.mapCanvas(), repeats=name != "POSITION", snaps=name == "ROUTE")
                pick.setObjectName("EnigmaPick")
                pick.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # A click must leave the box its selection.
                pick.picked.connect(partial(self._take_pick, name, edit, pick))
                self._picks.append(pick)
                widget = widgets.row(edit, pick, stretched=0)
        layout.addRow(label, widget)

    def _take_pick(self, name: str, edit: QLineEdit, pick: PickButton, place: str) -> None:
        """It replaces what is selected, a circle's centre, or all that the form came with. Otherwise it is added."""
        if name == "POSITION":
            edit.setText(place)
        elif edit.hasSelectedText() and edit.selectedText() != edit.text():
            edit.insert(f" {place} ")
            pick.end()
        elif name == "OUTLINE" and (moved := shapes.with_centre(edit.text(), place)):
            edit.setText(moved)
            pick.end()
        else:
            is_whole = edit.hasSelectedText() or edit.text() == self._before.get(name)
            edit.setText(place if is_whole else f"{edit.text()} {place}".strip())

    def _stop_picking(self) -> None:
        for pick in self._picks:
            pick.stop()

    def _add_target(self, layout: QFormLayout) -> None:
        layout.addRow("Card", widgets.plain_label(str(self._card)))

    def _target(self) -> dict[str, str]:
        return {"CARD": str(self._card)}

    def _check_saved(self) -> bool:
        """Says so if the card's layers have unsaved edits."""
        try:
            opening.require_saved(self._card, QgsProject.instance())
        except EnigmaError as error:
            self._tell(str(error), "error")
            return False
        return True

    @property
    def words(self) -> str:
        return self._message.label.text()

    def _forget(self) -> None:
        self._previewed = {}
        self._submit.setText(self.ACTION)

    def _edit(self) -> None:
        self._forget()
        if self._message.severity == "success" or self._page.isVisible():  # It speaks of what the form had before.
            self._page.hide()
            self._tell("")

    def _start_afresh(self) -> None:
        """Or the next item's picks would join this one's."""
        for field in self.fields.values():
            if isinstance(field, QLineEdit):
                field.clear()

    def _typed(self) -> dict[str, str]:
        return {
            name: field.currentText() if isinstance(field, QComboBox) else field.text()
            for name, field in self.fields.items()
        }

    def _submit_form(self) -> None:
        values = self._typed()
        try:
            values.update(self._target())
        except EnigmaError as error:
            self._tell(str(error), "error")
            return
        self._stop_picking()
        self._start(values, is_preview=self._has_preview and values != self._previewed)

    def _start(self, values: dict[str, Any], is_preview: bool) -> None:
        self._submit.setEnabled(False)
        self._page.hide()
        self._values, self._is_preview = values, is_preview
        self._job = Job(self._name, {**values, "PREVIEW": is_preview}, self._labels)
        self._job.start(self._show_outcome)

    def _show_outcome(self) -> None:
        self._submit.setEnabled(True)
        if isinstance(self.focusWidget(), QPushButton):  # Or Enter would close the form.
            self._submit.setFocus()
        self._forget()
        job = cast(Job, self._job)
        if job.failure:
            self._tell(job.failure, "error")
            return
        findings = [finding for finding in job.log.report.by_urgency() if finding.severity != INFO]
        warnings = [f"{it.item}: {it.message}" if it.place.scope is Scope.CARD else it.message for it in findings]
        if not self._is_preview:
            if not self.PAGE:
                self._start_afresh()
            self._page.setVisible(bool(self.PAGE))
            kept = warnings if self.KEEPS_WARNINGS else []
            self._tell("\n".join([self.DONE, *kept, *job.log.report.echoes, EJECT]), "warning" if kept else "success")
            self.added.emit(job.results["OUTPUT"])
        elif warnings:
            self._previewed = self._values
            self._submit.setText(f"{self.ACTION} anyway")
            self._page.setVisible(self.PAGE in job.results)
            self._tell("\n".join(["Nothing is written yet.", *warnings, *job.log.report.echoes]), "warning")
        else:
            self._start(self._values, is_preview=False)

    def _tell(self, text: str, severity: str = "info") -> None:
        spare = max(self.height() - self.sizeHint().height(), 0)
        self._message.say(text, severity)
        self.layout().activate()
        if self.isWindow():
            self.resize(self.width(), self.sizeHint().height() + spare)  # Qt would only ever let it grow.

    def resizeEvent(self, event: QResizeEvent) -> None:
        """A long message must not push the buttons off the screen."""
        super().resizeEvent(event)
        if self.isVisible() and self.isWindow():
            screen = self.screen().availableGeometry()
            if (beyond := self.frameGeometry().bottom() - screen.bottom()) > 0:
                self.move(self.x(), max(self.y() - beyond, screen.top()))

    def _open_page(self) -> None:
        if self._job and self._job.results:
            QDesktopServices.openUrl(QUrl.fromLocalFile(self._job.results[self.PAGE]))


class AreaForm(ItemForm):
    """For an area that is made by hand. A whole NOTAM is offered the form that reads one."""

    notams_pasted = pyqtSignal(str)

    def _add_target(self, layout: QFormLayout) -> None:
        super()._add_target(layout)
        self._offer = widgets.button("This is a whole NOTAM: read it in Add NOTAMs…", "EnigmaToNotams", self._hand_over)
        layout.addRow(self._offer)
        self._offer.hide()

    def _pasted(self) -> str:
        return next(filter(notam.is_whole, self._typed().values()), "")

    def _edit(self) -> None:
        super()._edit()
        self._offer.setVisible(bool(self._pasted()))

    def _hand_over(self) -> None:
        """A box of one line holds only the start of a long briefing."""
        text, copied = self._pasted(), QApplication.clipboard().text()
        self.reject()
        self.notams_pasted.emit(copied if "".join(text.split()) in "".join(copied.split()) else text)


class TrialCardForm(ItemForm):
    ACTION, PAGE, PAGE_ACTION = "Make the test card", "CHECKLIST", "Open the checklist"

    def __init__(self, iface: QgisInterface) -> None:
        super().__init__("testcard", Path(), Path(), iface)

    def _add_target(self, layout: QFormLayout) -> None:
        self._folder = widgets.folder_box("OUTPUT")
        layout.addRow("A spare card or empty folder", self._folder)

    def _target(self) -> dict[str, str]:
        folder = Path(self._folder.filePath().strip())
        if not folder.is_absolute():
            raise EnigmaError("Choose a spare card, or an empty folder.")
        return {"CARD": widgets.remembered_card(), "OUTPUT": str(folder), "CHECKLIST": str(folder / "CHECK.HTM")}
