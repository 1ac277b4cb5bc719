"""The panel's list of reasons, problems and changes, and the layers that show the changes on the map."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from qgis.core import QgsProject, QgsVectorLayer
from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import QModelIndex, QRect, QSize, Qt
from qgis.PyQt.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem, QTreeWidget, QTreeWidgetItem, QWidget

from ...card.build.making import CardResult
from ...card.changes import Change
from ...card.pages import summary
from ...card.recipe import Edition
from ...chart import styles
from ...layers import schemas
from ...model import FACILITIES
from ...support import ERROR, WARNING, Finding, Topic, counted
from ...support.report import grouped
from .. import opening
from . import marks, widgets
from .jobs import Job

_FIRST_ROWS, _FURTHER_ROWS, _MOST_OPEN_ROWS = 200, 5000, 4
_ROW = Qt.ItemDataRole.UserRole
_PREVIEWS = (("OUTLINES", "airspace", schemas.OUTLINES), ("PLACES", "points", schemas.PLACES))  # From the bottom up.


class Row(NamedTuple):
    text: str
    items: Sequence[str] = ()  # Of the records that it speaks of.
    severity: str = ""  # For its icon.
    is_left_out: bool = False
    is_in_full: bool = False

    @staticmethod
    def of(finding: Finding, has_icon: bool = True) -> Row:
        source, line = finding.place.origin
        text = f"{finding.item}: {finding.message}"
        text += f" ({finding.location})" if line and source.counted_in == "line" else ""
        is_left_out = finding.severity == ERROR and finding.topic is not Topic.FAULT
        return Row(text, finding.members or [finding.item], finding.severity if has_icon else "", is_left_out)


class _Wrapping(QStyledItemDelegate):
    """Gives a row that is shown in full the height that its lines need. A tree does not do that by itself."""

    def __init__(self, findings: Findings) -> None:
        super().__init__(findings.tree)
        self._findings = findings

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex) -> QSize:
        tree, wide = self._findings.tree, QStyleOptionViewItem(option)
        wide.rect = QRect(0, 0, tree.viewport().width() - 2 * tree.indentation(), 1)
        return QSize(0, max(super().sizeHint(wide, index).height(), 16) + 3)

    def initStyleOption(self, option: QStyleOptionViewItem, index: QModelIndex) -> None:
        super().initStyleOption(option, index)
        if (row := self._findings.row_of(index.data(_ROW))) and row.is_in_full:
            option.features |= QStyleOptionViewItem.ViewItemFeature.WrapText


class Findings(QWidget):
    def __init__(self, iface: QgisInterface, name: str = "EnigmaFindings") -> None:
        super().__init__()
        self._iface, self._marks = iface, marks.Marks(iface.mapCanvas())
        self._preview_ids: list[str] = []
        self._rows: list[Row] = []
        self.tree, self._detail = widgets.named(name, QTreeWidget()), widgets.plain_label()
        self.tree.setHeaderHidden(True)
        self.tree.setIndentation(12)
        self.tree.setItemDelegate(_Wrapping(self))
        self.tree.setVerticalScrollMode(QTreeWidget.ScrollMode.ScrollPerPixel)
        self.tree.setMinimumHeight(9 * self.fontMetrics().lineSpacing())
        self.tree.header().sectionResized.connect(self.tree.scheduleDelayedItemsLayout)
        self.tree.currentItemChanged.connect(self._choose)
        self.tree.itemClicked.connect(self._choose)
        self.tree.itemClicked.connect(self._show_more)
        self.tree.itemActivated.connect(self._show_more)
        layout = widgets.stack(self, self.tree, self._detail)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setStretchFactor(self.tree, 1)
        self.clear()

    def row_of(self, number: int | None) -> Row | None:
        return None if number is None else self._rows[number]

    def clear(self) -> None:
        self.tree.clear()
        self._rows = []
        self._rest: dict[str, Sequence[Row]] = {}  # By group, the rows that are not listed yet.
        self._detail.clear()
        self._detail.hide()
        self.hide()
        self.remove_layers()

    def remove_layers(self) -> None:
        self._marks.clear()
        if self._preview_ids:
            QgsProject.instance().removeMapLayers(self._preview_ids)
            self._preview_ids = []
            self._iface.mapCanvas().refresh()

    def list_update(self, job: Job) -> None:
        result: CardResult = job.log.outcome
        reasons = [
            Row.of(it)._replace(severity=ERROR if it.topic is Topic.HELD else WARNING, is_in_full=True)
            for it in result.judged.reasons
        ]
        self.list_rows("Reasons", reasons, is_open=True)
        self.list_urgent(summary.urgent(result.report, result.judged), is_first=not reasons)
        if result.update.card.data:
            self.list_changes(result.update.changes)
        else:
            editions = [edition for source in result.update.recipe.sources for edition in source.editions]
            self.list_rows("A new card, from these files", list(map(_count_row, editions)), is_open=True)
        own = [Row.of(it, has_icon=False) for it in result.findings if it.topic is Topic.OWN]
        self.list_rows("Your own items" if len(own) >= result.kept else "Your other items", own, is_open=False)
        smaller = [Row.of(it, has_icon=False) for it in summary.smaller_matters(result.report)]
        self.list_rows("Smaller matters", smaller, is_open=False)

    def list_changes(self, changes: Sequence[Change]) -> None:
        self.list_rows("Changes", [Row(f"{it.item}: {it.change}: {it.detail}", [it.item]) for it in changes], True)

    def list_urgent(self, urgent: Sequence[Finding], is_first: bool = True) -> None:
        """Rows with the same words lie folded under one, or they would push the news out of sight."""
        if not urgent:
            return
        top, single = self._add_group("Lost, or for you to decide", len(urgent)), []
        for alike in grouped(urgent, lambda finding: finding.message):
            rows = list(map(Row.of, alike))
            if len(rows) == 1:
                single += rows
            else:
                text, items = f"{counted(len(rows), 'record')}: {alike[0].message}", [it.item for it in alike]
                self._add_rows(self._add_row(top, rows[0]._replace(text=text, items=items)), rows)
        self._add_rows(top, single)
        top.setExpanded(is_first or top.childCount() <= _MOST_OPEN_ROWS)

    def list_rows(self, title: str, rows: Sequence[Row], is_open: bool) -> None:
        if rows:
            self._add_rows(group := self._add_group(title, len(rows)), rows)
            group.setExpanded(is_open)

    def _add_group(self, title: str, count: int) -> QTreeWidgetItem:
        group = QTreeWidgetItem(self.tree, [f"{title} ({count:,})"])
        font = group.font(0)
        font.setBold(True)
        group.setFont(0, font)
        self.show()
        return group

    def _add_rows(self, group: QTreeWidgetItem, rows: Sequence[Row], most: int = _FIRST_ROWS) -> None:
        for row in rows[:most]:
            self._add_row(group, row)
        self._rest[group.text(0)] = rest = rows[most:]
        if rest:
            QTreeWidgetItem(group, [f"And {len(rest):,} more. Click to go on."])

    def _add_row(self, group: QTreeWidgetItem, row: Row) -> QTreeWidgetItem:
        self._rows.append(row)
        item = QTreeWidgetItem(group, [row.text])
        item.setData(0, _ROW, len(self._rows) - 1)
        item.setToolTip(0, widgets.tip(row.text))
        if row.severity:
            item.setIcon(0, widgets.icon_for(row.severity))
        return item

    def _show_more(self, item: QTreeWidgetItem) -> None:
        if (group := item.parent()) and item.data(0, _ROW) is None and not item.isHidden():
            # The row is in the middle of its own signal, so it is hidden, not deleted.
            item.setHidden(True)
            self._add_rows(group, self._rest[group.text(0)], _FURTHER_ROWS)

    def show_on_map(self, job: Job, is_new_card: bool) -> None:
        project = QgsProject.instance()
        for name, title, schema in _PREVIEWS:
            layer = job.take_layer(name)
            if layer.featureCount():
                layer.setName(f"Preview: {'new' if is_new_card else 'changed'} {title}")
                styles.apply(layer, schema)
                if is_new_card:
                    styles.as_all_new(layer, schema)
                self._preview_ids.append(opening.add_preview(layer, project))

    def _choose(self, item: QTreeWidgetItem | None) -> None:
        row, project = self.row_of(item.data(0, _ROW) if item else None), QgsProject.instance()
        previews = [layer for layer in map(project.mapLayer, self._preview_ids) if isinstance(layer, QgsVectorLayer)]
        has_place = row and row.items and not row.is_left_out
        layers = previews + opening.own_layers(project)
        shapes = marks.shapes_of(row.items, row.text, layers) if row and has_place else []
        self._marks.show(shapes)
        words = ["" if row.is_in_full else row.text] if row else []
        words += ["They are marked on the map."] if row and shapes and len(row.items) > 1 else []
        self._detail.setText(" ".join(filter(None, words)))
        self._detail.setVisible(any(words))


def _count_row(edition: Edition) -> Row:
    """Runways and frequencies are counted before their airports are chosen."""
    counts = [
        f"{count:,} {kind}{' to choose from' if kind in FACILITIES else ''}"
        for kind, count in edition.counts.items()
        if count
    ]
    return Row(f"{edition.label}: {', '.join(counts) or 'nothing'}")
