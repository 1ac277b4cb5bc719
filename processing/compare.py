"""What differs between two cards or files."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from . import base, parameters
from .base import CARD, Algorithm, Results


class Compare(Algorithm):
    ID = "compare"
    TITLE = "Compare two cards or files"
    GROUP = CARD
    ICON = "check"
    TAGS = "difference changes airac edition"
    HELP = (
        "Lists what was added, removed or changed. Each side is a card's folder (type or paste its path), or any file "
        'that "Make or update card" takes.',
        "Records are paired by what they are, so a renamed or redrawn airspace is one change, and a rounding is none. "
        "If one side holds only airspace, or only points, only those are compared.",
    )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        self.addParameter(parameters.file_or_folder("OLD", "Old card or file"))
        self.addParameter(parameters.file_or_folder("NEW", "New card or file"))
        for definition in (parameters.page("SUMMARY", "Summary"), *parameters.changes(outlines_by_default=True)):
            self.addParameter(definition)
        self.addParameter(parameters.report(by_default=False))
        self.addParameter(parameters.findings())
        parameters.add_counts(self, "ADDED", "REMOVED", "CHANGED")

    def execute(self, run: base.Run) -> Results:
        from ..enigma_provider.card.build import comparing

        names = run.arguments.text("OLD"), run.arguments.text("NEW")
        run.refuse_overwriting([Path(name) for name in names])
        found, page = comparing.compare(names, [run.opener(), run.opener()], run.settings)
        results = {**run.write_changes(found), **run.write_report(), **run.write_page("SUMMARY", page)}
        run.feedback.setProgress(100)
        run.log()
        return results
