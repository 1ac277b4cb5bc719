"""QGIS's start must not wait for what only a run needs."""

import subprocess
import sys

from headless import ROOT

START = """
import sys, headless
from unittest.mock import Mock

headless.start_qgis()
from qgis.PyQt.QtWidgets import QMainWindow

window, before = QMainWindow(), set(sys.modules)
plugin = headless.import_plugin().classFactory(Mock(mainWindow=lambda: window, addToolBar=window.addToolBar))
plugin.initGui()
print(*set(sys.modules) - before)

import numpy, processing
numpy.__version__ = "1.0"
try:
    processing.run("enigma:check", {"INPUT": "."})
except Exception as error:
    print(error)
"""


def test_the_packages_are_imported_and_checked_at_the_first_use():
    done = subprocess.run([sys.executable, "-c", START], cwd=ROOT / "scripts", capture_output=True, text=True)
    modules, _, refusal = done.stdout.partition("\n")
    assert "enigma_efis.enigma_provider.gui.interface" in modules.split(), done.stderr
    assert not {"numpy", "pyproj", "shapely", "enigma_efis.enigma_provider.model"} & set(modules.split())
    assert "numpy is version 1.0, older than 1.20.1" in refusal
