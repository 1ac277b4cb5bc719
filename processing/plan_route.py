"""A route from typed identifiers and positions, with the airspace along it."""

from __future__ import annotations

from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..enigma_provider.support.errors import EnigmaError
from ..enigma_provider.support.labels import label
from . import parameters
from .base import CARD, Algorithm, Results

if TYPE_CHECKING:
    from ..enigma_provider.card.recipe import Recipe
    from .current_run import Run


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

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        parameters.add_conversion(
            self,
            parameters.folder("CARD", "Card folder"),
            parameters.text("ROUTE", "Route, such as EDFE DCT 4936N00848E EDFM", is_long=True),
            parameters.text("ALTITUDE", "Altitude, such as 4500 ft or FL65", optional=True),
            parameters.advanced(parameters.preview()),
            parameters.output_file("Route file", parameters.ROUTE_FILES),
            parameters.page("SUMMARY", "Kneeboard page"),
            parameters.sink("LEGS", "Legs", parameters.LINES),
            parameters.sink("CROSSINGS", "Crossings", parameters.ANY_TABLE),
        )

    def execute(self, run: Run) -> Results:
        from ..enigma_provider.card import altitude_offset, contents, coverage, routes
        from ..enigma_provider.card.choosing import parse_height
        from ..enigma_provider.card.pages import kneeboard
        from ..enigma_provider.formats import kinds, waypoints
        from ..enigma_provider.formats.kinds import Kind
        from ..enigma_provider.formats.waypoints import AltitudeOffset
        from ..enigma_provider.intake.crs import Reprojection
        from ..enigma_provider.layers import change_layers, export_waypoints, world_map
        from ..enigma_provider.layers.route_legs import legs_between
        from ..enigma_provider.support.report import Place, Topic
        from . import finishing, sinks
        from .finishing import NewFile

        folder, report, progress = run.arguments.card(), run.report, run.progress
        path, height = finishing.output_file(run, Kind.ROUTE), parse_height(run.arguments.text("ALTITUDE"), "ALTITUDE")
        if kinds.card_kind(path):
            raise EnigmaError(
                f"OUTPUT is {path.name}, the name of one of a card's own files. End the route's name in .ERT."
            )
        sinks.refuse_overwriting(run, [], [path])
        with progress.stage(0, 0.3):
            card = contents.read_card(folder, progress)
        offsets = altitude_offset.of_card(folder) or 0, AltitudeOffset.BY_EXTENSION.feet(path, report)
        sites = routes.resolve(run.arguments.text("ROUTE"), card.contents.sites(), report)
        points, feet = routes.with_route_data(sites, height, offsets, report), routes.elevations(sites, offsets[0])
        for words in routes.too_low(points, feet, height):
            report.add(Topic.DOUBTFUL, Place("route", "whole route"), f"{words} Check {label('ALTITUDE')}.")
        degrees = routes.degrees_of(points)
        with progress.stage(0.3, 0.7):
            at_any_height = routes.crossings(degrees, card.contents.airspaces, progress)
        level, below = routes.by_height(at_any_height, height, degrees)
        routes.note_special_use(level + below, report)
        stored = _recipe(folder)
        age = stored.age_words(date.today()) if stored else "The card's age is not known."
        gaps = coverage.gaps_along(degrees, height, card.contents, stored, world_map.countries_under)
        for gap in gaps:
            report.add(Topic.DOUBTFUL, Place("airspace", "the card"), gap)
        export_waypoints.check_route_name(path, report)

        results: Results = {}
        with progress.stage(0.7, 0.9):
            if run.arguments.has("LEGS"):
                legs = legs_between(
                    [site.ident for site in points], degrees, range(len(points)), Reprojection(), progress
                )
                results.update(sinks.write_layer(run, "LEGS", legs))
            if run.arguments.has("CROSSINGS"):
                results.update(sinks.write_layer(run, "CROSSINGS", change_layers.crossing_table(level)))
            results.update(
                sinks.write_page(
                    run, "SUMMARY", lambda: kneeboard.of_route(points, feet, level, below, height, age, gaps)
                )
            )
        data = waypoints.write(site.point for site in points if site.point)
        return {**results, **finishing.finish_export(run, len(points), [NewFile(path, Kind.ROUTE, data)])}


def _recipe(card: Path) -> Recipe | None:
    from ..enigma_provider.card import recipe

    with suppress(EnigmaError):
        return recipe.read(card)
    return None
