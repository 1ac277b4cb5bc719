"""The panel's list of problems and changes, and the layers that show the changes on the map."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from qgis.core import QgsExpression, QgsFeatureRequest, QgsGeometry, QgsProject, QgsVectorLayer
from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QTreeWidget, QTreeWidgetItem, QWidget

from ...card.build.making import CardResult
from ...card.pages.summary import needs_attention
from ...chart import styles
from ...layers import schemas
from ...provider.uri import Source
from ...support import INFO, Finding, Topic, counted
from ...support.report import grouped
from ...support.text import to_ascii
from .. import backdrop, opening
from . import widgets
from .jobs import Job

_FIRST_ROWS, _FURTHER_ROWS = 200, 5000
_ITEM = Qt.ItemDataRole.UserRole
_PREVIEWS = (("OUTLINES", "airspace", schemas.OUTLINES), ("PLACES", "points", schemas.PLACES))  # From the bottom up.
_Rows = Sequence[tuple[str, str, str]]  # Each is an item, its text, and a severity or nothing.


class Findings(QWidget):
    def __init__(self, iface: QgisInterface) -> None:
        super().__init__()
        self._iface = iface
        self._preview_ids: list[str] = []
        self.tree, self._detail = widgets.named("EnigmaFindings", QTreeWidget()), widgets.plain_label()
        self.tree.setHeaderHidden(True)
        self.tree.setIndentation(12)
        self.tree.setMinimumHeight(9 * self.fontMetrics().lineSpacing())
        self.tree.currentItemChanged.connect(self._choose)
        self.tree.itemClicked.connect(self._choose)
        self.tree.itemClicked.connect(self._show_more)
        self.tree.itemActivated.connect(self._show_more)
        layout = widgets.stack(self, self.tree, self._detail)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setStretchFactor(self.tree, 1)
        self.clear()

    def clear(self) -> None:
        self.tree.clear()
        self._rest: dict[str, _Rows] = {}  # By group, the rows that are not listed yet.
        self._detail.clear()
        self.hide()
        self.remove_layers()

    def remove_layers(self) -> None:
        if self._preview_ids:
            QgsProject.instance().removeMapLayers(self._preview_ids)
            self._preview_ids = []
            self._iface.mapCanvas().refresh()

    def list_update(self, job: Job) -> None:
        result: CardResult = job.log.outcome
        rest = [finding for finding in result.findings if not needs_attention(finding)]
        own = [(it.item, it.message, "") for it in rest if it.topic is Topic.OWN]
        self._list_urgent(result.attention)
        self.list_rows("Changes", [(it.item, f"{it.change}: {it.detail}", "") for it in result.update.changes], True)
        self.list_rows("Your own items" if len(own) >= result.kept else "Your other items", own, False)
        self.list_rows("Smaller matters", [(it.item, it.message, "") for it in rest if it.severity != INFO], False)

    def _list_urgent(self, urgent: Sequence[Finding]) -> None:
        """Rows with the same words lie folded under one, or they would push the news out of sight."""
        if not urgent:
            return
        top, single = self._add_group("Lost, or for you to decide", len(urgent)), []
        for alike in grouped(urgent, lambda finding: finding.message):
            rows = [(it.item, _with_its_line(it), it.severity) for it in alike]
            if len(rows) == 1:
                single += rows
            else:
                level, text = alike[0].severity, alike[0].message
                self._add_rows(_row(top, "", f"{counted(len(rows), 'record')}: {text}", level), rows)
        self._add_rows(top, single)
        top.setExpanded(True)

    def list_rows(self, title: str, rows: _Rows, is_open: bool) -> None:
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

    def _add_rows(self, group: QTreeWidgetItem, rows: _Rows, most: int = _FIRST_ROWS) -> None:
        for item, text, severity in rows[:most]:
            _row(group, item, f"{item}: {text}", severity)
        self._rest[group.text(0)] = rest = rows[most:]
        if rest:
            QTreeWidgetItem(group, [f"And {len(rest):,} more. Click to go on."])

    def _show_more(self, row: QTreeWidgetItem) -> None:
        if (group := row.parent()) and row.data(0, _ITEM) is None and not row.isHidden():
            # The row is in the middle of its own signal, so it is hidden, not deleted.
            row.setHidden(True)
            self._add_rows(group, self._rest[group.text(0)], _FURTHER_ROWS)

    def show_on_map(self, job: Job, is_new_card: bool) -> None:
        project = QgsProject.instance()
        was_empty, layers = backdrop.is_empty(project), []
        for name, title, schema in _PREVIEWS:
            layer = job.take_layer(name)
            if layer.featureCount():
                layer.setName(f"Preview: {'new' if is_new_card else 'changed'} {title}")
                layer.setCustomProperty("skipMemoryLayersCheck", 1)
                styles.apply(layer, schema)
                if is_new_card:
                    styles.as_all_new(layer, schema)
                project.addMapLayer(layer, False)
                project.layerTreeRoot().insertLayer(0, layer).setExpanded(False)
                layers.append(layer)
        self._preview_ids = [layer.id() for layer in layers]
        if was_empty and layers:
            backdrop.set_up(self._iface, layers)

    def _choose(self, row: QTreeWidgetItem | None) -> None:
        item = row.data(0, _ITEM) if row else None
        shapes = self._shapes_of(item, row.text(0)) if row and item else []
        remark = " (It is not on the map.)" if item and not shapes else ""
        self._detail.setText(row.text(0) + remark if row and item is not None else "")
        backdrop.point_out(self._iface.mapCanvas(), shapes)

    def _shapes_of(self, item: str, text: str) -> list[QgsGeometry]:
        """A change is known by its words, and a problem by its route's file, airspace's name or point's identifier."""
        project = QgsProject.instance()
        previews = [layer for layer in map(project.mapLayer, self._preview_ids) if isinstance(layer, QgsVectorLayer)]
        layers = previews + opening.own_layers(project)
        for layer in layers:
            source = Source.parse(layer.source())
            if (Path(source.path).name, source.layer) == (item, "legs"):
                return [feature.geometry() for feature in layer.getFeatures()]
        name, ident, words = (QgsExpression.quotedString(value) for value in (to_ascii(item), item.split()[0], text))
        tests = {
            "detail": f"""concat("item", ': ', "change", ': ', "detail") = {words}""",
            "item": f""""item" = {name} OR ("kind" <> 'airspace' AND "item" IN ({ident}, replace({ident}, '-', '')))""",
            "lower": f'"name" = {name}',
            "ident": f""""ident" IN ({name}, {ident}, replace({ident}, '-', ''))""",
        }
        for field_name, test in tests.items():
            for layer in layers:
                if layer.fields().lookupField(field_name) >= 0:
                    found = layer.getFeatures(QgsFeatureRequest().setFilterExpression(test).setLimit(20))
                    if shapes := [feature.geometry() for feature in found if feature.hasGeometry()]:
                        return shapes
        return []


def _with_its_line(finding: Finding) -> str:
    source, row = finding.place.origin
    return f"{finding.message} ({finding.location})" if row and source.counted_in == "line" else finding.message


def _row(group: QTreeWidgetItem, item: str, text: str, severity: str) -> QTreeWidgetItem:
    row = QTreeWidgetItem(group, [text])
    row.setData(0, _ITEM, item)
    row.setToolTip(0, widgets.tip(text))
    if severity:
        row.setIcon(0, widgets.icon_for(severity))
    return row
