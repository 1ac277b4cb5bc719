"""Adds a NOTAM's area to a card."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingOutputFile

from ..enigma_provider.support.errors import Cancelled, EnigmaError
from ..enigma_provider.values.codes import AIRSPACE_CODES
from . import parameters
from .base import CARD, Algorithm, Results

if TYPE_CHECKING:
    from .current_run import Run

_USUAL_TYPES = ("RESTRICTED", "DANGER", "PROHIBITED", "WARNING")


class AddAirspace(Algorithm):
    ID = "addairspace"
    TITLE = "Add an area"
    GROUP = CARD
    ICON = "airspace"
    TAGS = "notam circle radius airspace own"
    HELP = (
        "Adds an airspace of your own, such as a NOTAM's, to the card. Updates keep it. When it has expired, "
        'use "Remove an item of your own".',
        'The outline is a radius with a centre, such as "3 NM radius of 4936N00848E" or "5 km around EDFE", or a list '
        "of positions. The log repeats what was understood.",
    )
    FREE_TEXT = {"TYPE": "DANGER"}  # noqa: RUF012

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        parameters.add_conversion(
            self,
            parameters.folder("CARD", "Card folder"),
            parameters.item_value("NAME"),
            parameters.type_name("Type", list(dict.fromkeys([*_USUAL_TYPES, *AIRSPACE_CODES]))),
            parameters.item_value("LOWER"),
            parameters.item_value("UPPER"),
            parameters.item_value("OUTLINE", is_long=True),
            parameters.item_value("TIMES", optional=True),
            parameters.advanced(parameters.preview()),
        )
        self.addOutput(QgsProcessingOutputFile("OUTPUT", "Airspace file"))

    def execute(self, run: Run) -> Results:
        from ..enigma_provider.card import contents, own_airspace, stored_routes
        from ..enigma_provider.card.point_files import POINT_FILES
        from ..enigma_provider.formats.kinds import Kind
        from ..enigma_provider.support.report import Place, Topic
        from . import finishing

        arguments, folder, progress = run.arguments, run.arguments.card(), run.progress
        with progress.stage(0, 0.3):
            card = contents.read_card(folder, progress, [Kind.AIRSPACE])
        typed = own_airspace.Typed(
            arguments.text("NAME"), arguments.type_name(), *map(arguments.text, ("LOWER", "UPPER", "TIMES"))
        )
        known = card.contents
        try:
            known = replace(contents.read_card(folder, progress, POINT_FILES).contents, airspaces=known.airspaces)
        except Cancelled:
            raise
        except EnigmaError as error:  # Positions need no point file.
            run.report.add(Topic.DOUBTFUL, Place("points", "the card"), f"No identifier can be looked up. {error}")
        record = own_airspace.from_notam(typed, arguments.text("OUTLINE"), known, run.report)
        with progress.stage(0.3, 0.35):
            stored_routes.report_new_area(stored_routes.on_card(folder), record, run.report)
        card.contents.airspaces.append(record)
        with progress.stage(0.35, 0.8):
            data = card.contents.file(Kind.AIRSPACE, progress)
        return finishing.finish_edit(run, {card.path(Kind.AIRSPACE): data}, card.path(Kind.AIRSPACE))
