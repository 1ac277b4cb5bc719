"""Runs inside the QGIS window: opens a card in each way but a drop, and asks for help."""

import json
import os
import sys
from pathlib import Path

import qgis.utils
from qgis.core import QgsApplication, QgsLayerTreeGroup, QgsProject, QgsSettings
from qgis.PyQt.QtCore import QEvent, QObject, QTimer, QUrl, pyqtSlot
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QAction, QApplication, QDialogButtonBox, QListWidget
from qgis.utils import iface

sys.path.append(os.environ["ENIGMA_SCRIPTS"])
import window

CARD, WORK = Path(os.environ["ENIGMA_CARD"]), Path(os.environ["ENIGMA_WORK"])
project = QgsProject.instance()


def accept_the_choice_of_layers():
    dialog = QApplication.activeModalWidget()
    if dialog and "Sublayers" in dialog.metaObject().className():
        dialog.accept()


accepting = QTimer()
accepting.timeout.connect(accept_the_choice_of_layers)
accepting.start(200)


def picture(name, widget=None):
    (widget or iface.mainWindow()).grab().save(str(WORK / f"{name}.png"))


def take(name):
    """What the window shows, which is then cleared."""
    window.settle(1)
    picture(name)
    root = project.layerTreeRoot()
    layers = [node.layer() for node in root.findLayers() if "world_map" not in node.layer().source()]
    state = {
        "layers": [layer.source().partition("layername=")[2] or layer.name() for layer in layers],
        "renderers": {layer.renderer().type() for layer in layers if layer.renderer()} - {"nullSymbol"},
        "groups": [node.name() for node in root.children() if isinstance(node, QgsLayerTreeGroup)],
        "relations": sorted(item.name() for item in project.relationManager().relations().values() if item.isValid()),
        "crs": project.crs().authid(),
        "messages": [item.text() for item in iface.messageBar().items() if "font" not in item.text()],
    }
    project.clear()
    iface.messageBar().clearWidgets()
    return {**state, "renderers": sorted(state["renderers"])}


def source_pages():
    QgsSettings().setValue("qgis/dataSourceManagerNonModal", True)  # Or this would wait until it is closed.
    iface.mainWindow().findChild(QAction, "mActionDataSourceManager").trigger()
    window.settle()
    (dialog,) = [it for it in QApplication.topLevelWidgets() if "DataSourceManager" in it.metaObject().className()]
    pages = dialog.findChild(QListWidget, "mOptionsListWidget")
    return dialog, pages, [row for row in range(pages.count()) if pages.item(row).text() == "Enigma EFIS"]


def from_the_manager(box, path):
    dialog, pages, (row,) = source_pages()
    pages.setCurrentRow(row)
    page = window.named("EnigmaSourcePage", dialog)
    window.named(box, page).setFilePath(str(path))
    window.click(page.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Apply))
    said = window.named("EnigmaSourceMessage", page).text()
    picture("manager", dialog)
    window.named(box, page).setFilePath("")
    dialog.close()
    return {"said": said, **take(f"manager {box}")}


def dialog_of(name, **parameters):
    from qgis import processing

    dialog = processing.createAlgorithmDialog(f"enigma:{name}", {key: str(it) for key, it in parameters.items()})
    dialog.show()
    window.settle()
    return dialog


def from_the_toolbox(name, **parameters):
    dialog = dialog_of(name, **parameters)
    dialog.runButton().click()
    window.wait_for(dialog.wasExecuted, 120)
    window.settle()
    picture(f"{name} dialog", dialog)
    dialog.close()
    return take(name)


class Browser(QObject):
    opened = None

    @pyqtSlot(QUrl)
    def show(self, address):
        self.opened = address.toLocalFile()


def help_page():
    browser, dialog = Browser(), dialog_of("convert")
    QDesktopServices.setUrlHandler("file", browser, "show")
    picture("convert form", dialog)
    window.click(dialog.buttonBox().button(QDialogButtonBox.StandardButton.Help))
    QDesktopServices.unsetUrlHandler("file")
    dialog.close()
    return browser.opened


def help_from_the_menu():
    browser = Browser()
    QDesktopServices.setUrlHandler("file", browser, "show")
    iface.mainWindow().findChild(QAction, "EnigmaHelpAction").trigger()
    QDesktopServices.unsetUrlHandler("file")
    return browser.opened


def located(words):
    box, view = window.search(words, seconds=3)
    picture(f"locator, {words}")
    found = window.rows_of(view)
    box.clear()
    return found


def main():
    seen = {"command line": take("command line")}
    seen["manager, card"] = from_the_manager("EnigmaSourceCard", CARD)
    seen["manager, file"] = from_the_manager("EnigmaSourceFiles", CARD / "AIRPORTS.EWD")
    seen["manager, other file"] = from_the_manager("EnigmaSourceFiles", WORK / "manager.png")
    window.drop(CARD / "AIRSPACE.EVD")
    (airspace,) = project.mapLayersByName("AIRSPACE")
    seen["export"] = from_the_toolbox("exportairspace", INPUT=airspace.id(), OUTPUT=WORK / "OUT.EVD")
    iface.addVectorLayer(str(CARD / "AIRPORTS.EWD"), "mine", "enigma")
    seen["script"] = take("script")
    seen["importairports"] = from_the_toolbox("importairports", INPUT=CARD / "AIRPORTS.EWD")
    seen["importcard"] = from_the_toolbox("importcard", CARD=CARD, OUTPUT=WORK / "club.gpkg")
    from_the_toolbox("convert", CARD=CARD, OUTPUT=WORK / "tablet.txt")
    seen["help"], seen["located"] = help_page(), located("enigma")
    seen["help from the menu"] = help_from_the_menu()
    seen["located for a tablet"] = located("tablet")
    seen["titles"] = [
        it.displayName() for it in QgsApplication.processingRegistry().providerById("enigma").algorithms()
    ]
    qgis.utils.unloadPlugin("enigma_efis")
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    dialog, _, rows = source_pages()
    seen["pages when disabled"] = len(rows)
    dialog.close()
    window.drop(WORK / "club.gpkg")
    seen["GeoPackage"] = take("GeoPackage")
    assert iface.addProject(f"geopackage:{WORK / 'club.gpkg'}?projectName=Chart")
    seen["its project"] = take("its project")
    qgis.utils.loadPlugin("enigma_efis")
    qgis.utils.startPlugin("enigma_efis")
    seen["manager, enabled again"] = from_the_manager("EnigmaSourceCard", CARD)
    (WORK / "seen.json").write_text(json.dumps(seen))


window.run(main)
