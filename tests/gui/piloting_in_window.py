"""Runs inside the QGIS window: a pilot's clicks and drops, and a record of what the window then shows."""

import json
import os
import re
import sys
from pathlib import Path

import qgis.utils
from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsProject, QgsSettings, QgsVectorLayer
from qgis.gui import QgsRubberBand
from qgis.PyQt.QtCore import QEvent, QPoint, QPointF, Qt
from qgis.PyQt.QtGui import QWheelEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QAction, QApplication, QLabel, QLineEdit, QTabWidget, QTreeWidget, QWidget
from qgis.utils import iface

sys.path.append(os.environ["ENIGMA_SCRIPTS"])
import window
from window import click, named, press_and_wait, type_into

FOLDER = Path(os.environ["ENIGMA_FOLDER"])
CARD = FOLDER / "card"
project, canvas = QgsProject.instance(), iface.mapCanvas()


def counts():
    return {layer.name(): layer.featureCount() for layer in project.mapLayers().values()}


def fill_in(algorithm, pick=None, **texts):
    """Gives the form's message after each click, of which a warning needs two."""
    if algorithm != "testcard":
        click(named(f"Enigma_{algorithm}"))
    form = named(f"EnigmaForm_{algorithm}")
    for name, text in texts.items():
        field = named(name, form)
        type_into(field.lineEdit() if hasattr(field, "lineEdit") else field, text)
    if pick:
        click(named("EnigmaPick", form))
        window.click_map(*pick)
    messages, submit = [], named("EnigmaFormSubmit", form)
    while not messages or submit.text().endswith("anyway"):
        click(submit)
        window.wait_for(submit.isEnabled)
        window.settle(0.2)
        messages.append((message := named("EnigmaFormMessage", form)).text())
        assert message.visibleRegion().boundingRect().height() >= message.heightForWidth(message.width()), messages
        assert form.height() - submit.mapTo(form, submit.rect().bottomLeft()).y() < 2 * submit.height(), messages
    click(named("EnigmaFormClose", form))
    return messages


def airport_form():
    """Its tabs, and whether the box that holds the strip's elevation is wholly in the window."""
    (airports,) = project.mapLayersByName("Airports")
    form = iface.getFeatureForm(airports, next(airports.getFeatures("ident = 'FARM'")))
    form.show()
    window.settle()
    tabs = form.findChild(QTabWidget)
    (box,) = (edit for edit in form.findChildren(QLineEdit) if edit.text() == "400")
    seen = [[tabs.tabText(at) for at in range(tabs.count())], box.visibleRegion().boundingRect() == box.rect()]
    form.reject()
    return seen


def around_a_place():
    named("EnigmaArea").setCurrentText("Around a place")
    type_into(named("EnigmaPlace"), "Egelsbach")
    said = press_and_wait("EnigmaPreview")
    press_and_wait("EnigmaConfirm")
    return [said, [named("EnigmaArea").currentText(), named("EnigmaPlace").text(), named("EnigmaMiles").value()]]


def choose_own(name):
    items = named("EnigmaOwnItems")
    items.setCurrentItem(window.wait_for(lambda: items.findItems(name, Qt.MatchFlag.MatchStartsWith))[0])


def change_the_strip():
    choose_own("FARM")
    click(named("EnigmaChange"))
    form = named("EnigmaForm_changeitem")
    filled = [named(name, form).text() for name in ("IDENT", "POSITION", "ELEVATION", "LENGTH")]
    type_into(named("NAME", form), "Home farm")
    type_into(named("LENGTH", form), "503 m")
    click(named("EnigmaFormSubmit", form))
    window.wait_for(lambda: not form.isVisible())
    window.wait_for(lambda: named("EnigmaOwnItems").findItems("FARM: Home farm", Qt.MatchFlag.MatchStartsWith))
    saved = [
        QgsVectorLayer(f"{CARD / 'AIRPORTS.EWD'}|layername={name}", "", "enigma") for name in ("airports", "runways")
    ]
    airport, runway = (next(layer.getFeatures(f"{key} = 'FARM'")) for layer, key in zip(saved, ("ident", "airport")))
    return [airport["name"], runway["length_ft"], filled]


def pick_in_a_filled_form():
    """The outline after picks with a circle in the box, with a corner selected, and with all selected."""
    choose_own("NOTAM")
    click(named("EnigmaChange"))
    form = iface.mainWindow().findChildren(QWidget, "EnigmaForm_changeitem")[-1]
    box, corners, seen = named("OUTLINE", form), "4900N00800E 4901N00800E 4901N00801E", []
    window.look_at(8.8, 49.6, 500_000)
    for text, selection in ((box.text(), (0, 0)), (corners, (12, 11)), (corners, (0, 35))):
        box.setText(text)
        box.setFocus()
        box.setSelection(*selection)
        click(named("EnigmaPick", form))
        for _ in range(2):
            window.click_map(8.71, 49.51)
        seen.append(re.sub(r"4930\d\dN 00842\d\dE", "PICK", box.text()).split())
    form.reject()
    return seen


def my_items():
    click(named("Enigma_removeitem"))
    form, items = named("EnigmaForm_removeitem"), named("EnigmaOwnItems")
    window.wait_for(items.count)
    seen = {"listed": [items.item(row).text().partition(":")[0] for row in range(items.count())]}
    seen["changed"], seen["picked"] = change_the_strip(), pick_in_a_filled_form()
    choose_own("ROUTE000")
    click(named("EnigmaChange"))
    planning = named("EnigmaForm_planroute")
    seen["planned again"] = [named(name, planning).text() for name in ("ROUTE", "OUTPUT")]
    planning.reject()
    for name, left in (("ROUTE000", 2), ("NOTAM", 1)):
        choose_own(name)
        click(named("EnigmaFormSubmit", form))
        window.wait_for(lambda left=left: items.count() == left)
    seen.update(said=named("EnigmaFormMessage", form).text(), layers=counts(), files=os.listdir(CARD))
    click(named("EnigmaFormClose", form))
    return seen


def by_keyboard():
    """Where Tab leads in a form, and its answer to Enter."""
    click(named("Enigma_addairspace"))
    form = iface.mainWindow().findChildren(QWidget, "EnigmaForm_addairspace")[-1]
    named("NAME", form).setFocus()
    stops = []
    for _ in range(8):
        QTest.keyClick(form.focusWidget(), Qt.Key.Key_Tab)
        stops.append(form.focusWidget().objectName())
    type_into(named("OUTLINE", form), "Q) EGTT/QRTCA/IV/BO/W/000/045/5152N00130W003 A) EGTT E) PJE")
    QTest.keyClick(named("OUTLINE", form), Qt.Key.Key_Return)
    message = named("EnigmaFormMessage", form)
    window.wait_for(message.text)
    form.reject()
    return [stops, message.text()]


def keep_after_a_turn_of_the_wheel():
    box, nothing = named("EnigmaKeep"), (Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier)
    turn = QWheelEvent(
        QPointF(5, 5), QPointF(), QPoint(), QPoint(0, -120), *nothing, Qt.ScrollPhase.NoScrollPhase, False
    )
    QApplication.sendEvent(box, turn)
    return box.currentIndex()


def all_changes():
    """How many the group's title gives, and how many it lists once its last row has been clicked."""
    tree = named("EnigmaFindings")
    (group,) = tree.findItems("Changes", Qt.MatchFlag.MatchStartsWith)
    last = group.child(group.childCount() - 1)
    tree.scrollToItem(last)
    QTest.mouseClick(tree.viewport(), Qt.MouseButton.LeftButton, pos=tree.visualItemRect(last).center())
    return [group.text(0), sum(not group.child(row).isHidden() for row in range(group.childCount()))]


def urgent_rows():
    (group,) = named("EnigmaFindings").findItems("Lost", Qt.MatchFlag.MatchStartsWith)
    rows = [group.child(row) for row in range(group.childCount())]
    return {row.text(0): [row.child(at).text(0) for at in range(row.childCount())] for row in rows}


def listed_groups():
    tree = named("EnigmaFindings")
    groups = map(tree.topLevelItem, range(tree.topLevelItemCount()))
    return {it.text(0).partition(" (")[0]: [it.child(at).text(0) for at in range(it.childCount())] for it in groups}


def marked_by_the_folded_row():
    """How many records the row stands for, how many are marked, and what is said below the list."""
    tree = named("EnigmaFindings")
    (row,) = tree.findItems(r"^\d+ records: TWIN", Qt.MatchFlag.MatchRegularExpression | Qt.MatchFlag.MatchRecursive)
    tree.setCurrentItem(row)
    window.settle()
    bands = [item.asGeometry() for item in canvas.scene().items() if isinstance(item, QgsRubberBand)]
    in_view = sum(
        band.constGet().partCount() for band in bands if band and canvas.extent().contains(band.boundingBox())
    )
    return [int(row.text(0).split()[0]), in_view, tree.parent().findChild(QLabel).text()]


def a_bad_day():
    iface.mainWindow().resize(1366, 728)
    click(named("EnigmaShow"))
    window.look_at(20, 45, 100_000)
    seen = {"before": counts()["Airspace"], "status before": named("EnigmaCardStatus").text()}
    files = {path: path.read_bytes() for path in CARD.glob("*.E?D")}
    press_and_wait("EnigmaPreview")
    to_degrees = QgsCoordinateTransform(project.crs(), QgsCoordinateReferenceSystem("EPSG:4326"), project)
    seen["centre"] = list(to_degrees.transform(canvas.center()))
    seen.update(verdict=named("EnigmaVerdict").text(), groups=listed_groups(), all_changes=all_changes())
    seen["folded"] = marked_by_the_folded_row()
    press_and_wait("EnigmaConfirm")
    QTest.keyClick(named("EnigmaHeldQuestion"), Qt.Key.Key_Return)
    window.settle()
    seen["unchanged after one click"] = files == {path: path.read_bytes() for path in files}
    press_and_wait("EnigmaConfirm")
    click(next(it for it in iface.mainWindow().findChildren(QWidget, "EnigmaHeldYes") if it.isVisible()))
    window.wait_for(lambda: "Eject" in named("EnigmaMessage").text())
    seen.update(written=named("EnigmaMessage").text(), held=counts()["Airspace"])
    window.actions.clear()
    click(named("EnigmaHistory"))
    window.wait_for(named("EnigmaRestore").isEnabled)
    seen["offered"] = named("EnigmaHistoryMessage").text()
    click(named("EnigmaRestore"))
    window.wait_for(lambda: not named("EnigmaHistoryForm").isVisible())
    window.settle()
    seen.update(clicks=list(window.actions), layers=counts(), status=named("EnigmaCardStatus").text())
    seen["restored"] = files == {path: path.read_bytes() for path in files}
    seen["taken back"] = take_back_a_deletion()
    return seen


def take_back_a_deletion():
    (layer,) = project.mapLayersByName("Airspace")
    layer.startEditing()
    layer.deleteFeature(next(layer.getFeatures("name = 'NEW RANGE'")).id())
    layer.commitChanges()
    click(named("Enigma_removeitem"))
    choose_own("NEW RANGE")
    items, submit = named("EnigmaOwnItems"), named("EnigmaFormSubmit", named("EnigmaForm_removeitem"))
    seen = [[items.item(row).text().partition(":")[0] for row in range(items.count())], submit.text()]
    click(submit)
    window.wait_for(lambda: list(layer.getFeatures("name = 'NEW RANGE'")))
    return seen


def first_day():
    iface.mainWindow().resize(1366, 728)
    panel = window.open_panel()
    window.drop(CARD, on=panel)
    window.drop(*sorted((FOLDER / "sources").iterdir()), on=panel)
    type_into(named("EnigmaCountries"), "Germany")
    seen = {"preview": press_and_wait("EnigmaPreview"), "files after the preview": os.listdir(CARD)}
    seen["groups"] = listed_groups()
    seen.update(written=press_and_wait("EnigmaConfirm"), actions=list(window.actions), layers=counts())
    sources, tree = named("EnigmaSources"), iface.layerTreeView()
    seen["recognised"] = [sources.topLevelItem(row).text(1) for row in range(sources.topLevelItemCount())]
    seen["drawn"] = [layer.name() for layer in canvas.layers()]
    seen["expanded"] = [
        node.name() for node in project.layerTreeRoot().findLayers() if tree.isExpanded(tree.node2index(node))
    ]
    seen.update(crs=project.crs().authid(), size=[iface.mainWindow().width(), iface.mainWindow().height()])
    window.look_at(8.8, 49.6, 500_000)
    seen["area"] = fill_in("addairspace", (8.8, 49.6), NAME="NOTAM", LOWER="GND", UPPER="FL50", OUTLINE="3 NM around")
    seen["strip"] = fill_in(
        "addairfield", IDENT="FARM", NAME="Farm", POSITION="4936N00848E", ELEVATION="400", RUNWAY="09", LENGTH="1500 ft"
    )
    seen["route"] = fill_in("planroute", ROUTE="FARM DCT EDFE")
    iface.mainWindow().findChild(QAction, "EnigmaAboveAction").trigger()
    window.click_map(8.8, 49.6)
    (above,) = (widget for widget in QApplication.topLevelWidgets() if widget.isVisible() and widget.parent())
    rows = above.findChild(QTreeWidget)
    seen["above"] = [rows.topLevelItem(0).text(column) for column in range(3)]
    iface.mainWindow().findChild(QAction, "EnigmaTestCardAction").trigger()
    seen["airport form"] = airport_form()
    seen["test card"] = fill_in("testcard", POSITION="FARM", OUTPUT=str(FOLDER / "spare"))
    seen["test card"] += os.listdir(FOLDER / "spare")
    QgsSettings().sync()
    return seen


def a_month_later():
    seen = {"status": named("EnigmaCardStatus").text(), "preview": press_and_wait("EnigmaPreview")}
    tree, scale, seen["urgent"] = named("EnigmaFindings"), canvas.scale(), urgent_rows()
    groups = map(tree.topLevelItem, range(tree.topLevelItemCount()))
    tree.setCurrentItem(next(group for group in groups if group.text(0).startswith("Changes")).child(0))
    window.settle()
    seen["zoomed"] = [tree.currentItem().text(0), canvas.scale() / scale]
    seen.update(written=press_and_wait("EnigmaConfirm"), actions=list(window.actions), layers=counts())
    seen.update(items=my_items(), keyboard=by_keyboard(), keep=keep_after_a_turn_of_the_wheel())
    type_into(named("EnigmaCountries"), "Germani")
    QTest.keyClick(named("EnigmaPreview"), Qt.Key.Key_Space)
    window.wait_for(lambda: not named("EnigmaCancel").isVisible())
    seen["error"] = named("EnigmaMessage").text()
    type_into(named("EnigmaCountries"), "Germany")
    seen["around"] = around_a_place()
    press_and_wait("EnigmaPreview")
    CARD.rename(FOLDER / "pulled out")
    seen["pulled out"] = [press_and_wait("EnigmaConfirm"), press_and_wait("EnigmaPreview"), CARD.exists()]
    (FOLDER / "pulled out").rename(CARD)
    press_and_wait("EnigmaPreview")
    qgis.utils.unloadPlugin("enigma_efis")
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    things = iface.mainWindow().findChildren((QWidget, QAction))
    seen["left behind"] = [thing.objectName() for thing in things if thing.objectName().lower().startswith("enigma")]
    seen["left behind"] += [name for name in counts() if name.startswith("Preview")]
    return seen


def main():
    day = os.environ["ENIGMA_DAY"]
    (FOLDER / f"{day}.json").write_text(
        json.dumps({"first": first_day, "later": a_month_later, "bad": a_bad_day}[day]())
    )


window.run(main)
