"""Runs inside the QGIS window: does the pilot's jobs, and writes down which thread reads which whole file."""

import json
import os
import sys
import threading
import time
from pathlib import Path

from qgis.core import QgsProject

sys.path.append(os.environ["ENIGMA_SCRIPTS"])
import window

CARD, SOURCES = Path(os.environ["ENIGMA_CARD"]), Path(os.environ["ENIGMA_SOURCES"])
project, reads = QgsProject.instance(), []


def watch(module, name):
    read = getattr(module, name)

    def watched(path, *more):
        if path.name != "RECIPE.JSN":
            reads.append("window" if threading.current_thread() is threading.main_thread() else "background")
            time.sleep(0.03)  # As a slow card does, so that nothing is done within its click.
        return read(path, *more)

    setattr(module, name, watched)


def counts():
    own = (layer for layer in project.mapLayers().values() if layer.providerType() == "enigma")
    return {layer.name(): layer.featureCount() for layer in own}


def step(act):
    reads.clear()
    act()
    window.wait_for_tasks()
    return {"threads": sorted(set(reads)), "layers": counts(), "status": window.named("EnigmaCardStatus").text()}


def main():
    from enigma_efis.enigma_provider.support import files

    for name in ("read_bytes", "checksum"):
        watch(files, name)
    window.open_panel()
    seen = {"choose": step(lambda: window.named("EnigmaCardFolder").setFilePath(str(CARD)))}
    seen["show"] = step(lambda: window.click(window.named("EnigmaShow")))
    project.clear()
    seen["preview"] = step(lambda: window.press_and_wait("EnigmaPreview"))
    seen["write"] = step(lambda: window.press_and_wait("EnigmaConfirm"))
    project.clear()
    seen["drop"] = step(lambda: window.drop(SOURCES / "airspace.txt", CARD / "WAYPOINT.EWD"))
    seen["order"] = [node.name() for node in project.layerTreeRoot().children()][:2]
    (CARD.parent / "seen.json").write_text(json.dumps(seen))


window.run(main)
