"""Runs inside the QGIS window: from the search box to a note, and the chart's controls. Records what it shows."""

import json
import os
import shutil
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import qgis.utils
from qgis.core import QgsNetworkAccessManager, QgsProject
from qgis.PyQt.QtCore import QEvent, QPoint, QPointF, Qt, QUrl
from qgis.PyQt.QtGui import QColor, QMouseEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QAction, QApplication, QLineEdit, QTreeWidget
from qgis.utils import iface

sys.path.append(os.environ["ENIGMA_SCRIPTS"])
import window
from window import click, named, press, settle, wait_for

FOLDER = Path(os.environ["ENIGMA_FOLDER"])
CARD, PICTURE = FOLDER / "card", FOLDER / "plate.png"
project, canvas, asked = QgsProject.instance(), iface.mapCanvas(), []


class Tiles(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.send_header("Content-Type", "image/png")
        self.end_headers()
        self.wfile.write((FOLDER / "tile.png").read_bytes())

    def log_message(self, *_):
        pass


def keep_requests_here():
    server = HTTPServer(("127.0.0.1", 0), Tiles)
    threading.Thread(target=server.serve_forever, daemon=True).start()

    def redirect(request):
        asked.append(request.url().toString())
        request.setUrl(QUrl(f"http://127.0.0.1:{server.server_port}{request.url().path()}"))

    QgsNetworkAccessManager.setRequestPreprocessor(redirect)


def page(words=""):
    wait_for(lambda: (view := named("EnigmaAirfieldText")) and "Notes and pictures" in view.toPlainText())
    wait_for(lambda: words in named("EnigmaAirfieldText").toPlainText())
    return " ".join(named("EnigmaAirfieldText").toPlainText().split())


def from_the_search_box():
    """With only the panel open."""
    window.actions.clear()
    box, _ = window.search("edaa", "EDAA")
    press(box, Qt.Key.Key_Return)
    seen = {"page": page(), "scale": round(canvas.scale())}
    click(named("EnigmaAddNote"))
    form = named("EnigmaForm_addnote")
    QTest.keyClicks(named("EnigmaAirfieldPage").focusWidget(), "Ring <b>first</b>, and mind the geese on final")
    seen["shown"] = named("EnigmaNotePreview", form).toPlainText().splitlines()
    seen["right"], seen["bottom"] = (at := form.mapToGlobal(form.rect().bottomRight())).x(), at.y()
    click(named("EnigmaFormSubmit", form))
    return {**seen, "actions": len(window.actions), "after": page("Your note")}


def a_picture():
    click(named("EnigmaAddNote"))
    form = named("EnigmaForm_addnote")
    box, preview = named("PICTURE", form).findChild(QLineEdit), named("EnigmaNotePreview", form)
    window.type_into(box, str(FOLDER / "sources/airports.csv"))
    seen = {"refusal": wait_for(named("EnigmaFormMessage", form).text)}
    before = (CARD / "AIRPORTS.EWD").read_bytes()
    named("TEXT", form).setPlainText("Never mind")
    click(named("EnigmaFormClose", form))
    window.drop(PICTURE, on=named("EnigmaAirfieldPage"))
    seen["note"] = named("TEXT", form).toPlainText()
    wait_for(lambda: "200 x 100" in preview.toPlainText())
    settle()
    drawn = preview.grab().toImage()
    seen["shown"] = any(drawn.pixelColor(40, y) == QColor(255, 0, 0) for y in range(drawn.height()))
    seen["unwritten"] = before == (CARD / "AIRPORTS.EWD").read_bytes()
    seen["said"] = [label.text() for label in form.findChildren(type(named("EnigmaFormMessage", form)))]
    click(named("EnigmaFormSubmit", form))
    page("Your picture")
    return seen


def under_my_items():
    click(named("Enigma_removeitem"))
    items = named("EnigmaOwnItems")
    wait_for(items.count)
    listed = [items.item(row).text() for row in range(items.count())]
    items.setCurrentRow(0)
    click(named("EnigmaChange"))
    form = named("EnigmaForm_addnote", named("EnigmaForm_removeitem"))
    filled = named("TEXT", form).toPlainText()
    named("TEXT", form).setPlainText("No geese")
    click(named("EnigmaFormSubmit", form))
    page("No geese")
    named("EnigmaForm_removeitem").reject()
    click(named("EnigmaAirfieldClose"))
    return {"listed": listed, "filled": filled}


def by_a_click():
    window.look_at(8, 48.2, 500_000)
    window.click_map(8.1, 48.1)
    seen = [named("EnigmaAirfieldPage").isVisible()]
    window.click_map(8, 48.2)
    seen.append(page("EDAB")[:12])
    click(named("EnigmaAirfieldClose"))
    return seen


def pulled_out():
    CARD.rename(FOLDER / "out")
    window.click_map(8, 48.2)
    wait_for(lambda: "no card" in named("EnigmaAirfieldText").toPlainText())
    seen = [named("EnigmaAirfieldText").toPlainText()]
    click(named("EnigmaAirfieldClose"))
    box, view = window.search("edab")
    seen.append(window.rows_of(view)[1])
    box.clear()
    (FOLDER / "out").rename(CARD)
    return seen


def a_second_card(panel):
    window.drop(shutil.copytree(CARD, FOLDER / "copy"), on=panel)
    box, view = window.search("edac", "EDAC")
    seen = {"rows": [view.model().index(row, 1).data() for row in (1, 2)], "crs": [project.crs().authid()]}
    press(box, Qt.Key.Key_Return)
    seen["panels"] = named("EnigmaAirfieldCard").text()
    box, _ = window.search("edad", "EDAD")
    press(box, Qt.Key.Key_Down)
    press(box, Qt.Key.Key_Return)
    seen["other"] = named("EnigmaAirfieldCard").text()
    press(window.search("far", "FAR")[0], Qt.Key.Key_Return)
    seen["crs"].append(project.crs().authid())
    return seen


def is_drawn(longitude, latitude):
    """Whether the map there differs from the bare land."""
    window.look_at(longitude, latitude, 50_000)
    picture = canvas.grab().toImage()
    return picture.pixelColor(QPoint(20, 20)).name() != "#fbfaf3"


def heights():
    def state():
        return [box.currentText(), named("EnigmaChartWords").text(), is_drawn(10.1, 49.1), layer.featureCount()]

    box, (layer,) = named("EnigmaShowUpTo"), project.mapLayersByName("Airspace")
    seen = {"at first": state()}
    for text in ("fl 120", "nonsense", "3000 ft"):
        window.type_into(box.lineEdit(), text)
        press(box.lineEdit(), Qt.Key.Key_Return)
        seen[text] = state()
    seen["complaint"] = iface.messageBar().currentItem().text()
    iface.messageBar().clearWidgets()
    iface.mainWindow().findChild(QAction, "EnigmaAboveAction").trigger()
    window.click_map(10.1, 49.1)
    seen["above"] = named("EnigmaAboveHere").findChild(QTreeWidget).topLevelItem(0).text(2)
    named("EnigmaAboveHere").hide()
    project.write(str(FOLDER / "chart.qgz"))
    iface.newProject(False)
    settle()
    seen["empty"] = [box.isEnabled(), named("EnigmaChartWords").isVisible(), named("EnigmaScaleBar").isVisible()]
    project.read(str(FOLDER / "chart.qgz"))
    settle()
    (layer,) = project.mapLayersByName("Airspace")
    return {**seen, "opened again": state()}


def units():
    window.look_at(9, 48, 500_000)
    nothing = Qt.MouseButton.NoButton, Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    QApplication.sendEvent(canvas.viewport(), QMouseEvent(QEvent.Type.MouseMove, QPointF(200, 300), *nothing))
    bar, boxes = named("EnigmaScaleBar"), iface.mainWindow().statusBar().findChildren(QLineEdit)
    metres = bar.pixels * canvas.mapUnitsPerPixel()
    return {"bar": [bar.isVisible(), bar.accessibleName(), metres], "status": [box.text() for box in boxes]}


def streets():
    seen = {"before": list(asked)}
    click(named("EnigmaOpenStreetMap"))
    wait_for(lambda: asked)
    settle(1)
    seen.update(asked=asked[0], words=named("EnigmaChartWords").text(), order=[it.name() for it in canvas.layers()])
    seen["drawn"] = is_drawn(11, 49)
    click(named("EnigmaOpenStreetMap"))
    settle()
    return {**seen, "after": [named("EnigmaChartWords").text(), [it.name() for it in canvas.layers()]]}


def main():
    keep_requests_here()
    iface.mainWindow().setGeometry(0, 0, 1366, 728)
    panel = window.open_panel()
    window.drop(CARD, on=panel)
    seen = {"note": from_the_search_box(), "picture": a_picture(), "items": under_my_items(), "click": by_a_click()}
    seen["pulled out"] = pulled_out()
    seen.update(units=units(), streets=streets(), heights=heights())
    seen["found"] = window.rows_of(window.search("upp", "UPPER")[1])
    seen["second card"] = a_second_card(panel)
    qgis.utils.unloadPlugin("enigma_efis")
    seen["unloaded"] = [is_drawn(10.1, 49.1), window.rows_of(window.search("edaa")[1])]
    (FOLDER / "seen.json").write_text(json.dumps(seen))


window.run(main)
