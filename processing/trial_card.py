"""A card with which an owner can try the formats on an instrument."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingParameterFolderDestination

from ..enigma_provider.support.errors import EnigmaError
from ..enigma_provider.support.labels import label
from . import parameters
from .base import CHECK, Algorithm, Results

if TYPE_CHECKING:
    from ..enigma_provider.card.contents import Site
    from ..enigma_provider.values.positions import Position
    from .current_run import Run

_SAME_AIRFIELD_NM = 2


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
        self.addParameter(QgsProcessingParameterFolderDestination("OUTPUT", "An empty or new folder"))
        self.addParameter(parameters.page("CHECKLIST", "Checklist"))

    def execute(self, run: Run) -> Results:
        from ..enigma_provider.card import recipe, trial_card
        from ..enigma_provider.card.pages import checklist
        from ..enigma_provider.formats import kinds
        from ..enigma_provider.support import files
        from ..enigma_provider.support.report import listed
        from . import sinks

        folder = run.arguments.output_path()
        present = [
            path.name
            for path in (files.entries(folder) if folder.exists() else ())
            if path.suffix.lower() in kinds.EXTENSIONS
        ]
        if present or recipe.path_on(folder).exists():
            raise EnigmaError(
                f"{folder} holds a card ({listed(present or ['its recipe'], 5)}), which a test card must not replace. "
                f"Choose an empty or new folder."
            )
        sinks.refuse_overwriting(run, [])
        with run.progress.stage(0, 0.4):
            card = trial_card.around(self._position(run), run.report)
        with run.progress.stage(0.4, 0.8):
            new = {folder / name: [data] for name, data in card.files(run.report).items()}
        files.make_folder(folder)
        page = run.arguments.output_path("CHECKLIST") if run.arguments.has("CHECKLIST") else folder / "TESTCARD.HTM"
        files.replace_all({**new, page: [checklist.of_trial(card).encode()]}, run.progress, keep_old=False)
        run.feedback.setProgress(100)
        for note in run.report.notes:
            run.feedback.pushInfo(note)
        run.feedback.pushInfo(f"The test card is in {folder}, and its checklist is {page}. It is not for flight.")
        return {"OUTPUT": str(folder), "CHECKLIST": str(page)}

    def _position(self, run: Run) -> Position:
        from ..enigma_provider.card import contents, places
        from ..enigma_provider.card.point_files import POINT_FILES

        def sites() -> list[Site]:
            if not run.arguments.has("CARD"):
                return []
            return contents.read_card(run.arguments.card(), run.progress, POINT_FILES).contents.sites()

        with run.progress.stage(0, 0.5):
            return places.find(run.arguments.text("POSITION"), label("POSITION"), sites, _SAME_AIRFIELD_NM, run.report)
