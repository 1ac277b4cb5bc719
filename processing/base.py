"""What every algorithm has in common: its description, its report, and how it fails.

QGIS imports every algorithm at its start, so what only a run needs is imported in the method that needs it.
"""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingException, QgsProcessingFeedback
from qgis.PyQt.QtGui import QIcon

from ..enigma_provider.chart.icons import icon, icon_path
from ..enigma_provider.support import EnigmaError, packages
from .parameters import Definitions, add_conversion

if TYPE_CHECKING:
    from .arguments import Arguments
    from .current_run import Run as Run
    from .given_layers import GivenLayers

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
        self._failure: str | None = None

    def definitions(self) -> Definitions:
        """Its own parameters. Those that every import and export has are added."""
        return []

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        add_conversion(self, *self.definitions())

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
        from .arguments import Arguments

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
        self._layers, self._replaced = None, run.replaced
        results = self._failure or run.attempt(self.perform)
        if isinstance(results, str):  # Raised out here, so that no chain of Python exceptions reaches the user.
            raise QgsProcessingException(results)
        return results

    def perform(self, run: Run) -> Results:
        return self.execute(run)

    def postProcessAlgorithm(self, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> Results:
        """Back on the layers' thread."""
        from ..enigma_provider.provider import data_provider

        data_provider.follow(self._replaced)
        return {}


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
