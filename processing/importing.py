"""What the imports share."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

from ..enigma_provider.card.build import round_trip
from ..enigma_provider.formats.enigma.dataset import names_from
from ..enigma_provider.layers.imports import file_layers, flightgear_layers, whole_card
from ..enigma_provider.layers.imports.enigma_layers import EnigmaFile
from ..enigma_provider.layers.layer_data import LayerData
from ..enigma_provider.support import Report, files
from .base import Results
from .current_run import Run


def enigma_file(run: Run, main_layer: str, *other_layers: str) -> Results:
    arguments, target = run.arguments, run.arguments.target()
    with run.progress.stage(0, 0.2):
        offset = arguments.option("ALTITUDE_OFFSET")
        file = EnigmaFile(arguments.path(), main_layer, run.report, offset, arguments.extent())
    if arguments.has("WAYPOINTS"):
        file.names = partial(names_from, arguments.path("WAYPOINTS"), report=run.report)
    asked = {"OUTPUT": main_layer, **{name.upper(): name for name in other_layers if arguments.has(name.upper())}}
    with run.progress.stage(0.2, 0.5):
        layers = {output: file.layer(name, target) for output, name in run.progress.in_stages(list(asked.items()))}
    if "SECTIONS" in layers:
        run.require_binary_fields("SECTIONS", layers["SECTIONS"])
    return finish(run, layers["OUTPUT"].size, layers)


def card(run: Run) -> Results:
    from ..enigma_provider.chart import geopackage  # Here, because it loads GDAL's bindings, which is slow.

    folder, path, target = run.arguments.card(), run.arguments.output_path(), run.arguments.target()
    geopackage.require_usable(path)
    with run.progress.stage(0, 0.3):
        whole = whole_card.read(folder, target, run.report)
    opener = run.opener()
    with run.progress.stage(0.3, 0.6):
        staged = geopackage.write(whole, opener.new_folder() / path.name, target, run.progress)
    with run.progress.stage(0.6, 0.9):
        round_trip.report(whole.contents, folder, staged, run.opener(Report(run.progress)), run.report)
    results = run.finish_file(path, files.chunks_of(staged), whole.written)
    run.loading.add_file(path, [data.schema for data in whole.layers], "ogr")
    return results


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
