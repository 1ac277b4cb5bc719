"""What every algorithm has in common: its description, its report, and how it fails."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingException

from ..enigma_provider.chart.icons import icon, icon_path
from ..enigma_provider.intake.reading import Input
from ..enigma_provider.support.errors import Cancelled, EnigmaError
from ..enigma_provider.support.progress import in_bulk
from . import inputs
from .run import Results, Run

IMPORT, EXPORT, CHECK = "Import", "Export", "Check"


class Algorithm(QgsProcessingAlgorithm):
    ID: str
    TITLE: str
    GROUP: str
    ICON: str
    TAGS: str
    HELP: tuple[str, ...]  # Paragraphs.

    def __init__(self) -> None:
        super().__init__()
        self._inputs: dict[str, list[Input]] = {}
        self._failure: str | None = None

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

    def icon(self) -> Any:
        return icon(self.ICON)

    def svgIconPath(self) -> str:
        return icon_path(self.ICON)

    def shortHelpString(self) -> str:
        return "\n".join(self.HELP)

    def checkParameterValues(self, parameters: dict[str, Any], context: Any) -> Any:
        return super().checkParameterValues(inputs.for_qgis_check(self, parameters), context)

    def prepareAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> bool:
        """Layers may be touched only here, on their own thread. An error raised here would lose its message."""
        try:
            self._inputs, self._failure = inputs.resolve(self, parameters, context), None
        except EnigmaError as error:
            self._failure = str(error)
        return True

    def processAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> Results:
        run = Run(self, parameters, context, feedback, self._inputs)
        self._inputs = {}
        failure = self._failure
        try:
            if failure is None:
                with in_bulk():
                    return self.execute(run)
        except Cancelled:
            feedback.pushInfo("Cancelled. No Enigma file was changed.")
            return {}
        except EnigmaError as error:
            run.log()
            failure = str(error)
        # Raised out here, so that no chain of Python exceptions reaches the user.
        raise QgsProcessingException(failure)
