"""Runs inside the QGIS window: does each job of the pilot's pages on the fictional sample, and takes its picture."""

import os
import shutil
import sys
from datetime import date, timedelta
from pathlib import Path

from qgis import processing
from qgis.core import QgsProject
from qgis.PyQt.QtCore import QRect, QSignalBlocker, Qt
from qgis.PyQt.QtWidgets import QAction, QApplication, QDialog, QDockWidget, QLabel, QLineEdit, QWidget
from qgis.utils import iface

sys.path.append(os.environ["ENIGMA_SCRIPTS"])
import window
from demonstration import Demonstration
from profiles import SAMPLE, Profile
from window import click, named, press_and_wait, settle, type_into, wait_for

FOLDER = Path(os.environ["ENIGMA_FOLDER"])
CARD, SOURCES = FOLDER / "card", FOLDER / "sources"
PANEL = "EnigmaCardPanel"
SHOWN_AS = {str(CARD): "E:", f"{FOLDER}/": "D:/"}
WHEN = f"B) {date.today() + timedelta(1):%y%m%d}0900 C) {date.today() + timedelta(3):%y%m%d}1600"
NOTAMS = f"""X0101/{date.today():%y} NOTAMN
Q) XXXX/QRTCA/IV/BO/W/000/045/3456S02038W004
A) XXXX {WHEN}
E) FICTIONAL AIR DISPLAY WI 3NM RADIUS OF 345600S 0203800W
F) SFC G) 4500FT AMSL

X0102/{date.today():%y} NOTAMN
Q) XXXX/QWPLW/IV/M/W/000/100/3436S02015W003
A) XXXX {WHEN}
E) FICTIONAL PARACHUTING NEAR NORTH CAPE
F) SFC G) FL100
"""
main_window = iface.mainWindow()


def take(name, widget, part=None):
    """With drives in place of the temporary folder's name."""
    settle()
    boxes = {box: box.text() for box in widget.findChildren((QLabel, QLineEdit)) if str(FOLDER) in box.text()}
    for box, text in boxes.items():
        for path, drive in SHOWN_AS.items():
            text = text.replace(path, drive)
        with QSignalBlocker(box):
            box.setText(text)
    settle(0.2)
    if not widget.grab(part or widget.rect()).save(str(FOLDER / f"{name}.png")):
        raise OSError(f"{name}.png cannot be written.")
    for box, text in boxes.items():
        with QSignalBlocker(box):
            box.setText(text)


def newest(name):
    return main_window.findChildren(QWidget, name)[-1]


def form_of(algorithm, **texts):
    click(named(f"Enigma_{algorithm}"))
    form = newest(f"EnigmaForm_{algorithm}")
    form.resize(560, form.height())
    for name, text in texts.items():
        type_into(named(name, form), text)
    return form


def submit(form):
    button = named("EnigmaFormSubmit", form)
    click(button)
    wait_for(lambda: "Eject" in form.words or button.text().endswith("anyway"))
    settle()


def write_and_close(form):
    while "Eject" not in form.words:
        submit(form)
    form.reject()


def making_a_card():
    panel, bar = named(PANEL), named("EnigmaToolBar")
    take("toolbar", bar, QRect(0, 0, bar.sizeHint().width(), bar.height()))
    CARD.mkdir()
    shutil.copytree(SAMPLE, SOURCES, ignore=shutil.ignore_patterns("*.md", "route.csv"))
    window.drop(CARD, on=panel)
    window.drop(*sorted(SOURCES.iterdir()), on=panel)
    main_window.resize(1400, 760)
    named("EnigmaSources").scrollToTop()
    take("panel", panel)
    press_and_wait("EnigmaPreview")
    press_and_wait("EnigmaConfirm")


def own_items():
    strip = {"IDENT": "FARM", "NAME": "My farm", "POSITION": "3447S01950W", "ELEVATION": "120 m"}
    form = form_of("addairfield", **strip, RUNWAY="09/27", LENGTH="450 m", SURFACE="GRASS")
    take("add-airfield", form)
    write_and_close(form)

    form = form_of("addairspace", NAME="MODEL FLYING", LOWER="GND", UPPER="1500 ft AGL", OUTLINE="4 NM around NORTH")
    take("add-area", form)
    write_and_close(form)

    form = form_of("planroute", ROUTE="XTAL WHISK RIDDL XSAG", ALTITUDE="3000 ft")
    submit(form)
    take("route", form)
    write_and_close(form)

    form = form_of("addnotams")
    named("TEXT", form).setPlainText(NOTAMS)
    wait_for(named("EnigmaFormSubmit", form).isEnabled)
    form.resize(560, 440)
    take("notams", form)
    write_and_close(form)

    form = form_of("removeitem")
    items = named("EnigmaOwnItems", form)
    items.setCurrentItem(wait_for(lambda: items.findItems("FARM", Qt.MatchFlag.MatchStartsWith))[0])
    take("my-items", form)
    form.reject()

    main_window.findChild(QAction, "EnigmaTestCardAction").trigger()
    form = newest("EnigmaForm_testcard")
    form.resize(560, form.height())
    type_into(named("POSITION", form), "FARM")
    type_into(named("OUTPUT", form).lineEdit(), "F:")
    take("test-card", form)
    form.reject()


def updating():
    Demonstration(Profile(FOLDER / "unused"), FOLDER).next_edition()
    press_and_wait("EnigmaPreview")
    take("update", named(PANEL))
    press_and_wait("EnigmaConfirm")
    click(named("EnigmaHistory"))
    wait_for(named("EnigmaRestore").isEnabled)
    take("history", named("EnigmaHistoryForm"))
    named("EnigmaHistoryForm").reject()


def airfields():
    box, results = window.search("xfic", "XFIC")
    top = results.mapTo(main_window, results.rect().topLeft()).y()
    take("search", main_window, QRect(0, top, results.width() + 4, main_window.height() - top))
    window.press(box, Qt.Key.Key_Return)
    wait_for(lambda: (view := named("EnigmaAirfieldText")) and "Notes and pictures" in view.toPlainText())
    page = named("EnigmaAirfieldPage")
    click(named("EnigmaAddNote"))
    named("TEXT", page).setPlainText("Call before you come. Fuel is at the north gate until 17:00.")
    page.resize(page.width(), 400)
    take("airfield", page)
    page.reject()


def chart():
    named(PANEL).hide()
    main_window.resize(900, 740)
    settle()
    window.look_at(-20, -34.97, 780_000)
    top, canvas = named("EnigmaToolBar").y(), iface.mapCanvas()
    bottom = canvas.mapTo(main_window, canvas.rect().bottomLeft()).y()
    take("chart", main_window, QRect(0, top, main_window.width(), bottom - top))
    main_window.findChild(QAction, "EnigmaAboveAction").trigger()
    window.click_map(-20.05, -35.05)
    above = named("EnigmaAboveHere")
    above.resize(above.width(), 170)
    take("above", above)
    above.hide()

    (layer,) = QgsProject.instance().mapLayersByName("Airspace")
    layer.startEditing()
    table = iface.showAttributeTable(layer)
    table.resize(820, 300)
    take("table", table)
    table.close()
    layer.rollBack()
    main_window.resize(1400, 760)
    named(PANEL).show()


def other_devices():
    values = {"CARD": str(CARD), "OUTPUT": str(FOLDER / "tablet.txt")}
    dialog = processing.createAlgorithmDialog("enigma:convert", values)
    dialog.show()
    dialog.resize(820, 620)
    take("convert", dialog)
    dialog.close()


def when_it_asks():
    """The sample's airports, without their header."""
    table = FOLDER / "strips.csv"
    table.write_text((SAMPLE / "airports.csv").read_text().partition("\n")[2])
    window.drop(table, on=named(PANEL))
    press_and_wait("EnigmaPreview")
    form = wait_for(lambda: main_window.findChild(QDialog, "EnigmaReadingForm"))
    wait_for(lambda: named("EnigmaReadingState", form).text() != "Reading…")
    take("reading", form)
    form.reject()


def main():
    for dock in main_window.findChildren(QDockWidget):
        dock.setVisible(False)
    QApplication.setCursorFlashTime(0)
    panel = window.open_panel()
    main_window.resizeDocks([panel], [430], Qt.Orientation.Horizontal)
    for job in (making_a_card, own_items, updating, airfields, chart, other_devices, when_it_asks):
        job()


window.run(main)
