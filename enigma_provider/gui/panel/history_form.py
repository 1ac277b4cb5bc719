"""The card's versions, what going back to one would change, and the button that does it."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from qgis.core import QgsProject
from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QDialog, QTreeWidget, QTreeWidgetItem

from ...card import changes
from ...card.history.versions import Version
from ...card.history.writing import EJECT
from ...card.own.restoring import Listed, Restoring
from ...formats.enigma import CARD_NAMES
from ...support import INFO, EnigmaError
from .. import opening
from . import widgets
from .findings import Findings
from .jobs import Job

_LABELS = {"CARD": "Card", "VERSION": "Version"}


class HistoryForm(QDialog):
    restored = pyqtSignal(str)  # What was done, in words.

    def __init__(self, card: Path, iface: QgisInterface) -> None:
        super().__init__(iface.mainWindow())
        self.setObjectName("EnigmaHistoryForm")
        self.setWindowTitle("History")
        self._card = card
        self._versions: list[Version] = []  # The newest first.
        self._job: Job | None = None
        self._list = widgets.named("EnigmaVersions", QTreeWidget())
        self._list.setAccessibleName("Versions")
        self._list.setHeaderLabels(["No.", "When", "What", "Airspaces", "Airports", "Waypoints"])
        self._list.setRootIsDecorated(False)
        self._list.itemSelectionChanged.connect(self._preview)
        self._message, self._findings = widgets.Message("EnigmaHistoryMessage"), Findings(iface, "EnigmaHistoryChanges")
        self._go = widgets.button("&Go back to this version", "EnigmaRestore", self._restore)
        self._go.setEnabled(False)
        self._close = widgets.button("Close", "EnigmaHistoryClose", self.reject)
        self._close.setDefault(True)
        layout = widgets.stack(self, self._list, self._message, self._findings, widgets.row(self._go, self._close))
        layout.setStretchFactor(self._list, 1)
        layout.setStretchFactor(self._findings, 1)
        self.finished.connect(self._stop)
        self.resize(680, 460)
        widgets.put_aside(self, iface.mainWindow())
        self._start(self._show_versions)

    def _start(self, then: Callable[[Job], None], **parameters: object) -> None:
        """Only the latest job's outcome is shown."""
        self._stop()
        self._job, self._then = Job("restorecard", {"CARD": str(self._card), **parameters}, _LABELS), then
        self._job.start(self._end)

    def _stop(self) -> None:
        if self._job and self._then != self._show_restored:
            self._job.log.cancel()
            self._job = None
        self._findings.clear()

    def _end(self) -> None:
        if not (job := self._job) or self.sender() is not job:
            return
        self._job = None
        self._list.setEnabled(True)
        if job.failure:
            self._message.complain(job.failure)
        else:
            self._then(job)

    def _show_versions(self, job: Job) -> None:
        listed: Listed = job.log.outcome
        self._versions = listed.versions[::-1]
        for version in self._versions:
            is_now = listed.is_as_newest and version is self._versions[0]
            counts = (version.count_of(kind) for kind in CARD_NAMES)
            texts = (
                str(version.number),
                f"{version.time:%Y-%m-%d %H:%M}",
                f"{version.action}{' (now)' if is_now else ''}",
            )
            QTreeWidgetItem(self._list, [*texts, *("damaged" if it is None else f"{it:,}" for it in counts)])
        for column in range(self._list.columnCount()):
            self._list.resizeColumnToContents(column)
        warnings = [it.message for it in job.log.report.by_urgency() if it.severity != INFO]
        before = int(listed.is_as_newest)
        if before < len(self._versions):
            self._list.setCurrentItem(self._list.topLevelItem(before))
        else:
            words = "There is no earlier version yet. Each write to the card makes one."
            self._message.say(" ".join([*warnings, words]), "warning" if warnings else "info")

    def _chosen(self) -> Version:
        return self._versions[self._list.indexOfTopLevelItem(self._list.selectedItems()[0])]

    def _preview(self) -> None:
        self._go.setEnabled(False)
        if self._list.selectedItems():
            self._message.say("Comparing…")
            layers = {"OUTLINES": "memory:", "PLACES": "memory:"}
            self._start(self._show_preview, VERSION=self._chosen().number, PREVIEW=True, **layers)

    def _show_preview(self, job: Job) -> None:
        planned: Restoring = job.log.outcome
        warnings = [finding for finding in job.log.report.by_urgency() if finding.severity != INFO]
        self._findings.list_urgent(warnings)
        self._findings.list_changes(planned.changes)
        self._findings.show_on_map(job, is_new_card=False)
        words = f"Going back to {planned.version}: {changes.in_words(planned.changes)} You can undo that here too."
        self._message.say(" ".join([words, *job.log.report.echoes]), "warning" if warnings else "info")
        self._go.setEnabled(True)

    def _restore(self) -> None:
        try:
            opening.require_saved(self._card, QgsProject.instance())
        except EnigmaError as error:
            self._message.complain(str(error))
            return
        self._go.setEnabled(False)
        self._list.setEnabled(False)
        self._message.say("Going back…")
        self._start(self._show_restored, VERSION=self._chosen().number)

    def _show_restored(self, job: Job) -> None:
        planned: Restoring = job.log.outcome
        self.accept()
        self.restored.emit(f"The card is back at {planned.version}. {changes.in_words(planned.changes)} {EJECT}")
