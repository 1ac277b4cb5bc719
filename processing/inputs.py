"""Turns an export's layer parameters into inputs that can be read on the algorithm's thread."""

from __future__ import annotations

import codecs
import os
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsProviderRegistry,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ..enigma_provider.formats.kinds import EXTENSIONS
from ..enigma_provider.intake.reading import Input
from ..enigma_provider.provider.uri import PROVIDER_KEY, Source
from ..enigma_provider.support.errors import EnigmaError

_LAYER_TYPES = ("source", "multilayer")
_TEXT_TABLES = (".csv", ".tsv", ".txt")


def _members(value: Any) -> list[Any]:
    given = value if isinstance(value, (list, tuple)) else [value]
    return [_with_provider(member) for member in given if member not in (None, "")]


def _with_provider(value: Any) -> Any:
    """QGIS tries only its own providers on a plain path."""
    path = Path(Source.parse(value).path) if isinstance(value, str) else None
    is_ours = path is not None and path.suffix.lower() in EXTENSIONS and os.path.isfile(path)
    return f"{PROVIDER_KEY}://{value}" if is_ours else value


def _route_of_gpx(value: Any) -> Any:
    """A GPX file's path alone means its waypoints, also where it holds a route."""
    if isinstance(value, str) and value.lower().endswith(".gpx"):
        route = QgsVectorLayer(f"{value}|layername=route_points")
        if route.isValid() and next(route.getFeatures(), None) is not None:
            return route.source()
    return value


def _text_table(value: Any) -> Path | None:
    if isinstance(value, str) and value.lower().endswith(_TEXT_TABLES) and Path(value).is_file():
        return Path(value)
    return None


def _layer_parameters(algorithm: Any) -> list[Any]:
    return [definition for definition in algorithm.parameterDefinitions() if definition.type() in _LAYER_TYPES]


def for_qgis_check(algorithm: Any, parameters: dict[str, Any]) -> dict[str, Any]:
    """For QGIS's check of the parameters, which calls Enigma files and some text tables "not found"."""
    checked = dict(parameters)
    for definition in _layer_parameters(algorithm):
        members = _members(parameters.get(definition.name()))
        if members:
            stand_ins = [QgsVectorLayer("None", "", "memory") if _text_table(member) else member for member in members]
            checked[definition.name()] = stand_ins if definition.type() == "multilayer" else stand_ins[0]
    return checked


def resolve(algorithm: Any, parameters: dict[str, Any], context: Any) -> dict[str, list[Input]]:
    """One by one, since QGIS's own list of layers passes over those that it cannot load."""
    inputs = {}
    for definition in _layer_parameters(algorithm):
        name = definition.name()
        inputs[name] = [_input(algorithm, name, value, parameters, context) for value in _members(parameters.get(name))]
        if name == "INPUT" and not inputs[name]:
            raise EnigmaError("No layer was given. Choose one for INPUT.")
    if "INPUT" in inputs:
        # As strings, because parameterAsExpression turns an invalid expression into an empty one.
        inputs["INPUT"][0].expressions = {
            definition.name().lower(): algorithm.parameterAsString(parameters, definition.name(), context).strip()
            for definition in algorithm.parameterDefinitions()
            if definition.type() == "expression"
        }
    return inputs


def _input(algorithm: Any, name: str, value: Any, parameters: dict[str, Any], context: Any) -> Input:
    if algorithm.name() == "exportroute":
        value = _route_of_gpx(value)
    source = algorithm.parameterAsSource({name: value}, name, context)
    found = Input(name, name_in_report=name != "INPUT")
    if source is None:
        if not (path := _text_table(value)):
            raise EnigmaError(f'{name}: "{value}" cannot be opened as a vector layer. Check that QGIS can open it.')
        found.name, found.text_file = path.stem, path
        found.expression_context = algorithm.createExpressionContext(parameters, context)
        return found

    # Invalid shapes are repaired or reported by the export, whatever Processing is set to do with them.
    unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    found.features = lambda request: source.getFeatures(request, unchecked)
    found.fields, found.count, found.crs = source.fields(), source.featureCount(), source.sourceCrs()
    found.has_geometry = source.wkbType() != QgsWkbTypes.Type.NoGeometry
    found.expression_context = algorithm.createExpressionContext(parameters, context, source)
    found.name = source.sourceName() or name

    is_part = isinstance(value, QgsProcessingFeatureSourceDefinition) and bool(
        value.selectedFeaturesOnly or value.featureLimit >= 0 or getattr(value, "filterExpression", "")
    )
    plain_value = value.source.staticValue() if isinstance(value, QgsProcessingFeatureSourceDefinition) else value
    layer = algorithm.parameterAsVectorLayer({name: plain_value}, name, context)
    found.is_part = is_part or bool(layer is not None and layer.subsetString())
    if layer is not None:
        _describe_file(found, layer)
    return found


def _describe_file(found: Input, layer: Any) -> None:
    found.is_text = layer.providerType() == "delimitedtext" or layer.storageType() == "CSV"
    if layer.providerType() != "ogr":
        return
    parts = QgsProviderRegistry.instance().decodeUri("ogr", layer.source())
    path = Path(parts["path"])
    found.ogr_layer = (
        parts.get("vsiPrefix", "") + parts["path"] + parts.get("vsiSuffix", ""),
        parts.get("layerName") or None,
    )
    is_as_on_disk = not (found.is_part or layer.isModified() or parts.get("openOptions"))
    has_only_its_fields = layer.fields().count() == layer.dataProvider().fields().count()
    if found.is_text and not found.has_geometry and is_as_on_disk and has_only_its_fields and _text_table(str(path)):
        found.text_file = path
        found.encoding = _chosen_encoding(layer.dataProvider().encoding())


def _chosen_encoding(name: str) -> str | None:
    """The encoding that the user gave the layer, if it is another than QGIS's default."""
    try:
        known = codecs.lookup(name).name
    except LookupError:
        return None
    return None if known.startswith("utf") else known
