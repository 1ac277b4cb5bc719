"""What an algorithm is handed for one run."""

from __future__ import annotations

from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

from qgis.core import QgsProcessingFeedback

from ..enigma_provider.intake.inputs import Settings
from ..enigma_provider.support.errors import Cancelled
from ..enigma_provider.support.progress import Progress
from ..enigma_provider.support.report import INFO, Report
from .arguments import Arguments
from .given_layers import GivenLayers


@dataclass
class Run:
    arguments: Arguments
    feedback: QgsProcessingFeedback
    layers: GivenLayers
    replaced: list[Path] = field(default_factory=list)  # Files whose open layers must reload.
    cleanup: ExitStack = field(default_factory=ExitStack)
    is_logged: bool = False
    is_written: bool = False  # From then on it is too late to cancel.

    def __post_init__(self) -> None:
        self.progress = Progress(self._notify)
        self.report = Report(self.progress)
        self.settings = Settings(self.report, self.arguments.context.transformContext(), self.arguments.tolerance())

    def _notify(self, fraction: float) -> None:
        self.feedback.setProgress(100 * fraction)
        if self.feedback.isCanceled() and not self.is_written:
            raise Cancelled

    def log(self) -> None:
        """Losses first, then errors, the rest by kind, and how the inputs were read."""
        if self.is_logged:
            return
        self.is_logged = True
        for severity, line in self.report.summary():
            (self.feedback.pushInfo if severity == INFO else self.feedback.pushWarning)(line)
        for note in self.report.notes:
            self.feedback.pushInfo(note)
        if (
            self.report.rows
            and self.arguments.algorithm.parameterDefinition("REPORT")
            and not self.arguments.has("REPORT")
        ):
            self.feedback.pushInfo("The optional report table (REPORT) lists every one of these.")
