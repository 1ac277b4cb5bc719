"""The forms for a pilot's own airfield, area and route, made from their algorithms' parameters."""

from __future__ import annotations

import re
from pathlib import Path
from typing import cast

from qgis.core import QgsApplication, QgsProcessingParameterDefinition, QgsProcessingParameterEnum
from qgis.gui import QgisInterface, QgsMapCanvas
from qgis.PyQt.QtCore import QUrl, pyqtSignal
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QComboBox, QDialog, QFormLayout, QLineEdit, QWidget

from ...support import backups
from . import widgets
from .jobs import Job

_PICKED = ("POSITION", "OUTLINE", "ROUTE")
_ROUTE_NAME = re.compile(r"[A-Za-z0-9_-]{1,8}")


class ItemForm(QDialog):
    """It stays open beside the map, so that positions can be picked."""

    added = pyqtSignal(str)  # The file that was written.

    def __init__(self, name: str, card: Path, scratch: Path, iface: QgisInterface) -> None:
        super().__init__(iface.mainWindow())
        self._name, self._card, self._scratch = name, card, scratch
        self._job: Job | None = None
        self._is_route = name == "planroute"
        algorithm = QgsApplication.processingRegistry().algorithmById(f"enigma:{name}")
        self.setObjectName(f"EnigmaForm_{name}")
        self.setWindowTitle(algorithm.displayName())
        self.setMinimumWidth(500)
        self._picks: list[widgets.PickButton] = []
        self.fields: dict[str, QLineEdit | QComboBox] = {}
        layout = QFormLayout(self)
        layout.addRow("Card", widgets.plain_label(str(card)))
        for definition in algorithm.parameterDefinitions():
            if definition.type() in ("string", "enum"):
                self._add_field(definition, layout, iface.mapCanvas())
        if self._is_route:
            self.fields["file"] = QLineEdit(_free_route_name(card))
            self.fields["file"].setObjectName("OUTPUT")
            layout.addRow("Name on the card", self.fields["file"])
        self._message = widgets.Message("EnigmaFormMessage")
        self._submit = widgets.button(
            "Write the route" if self._is_route else "Add to the card", "EnigmaFormSubmit", self._run
        )
        self._submit.setDefault(True)
        self._page = widgets.button("Open the kneeboard page", "EnigmaFormPage", self._open_page)
        layout.addRow(self._message)
        layout.addRow(widgets.row(self._page, self._submit, widgets.button("Close", "EnigmaFormClose", self.reject)))
        self._page.hide()
        self.finished.connect(self._stop_picking)

    def _add_field(
        self, definition: QgsProcessingParameterDefinition, layout: QFormLayout, canvas: QgsMapCanvas
    ) -> None:
        name, (label, _, example) = definition.name(), definition.description().partition(", ")
        is_optional = definition.flags() & QgsProcessingParameterDefinition.Flag.FlagOptional
        widget: QWidget
        if isinstance(definition, QgsProcessingParameterEnum):
            widget = self.fields[name] = box = QComboBox()
            box.addItems(definition.options())
            box.setCurrentText(definition.defaultValue() or definition.options()[0])
        else:
            widget = self.fields[name] = edit = QLineEdit()
            edit.setPlaceholderText(example)
            label += " (optional)" if is_optional else ""
            if name in _PICKED:
                is_list = name != "POSITION"
                pick = widgets.PickButton(canvas, repeats=is_list, snaps=name == "ROUTE")
                pick.setObjectName("EnigmaPick")
                pick.picked.connect(lambda text: edit.setText(f"{edit.text()} {text}".strip() if is_list else text))
                self._picks.append(pick)
                widget = widgets.row(edit, pick, stretched=0)
        self.fields[name].setObjectName(name)
        layout.addRow(label, widget)

    def _stop_picking(self) -> None:
        for pick in self._picks:
            pick.setChecked(False)

    def _run(self) -> None:
        values = {
            name: field.currentText() if isinstance(field, QComboBox) else field.text()
            for name, field in self.fields.items()
        }
        if self._is_route:
            stem = re.sub(r"(?i)\.ert$", "", values.pop("file").strip())
            if not _ROUTE_NAME.fullmatch(stem):
                self._message.complain("A route's name has up to eight letters or digits, such as HOME1.")
                return
            values.update(
                OUTPUT=str(backups.in_any_case(self._card, f"{stem.upper()}.ERT")),
                SUMMARY=str(self._scratch / f"{stem}.html"),
            )
        self._stop_picking()
        self._submit.setEnabled(False)
        self._job = Job(self._name, {**values, "CARD": str(self._card), "REPORT": "memory:"})
        self._job.finished.connect(self._show_outcome)
        self._job.start()

    def _show_outcome(self) -> None:
        self._submit.setEnabled(True)
        job = cast(Job, self._job)
        if job.failure:
            self._message.complain(job.failure)
            self._grow()
            return
        understood = [note for note in job.log.notes if note.startswith("Understood")]
        warnings = [message for severity, _, _, message in job.rows("REPORT") if severity != "info"]
        self._message.say(
            "\n".join(["It is on the card.", *understood, *warnings]),
            "warning" if warnings else "success",
        )
        self._page.setVisible(self._is_route)
        self._grow()
        self.added.emit(job.results["OUTPUT"])

    def _grow(self) -> None:
        """A dialog does not make room for wrapped text by itself."""
        self.layout().activate()
        self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))

    def _open_page(self) -> None:
        if self._job and self._job.results:
            QDesktopServices.openUrl(QUrl.fromLocalFile(self._job.results["SUMMARY"]))


def _free_route_name(card: Path) -> str:
    names = (f"ROUTE{number:03}" for number in range(1000))
    return next((name for name in names if not backups.in_any_case(card, f"{name}.ERT").exists()), "ROUTE")
