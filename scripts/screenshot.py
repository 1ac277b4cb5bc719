"""Writes the sample's card, and starts QGIS with this same file to take the picture."""

import os
import sys
import tempfile
from pathlib import Path


def take_picture():
    sys.path.append(os.environ["ENIGMA_SCRIPTS"])
    from qgis.core import QgsProject
    from qgis.PyQt.QtCore import Qt
    from qgis.PyQt.QtWidgets import QDockWidget
    from qgis.utils import iface

    import window

    def main():
        card, main_window = Path(os.environ["ENIGMA_CARD"]), iface.mainWindow()
        for name in ("AIRSPACE.EVD", "WAYPOINT.EWD", "FICTION.ERT"):
            window.drop(card / name)
        for dock in main_window.findChildren(QDockWidget):
            dock.setVisible(dock.objectName() == "Layers")
        main_window.resizeDocks([main_window.findChild(QDockWidget, "Layers")], [270], Qt.Orientation.Horizontal)
        project = QgsProject.instance()
        for node in project.layerTreeRoot().findLayers():
            node.setExpanded(node.name() == "AIRSPACE")
        window.settle()
        extent = project.mapLayersByName("AIRSPACE")[0].extent()
        extent.scale(1.12)
        window.show(extent.xMinimum(), extent.yMinimum(), extent.xMaximum(), extent.yMaximum())
        if not main_window.grab().save(os.environ["ENIGMA_PICTURE"]):
            raise OSError("The picture cannot be written.")

    window.run(main)


def start_qgis():
    from demonstration import Demonstration
    from profiles import SCRIPTS, Profile

    picture = Path(sys.argv[1]).resolve() if sys.argv[1:] else SCRIPTS.parent / "docs/screenshot.png"
    with tempfile.TemporaryDirectory() as temporary:
        profile = Profile(temporary).install_zip()
        card = Demonstration(profile, Path(temporary)).sample_card()
        # QGIS marks each layer from its temporary folder with a warning, so it gets another.
        elsewhere = tempfile.mkdtemp(dir=temporary)
        done = profile.in_window(Path(__file__).resolve(), ENIGMA_CARD=card, ENIGMA_PICTURE=picture, TMPDIR=elsewhere)
    if done.returncode:
        sys.exit(done.stderr)
    print(picture)


take_picture() if "ENIGMA_PICTURE" in os.environ else start_qgis()
