"""What every algorithm has in common: its description, its report, and how it fails.

QGIS imports every algorithm at its start, so what only a run needs is imported in the method that needs it.
"""

from __future__ import annotations

import threading
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingException, QgsProcessingFeedback
from qgis.PyQt.QtGui import QIcon

from ..enigma_provider.chart.icons import icon, icon_path
from ..enigma_provider.support import EnigmaError, manual, packages
from .parameters import Definition, Definitions, add_conversion

if TYPE_CHECKING:
    from ..enigma_provider.card.build.making import Request
    from ..enigma_provider.provider.loading import Ahead, Layer
    from .arguments import Arguments
    from .current_run import Run as Run
    from .given_layers import GivenLayers
    from .loading import Loading

Results = dict[str, Any]
CARD, IMPORT, EXPORT, CHECK = "Card", "Import", "Export", "Check"


class Algorithm(QgsProcessingAlgorithm):
    ID: str
    TITLE: str
    GROUP: str
    ICON: str
    TAGS: str
    HELP: tuple[str, ...]  # Paragraphs.
    # Parameters that take more than QGIS's own check allows, each with a value that passes it.
    FREE_TEXT: Mapping[str, object] = {}

    def __init__(self) -> None:
        super().__init__()
        self._layers: GivenLayers | None = None
        self._replaced: list[Path] = []
        self._loading: Loading | None = None
        self._failure: str | None = None
        self._on_the_map: list[Layer] = []
        self._ahead: Ahead = {}

    def definitions(self) -> Definitions:
        """Its own parameters. Those that every import and export has are added."""
        return []

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        add_conversion(self, *self.definitions())

    def addParameter(self, definition: Definition, createOutput: bool = True) -> bool:
        definition.setHelp(definition.help() or manual.help_for(self.ID, definition.name()))
        return super().addParameter(definition, createOutput)

    def execute(self, run: Run) -> Results:
        raise NotImplementedError

    def createInstance(self) -> Algorithm:
        return type(self)()

    def name(self) -> str:
        return self.ID

    def displayName(self) -> str:
        return self.TITLE

    def group(self) -> str:
        return self.GROUP

    def groupId(self) -> str:
        return self.GROUP.lower()

    def tags(self) -> list[str]:
        return ["enigma", "mgl", "efis", "aviation", *self.TAGS.split()]

    def icon(self) -> QIcon:
        return icon(self.ICON)

    def svgIconPath(self) -> str:
        return icon_path(self.ICON)

    def shortHelpString(self) -> str:
        return "\n".join(self.HELP)

    def helpUrl(self) -> str:
        from ..enigma_provider.provider.help_pages import address_of

        return address_of(manual.page_name(self.ID))

    def checkParameterValues(self, parameters: dict[str, Any], context: QgsProcessingContext) -> tuple[bool, str]:
        if problem := packages.problem():
            return False, problem
        from .given_layers import for_qgis_check

        return super().checkParameterValues({**for_qgis_check(self, parameters), **self.FREE_TEXT}, context)

    def prepareAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> bool:
        """Layers may be touched only here, on their own thread. An error raised here would lose its message."""
        self._layers, self._failure = None, packages.problem()
        if self._failure:
            return True
        from ..enigma_provider.provider import data_provider
        from .arguments import Arguments

        self._on_the_map = data_provider.layers_of_this_thread()
        try:
            self.take_from_project(Arguments(self, parameters, context))
        except EnigmaError as error:
            self._failure = str(error)
        return True

    def take_from_project(self, arguments: Arguments) -> None:
        from .given_layers import GivenLayers

        self._layers = GivenLayers()
        self._layers.take_over(arguments)

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Results:
        if problem := packages.problem():
            raise QgsProcessingException(problem)
        from .arguments import Arguments
        from .current_run import Run

        run = Run(Arguments(self, parameters, context), feedback)
        run.layers = self._layers or run.layers
        self._layers, self._replaced, self._loading = None, run.replaced, run.loading
        results = self._failure or run.attempt(self.perform)
        if isinstance(results, str):  # Raised out here, so that no chain of Python exceptions reaches the user.
            raise QgsProcessingException(results)
        if results and threading.current_thread() is not threading.main_thread():
            self._ahead = run.read_ahead(self._on_the_map)
        return results

    def perform(self, run: Run) -> Results:
        return self.execute(run)

    def postProcessAlgorithm(self, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> Results:
        """Back on the layers' thread."""
        from ..enigma_provider.provider import data_provider, loading

        with loading.handing_over(self._ahead):
            data_provider.follow(self._replaced)
        if self._loading is not None:
            self._loading.offer_files(context)
        return {}


class OfSources(Algorithm):
    """Takes what a card is made of."""

    FREE_TEXT = {"SOURCES": None, "MAPPING": None}  # noqa: RUF012

    def take_from_project(self, arguments: Arguments) -> None:
        from .given_sources import GivenSources

        sources = GivenSources(arguments)
        for name in filter(arguments.has, ("CARD", "SOURCES")):
            sources.take(arguments.parameters[name])
        self._locations, self._given_layers, self.layer_files = sources.locations, sources.layers, sources.layer_files

    def request(self, run: Run) -> Request:
        from ..enigma_provider.card.build.making import Request

        arguments = run.arguments
        request = Request(self._locations, arguments.extent() or (), mapping=arguments.json("MAPPING"))
        request.countries, request.ceiling = map(arguments.text, ("COUNTRIES", "CEILING"))
        request.layers, self._given_layers = self._given_layers, {}
        return request


class EnigmaImport(Algorithm):
    GROUP = IMPORT
    LAYERS: tuple[str, ...]  # The file's. The first goes to OUTPUT, and the others to outputs of their own names.

    def execute(self, run: Run) -> Results:
        from . import importing

        return importing.enigma_file(run, *self.LAYERS)


class EnigmaExport(Algorithm):
    GROUP = EXPORT
    LAYER: str  # The file's main one.

    def execute(self, run: Run) -> Results:
        from . import exporting

        return exporting.one_file(run, self.LAYER)
