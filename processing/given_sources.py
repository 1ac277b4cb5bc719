"""A card's sources as they were given: paths, addresses and layers. Call it on the layers' thread."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from qgis import core

from ..enigma_provider.card.build.stored_layers import GivenLayer
from ..enigma_provider.layers import layer_sources
from ..enigma_provider.sources.locations import as_typed, is_address, layer_location, layer_named
from ..enigma_provider.support import EnigmaError, quoted
from .arguments import Arguments


@dataclass
class GivenSources:
    arguments: Arguments
    locations: list[str] = field(default_factory=list)
    layers: dict[str, GivenLayer] = field(default_factory=dict)  # Those that are not just a file, by name.
    layer_files: list[Path] = field(default_factory=list)  # The files that those show.
    _ids: set[str] = field(default_factory=set)

    def take(self, value: object) -> None:
        context = self.arguments.context
        if isinstance(value, core.QgsProperty):
            value = value.value(context.expressionContext())[0]
        if isinstance(value, (list, tuple)):
            for member in value:
                self.take(member)
        elif isinstance(value, core.QgsMapLayer):
            self._take_layer(layer_sources.vector_layer(value))
        elif isinstance(value, (core.QgsProcessingFeatureSourceDefinition, core.QgsProcessingOutputLayerDefinition)):
            self._take_definition(value)
        else:
            self._take_text(str(value or ""))

    def _take_definition(
        self, value: core.QgsProcessingFeatureSourceDefinition | core.QgsProcessingOutputLayerDefinition
    ) -> None:
        if isinstance(value, core.QgsProcessingOutputLayerDefinition):
            self.take(value.sink)
        elif value.selectedFeaturesOnly or value.featureLimit >= 0 or getattr(value, "filterExpression", False):
            raise EnigmaError("A source is a selection of a layer. Filter the layer, or extract the selection first.")
        else:
            self.take(value.source)

    def _add(self, location: str) -> None:
        if location not in self.locations:
            self.locations.append(location)

    def _take_text(self, text: str) -> None:
        text, context = as_typed(text if os.path.exists(text) else text.strip()), self.arguments.context
        if not text:
            raise EnigmaError("A source is empty. Give a file, a folder, an address or a layer for it.")
        if (layer := _layer_of(text, context)) is not None:
            self._take_layer(layer)
            return
        for location in text.split(";") if all(map(os.path.exists, text.split(";"))) else [text]:
            self._add(location)

    def _take_layer(self, layer: core.QgsVectorLayer) -> None:
        if layer.id() in self._ids:
            return
        self._ids.add(layer.id())
        if path := layer_sources.own_file(layer):
            self._add(path)
            return
        self.layer_files += filter(None, [layer_sources.path_of(layer)])
        title = layer_sources.title_of(layer)
        name = next(it for it in (title if at == 1 else f"{title} ({at})" for at in count(1)) if it not in self.layers)
        self.layers[name] = layer_sources.given_layer(layer, self.arguments.context.transformContext())
        self._add(layer_location(name))


def _layer_of(text: str, context: core.QgsProcessingContext) -> core.QgsVectorLayer | None:
    if is_address(text) or layer_named(text):
        return None
    if os.path.exists(text):
        # A dialog gives a layer by its path, and its file alone would land elsewhere.
        shown = (it for it in _project_layers(context) if it.source() == text)
        return next(filter(layer_sources.has_corrected_crs, shown), None)
    if re.match(r"file:.*\?", text):
        text = f"delimitedtext://{text}"
    names_a_source = "|" in text or bool(re.match(r"\w{2,}://", text) and _is_provider(text.partition(":")[0]))
    layer = core.QgsProcessingUtils.mapLayerFromString(text, context, names_a_source)
    if layer is None and names_a_source:
        name = quoted(text.partition("|")[0], 200)
        raise EnigmaError(f"The source {name} cannot be opened as a layer. Check it in QGIS.")
    return None if layer is None else layer_sources.vector_layer(layer)


def _project_layers(context: core.QgsProcessingContext) -> list[core.QgsVectorLayer]:
    layers = context.project().mapLayers().values() if context.project() else ()
    return [layer for layer in layers if isinstance(layer, core.QgsVectorLayer) and layer.isValid()]


def _is_provider(key: str) -> bool:
    return key in core.QgsProviderRegistry.instance().providerList()
