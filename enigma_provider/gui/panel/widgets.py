"""Small widgets that the panel and its forms share."""

from __future__ import annotations

import html
from collections.abc import Callable

from qgis.core import (
    QgsApplication,
    QgsSettings,
)
from qgis.PyQt.QtCore import QEvent, QObject, Qt
from qgis.PyQt.QtGui import QIcon, QResizeEvent
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QSpinBox,
    QStyle,
    QWidget,
)

_FOLDER_SETTING = "enigma_efis/card_folder"
_MOST_LINES = 10


def remembered_card() -> str:
    return str(QgsSettings().value(_FOLDER_SETTING, "") or "")


def remember_card(folder: str) -> None:
    QgsSettings().setValue(_FOLDER_SETTING, folder)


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
    pictures = {
        "error": QStyle.StandardPixmap.SP_MessageBoxCritical,
        "warning": QStyle.StandardPixmap.SP_MessageBoxWarning,
    }
    return QgsApplication.style().standardIcon(pictures.get(severity, QStyle.StandardPixmap.SP_MessageBoxInformation))


def tip(text: str) -> str:
    return f"<p>{html.escape(text)}</p>"


def button(text: str, name: str, on_click: Callable[[], object]) -> QPushButton:
    made = QPushButton(text)
    made.setObjectName(name)
    made.setAutoDefault(True)
    made.clicked.connect(lambda: on_click())
    return made


def put_aside(dialog: QWidget, window: QWidget) -> None:
    """At the window's lower right, so that the map stays in sight."""
    corner = window.geometry().bottomRight()
    dialog.move(corner.x() - dialog.width() - 10, max(corner.y() - dialog.height() - 160, window.y()))


def row(*widgets: QWidget, stretched: int | None = None) -> QWidget:
    holder = QWidget()
    layout = QHBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    for number, widget in enumerate(widgets):
        layout.addWidget(widget, int(number == stretched))
    return holder


class Message(QWidget):
    """A text with an icon, since a colour would not suit every theme. A long one scrolls, and is never cut off."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.severity = "info"
        self._icon, self.label, self._scroll = QLabel(), plain_label(), QScrollArea()
        self.label.setObjectName(name)
        self.label.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setWidgetResizable(True)
        self._scroll.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._scroll.setWidget(self.label)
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
        needed, most = self.label.heightForWidth(self._scroll.width()), _MOST_LINES * self.fontMetrics().lineSpacing()
        policies = Qt.ScrollBarPolicy
        self._scroll.setVerticalScrollBarPolicy(
            policies.ScrollBarAlwaysOn if needed > most else policies.ScrollBarAlwaysOff
        )
        self.setFixedHeight(max(min(needed, most), 16))


class WheelGuard(QObject):
    """Lets the wheel scroll the panel, and not change the choice that happens to be under the pointer."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        for box in (*parent.findChildren(QComboBox), *parent.findChildren(QSpinBox)):
            box.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
            box.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Wheel:
            event.ignore()
            return True
        return False
