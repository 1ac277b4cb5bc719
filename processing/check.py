"""Checks a file or a card before flight."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputNumber, QgsProcessingOutputString

from ..enigma_provider.support import ERROR, WARNING, EnigmaError
from . import base, parameters
from .base import CHECK, Algorithm, Results


class Check(Algorithm):
    ID = "check"
    TITLE = "Check file or card"
    GROUP = CHECK
    ICON = "check"
    TAGS = "validate verify damage tiles evd ewd rte ert"
    HELP = (
        "Reads an Enigma file as an instrument would, and says whether it is sound. Of a card's folder it also "
        "checks the ties between the files, and tells the card's age.",
        "What would make an instrument misread or miss a record is an error. A doubtful value is a warning. The "
        "check cannot tell whether the data is true or current.",
        "The tile grid shows each tile's count of airspaces and bytes.",
    )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        # A picker offers folders or files, never both. INPUT takes either when it is typed.
        self.addParameter(parameters.folder("INPUT", "A card's folder", optional=True))
        self.addParameter(parameters.input_file("Or one file", parameters.ENIGMA_FILES, "FILE"))
        self.addParameter(parameters.strict("Strict: fail if there is an error"))
        self.addParameter(parameters.report())
        self.addParameter(parameters.findings())
        self.addParameter(parameters.sink("TILES", "Tiles", parameters.POLYGONS, by_default=False))
        self.addOutput(QgsProcessingOutputNumber("ERRORS", "Errors"))
        self.addOutput(QgsProcessingOutputNumber("WARNINGS", "Warnings"))
        self.addOutput(QgsProcessingOutputString("VERDICT", "Verdict"))

    def execute(self, run: base.Run) -> Results:
        from ..enigma_provider.checks import card

        if run.arguments.has("INPUT") == run.arguments.has("FILE"):
            raise EnigmaError("Choose either a card's folder (INPUT) or one file (FILE).")
        path, report = run.arguments.path("INPUT" if run.arguments.has("INPUT") else "FILE"), run.report
        run.refuse_overwriting([path])
        with run.progress.stage(0, 0.9):
            findings = card.check(path, report)
        report.notes += findings.counts
        with run.progress.stage(0.9, 1):
            results = {**run.write_report(), **run.write_tiles(findings.tiles)}
        run.log()
        errors, verdict = report.count(ERROR), card.verdict(path.name or str(path), report)
        if errors and run.arguments.boolean("STRICT"):
            raise EnigmaError(f"{verdict} The first error is {report.with_severity(ERROR)[0]}")
        (run.feedback.reportError if errors else run.feedback.pushInfo)(verdict)
        return {**results, "ERRORS": errors, "WARNINGS": report.count(WARNING), "VERDICT": verdict}
