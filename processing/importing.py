"""What the imports share."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

from ..enigma_provider.formats.enigma import Airports
from ..enigma_provider.formats.enigma.dataset import names_from
from ..enigma_provider.layers.imports import file_layers, flightgear_layers
from ..enigma_provider.layers.imports.enigma_layers import EnigmaFile
from ..enigma_provider.layers.layer_data import LayerData
from .base import Results
from .current_run import Run


def enigma_file(run: Run, main_layer: str, *other_layers: str) -> Results:
    arguments, target = run.arguments, run.arguments.target()
    with run.progress.stage(0, 0.2):
        offset = arguments.option("ALTITUDE_OFFSET")
        file = EnigmaFile(arguments.path(), main_layer, run.report, offset, arguments.extent())
    file.names = partial(_airport_names, run)
    asked = {"OUTPUT": main_layer, **{name.upper(): name for name in other_layers if arguments.has(name.upper())}}
    with run.progress.stage(0.2, 0.5):
        layers = {output: file.layer(name, target) for output, name in run.progress.in_stages(list(asked.items()))}
    if "SECTIONS" in layers:
        run.require_binary_fields("SECTIONS", layers["SECTIONS"])
    return finish(run, layers["OUTPUT"].size, layers)


def _airport_names(run: Run, found: Airports) -> list[str | None] | None:
    if run.arguments.has("WAYPOINTS"):
        return names_from(run.arguments.path("WAYPOINTS"), found, run.report)
    run.report.note("The airports have no names. To get them, choose the card's WAYPOINT.EWD for WAYPOINTS.")
    return None


def openair_file(run: Run, unit: str | None) -> Results:
    path, target = run.arguments.path(), run.arguments.target()
    with run.progress.stage(0, 0.5):
        data = file_layers.openair_layer(path, run.settings.tolerance, target, run.report, unit)
    return finish(run, data.size, {"OUTPUT": data})


def flightgear_folder(run: Run) -> Results:
    with run.progress.stage(0, 0.5):
        layers = flightgear_layers.folder_layers(run.arguments.path(), run.arguments.target(), run.report)
    asked = {name: data for name, data in layers.items() if run.arguments.has(name)}
    return finish(run, sum(data.size for data in asked.values() if data.schema.geometry == "Point"), asked)


def finish(run: Run, written: int, layers: Mapping[str, LayerData]) -> Results:
    given = [name for name in ("INPUT", "WAYPOINTS") if run.arguments.has(name) and name not in layers]
    run.refuse_overwriting(list(map(run.arguments.path, given)))
    for name, data in layers.items():
        run.warn_of_lost_geometry(name, data)
    run.settle_report()
    results = {}
    total, done = sum(data.size for data in layers.values()) or 1, 0
    with run.progress.stage(0.5, 0.98):
        for name, data in layers.items():
            with run.progress.stage(done / total, (done + data.size) / total):
                results.update(run.write_layer(name, data))
            done += data.size
    return {**results, **run.write_report(), **run.counts(written)}
