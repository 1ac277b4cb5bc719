"""Drives the real QGIS window from a script that `Profile.in_window` starts."""

import os
import sys
import time
import traceback

from qgis.core import QgsApplication, QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsProject, QgsRectangle
from qgis.PyQt.QtCore import QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from qgis.PyQt.QtGui import QDragEnterEvent, QDropEvent
from qgis.utils import iface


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


def drop_data(data):
    rest = Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    for event in (QDragEnterEvent(QPoint(600, 400), *rest), QDropEvent(QPointF(600, 400), *rest)):
        QgsApplication.sendEvent(iface.mainWindow(), event)
    settle()


def drop(*paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    drop_data(data)


def show(west, south, east, north):
    degrees, mercator = QgsCoordinateReferenceSystem("EPSG:4326"), QgsCoordinateReferenceSystem("EPSG:3857")
    QgsProject.instance().setCrs(mercator)
    transform = QgsCoordinateTransform(degrees, mercator, QgsProject.instance())
    iface.mapCanvas().setExtent(transform.transformBoundingBox(QgsRectangle(west, south, east, north)))
    iface.mapCanvas().refresh()
    settle(1)
