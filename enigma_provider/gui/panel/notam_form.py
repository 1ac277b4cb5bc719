"""The form into which NOTAMs are pasted. It shows their areas in a list and on the map before any is added."""

from __future__ import annotations

from pathlib import Path
from typing import Any, cast

from qgis.core import QgsProject, QgsVectorLayer
from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import QSignalBlocker, Qt, QTimer
from qgis.PyQt.QtGui import QFontDatabase
from qgis.PyQt.QtWidgets import QFormLayout, QLineEdit, QPlainTextEdit, QTreeWidget, QTreeWidgetItem

from ...card.history.writing import EJECT
from ...card.own.own_notams import Briefed, Offer, choice_of
from ...chart import styles, view
from ...formats.notam.areas import Outcome
from ...layers import schemas
from ...layers.card_layers import shapes_of
from ...support import INFO, Finding, Origin, Place, counted
from ...support.origins import NO_ORIGIN, Scope
from .. import backdrop, opening
from . import widgets
from .item_forms import ItemForm
from .jobs import Job

_PAUSE_MILLISECONDS = 400
_CHOICE, _ROW = 0x100, 0x101  # Qt's first two roles for a program's own data.
_TICKED, _UNTICKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


def _key(place: Place) -> tuple[Origin, str]:
    return place.origin, place.item


def _worst(found: list[Finding]) -> str:
    """Takes them by urgency."""
    return found[0].severity if found else INFO


class NotamForm(ItemForm):
    def __init__(self, name: str, card: Path, scratch: Path, iface: QgisInterface) -> None:
        self._offers: list[Offer] = []
        self._findings: dict[tuple[Origin, str], list[Finding]] = {}  # By NOTAM.
        self._doubts: list[str] = []  # A sentence, if any NOTAM has a warning.
        self._reading: Job | None = None
        self._layer_id = ""
        super().__init__(name, card, scratch, iface)
        self._labels.update(TEXT="NOTAMs", DATE="Leave out what ended before", ONLY="Ticks")
        self._pause = QTimer(self)
        self._pause.setSingleShot(True)
        self._pause.setInterval(_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self._read)
        self._text.textChanged.connect(self._wait_for_more)
        self._date.textChanged.connect(self._wait_for_more)
        self._list.itemChanged.connect(self._tick_its_parts)
        self.finished.connect(self._stop)
        self._submit.setEnabled(False)
        self._tell("Paste one NOTAM or a whole briefing. Nothing is written until you add them.")
        self.resize(480, min(600, iface.mainWindow().height() - 60))
        widgets.put_aside(self, iface.mainWindow())
        self._text.setFocus()

    def _add_fields(self, layout: QFormLayout) -> None:
        self._text = widgets.named("TEXT", QPlainTextEdit())
        self._text.setAccessibleName("NOTAMs")
        self._text.setPlaceholderText("Paste NOTAMs here, whole, with their Q lines")
        self._text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self._text.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self._text.setTabChangesFocus(True)
        self._text.setFixedHeight(4 * self.fontMetrics().lineSpacing() + 12)
        self._date = widgets.named("DATE", QLineEdit())
        self._date.setPlaceholderText("now, or a day such as 2026-03-19")
        self._list = widgets.named("EnigmaNotams", QTreeWidget())
        self._list.setAccessibleName("Areas")
        self._list.setHeaderHidden(True)
        self._list.setRootIsDecorated(False)
        self._list.setAlternatingRowColors(True)
        self._list.currentItemChanged.connect(self._show_chosen)
        self._detail = widgets.Message("EnigmaNotamDetail", most_lines=4)
        ticks = (
            widgets.button("Tick all", "EnigmaTickAll", lambda: self._tick(True)),
            widgets.button("Tick none", "EnigmaTickNone", lambda: self._tick(False)),
        )
        layout.addRow(self._text)
        layout.addRow(self._list)
        layout.addRow(self._detail)
        layout.addRow("Leave out what ended before", widgets.row(self._date, *ticks, stretched=0))

    def _tell(self, text: str, severity: str = "info") -> None:
        """The list gives up the room, since the form is as high as a small screen already."""
        self._message.say(text, severity)

    def take(self, text: str) -> None:
        self._text.setPlainText(text)

    def _given(self) -> dict[str, Any]:
        return {"CARD": str(self._card), "TEXT": self._text.toPlainText(), "DATE": self._date.text()}

    def _wait_for_more(self) -> None:
        self._stop()
        self._submit.setEnabled(False)
        if self._text.toPlainText().strip():
            self._tell("Reading…")
            self._pause.start()

    def _stop(self) -> None:
        """Forgets what was read."""
        self._pause.stop()
        if self._reading:
            self._reading.log.cancel()
        self._reading, self._offers = None, []
        self._list.clear()
        self._submit.setText(self.ACTION)
        if self._layer():
            QgsProject.instance().removeMapLayer(self._layer_id)
            self._iface.mapCanvas().refresh()

    def _layer(self) -> QgsVectorLayer | None:
        return cast("QgsVectorLayer | None", QgsProject.instance().mapLayer(self._layer_id))

    def _read(self) -> None:
        self._reading = Job(self._name, {**self._given(), "PREVIEW": True, "AREAS": "memory:"}, self._labels)
        self._reading.start(self._show_areas)

    def _show_areas(self) -> None:
        if (job := self._reading) is None or self.sender() is not job:
            return
        if job.failure:
            self._tell(job.failure, "error")
            return
        briefed: Briefed = job.log.outcome
        self._offers, self._findings = briefed.offers, {_key(it.area.notam.place): [] for it in briefed.offers}
        others, counts = [], []
        for finding in job.log.report.by_urgency():
            if finding.place.scope is Scope.INPUT:
                counts.append(finding.message)
            elif _key(finding.place) in self._findings:
                self._findings[_key(finding.place)].append(finding)
            elif finding.severity != INFO and finding.place.origin is not NO_ORIGIN:
                others.append(finding)
        self._fill(briefed, others)
        self._draw(job)
        self._follow_ticks()
        doubted = len(others) + sum(_worst(found) != INFO for found in self._findings.values())
        self._doubts = [f"{doubted:,} with a warning: click each in the list."] if doubted else []
        self._tell(" ".join([*self._doubts, *job.log.report.echoes[:1], *counts]), "warning" if doubted else "info")

    def _fill(self, briefed: Briefed, others: list[Finding]) -> None:
        groups: dict[str, list[QTreeWidgetItem]] = {
            title: []
            for title in ("Along your routes", "Areas", "To leave the card", "Not drawn: read these", "Activations")
        }
        along, areas, leaving, undrawn, activations = groups.values()
        for row, offer in enumerate(briefed.offers):
            item = self._item_of(row, offer)
            is_drawn = offer.area.airspace.shape is not None
            rest = activations if offer.area.outcome is Outcome.ACTIVATION else undrawn
            (along if offer.routes else areas if is_drawn else rest).append(item)
        for notam, record in briefed.withdrawals:
            leaving.append(item := QTreeWidgetItem([f"{record.name}\nWithdrawn by {notam.number}"]))
            # A NOTAM that brings an area has its tick there.
            if not any(offer.stored and offer.area.notam == notam for offer in briefed.offers):
                item.setData(0, _CHOICE, choice_of(notam))
                item.setCheckState(0, _TICKED)
        for finding in others:
            undrawn.append(item := QTreeWidgetItem([f"{finding.item}\n{finding.message}"]))
            item.setIcon(0, widgets.icon_for(finding.severity))
        for title, items in groups.items():
            if items:
                self._list.addTopLevelItem(heading := QTreeWidgetItem([f"{title} ({len(items):,})"]))
                font = heading.font(0)
                font.setBold(True)
                heading.setFont(0, font)
                self._list.addTopLevelItems(items)

    def _item_of(self, row: int, offer: Offer) -> QTreeWidgetItem:
        record = offer.area.airspace
        item = QTreeWidgetItem([f"{record.name}, {record.limits_in_words}\n{record.times}"])
        item.setData(0, _ROW, row)
        if offer.stored:
            item.setData(0, _CHOICE, choice_of(offer.area.notam))
            item.setCheckState(0, _TICKED)
        if found := self._findings[_key(offer.area.notam.place)]:
            item.setIcon(0, widgets.icon_for(_worst(found)))
        return item

    def _draw(self, job: Job) -> None:
        layer = job.take_layer("AREAS")
        if layer.featureCount():
            layer.setName("Preview: NOTAMs")
            styles.apply(layer, schemas.NOTAM_AREAS)
            self._layer_id = opening.add_preview(layer, QgsProject.instance())
            if extent := view.bulk_of([layer]):
                backdrop.zoom_to(self._iface.mapCanvas(), extent, 0.35)

    def _choices(self) -> list[QTreeWidgetItem]:
        items = (self._list.topLevelItem(row) for row in range(self._list.topLevelItemCount()))
        return [item for item in items if item and item.data(0, _CHOICE)]

    def _ticked(self) -> list[QTreeWidgetItem]:
        return [item for item in self._choices() if item.checkState(0) == _TICKED]

    def _tick(self, is_ticked: bool) -> None:
        with QSignalBlocker(self._list):
            for item in self._choices():
                item.setCheckState(0, _TICKED if is_ticked else _UNTICKED)
        self._follow_ticks()

    def _tick_its_parts(self, changed: QTreeWidgetItem) -> None:
        """A NOTAM in several parts has one number, and is taken whole."""
        with QSignalBlocker(self._list):
            for item in (it for it in self._choices() if it.data(0, _CHOICE) == changed.data(0, _CHOICE)):
                item.setCheckState(0, changed.checkState(0))
        self._follow_ticks()

    def _follow_ticks(self) -> None:
        ticked = self._ticked()
        chosen = {item.data(0, _CHOICE) for item in ticked}
        count = sum(item.data(0, _ROW) is not None for item in ticked)
        self._submit.setEnabled(bool(ticked))
        self._submit.setText(
            f"Add {counted(count, 'area')} to the card" if count or not ticked else "Remove from the card"
        )
        if layer := self._layer():
            drawn = (offer for offer in self._offers if offer.stored)
            hidden = [str(fid) for fid, it in enumerate(drawn, 1) if choice_of(it.area.notam) not in chosen]
            layer.setSubsetString(f"$id NOT IN ({', '.join(hidden)})" if hidden else "")

    def _show_chosen(self, item: QTreeWidgetItem | None) -> None:
        if item is None or item.data(0, _ROW) is None:
            self._detail.say(item.text(0).partition("\n")[2] if item else "")
            return
        offer = self._offers[item.data(0, _ROW)]
        notam = offer.area.notam
        text = " ".join([*notam.text.split(), *([f"Schedule: {notam.schedule}"] if notam.schedule else [])])
        routes = [f"It lies along {', '.join(offer.routes)}."] if offer.routes else []
        found = self._findings[_key(notam.place)]
        self._detail.say("\n".join([*(finding.message for finding in found), *routes, text]), _worst(found))
        if offer.stored:
            backdrop.point_out(self._iface.mapCanvas(), shapes_of(offer.stored))

    def _submit_form(self) -> None:
        """The list has been the preview, with every warning in it."""
        if not self._check_saved():
            return
        ticked = self._ticked()
        only = "" if len(ticked) == len(self._choices()) else ", ".join(item.data(0, _CHOICE) for item in ticked)
        self._text.setReadOnly(True)
        self._start({**self._given(), "ONLY": only}, is_preview=False)

    def _show_outcome(self) -> None:
        job = cast(Job, self._job)
        self._text.setReadOnly(False)
        if job.failure:
            self._submit.setEnabled(True)
            self._tell(job.failure, "error")
            return
        briefed: Briefed = job.log.outcome
        words = [f"{counted(len(briefed.added), 'area')} added."]
        words += [f"{len(briefed.withdrawals):,} removed."] if briefed.withdrawals else []
        words += self._doubts
        words += [f"{it.item}: {it.message}" for it in job.log.report.findings if it.place.scope is Scope.CARD]
        routes = sorted({name for offer in briefed.offers for name in offer.routes})
        words += [f"Plan {', '.join(routes)} again, for a new kneeboard page."] if routes else []
        if self._layer():
            QgsProject.instance().removeMapLayer(self._layer_id)
        self._tell(" ".join([*words, EJECT]), "warning" if self._doubts or routes else "success")
        self.added.emit(job.results["OUTPUT"])
