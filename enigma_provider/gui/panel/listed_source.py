"""One row of the panel's sources: a location, and the project's layer where one was dropped for it."""

from __future__ import annotations

import os
import re
from typing import NamedTuple

from qgis.core import QgsMapLayer, QgsProject, QgsVectorLayer

from ...layers import layer_sources
from ...sources import describing
from ...sources.locations import as_typed, is_remote, layer_location, layer_named


class Listed(NamedTuple):
    location: str
    layer_id: str = ""

    @staticmethod
    def of(source: str | QgsMapLayer) -> Listed:
        if isinstance(source, str):
            return Listed(source if is_remote(source) else os.path.abspath(as_typed(source)))
        layer = layer_sources.vector_layer(source)
        path = layer_sources.own_file(layer)
        return Listed(Listed.of(path).location if path else layer_location(layer_sources.title_of(layer)), layer.id())

    @property
    def name(self) -> str:
        return layer_named(self.location) or re.split(r"[/\\]", self.location.rstrip("/\\"))[-1] or self.location

    def layer(self) -> QgsVectorLayer | None:
        """While it is in the project. After that, its file or the card's copy serves."""
        layer = QgsProject.instance().mapLayer(self.layer_id)
        return None if layer is None else layer_sources.vector_layer(layer)

    def as_it_is_now(self) -> Listed:
        """Since it was dropped, a layer may have got a filter or another name."""
        layer = self.layer()
        return Listed(self.location) if layer is None else Listed.of(layer)

    def words(self) -> str:
        is_layer = layer_named(self.location) and self.layer() is not None
        return "layer, as QGIS shows it" if is_layer else describing.describe(self.location)

    def gives_way_to(self, new: Listed) -> bool:
        """A layer takes the place of its own file and of its own copy, which would bring back what it leaves out."""
        layer, own = new.layer(), self.layer()
        if layer is None or own is not None:
            return self.layer_id == new.layer_id if layer is not None else self.location == new.location
        path, copy = layer_sources.path_of(layer), layer_location(layer_sources.title_of(layer))
        is_only_layer = path is not None and layer_sources.is_alone_in_its_file(layer)
        return self.location in (new.location, copy, Listed.of(str(path)).location if is_only_layer else "")
