"""The plugin's icons."""

from pathlib import Path
from typing import Any

from qgis.PyQt.QtGui import QIcon


def icon_path(name: str) -> str:
    return str(Path(__file__).resolve().parents[2] / "icons" / f"{name}.svg")


def icon(name: str) -> Any:
    return QIcon(icon_path(name))
