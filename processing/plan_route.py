"""A route from typed identifiers and positions, with the airspace along it."""

from __future__ import annotations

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
        "that share an identifier, the nearest to the route is taken.",
        "The crossings are the card's airspace along the route. With an altitude, only what is at or near that height "
        "is listed. The plugin knows no terrain, so airspace with a limit above the ground is always listed.",
        "The summary is a page for the kneeboard. It also has the airspace that the climb and the descent may meet.",
    )

    def definitions(self) -> parameters.Definitions:
        return [
            parameters.folder("CARD", "Card folder"),
            parameters.text("ROUTE", "Route, such as EDFE DCT 4936N00848E EDFM", is_long=True),
            parameters.text("ALTITUDE", "Altitude, such as 4500 ft or FL65", optional=True),
            parameters.advanced(parameters.preview()),
            parameters.output_file("Route file", parameters.ROUTE_FILES),
            parameters.page("SUMMARY", "Kneeboard page"),
            parameters.sink("LEGS", "Legs", parameters.LINES),
            parameters.sink("CROSSINGS", "Crossings", parameters.ANY_TABLE),
        ]

    def execute(self, run: base.Run) -> Results:
        from . import exporting

        return exporting.planned_route(run)
