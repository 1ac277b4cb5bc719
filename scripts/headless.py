"""Starts QGIS without a window, and loads this checkout as the plugin `enigma_efis`. For tests and scripts."""

import atexit
import importlib.util
import os
import shutil
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
_kept = {}


def _leave_checkout():
    # The checkout's folder `processing` would hide the package of QGIS's own Processing plugin.
    sys.path[:] = [entry for entry in sys.path if Path(entry or ".").resolve() != ROOT]


def import_plugin():
    _leave_checkout()
    if "enigma_efis" not in sys.modules:
        spec = importlib.util.spec_from_file_location("enigma_efis", ROOT / "__init__.py")
        sys.modules["enigma_efis"] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules["enigma_efis"])
    return sys.modules["enigma_efis"]


def start():
    """Returns the plugin object."""
    if "plugin" not in _kept:
        start_qgis()
        _kept["plugin"] = import_plugin().classFactory(None)
        _kept["plugin"].initProcessing()
    return _kept["plugin"]


def start_qgis():
    """With Processing, and without the plugin."""
    if not _kept:
        _leave_checkout()
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        os.environ["PROJ_NETWORK"] = "OFF"  # conda switches it on, and results would then depend on a download.
        # Without /proc, as in a chroot, QGIS cannot find where it is installed.
        if (program := shutil.which("qgis")) and (Path(program).resolve().parents[1] / "share/qgis").is_dir():
            os.environ.setdefault("QGIS_PREFIX_PATH", str(Path(program).resolve().parents[1]))
        os.environ["QGIS_CUSTOM_CONFIG_PATH"] = profile = tempfile.mkdtemp(prefix="enigma-profile-")
        atexit.register(shutil.rmtree, profile, ignore_errors=True)
        from qgis.core import QgsApplication

        _kept["application"] = QgsApplication([], True)
        QgsApplication.initQgis()
        sys.path.append(str(Path(QgsApplication.pkgDataPath()) / "python" / "plugins"))
        from processing.core.Processing import Processing

        Processing.initialize()


def draw(layers, extent, size, crs="EPSG:3857"):
    """An image of the layers, the first on top. `extent` is west, south, east and north in degrees."""
    from qgis import core
    from qgis.PyQt.QtCore import QSize

    settings = core.QgsMapSettings()
    settings.setDestinationCrs(core.QgsCoordinateReferenceSystem(crs))
    degrees = core.QgsCoordinateReferenceSystem("EPSG:4326")
    transform = core.QgsCoordinateTransform(degrees, settings.destinationCrs(), core.QgsProject.instance())
    settings.setOutputSize(QSize(*size))
    settings.setOutputDpi(96)
    settings.setExtent(transform.transformBoundingBox(core.QgsRectangle(*extent)))
    settings.setLayers(layers)
    context = core.QgsExpressionContext()
    context.appendScope(core.QgsExpressionContextUtils.mapSettingsScope(settings))
    settings.setExpressionContext(context)
    job = core.QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    return job.renderedImage()
