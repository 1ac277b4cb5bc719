"""A route from typed identifiers and positions, with the airspace along it."""

from __future__ import annotations

from ..enigma_provider.values.choices import USUAL_MARGIN_NM, WIDEST_MARGIN_NM
from . import base, parameters
from .base import CARD, Algorithm, Results


class PlanRoute(Algorithm):
    ID = "planroute"
    TITLE = "Plan a route"
    GROUP = CARD
    ICON = "route"
    TAGS = "flightplan ert kneeboard crossings navlog"
    HELP = (
        'Writes a route from identifiers on the card and positions, such as "EDFE DCT 4936N00848E EDFM". Of points '
        "that share an identifier, the nearest to the route is taken. The route may also be the path of a plan from "
        "another program.",
        "The crossings are the card's airspace along the route. With an altitude, only what is at or near that height "
        "is listed. The plugin knows no terrain, so airspace with a limit above the ground is always listed.",
        "Airspace at that height that lies within the margin is listed too. Each prohibited, restricted or danger "
        "area, and each airspace of class A to D, on or beside the route gets a warning.",
        "The summary is a page for the kneeboard, with a side view and a map. It also has the airspace that the climb "
        "and the descent may meet.",
    )

    def definitions(self) -> parameters.Definitions:
        return [
            parameters.folder("CARD", "Card folder"),
            parameters.text("ROUTE", "Route, such as EDFE DCT 4936N00848E EDFM", is_long=True),
            parameters.text("ALTITUDE", "Altitude, such as 4500 ft or FL65", optional=True),
            parameters.number("MARGIN", "Also list airspace within (NM)", USUAL_MARGIN_NM, 0, WIDEST_MARGIN_NM),
            parameters.advanced(parameters.preview()),
            parameters.output_file("Route file", parameters.ROUTE_FILES),
            parameters.page("SUMMARY", "Kneeboard page"),
            parameters.sink("LEGS", "Legs", parameters.LINES),
            parameters.sink("CROSSINGS", "Crossings", parameters.ANY_TABLE),
            parameters.sink("NEAR", "Beside the route", parameters.ANY_TABLE, by_default=False),
        ]

    def execute(self, run: base.Run) -> Results:
        from . import exporting

        return exporting.planned_route(run)
