"""Which files the plugin opens, and their layers as QGIS asks for them, as for a file on its command line."""

from __future__ import annotations

import os
from pathlib import Path

from qgis.core import QgsMapLayer, QgsProviderSublayerDetails

from ..card.altitude_offset import offset_for
from ..card.on_disk import is_card
from ..card.routes import stored_routes
from ..formats import registry
from ..formats.enigma import CARD_NAMES, path_on
from ..layers import schemas
from ..sources.describing import probe_of
from ..sources.opener import Opener, own_file
from ..support import EnigmaError, Report
from . import opened_layer
from .data_provider import post
from .uri import PROVIDER_KEY, Source

_MOST_MEMBERS = 20  # Of a zip that may hold one file of ours, beside its readme and its copies.


def is_ours(path: Path) -> bool:
    """Many programs write `.rte`, `.bak`, `.txt` and `.dat` files, so for those the content must say so."""
    if path.is_dir():
        return is_card(path)
    ending = path.suffix.lower()
    if ending in (".evd", ".ewd", ".ert", ".csv"):
        return ending != ".csv"
    try:
        probe = probe_of(path)
        if (
            any(name.lower().endswith(registry.layer_endings()) for name in probe.members)
            and len(probe.members) < _MOST_MEMBERS
        ):
            with Opener(Report(), offset_for) as opener:
                return bool(own_file(path, opener))
        entry = registry.format_of(probe)
    except EnigmaError:
        return False
    return ending in (".rte", ".bak") if entry is registry.ENIGMA else bool(entry and entry.has_layers)


def files_on(card: Path, most_routes: int | None = None) -> list[Path]:
    """The three files first, and then the routes."""
    routes = stored_routes.paths_on(card)[:most_routes]
    return [path for kind in CARD_NAMES if (path := path_on(card, kind)).is_file()] + routes


def of_source(source: Source) -> list[QgsProviderSublayerDetails]:
    """Of a file, or of a card's folder. QGIS only calls a file invalid, so the cause is posted."""
    path, found = Path(source.path).absolute(), list[QgsProviderSublayerDetails]()
    if not (os.path.exists(path) and is_ours(path)):
        return []
    for file in files_on(path) if path.is_dir() else [path]:
        try:
            names = [name for name in opened_layer.layer_names(file) if source.layer in (None, name)]
        except EnigmaError as error:
            post(str(error))
            continue
        for name in names:
            details = QgsProviderSublayerDetails()
            details.setProviderKey(PROVIDER_KEY)
            details.setType(QgsMapLayer.LayerType.VectorLayer)
            details.setUri(str(Source(str(file), name)))
            details.setName(f"{file.stem} {name}" if path.is_dir() and name in ("route", "legs") else name)
            details.setWkbType(schemas.CHARTED[name].wkb_type)
            details.setLayerNumber(len(found))
            found.append(details)
    opened_layer.forget()
    return found
