"""Sorts what is dropped on the panel: a card's folder, sources, and plans."""

from __future__ import annotations

import os
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from qgis.core import QgsMapLayer, QgsMimeDataUtils, QgsProject
from qgis.PyQt.QtCore import QMimeData

from ...card.on_disk import is_card
from ...sources import describing
from ...sources.locations import is_remote
from ...support import EnigmaError


@dataclass
class Dropped:
    card: Path | None = None
    sources: list[str | QgsMapLayer] = field(default_factory=list)
    plans: list[Path] = field(default_factory=list)


def can_take(data: QMimeData) -> bool:
    return data.hasUrls() or QgsMimeDataUtils.isUriList(data)


def sort(data: QMimeData) -> Dropped:
    """A file with a route and points of its own is both a plan and a source."""
    dropped = Dropped()
    for item in _items(data):
        path = Path(item) if isinstance(item, str) and not is_remote(item) else None
        if path and os.path.isdir(path) and (is_card(path) or not os.listdir(path)):
            dropped.card = path
            continue
        has_route, has_more = False, True
        if path and os.path.isfile(path):
            with suppress(EnigmaError):  # The list of sources says what is wrong.
                has_route, has_more = describing.as_a_plan(path)
                dropped.plans += [path] if has_route else []
        dropped.sources += [item] if has_more else []
    return dropped


def _items(data: QMimeData) -> list[str | QgsMapLayer]:
    if not QgsMimeDataUtils.isUriList(data):
        return [url.toLocalFile() if url.isLocalFile() else url.toString() for url in data.urls()]
    project = QgsProject.instance()
    return [project.mapLayer(uri.layerId) or uri.uri.partition("|")[0] for uri in QgsMimeDataUtils.decodeUriList(data)]
