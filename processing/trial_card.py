"""A card with which an owner can try the formats on an instrument."""

from __future__ import annotations

from typing import Any

from . import base, parameters
from .base import CHECK, Algorithm, Results


class TrialCard(Algorithm):
    ID = "testcard"
    TITLE = "Make a test card"
    GROUP = CHECK
    ICON = "check"
    TAGS = "instrument try checklist confirm"
    HELP = (
        "No file of this plugin has been tried on an instrument, and only an owner can change that. This "
        "writes a small card of made-up items around your aircraft's position, and a checklist that takes ten minutes "
        "on the ground.",
        "Choose an empty or new folder. Every name starts with TEST. The card is not for flight.",
    )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        self.addParameter(parameters.text("POSITION", "Where the aircraft stands, such as 4936N00848E or EDFE"))
        self.addParameter(parameters.folder("CARD", "Your own card, to look an identifier up in", optional=True))
        self.addParameter(parameters.output_folder("An empty or new folder"))
        self.addParameter(parameters.page("CHECKLIST", "Checklist"))

    def execute(self, run: base.Run) -> Results:
        from ..enigma_provider.card.trial_card import write_test_card

        arguments, folder = run.arguments, run.arguments.output_path()
        page = arguments.output_path("CHECKLIST") if arguments.has("CHECKLIST") else folder / "TESTCARD.HTM"
        run.refuse_overwriting([])
        own_card = arguments.card() if arguments.has("CARD") else None
        write_test_card(folder, page, arguments.text("POSITION"), own_card, run.report)
        run.feedback.setProgress(100)
        for note in run.report.notes:
            run.feedback.pushInfo(note)
        run.feedback.pushInfo(f"The test card is in {folder}, and its checklist is {page}. It is not for flight.")
        return {"OUTPUT": str(folder), "CHECKLIST": str(page)}
