"""What differs between two cards or files."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import change_outputs, parameters
from .base import CARD, Algorithm, Results

if TYPE_CHECKING:
    from .current_run import Run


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
        sides = (
            parameters.file_or_folder("OLD", "Old card or file"),
            parameters.file_or_folder("NEW", "New card or file"),
        )
        for definition in (
            *sides,
            *change_outputs.definitions(outlines_by_default=True),
            parameters.sink("REPORT", "Report", parameters.ANY_TABLE, by_default=False),
        ):
            self.addParameter(definition)
        parameters.add_counts(self, *change_outputs.COUNTS)

    def execute(self, run: Run) -> Results:
        from ..enigma_provider.card import changes
        from ..enigma_provider.card.pages import summary
        from ..enigma_provider.layers import editions
        from ..enigma_provider.layers.any_file import Opener
        from . import sinks

        report, names = run.report, (run.arguments.text("OLD"), run.arguments.text("NEW"))
        report.is_brief = True
        sinks.refuse_overwriting(run, [Path(name) for name in names])
        sides = []
        with run.progress.stage(0, 0.6):
            for name in run.progress.in_stages(names):
                opener = run.cleanup.enter_context(Opener(report, known_only=True))
                sides.append(editions.read_edition(name, opener, run.settings))
        for ledger in run.settings.ledgers:
            ledger.close()
        with run.progress.stage(0.6, 0.9):
            old, new = editions.comparable(sides[0], sides[1], report)
            found = changes.between(old, new, run.progress)
        report.fold()
        results = {**change_outputs.write(run, found), **sinks.write_report(run)}
        results.update(sinks.write_page(run, "SUMMARY", lambda: summary.of_comparison(names, new, found, report)))
        run.feedback.setProgress(100)
        run.log()
        return results
