"""Runs inside the QGIS window: drops the files of a folder, and writes down what became of each."""

import json
import os
import sys
from pathlib import Path

import qgis.utils
from qgis.core import QgsLayerTreeGroup, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QEvent, QModelIndex, Qt
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction, QApplication, QDialog, QDockWidget, QTreeView
from qgis.utils import iface

sys.path.append(os.environ["ENIGMA_SCRIPTS"])
import window

FOLDER = Path(os.environ["ENIGMA_FOLDER"])
PLUGIN = Path(sys.modules["enigma_efis"].__file__).parent
project = QgsProject.instance()


def describe(layer):
    renderer = layer.renderer()
    labels = iface.mapCanvas().labelingResults()
    placed = labels.labelsWithinRect(iface.mapCanvas().extent()) if labels else []
    return {
        "provider": layer.providerType(),
        "count": layer.featureCount(),
        "renderer": renderer and renderer.type(),
        "legend": [item.label() for item in renderer.legendSymbolItems()] if renderer else [],
        "labels": [label.labelText for label in placed if label.layerID == layer.id()],
        "editable": layer.startEditing() and layer.rollBack(),
    }


def take():
    """What the window shows, which is then cleared."""
    nodes = project.layerTreeRoot().children()
    layers = [layer for layer in project.mapLayers().values() if "world_map" not in layer.source()]
    state = {
        "layers": {layer.name(): describe(layer) for layer in layers},
        "layer count": len(layers),
        "crs": project.crs().authid(),
        "groups": {node.name(): len(node.children()) for node in nodes if isinstance(node, QgsLayerTreeGroup)},
        "relations": sorted(item.name() for item in project.relationManager().relations().values() if item.isValid()),
        "messages": [f"{item.title()}: {item.text()}" for item in iface.messageBar().items()],
    }
    project.clear()
    iface.messageBar().clearWidgets()
    return state


def dropped(*names, view=None):
    window.drop(*(FOLDER / name for name in names))
    if view:
        window.show(*view)
    return take()


def children(model, parent):
    model.fetchMore(parent)
    window.wait_for(lambda: model.rowCount(parent))
    window.settle()
    return {model.index(row, 0, parent).data(): model.index(row, 0, parent) for row in range(model.rowCount(parent))}


def from_browser():
    iface.browserModel().addFavoriteDirectory(str(FOLDER), "card")
    view = iface.mainWindow().findChild(QDockWidget, "Browser").findChild(QTreeView)
    model = view.model()
    items = children(model, children(model, children(model, QModelIndex())["Favorites"])["card"])
    window.drop_data(model.mimeData([items["AIRSPACE.EVD"]]))
    view.doubleClicked.emit(items["trip.ert"])
    window.settle()
    icons = {name: index.data(Qt.ItemDataRole.DecorationRole).pixmap(16).toImage() for name, index in items.items()}
    names = {path.stem: QIcon(str(path)).pixmap(16).toImage() for path in (PLUGIN / "icons").glob("*.svg")}
    own = {name: icon for name, image in icons.items() for icon in names if names[icon] == image}
    return {"icons": own, **take()}


def exports_of(name, layer_name):
    window.drop(FOLDER / name)
    iface.setActiveLayer(project.mapLayersByName(layer_name)[0])
    (action,) = [action for action in iface.layerMenu().actions() if action.objectName() == "enigmaExport"]
    action.trigger()
    window.settle()
    (dialog,) = [item for item in QApplication.topLevelWidgets() if isinstance(item, QDialog) and item.isVisible()]
    wrappers = dialog.mainWidget().wrappers
    layers = {key: wrappers[key].parameterValue() for key in ("INPUT", "RUNWAYS") if key in wrappers}
    found = [dialog.algorithm().id(), {key: project.mapLayer(value).name() for key, value in layers.items()}]
    dialog.close()
    take()
    return found


def from_toolbox():
    from qgis import processing

    parameters = {"INPUT": str(FOLDER / "trip.ert"), "OUTPUT": "TEMPORARY_OUTPUT", "LEGS": "TEMPORARY_OUTPUT"}
    dialog = processing.createAlgorithmDialog("enigma:importroute", parameters)
    dialog.show()
    dialog.runButton().click()
    window.wait_for(lambda: project.count() >= 2)
    window.settle()
    dialog.close()
    window.show(7, 46, 10, 49)
    return take()


def saved_and_found_again(*names):
    window.drop(*(FOLDER / "pilot" / name for name in names))
    assert project.write(str(FOLDER / "pilot" / "saved.qgz"))
    project.clear()
    (FOLDER / "pilot").rename(FOLDER / "moved")
    assert iface.addProject(str(FOLDER / "moved" / "saved.qgz"))
    window.show(7.95, 47.2, 8.75, 47.5)
    return take()


def in_a_project_of_the_users():
    layer = project.addMapLayer(QgsVectorLayer("Point?crs=EPSG:2056", "mine", "memory"))
    window.settle()
    project.setCrs(layer.crs())
    window.drop(FOLDER / "AIRSPACE.EVD")
    return {"count": project.count(), **take()}


def main():
    seen = {"card": dropped("AIRSPACE.EVD", "AIRPORTS.EWD", "WAYPOINT.EWD", "trip.ert", view=(7.8, 46.8, 9.2, 48.1))}
    seen["airfield"] = dropped("AIRPORTS.EWD", view=(7.97, 46.98, 8.04, 47.02))
    for name in ("foreign.rte", "Navidata.ewd", "EMPTY.EVD", "CUT.EWD", "OLD.BAK", "notes.txt", "."):
        seen[name] = dropped(name)
    seen["project"] = saved_and_found_again("zones.txt", "fields.cup", "plan.fpl")
    seen["own project"] = in_a_project_of_the_users()
    seen["browser"] = from_browser()
    seen["toolbox"] = from_toolbox()
    seen["exports"] = [exports_of("AIRSPACE.EVD", "AIRSPACE"), exports_of("AIRPORTS.EWD", "AIRPORTS runways")]
    qgis.utils.unloadPlugin("enigma_efis")
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    seen["disabled"] = dropped("WAYPOINT.EWD")
    seen["actions when disabled"] = len(iface.mainWindow().findChildren(QAction, "enigmaExport"))
    qgis.utils.loadPlugin("enigma_efis")
    qgis.utils.startPlugin("enigma_efis")
    seen["enabled"] = dropped("WAYPOINT.EWD", "CUT.EWD")
    seen["actions when enabled"] = len(iface.mainWindow().findChildren(QAction, "enigmaExport"))
    (FOLDER / "seen.json").write_text(json.dumps(seen))


window.run(main)
