"""Drives the real QGIS window from a script that `Profile.in_window` starts."""

import os
import sys
import time
import traceback

from qgis.core import QgsApplication, QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsProject, QgsRectangle
from qgis.PyQt.QtCore import QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from qgis.PyQt.QtGui import QDragEnterEvent, QDropEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QAction, QLineEdit, QTreeView, QWidget
from qgis.utils import iface

actions = []  # The object name of each widget that was clicked, typed into or dropped on.


def run(main):
    """Calls `main` once the window is up, and ends QGIS. Any Python error, also in a slot, makes the exit code 1."""
    errors = []

    def record(*error):
        errors.append(error)
        traceback.print_exception(*error)

    def guarded():
        sys.excepthook = record
        try:
            iface.mainWindow().resize(1400, 900)
            settle()
            main()
        except Exception:
            record(*sys.exc_info())
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(bool(errors))

    # QGIS sends both to its own log.
    sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__
    QTimer.singleShot(500, guarded)


def wait_for(condition, seconds=60):
    end = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > end:
            raise TimeoutError
        QgsApplication.processEvents()
        time.sleep(0.01)
    return value


def settle(seconds=0.4):
    """QGIS handles a drop, and starts to draw, a moment later."""
    end = time.monotonic() + seconds
    wait_for(lambda: time.monotonic() > end and not iface.mapCanvas().isDrawing())


def wait_for_tasks():
    """A slow machine may take longer than a moment to read files in the background."""
    while QgsApplication.taskManager().countActiveTasks():
        settle(0.1)


def drop_data(data, target=None):
    """On the main window, or on the middle of a widget."""
    actions.append((target or iface.mainWindow()).objectName())
    place = target.rect().center() if target else QPoint(600, 400)
    rest = Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    for event in (QDragEnterEvent(place, *rest), QDropEvent(QPointF(place), *rest)):
        QgsApplication.sendEvent(target or iface.mainWindow(), event)
    settle()
    wait_for_tasks()


def drop(*paths, on=None):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    drop_data(data, on)


def show(west, south, east, north):
    degrees, mercator = QgsCoordinateReferenceSystem("EPSG:4326"), QgsCoordinateReferenceSystem("EPSG:3857")
    QgsProject.instance().setCrs(mercator)
    transform = QgsCoordinateTransform(degrees, mercator, QgsProject.instance())
    iface.mapCanvas().setExtent(transform.transformBoundingBox(QgsRectangle(west, south, east, north)))
    iface.mapCanvas().refresh()
    settle(1)


def named(name, parent=None):
    return (parent or iface.mainWindow()).findChild(QWidget, name)


def click(widget):
    assert widget.isVisible(), widget.objectName()
    assert widget.isEnabled(), widget.objectName()
    actions.append(widget.objectName())
    QTest.mouseClick(widget, Qt.MouseButton.LeftButton)
    settle(0.1)


def type_into(widget, text):
    actions.append(widget.objectName())
    widget.setFocus()
    widget.selectAll()
    QTest.keyClicks(widget, text)
    if widget.completer():
        widget.completer().popup().hide()
    settle(0.1)


def click_map(longitude, latitude):
    canvas = iface.mapCanvas()
    transform = QgsCoordinateTransform(
        QgsCoordinateReferenceSystem("EPSG:4326"), QgsProject.instance().crs(), QgsProject.instance()
    )
    pixel = canvas.getCoordinateTransform().transform(transform.transform(longitude, latitude))
    QTest.mouseClick(canvas.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(round(pixel.x()), round(pixel.y())))
    settle(0.1)


def look_at(longitude, latitude, scale):
    """In the project's own projection."""
    transform = QgsCoordinateTransform(
        QgsCoordinateReferenceSystem("EPSG:4326"), QgsProject.instance().crs(), QgsProject.instance()
    )
    iface.mapCanvas().setCenter(transform.transform(longitude, latitude))
    iface.mapCanvas().zoomScale(scale)
    settle(1)


def search(text, title=None, seconds=1):
    """Types into QGIS's search box, and gives its list of results once one starts with `title`."""
    (locator,) = (it for it in iface.mainWindow().findChildren(QWidget) if it.inherits("QgsLocatorWidget"))
    box = locator.findChild(QLineEdit)
    iface.mainWindow().activateWindow()
    click(box)
    box.clear()
    QTest.keyClicks(box, text)
    (view,) = (it for it in iface.mainWindow().findChildren(QTreeView) if "Locator" in it.metaObject().className())
    settle(seconds)
    wait_for(lambda: title is None or any(row.startswith(title) for row in rows_of(view)))
    return box, view


def rows_of(view):
    return [view.model().index(row, 0).data() for row in range(view.model().rowCount())]


def press(widget, key):
    actions.append(widget.objectName())
    QTest.keyClick(widget, key)
    settle()


def open_panel():
    action = iface.mainWindow().findChild(QAction, "EnigmaCardAction")
    click(named("EnigmaToolBar").widgetForAction(action))
    return named("EnigmaCardPanel")


def press_and_wait(name):
    """Clicks one of the panel's buttons, and gives its message once the work is done."""
    click(named(name))
    wait_for(lambda: not named("EnigmaCancel").isVisible(), 300)
    settle()
    return named("EnigmaMessage").text()
