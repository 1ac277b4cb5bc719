"""Small widgets that the panel and its forms share."""

from __future__ import annotations

import html
from collections.abc import Callable
from typing import TypeVar

from qgis.core import QgsApplication, QgsSettings
from qgis.gui import QgsFileWidget
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QIcon, QResizeEvent
from qgis.PyQt.QtWidgets import QHBoxLayout, QLabel, QPushButton, QScrollArea, QSizePolicy, QStyle, QVBoxLayout, QWidget

PANEL_SETTING = "enigma_efis/panel_is_open"
CLEAR_BELOW = 70  # Below a tall window, it leaves the panel's buttons, and the words on the map, in sight.
_FOLDER_SETTING = "enigma_efis/card_folder"
_MOST_LINES = 10
W = TypeVar("W", bound=QWidget)


def remembered_card() -> str:
    return str(QgsSettings().value(_FOLDER_SETTING, "") or "")


def remember_card(folder: str) -> None:
    QgsSettings().setValue(_FOLDER_SETTING, folder)


def named(name: str, widget: W) -> W:
    widget.setObjectName(name)
    return widget


def plain_label(text: str = "") -> QLabel:
    """Users' text stays text in it, and can be copied."""
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    # A long path must not widen the dock.
    label.setMinimumWidth(120)
    return label


def icon_for(severity: str) -> QIcon:
    """Qt's own, since QGIS's icon for an error is white, and made for a red bar."""
    if severity == "success":
        return QgsApplication.getThemeIcon("mIconSuccess.svg")
    standard = QStyle.StandardPixmap
    pictures = {"error": standard.SP_MessageBoxCritical, "warning": standard.SP_MessageBoxWarning}
    return QgsApplication.style().standardIcon(pictures.get(severity, standard.SP_MessageBoxInformation))


def tip(text: str) -> str:
    return f"<p>{html.escape(text)}</p>"


def button(text: str, name: str, on_click: Callable[[], object]) -> QPushButton:
    made = named(name, QPushButton(text))
    made.setAutoDefault(True)
    made.clicked.connect(lambda: on_click())
    return made


def folder_box(name: str) -> QgsFileWidget:
    box = named(name, QgsFileWidget())
    box.setStorageMode(QgsFileWidget.StorageMode.GetDirectory)
    return box


def put_aside(dialog: QWidget, window: QWidget, above: int = 160) -> None:
    """At the window's lower right, so that the map stays in sight."""
    corner = window.geometry().bottomRight()
    dialog.move(corner.x() - dialog.width() - 10, max(corner.y() - dialog.height() - above, window.y()))


def row(*widgets: QWidget, stretched: int | None = None) -> QWidget:
    holder = QWidget()
    layout = QHBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    for number, widget in enumerate(widgets):
        layout.addWidget(widget, 1 if number == stretched else 0)
    return holder


def stack(parent: QWidget, *children: QWidget) -> QVBoxLayout:
    layout = QVBoxLayout(parent)
    for child in children:
        layout.addWidget(child)
    return layout


def scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    area.setWidgetResizable(True)
    area.setWidget(content)
    return area


class Message(QWidget):
    """A text with an icon, since a colour would not suit every theme. A long one scrolls, and is never cut off."""

    def __init__(self, name: str, most_lines: int = _MOST_LINES) -> None:
        super().__init__()
        self.severity, self._most_lines = "info", most_lines
        self._icon, self.label = QLabel(), named(name, plain_label())
        self.label.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._scroll = scrolling(self.label)
        self._scroll.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._scroll.viewport().setAutoFillBackground(False)
        self.label.setAutoFillBackground(False)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._icon, 0, Qt.AlignmentFlag.AlignTop)
        layout.addWidget(self._scroll, 1)
        self.hide()

    def say(self, text: str, severity: str = "info") -> None:
        self.severity = severity
        self._icon.setPixmap(icon_for(severity).pixmap(16))
        self.setVisible(bool(text))
        if parent := self.parentWidget():  # The text's height depends on a width that a hidden widget has not got yet.
            parent.layout().activate()
        self.label.setText(text)
        self._fit()

    def complain(self, text: str) -> None:
        self.say(text, "error")

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        needed = self.label.heightForWidth(self._scroll.width())
        most = self._most_lines * self.fontMetrics().lineSpacing()
        policy = Qt.ScrollBarPolicy.ScrollBarAlwaysOn if needed > most else Qt.ScrollBarPolicy.ScrollBarAlwaysOff
        self._scroll.setVerticalScrollBarPolicy(policy)
        self.setFixedHeight(max(min(needed, most), 16))
