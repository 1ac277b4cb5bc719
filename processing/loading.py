"""What QGIS adds to the project after a run from the toolbox, and how it looks there."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import NamedTuple, cast

from qgis import core
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QThread

from ..enigma_provider.chart import relations, styles
from ..enigma_provider.layers import schemas
from ..enigma_provider.layers.layer_data import LayerData
from ..enigma_provider.layers.layer_sources import open_layers
from ..enigma_provider.provider.notices import notices
from ..enigma_provider.provider.uri import PROVIDER_KEY, Source
from .arguments import Arguments

_REMARKS = (schemas.REPORT, schemas.FINDINGS)
_MODELS_SCOPE = "algorithm_inputs"


class _WrittenLayer(NamedTuple):
    source: Source
    provider: str
    schema: schemas.Schema
    title: str


class Loading:
    def __init__(self) -> None:
        self._written: list[_WrittenLayer] = []
        self._ids: dict[str, str] = {}  # Of the run's layers that are in the project so far, by their schemas' names.

    def prepare(self, destination: str, data: LayerData, arguments: Arguments) -> None:
        """For a layer that has gone into one of the algorithm's outputs."""
        context = arguments.context
        if not context.willLoadLayerOnCompletion(destination):
            return
        if data.schema in _REMARKS and not data.size:
            _do_not_load(destination, context)
            return
        details = context.layerToLoadOnCompletionDetails(destination)
        details.setPostProcessor(_Styler(data.schema, self._ids, is_charted=False))
        if data.schema in (*_REMARKS, schemas.CHANGES):
            title = f"{data.schema.name.capitalize()}: {arguments.algorithm.displayName()}"
            details.name, details.forceName = f"{title}, {datetime.now():%H:%M:%S}", True

    def add_file(self, path: Path, layers: Sequence[schemas.Schema], provider: str = PROVIDER_KEY) -> None:
        titles, whole = schemas.titles(path.stem, [it.name for it in layers]), str(path.absolute())
        self._written += [_WrittenLayer(Source(whole, it.name), provider, it, titles[it.name]) for it in layers]

    def offer_files(self, context: core.QgsProcessingContext) -> None:
        """Not for a step of a model or of a script's algorithm, which shows what its author has chosen."""
        project, is_in_a_model = context.project(), context.expressionContext().indexOfScope(_MODELS_SCOPE) >= 0
        # A run of its own ends on the project's thread, and a step on that of the algorithm around it.
        if project is None or is_in_a_model or project.thread() != QThread.currentThread():
            return
        for source, provider, schema, title in self._written:
            if schema.name not in open_layers(Path(source.path), project):
                destination = f"{provider}://{source}" if provider == PROVIDER_KEY else str(source)
                details = core.QgsProcessingContext.LayerDetails(title, project, schema.name)
                details.forceName = True
                context.addLayerToLoadOnCompletion(destination, details)
                styler = _Styler(schema, self._ids, is_charted=True)
                context.layerToLoadOnCompletionDetails(destination).setPostProcessor(styler)


def _do_not_load(destination: str, context: core.QgsProcessingContext) -> None:
    kept = {key: details for key, details in context.layersToLoadOnCompletion().items() if key != destination}
    context.setLayersToLoadOnCompletion(kept)


class _Styler(core.QgsProcessingLayerPostProcessorInterface):
    # QGIS keeps only the C++ half of a post-processor, so the Python half waits here.
    waiting: list[_Styler] = []  # noqa: RUF012

    def __init__(self, schema: schemas.Schema, ids: dict[str, str], is_charted: bool) -> None:
        super().__init__()
        self._schema, self._ids, self._is_charted = schema, ids, is_charted
        _Styler.waiting[:] = [*(styler for styler in _Styler.waiting if not sip.isdeleted(styler)), self]

    def postProcessLayer(
        self, layer: core.QgsMapLayer, context: core.QgsProcessingContext, feedback: core.QgsProcessingFeedback
    ) -> None:
        styles.apply(cast(core.QgsVectorLayer, layer), self._schema)
        if self._schema in _REMARKS:  # Or QGIS would warn, as it closes, that data is about to be lost.
            layer.setCustomProperty("skipMemoryLayersCheck", 1)
        self._ids[self._schema.name] = layer.id()
        if project := layer.project():
            found = {name: project.mapLayer(key) for name, key in self._ids.items()}
            relations.set_up({name: it for name, it in found.items() if isinstance(it, core.QgsVectorLayer)}, project)
        if self._is_charted:
            notices.loaded.emit(layer.id())
