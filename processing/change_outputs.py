"""The outputs that `makecard` and `compare` share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from qgis.core import QgsProcessingParameterDefinition

from . import parameters
from .base import Results

if TYPE_CHECKING:
    from ..enigma_provider.card.changes import Change
    from .current_run import Run

COUNTS = ("ADDED", "REMOVED", "CHANGED")


def definitions(outlines_by_default: bool) -> list[QgsProcessingParameterDefinition]:
    return [
        parameters.page("SUMMARY", "Summary"),
        parameters.sink("CHANGES", "Changes", parameters.ANY_TABLE),
        parameters.sink("OUTLINES", "Changed airspace", parameters.POLYGONS, outlines_by_default),
        parameters.sink("PLACES", "Changed points", parameters.POINTS, by_default=False),
    ]


def write(run: Run, found: Sequence[Change]) -> Results:
    from ..enigma_provider.card import changes
    from ..enigma_provider.layers import change_layers
    from . import sinks

    results: Results = {name: changes.count(found, name.lower()) for name in COUNTS}
    run.report.note(" ".join(f"{name.capitalize()}: {count:,}." for name, count in results.items()))
    if run.arguments.has("CHANGES"):
        results.update(sinks.write_layer(run, "CHANGES", change_layers.change_table(found)))
    if run.arguments.has("OUTLINES"):
        results.update(sinks.write_layer(run, "OUTLINES", change_layers.outline_layer(found, run.progress)))
    if run.arguments.has("PLACES"):
        results.update(sinks.write_layer(run, "PLACES", change_layers.place_layer(found)))
    return results
