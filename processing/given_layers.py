"""An export's layer parameters. Layers are taken over on their own thread; files are read later, on the run's."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from qgis import core

from ..enigma_provider.formats import registry
from ..enigma_provider.layers import qgis_layers
from ..enigma_provider.layers.expressions import with_expressions
from ..enigma_provider.layers.features import part_of
from ..enigma_provider.layers.inputs import Input
from ..enigma_provider.layers.qgis_opener import QgisOpener
from ..enigma_provider.model import Holds
from ..enigma_provider.provider import data_provider
from ..enigma_provider.provider.uri import PROVIDER_KEY, Source
from ..enigma_provider.sources.choosing_parts import PartChooser
from ..enigma_provider.sources.describing import probe_of
from ..enigma_provider.support import EnigmaError, files
from ..enigma_provider.tables.parts import SourceFile
from .arguments import Arguments
from .parameters import FILES

FACILITY_PARAMETERS = {"RUNWAYS": Holds.RUNWAYS, "FREQUENCIES": Holds.FREQUENCIES, "SECTIONS": Holds.SECTIONS}
_Definition = core.QgsProcessingFeatureSourceDefinition
# Files of one part, for which a project's layer of the same path may have settings or edits.
_SINGLE_LAYER_ENDINGS = (".csv", ".tsv", ".geojson", ".json", ".shp")


class GivenLayers:
    def __init__(self) -> None:
        self.given: dict[str, list[Input | Source]] = {}
        self.expressions: dict[str, str] = {}
        self._context: core.QgsExpressionContext | None = None
        self._of_files: list[tuple[str, Path, bool, Callable[[], bool]]] = []
        self._outdated: list[Path] = []  # The files of layers that are being edited, and that have changed on disk.

    def take_over(self, arguments: Arguments) -> None:
        """One by one, since QGIS's own list of layers passes over those that it cannot load."""
        algorithm = arguments.algorithm
        names = [item.name() for item in algorithm.parameterDefinitions() if item.type() == "expression"]
        # As strings, because parameterAsExpression turns an invalid expression into an empty one.
        self.expressions = {name.lower(): arguments.text(name) for name in names}
        for definition in layer_parameters(algorithm):
            name = definition.name()
            self.given[name] = [self._one(arguments, name, value) for value in members(arguments.parameters.get(name))]
            if not (self.given[name] or definition.flags() & definition.Flag.FlagOptional):
                raise EnigmaError(f"No layer was given. Choose one for {name}.")
        self._context = algorithm.createExpressionContext(arguments.parameters, arguments.context)

    def _one(self, arguments: Arguments, name: str, value: object) -> Input | Source:
        definition = value if isinstance(value, _Definition) else None
        value = arguments.evaluated(definition.source if definition else value)
        is_filtered = getattr(definition, "filterExpression", "")
        is_restricted = definition and (definition.selectedFeaturesOnly or definition.featureLimit >= 0 or is_filtered)
        file = file_source(value)
        if file and not is_restricted and not _is_in_project(str(value), arguments.context):
            return file
        layer = arguments.algorithm.parameterAsVectorLayer({name: with_provider(value)}, name, arguments.context)
        if layer is None or not layer.isValid():
            raise EnigmaError(f'{name}: "{value}" cannot be opened as a vector layer. Check that QGIS can open it.')
        restriction = _restriction(definition, layer) if definition and is_restricted else None
        found = qgis_layers.input_of(layer, restriction, name == "INPUT" and any(self.expressions.values()))
        found.transform_context = arguments.context.transformContext()
        found.expression_context = arguments.algorithm.createExpressionContext(arguments.parameters, arguments.context)
        found.expression_context.appendScope(core.QgsExpressionContextUtils.layerScope(layer))
        if own := data_provider.provider_of(layer):
            found.complaints = own.complaints()
            self._of_files.append((layer.name(), own.path, layer.isModified(), own.test_of_being_outdated()))
        return found

    def compare_with_their_files(self) -> None:
        for name, path, is_edited, is_outdated in self._of_files:
            if not is_outdated():
                continue
            if not is_edited:
                raise EnigmaError(
                    f'The layer "{name}" shows an older state of {path.name}, which has changed since. '
                    "Reload it with View > Refresh, and run this again."
                )
            self._outdated.append(path)

    def paths(self) -> list[Path]:
        """The files that the inputs come from."""
        given = [item for items in self.given.values() for item in items]
        return [Path(item.path) for item in given if item.path]

    def refuse_outdated(self, target: Path) -> None:
        if any(files.is_same(target, path) for path in self._outdated):
            raise EnigmaError(
                f"{target.name} has changed since the layer that you are editing was read, and writing the layer over "
                "it would undo that. Export the layer to another place, or discard its edits and reload it."
            )

    def read(self, wanted: Mapping[str, Holds], opener: QgisOpener) -> list[SourceFile]:
        """`wanted` has what each parameter takes. A file of airports brings its own runways and frequencies."""
        opener.tries_unknown = True
        names_a_layer = any(isinstance(item, Source) and item.layer for items in self.given.values() for item in items)
        opener.as_layers = names_a_layer or any([*self.expressions.values(), *map(self.given.get, FACILITY_PARAMETERS)])
        chooser, found = PartChooser(opener), []
        for name, holds in wanted.items():
            expressions = self.expressions if name == "INPUT" else {}
            for item in self.given[name]:
                if isinstance(item, Input):
                    source = replace(item, name_in_report=name != "INPUT", expressions=expressions)
                    found.append(SourceFile(item.name, [part_of(source, holds).taken_as(holds)]))
                    continue
                taken = chooser.take(Path(item.path), item.layer, holds)
                for file in taken:
                    file.parts[:] = [with_expressions(part, expressions, self._context) for part in file.parts]
                if name == "INPUT" and len(taken) == len(taken[0].parts) == 1:
                    taken[0].parts[0].source.is_named = False
                found += taken
                for other, facilities in FACILITY_PARAMETERS.items() if holds is Holds.AIRPORTS else ():
                    if not (item.layer or self.given[other]):
                        found += chooser.take(Path(item.path), None, facilities, required=False)
        chooser.report_the_rest(wanted.values())
        return found


def layer_parameters(algorithm: core.QgsProcessingAlgorithm) -> Iterator[core.QgsProcessingParameterDefinition]:
    for item in algorithm.parameterDefinitions():
        takes_files = isinstance(item, core.QgsProcessingParameterMultipleLayers) and item.layerType() == FILES
        if item.type() in ("source", "multilayer") and not takes_files:
            yield item


def members(value: object) -> list[Any]:
    given = value if isinstance(value, (list, tuple)) else [value]
    return [member for member in given if member is not None and member != ""]


def file_source(value: object) -> Source | None:
    """Where the value is the path of a file or a folder, with at most a layer's name."""
    if not isinstance(value, (str, os.PathLike)):
        return None
    source = Source.parse(os.fspath(value).removeprefix(f"{PROVIDER_KEY}://"))
    is_plain = not source.subset and "|" not in (source.layer or "") and not source.path.lower().endswith(".gdb")
    return source if is_plain and os.path.exists(source.path) else None


def with_provider(value: object) -> object:
    """QGIS tries only its own providers on a plain path."""
    if isinstance(value, str) and os.path.isfile(path := Source.parse(value).path):
        with suppress(EnigmaError):
            entry = registry.format_of(probe_of(Path(path)))
            return f"{PROVIDER_KEY}://{value}" if entry and entry.has_layers else value
    return value


def _is_in_project(source: str, context: core.QgsProcessingContext) -> bool:
    names_one_layer = "|" in source or source.lower().endswith(_SINGLE_LAYER_ENDINGS)
    layers = context.project().mapLayers().values() if context.project() and names_one_layer else ()
    return any(layer.source() == source and layer.providerType() == "ogr" for layer in layers)


def _restriction(definition: _Definition, layer: core.QgsVectorLayer) -> core.QgsFeatureRequest:
    request = core.QgsFeatureRequest()
    if expression := getattr(definition, "filterExpression", ""):
        request.setFilterExpression(expression)
        request.setExpressionContext(layer.createExpressionContext())
    if definition.selectedFeaturesOnly:
        selected = set(layer.selectedFeatureIds())
        if expression:
            selected &= {feature.id() for feature in layer.getFeatures(request)}
        request = core.QgsFeatureRequest().setFilterFids(sorted(selected))
    return request.setLimit(definition.featureLimit)


def for_qgis_check(algorithm: core.QgsProcessingAlgorithm, parameters: dict[str, Any]) -> dict[str, Any]:
    """For QGIS's check of the parameters, which calls many files "not found", and loads others for nothing."""
    checked = dict(parameters)
    for definition in layer_parameters(algorithm):
        given = members(parameters.get(definition.name()))
        if stand_ins := list(map(_stand_in, given)):
            checked[definition.name()] = stand_ins if definition.type() == "multilayer" else stand_ins[0]
    return checked


def _stand_in(value: object) -> object:
    source = value.source.staticValue() if isinstance(value, _Definition) else value
    return core.QgsVectorLayer("None", "", "memory") if file_source(source) else with_provider(value)
