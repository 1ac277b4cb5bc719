"""The dock in which a pilot makes a card and keeps it current."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any, cast

from qgis.core import QgsMapLayer, QgsProcessingUtils, QgsProject, QgsRectangle, QgsVectorLayer
from qgis.gui import QgisInterface, QgsDockWidget
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QSignalBlocker, Qt, QUrl
from qgis.PyQt.QtGui import QDesktopServices, QDragEnterEvent, QDropEvent
from qgis.PyQt.QtWidgets import QDialog, QGroupBox, QMessageBox, QProgressBar, QWidget

from ...card import changes, recipe
from ...card.build import previews
from ...card.build.making import CardResult
from ...card.history.writing import EJECT
from ...card.on_disk import is_card
from ...card.update.verdict import HELD, LOOK, READY
from ...chart import view
from ...formats import mapping
from ...layers import downloads
from ...provider.uri import PROVIDER_KEY
from ...sources.locations import as_typed, require_allowed
from ...support import EnigmaError, Topic, counted
from ...tables.questions import Questions
from .. import backdrop, opening
from ..opening_later import LaterOpener
from . import dropping, widgets
from .findings import Findings, Row
from .history_form import HistoryForm
from .item_buttons import ItemButtons
from .jobs import Job
from .listed_source import Listed
from .reading_form import ReadingForm
from .source_list import SourceList
from .status_line import StatusLine
from .surveying import Surroundings, Surveyor
from .where import LABELS, Where

_SEVERITIES = {READY: "success", LOOK: "warning", HELD: "error"}


class CardPanel(QgsDockWidget):
    def __init__(self, iface: QgisInterface) -> None:
        super().__init__("Enigma card", iface.mainWindow())
        self.setObjectName("EnigmaCardPanel")
        self.setAcceptDrops(True)
        self._iface = iface
        self._job: Job | None = None
        self._level = READY  # The verdict of the last preview.
        self._stored: recipe.Recipe | None = None
        self._previewed: dict[str, Any] = {}
        self._scratch = Path(tempfile.mkdtemp(prefix="enigma-", dir=QgsProcessingUtils.tempFolder()))
        self._forms: list[QDialog] = []
        self._question: tuple[Listed, list[Questions], str] | None = None  # What the last preview asks.
        self._opener = LaterOpener(iface)
        self._build()
        with QSignalBlocker(self._folder):
            self._folder.setFilePath(widgets.remembered_card())
        self._load_card()
        QgsProject.instance().layersAdded.connect(self._watch)

    def _watch(self, layers: list[QgsMapLayer]) -> None:
        for layer in layers:
            if isinstance(layer, QgsVectorLayer) and layer.providerType() == PROVIDER_KEY:
                layer.editingStopped.connect(self._forget_error)
                layer.afterCommitChanges.connect(self._forget_error)
                layer.afterCommitChanges.connect(self._show_status)

    def _forget_error(self) -> None:
        if self._message.severity == "error" and not self._findings.isVisible():  # It may ask for this very save.
            self._message.say("")

    def _build(self) -> None:
        self._folder = widgets.folder_box("EnigmaCardFolder")
        self._folder.setDialogTitle("Choose the card, or a folder for a new one")
        self._folder.lineEdit().setPlaceholderText("The card, or a folder for a new one")
        self._folder.fileChanged.connect(self._load_card)
        self._status = StatusLine()
        self._opener.failed.connect(self._status.complain)
        self._sources, self._where = SourceList(), Where(self._iface.mapCanvas())
        for part in (self._sources, self._where):
            part.changed.connect(self._forget_preview)
        self._sources.reading_wanted.connect(self._open_reading)
        self._where.pick.needs_map.connect(self._show_card)
        self._show = widgets.button("Show", "EnigmaShow", self._show_card)
        self._show.setToolTip("Show the card on the map")
        self._history = widgets.button("&History", "EnigmaHistory", self._open_history)
        self._history.setToolTip("Go back to an earlier version of the card")
        card = QGroupBox("Card")
        widgets.stack(card, widgets.row(self._folder, self._show, self._history, stretched=0), self._status)
        self._inputs = QWidget()
        inputs = widgets.stack(self._inputs, card, self._sources, self._where)
        inputs.setContentsMargins(0, 0, 0, 0)
        inputs.addStretch()
        scroll = widgets.scrolling(self._inputs)
        scroll.setMinimumSize(self._inputs.minimumSizeHint().width() + 20, 70)

        self._preview = widgets.button("&Preview the card", "EnigmaPreview", self._start_preview)
        self._confirm = widgets.button("&Write the card", "EnigmaConfirm", self._confirm_writing)
        self._discard = widgets.button("Back", "EnigmaDiscard", self._forget_preview)
        self._answer = widgets.button(f"{mapping.PANEL_LABEL}…", "EnigmaAnswer", self._ask)
        self._summary = widgets.button("Summary", "EnigmaSummary", self._open_summary)
        self._progress = QProgressBar()
        self._working = widgets.row(self._progress, widgets.button("Cancel", "EnigmaCancel", self._cancel), stretched=0)
        self._message, self._findings = widgets.Message("EnigmaMessage"), Findings(self._iface)
        self._verdict = widgets.Message("EnigmaVerdict")
        self._own = ItemButtons(self._card, self._scratch, self._iface)
        self._own.opening.connect(lambda: self._opener.show(self._card()))
        self._own.added.connect(self._show_addition)
        actions = widgets.row(self._preview, self._confirm, self._summary, self._discard, stretched=1)
        body = QWidget()
        parts = scroll, self._verdict, self._findings, self._message, self._working, self._answer, actions, self._own
        layout = widgets.stack(body, *parts)
        layout.setStretchFactor(scroll, 1)
        layout.setStretchFactor(self._findings, 3)
        self.setWidget(body)
        self._show_buttons()

    def _show_buttons(self, has_summary: bool = False) -> None:
        is_working, is_previewed = self._job is not None, bool(self._previewed)
        self._inputs.setEnabled(not is_working)
        self._working.setVisible(is_working)
        self._preview.setVisible(not is_working and not is_previewed)
        for widget in (self._confirm, self._discard):
            widget.setVisible(is_previewed and not is_working)
        self._summary.setVisible(has_summary)
        self._answer.setVisible(bool(self._question) and not is_working)
        self._own.setEnabled(not is_working and bool(self._folder.filePath()) and self._card().is_dir())

    def _card(self) -> Path:
        return Path(as_typed(self._folder.filePath().strip().strip('"'))).expanduser()

    def _load_card(self) -> None:
        self._forget_preview()
        widgets.remember_card(self._folder.filePath())
        had_recipe, self._stored = self._stored, None
        with suppress(EnigmaError):  # The status says so.
            self._stored = recipe.read(self._card()) if self._folder.filePath() else None
        if self._stored or had_recipe:
            stored = self._stored or recipe.Recipe([], date.today())
            self._sources.fill([source.found_from(self._card()) for source in stored.sources])
            self._where.fill(stored)
        self._show_status()

    def _show_status(self) -> None:
        has_card = bool(self._folder.filePath()) and is_card(self._card())
        self._preview.setText("&Preview the update" if has_card else "&Preview the card")
        self._show.setEnabled(has_card)
        self._history.setEnabled(has_card or bool(self._stored))
        self._status.describe(self._card() if self._folder.filePath() else None)

    def _forget_preview(self) -> None:
        self._previewed, self._question = {}, None
        previews.forget()
        self._findings.clear()
        self._verdict.say("")
        self._message.say("")
        self._show_buttons()

    def _parameters(self) -> dict[str, Any]:
        self._sources.take_address()
        self._sources.refresh()
        if not self._folder.filePath() or not self._card().is_absolute():
            raise EnigmaError("Choose the card's folder first, at the top.")
        if self._stored and not recipe.path_on(self._card()).exists():
            raise EnigmaError("The card is gone from this folder. Put it back in, or choose the folder again.")
        opening.require_saved(self._card(), QgsProject.instance())
        if not (sources := self._sources.locations()):
            raise EnigmaError("Add a source first: drop an airspace file on the list, or tick OurAirports.")
        require_allowed(sources, downloads.allowed())
        kept = {"TILED": self._stored.tiled, "TOLERANCE": self._stored.tolerance} if self._stored else {}
        outputs = {"OUTPUT": str(self._card()), "SUMMARY": str(self._scratch / "summary.html")}
        given = {"SOURCES": self._sources.parameter(), "MAPPING": mapping.as_json(self._sources.given_mappings())}
        return {**given, **self._where.parameters(), **kept, **outputs}

    def _start(self, name: str, parameters: dict[str, Any], words: str, then: Callable[[Job], None]) -> None:
        if self._job:
            return
        self._job, self._then = Job(name, parameters, LABELS), then
        self._job.log.files_to_open = opening.lacking_files(self._card(), QgsProject.instance())
        self._job.progressed.connect(self._show_progress)
        self._progress.setValue(0)
        self._message.say(words)
        self._show_buttons()
        self._job.start(self._end)

    def _show_progress(self, percent: float) -> None:
        self._progress.setValue(int(percent))

    def _cancel(self) -> None:
        if self._job:
            self._job.log.cancel()

    def _end(self) -> None:
        job, self._job = cast(Job, self._job), None
        if job.failure:
            self._forget_preview()
            words = f"{self._written_words} It was not checked." if self._then == self._show_check else job.failure
            (self._message.say if job.log.isCanceled() else self._message.complain)(words)
            self._preview.setFocus()
        else:
            self._then(job)
        if job.parameters.get("PREVIEW") and not job.log.isCanceled():
            self._ask_about_doubts(job)

    def _ask_about_doubts(self, preview: Job) -> None:
        """For the first source in doubt. The preview that follows its answers asks about the next."""
        doubts = (it.place.origin.provenance for it in preview.log.report.findings if it.topic is Topic.IN_DOUBT)
        sources = {source.location: source for source in self._sources.listed()}
        if first := next((it for it in doubts if it.given_as in sources), None):
            key, tables = (first.given_as, first.mapping_key), preview.log.tables
            own = [it for it in tables if it.words and (it.source.given_as, it.source.mapping_key) == key]
            self._question = sources[first.given_as], own, first.mapping_key
            self._show_buttons(self._summary.isVisible())
            self._ask()

    def _ask(self) -> None:
        if self._question:
            self._open_reading(*self._question).accepted.connect(self._start_preview)

    def _open_reading(self, source: Listed, asked: Sequence[Questions] = (), key: str = "") -> ReadingForm:
        said = mapping.updated(self._stored.mappings if self._stored else {}, self._sources.given_mappings())
        around = Surroundings(self._card(), self._scratch, self._where.countries, said, self._sources.locations())
        self._forms.append(form := ReadingForm(Surveyor(source, around), asked, key, self._iface.mainWindow()))

        def take_answers() -> None:
            self._sources.answers.setdefault(source.location, {}).update(form.given())
            self._forget_preview()
            self._message.say("The card gets your answers when it is next written." if form.given() else "")

        form.accepted.connect(take_answers)
        form.open()
        return form

    def _start_preview(self) -> None:
        self._forget_preview()
        self._show_status()
        try:
            parameters = self._parameters()
        except EnigmaError as error:
            self._message.complain(str(error))
            return
        preview = {**parameters, "PREVIEW": True, "OUTLINES": "memory:", "PLACES": "memory:"}
        self._start("makecard", preview, "Reading the sources…", partial(self._show_preview, parameters))

    def _show_preview(self, parameters: dict[str, Any], job: Job) -> None:
        result: CardResult = job.log.outcome
        self._level = result.verdict
        self._previewed = {**parameters, "EXPECTED": job.results["FINGERPRINT"], "HOLD": True}
        self._verdict.say(result.judged.words, _SEVERITIES[self._level])
        self._findings.list_update(job)
        area = view.area_of(result.update.contents, result.update.recipe.extent)
        if has_card := is_card(self._card()):
            self._open_chart(area)
        is_empty = backdrop.is_empty(QgsProject.instance())
        self._findings.show_on_map(job, is_new_card=not has_card)
        if is_empty:
            backdrop.set_up(self._iface, area)
        elif area and not self._where.follows_the_view:
            backdrop.zoom_to(self._iface.mapCanvas(), area)
        self._message.say(" ".join([_counts(result), "Nothing is written yet.", *job.log.report.echoes]))
        self._confirm.setText("&Write it anyway…" if self._level == HELD else "&Write the card")
        self._show_buttons(has_summary=True)
        (self._discard if self._level == HELD else self._confirm).setFocus()

    def _confirm_writing(self) -> None:
        if self._level != HELD:
            self._start_writing()
            return
        text = (
            "This card is held: a source seems cut short, old or misread. Airspace may be missing or wrong in flight."
        )
        question = QMessageBox(QMessageBox.Icon.Warning, "Write a held card?", text, parent=self)
        question.setObjectName("EnigmaHeldQuestion")
        question.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        yes = widgets.named(
            "EnigmaHeldYes", question.addButton("Yes, write it", QMessageBox.ButtonRole.DestructiveRole)
        )
        question.setDefaultButton(
            widgets.named("EnigmaHeldNo", question.addButton("No", QMessageBox.ButtonRole.RejectRole))
        )
        yes.clicked.connect(lambda: self._start_writing(HOLD=False))
        question.open()

    def _start_writing(self, **changed: object) -> None:
        if self._previewed:
            self._start("makecard", {**self._previewed, **changed}, "Writing the card…", self._start_checking)

    def _start_checking(self, written: Job) -> None:
        self._load_card()
        self._findings.list_update(written)
        self._open_chart()
        though = {READY: "", LOOK: ", with the reasons above", HELD: ", though it was held"}[self._level]
        self._written_words = f"The card is written{though}. {_counts(written.log.outcome)}"
        self._start("check", {"INPUT": str(self._card())}, f"{self._written_words} Checking it…", self._show_check)

    def _show_check(self, check: Job) -> None:
        has_errors = bool(check.results["ERRORS"])
        self._findings.list_rows("Found by the check", list(map(Row.of, check.log.report.by_urgency())), has_errors)
        outcome = check.results["VERDICT"] if has_errors else "The check found no error in its structure."
        severity = "error" if has_errors else "success" if self._level == READY else "warning"
        self._message.say(f"{self._written_words} {outcome} {EJECT}", severity)
        self._show_buttons(has_summary=True)
        self._preview.setFocus()

    def _show_card(self) -> None:
        if self._show.isEnabled():
            self._opener.show(self._card())

    def _open_chart(self, area: QgsRectangle | None = None) -> None:
        """As a job ends, which has read its files."""
        try:
            opening.show(self._card(), self._iface, area)
        except EnigmaError as error:
            self._status.complain(str(error))

    def _open_summary(self) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(self._scratch / "summary.html")))

    def _open_history(self) -> None:
        for form in self._forms:
            if isinstance(form, HistoryForm):
                form.reject()
        self._forget_preview()
        self._show_card()
        self._forms.append(history := HistoryForm(self._card(), self._iface))
        history.restored.connect(self._show_restoring)
        history.show()

    def _show_restoring(self, words: str) -> None:
        self._load_card()
        self._show_addition("")
        self._message.say(words, "success")

    def follow_edit(self) -> None:
        """One that was made outside the panel. A preview of the card as it was is no longer true."""
        if self._job is None:
            self._forget_preview()
            self._show_status()
        self._own.list_again()

    def _show_addition(self, path: str) -> None:
        self._forget_preview()
        self._show_status()
        opening.close_removed(self._card(), QgsProject.instance())
        self._opener.show(self._card(), partial(opening.reveal, Path(path), QgsProject.instance()))
        self._iface.mapCanvas().refresh()
        self._own.list_again()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if self._job is None and dropping.can_take(event.mimeData()):
            self.dragMoveEvent(event)

    def dragMoveEvent(self, event: QDropEvent) -> None:
        # A move would take a dragged layer out of the project.
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        self.dragMoveEvent(event)
        dropped = dropping.sort(event.mimeData())
        if dropped.card:
            self._folder.setFilePath(str(dropped.card))
        if dropped.sources:
            self._sources.add(dropped.sources)
        if dropped.plans and not self._own.isEnabled():
            self._message.complain(f"{dropped.plans[0].name} is a route. Choose the card first, and drop it again.")
        elif dropped.plans:
            self._own.offer_plans(dropped.plans)

    def remove(self) -> None:
        QgsProject.instance().layersAdded.disconnect(self._watch)
        self._cancel()
        self._opener.stop()
        self._status.describe(None)
        previews.forget()
        if self._job:
            self._job.finished.disconnect(self._end)
            self._job.progressed.disconnect(self._show_progress)
        self._where.pick.stop()
        self._findings.remove_layers()
        for form in (*self._forms, *self._own.forms):
            form.reject()
            sip.delete(form)
        shutil.rmtree(self._scratch, ignore_errors=True)


def _counts(result: CardResult) -> str:
    held = result.update.contents
    counts = changes.in_words(result.update.changes)
    if not result.update.card.data:
        others = len(held.waypoints) - len(held.airports)  # Each airport of a new card has a waypoint.
        totals = ("airspace", len(held.airspaces)), ("airport", len(held.airports)), ("other point", others)
        counts = f"{', '.join(counted(count, noun) for noun, count in totals)}, each once."
    return f"{counts} {counted(result.kept, 'item')} of your own kept." if result.kept else counts
