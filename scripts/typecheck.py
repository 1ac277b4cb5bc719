"""Runs mypy on the plugin, against the stubs that the installed QGIS ships. The argument is mypy's path."""

import importlib.util
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
QGIS = Path(importlib.util.find_spec("qgis").origin).parent
# Later stubs lack the spelling of enums that serves every version, so with those QGIS stays untyped.
HAS_OLD_ENUMS = "PointGeometry = ..." in (QGIS / "_core.pyi").read_text()
LENIENT = ["--allow-subclassing-any", "--no-warn-unused-ignores", "--no-warn-return-any"]
OMITTED = {
    "Qgis": ["QGIS_VERSION_INT: int"],
    "QgsFields": ["def __iter__(self) -> typing.Iterator['QgsField']: ..."],
    "QgsMapLayer": ["LayerType = QgsMapLayerType"],
}
SIGNALS = (
    "afterCommitChanges canvasClicked dataChanged deactivated editingStopped executed fileChanged layersAdded "
    "legendChanged progressChanged"
).split()
ADDED = """
class _Enum(int):
    def __or__(self, other: int) -> typing.Any: ...
    def __and__(self, other: int) -> typing.Any: ...
class QgsCsException(Exception): ...
class QgsProcessingException(Exception): ...
"""
UNTYPED = "from typing import Any\ndef __getattr__(name: str) -> Any: ...\n"


def _as_signal(match):
    """The stubs show signals as methods."""
    return f"    {match[1]}: typing.Any" if match[1] in SIGNALS else match[0]


def corrected(stub):
    """QGIS's stubs omit that flags combine, and a few names."""
    stub = re.sub(r"(?m)^(    class \w+)\(int\):$", r"\1(_Enum):", stub)
    stub = re.sub(r"(?m)^(    class \w*(?:Flags|Capabilities))\(.*\):$", r"\1(_Enum):", stub)
    stub = re.sub(r"typing\.Union\['?[\w.]+(?:Flags|Capabilities)'?, '?[\w.]+'?\]", "int", stub)
    for name, members in OMITTED.items():
        stub = re.sub(rf"(?m)^class {name}\(.*:$", "\n    ".join([r"\g<0>", *members]), stub)
    stub = re.sub(r"(?m)^    def (\w+)\(self[^\n]*-> None: \.\.\.$", _as_signal, stub)
    return stub + ADDED


def write_stubs(folder):
    (folder / "PyQt").mkdir(parents=True)
    (folder / "core.pyi").write_text(corrected((QGIS / "_core.pyi").read_text()))
    (folder / "gui.pyi").write_text("from .core import *\n" + corrected((QGIS / "_gui.pyi").read_text()))
    for name in () if HAS_OLD_ENUMS else ("core", "gui"):
        (folder / f"{name}.pyi").write_text(UNTYPED)
    for name in ("__init__", "utils", "processing", "PyQt/__init__", "PyQt/sip"):
        (folder / f"{name}.pyi").write_text(UNTYPED)
    for name in ("QtCore", "QtGui", "QtNetwork", "QtWidgets"):
        (folder / "PyQt" / f"{name}.pyi").write_text(f"from PyQt5.{name} import *\n")


with tempfile.TemporaryDirectory() as staging:
    write_stubs(Path(staging) / "qgis")
    # mypy needs the plugin under the name that it installs as, whatever the checkout is called.
    (Path(staging) / "enigma_efis").mkdir()
    for name in ("__init__.py", "enigma_provider", "processing"):
        (Path(staging) / "enigma_efis" / name).symlink_to(ROOT / name)
    options = ["--config-file", ROOT / "pyproject.toml", "--cache-dir", ROOT / ".venv/mypy-cache"]
    options += [] if HAS_OLD_ENUMS else LENIENT
    sys.exit(subprocess.run([sys.argv[1], *options, "-p", "enigma_efis"], cwd=staging).returncode)
