"""What the exports share: their inputs, and how their files replace the old ones."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from ..enigma_provider.card import losses
from ..enigma_provider.card.altitude_offset import offset_for
from ..enigma_provider.card.build import converting, exports
from ..enigma_provider.card.build.exports import Export
from ..enigma_provider.card.build.making import Request
from ..enigma_provider.card.history import saving
from ..enigma_provider.card.on_disk import sites_on, warn_of_navidata
from ..enigma_provider.card.routes import plan_files, route_plan
from ..enigma_provider.card.routes.coverage import WorldMap
from ..enigma_provider.formats.enigma import AltitudeOffset, Kind, kinds
from ..enigma_provider.layers import world_map
from ..enigma_provider.layers.imports.enigma_layers import LAYERS, kind_having
from ..enigma_provider.layers.qgis_opener import QgisOpener
from ..enigma_provider.model import Choice, Holds
from ..enigma_provider.support import EnigmaError, Place, Progress, Topic, files
from ..enigma_provider.tables import account
from ..enigma_provider.tables.parts import SourceFile
from .base import Results
from .current_run import Run
from .given_layers import FACILITY_PARAMETERS


def one_file(run: Run, layer_name: str) -> Results:
    """Writes the kind of file that has a layer of this name."""
    holds, kind = Holds(layer_name), kind_having(layer_name) or Kind.WAYPOINTS
    path, setting = output_file(run, kind), AltitudeOffset(run.arguments.option("ALTITUDE_OFFSET"))
    offset = offset_for(path, run.report, setting) if kind in (Kind.WAYPOINTS, Kind.ROUTE) else 0
    opener = run.opener()
    if kind is Kind.ROUTE:
        opener.sites_on_card = partial(sites_on, path.parent, run.report)
    source_files = _read_inputs(run, opener, INPUT=holds, **(FACILITY_PARAMETERS if kind is Kind.AIRPORTS else {}))
    parts = [part for file in source_files for part in file.parts]
    with run.progress.stage(0.2, 0.9):
        made = exports.export_file(parts, path, kind, run.settings, offset, run.arguments.boolean("TILED"))
    return _finish_and_show(run, made)


def card(run: Run) -> Results:
    folder, offset = run.arguments.output_path(), AltitudeOffset(run.arguments.option("ALTITUDE_OFFSET"))
    main = {holds.name: holds for holds in (Holds.AIRSPACE, Holds.AIRPORTS, Holds.WAYPOINTS)}
    source_files = _read_inputs(run, run.opener(), **main, **FACILITY_PARAMETERS)
    with run.progress.stage(0.2, 0.9):
        made = exports.export_card(source_files, folder, run.settings, offset, run.arguments.boolean("TILED"))
    return _finish_and_show(run, made)


def converted(run: Run, request: Request, layer_files: Sequence[Path]) -> Results:
    path = run.arguments.output_path()
    converting.require_no_source(path, layer_files)
    with run.progress.stage(0, 0.9):
        made = converting.convert(request, path, run.opener(), run.settings)
    run.refuse_overwriting([*made.inputs, *layer_files])
    return run.finish_file(path, [made.data], made.written)


def tile_grid(run: Run) -> Results:
    source_files = _read_inputs(run, run.opener(), INPUT=Holds.AIRSPACE)
    with run.progress.stage(0.2, 0.8):
        count, loads = exports.tile_loads(source_files, run.settings)
    account.close(run.settings.ledgers, count, run.report)
    run.settle_report()
    with run.progress.stage(0.8, 1):
        return {**run.write_tiles(loads, "OUTPUT"), **run.write_report(), **run.counts(count)}


def planned_route(run: Run) -> Results:
    folder, path = run.arguments.card(), output_file(run, Kind.ROUTE)
    route, altitude = map(run.arguments.text, ("ROUTE", "ALTITUDE"))
    plan_file = plan_files.path_in(route)
    inputs = [plan_file] if plan_file else []
    _refuse_source(inputs, path, Kind.ROUTE)
    run.refuse_overwriting(inputs, [path])
    run.lock(path.parent)
    with run.progress.stage(0, 0.7):
        request = route_plan.Request(folder, route, altitude, run.arguments.number("MARGIN"), path)
        world = WorldMap(world_map.countries_under, world_map.outline_of)
        plan, made = route_plan.plan_route(request, world, run.opener(), run.settings)
    with run.progress.stage(0.7, 0.9):
        results = run.write_route_plan(plan)
    return {**results, **finish(run, made)}


def _read_inputs(run: Run, opener: QgisOpener, **wanted: Holds) -> list[SourceFile]:
    """`wanted` has what each layer parameter takes."""
    run.refuse_overwriting(run.layers.paths())
    run.settings.choice = Choice(extent=run.arguments.extent() or ())
    with run.progress.stage(0, 0.2):
        return run.layers.read(wanted, opener)


def output_file(run: Run, kind: Kind) -> Path:
    path = run.arguments.output_path()
    if kind is Kind.ROUTE and not Path(run.arguments.destination("OUTPUT")).suffix and path.suffix.upper() != ".ERT":
        path = path.with_suffix(".ERT")
    if doubt := kinds.misleading_name(path, kind):
        run.report.add(Topic.DOUBTFUL, Place(path.name, "file name"), doubt)
    return path


def _finish_and_show(run: Run, made: Export) -> Results:
    results = finish(run, made)
    for path, kind, _ in made.files:
        run.loading.add_file(path, LAYERS[kind])
    return results


def finish(run: Run, made: Export) -> Results:
    if run.settings.ledgers or run.report.records_read:
        account.close(run.settings.ledgers, made.written, run.report)
    new, folder = {}, run.lock(made.files[0].path.parent)
    for path, kind, chunks in made.files:
        run.layers.refuse_outdated(path)
        _refuse_source(run.layers.paths(), path, kind)
        new[path] = list(chunks)
        losses.report_losses(path, new[path], kind, run.report)
    if any(kinds.card_kind(path) in (Kind.AIRSPACE, Kind.AIRPORTS) for path in new):
        warn_of_navidata(folder, run.report)
    with run.progress.stage(0.9, 0.9):
        commit = saving.of_export(new, run.report)

    def write(progress: Progress) -> None:
        if made.card is not None:
            files.make_folder(made.card)
        commit(progress)

    return run.finish_writing(list(new), write, made.written, made.card or made.files[0].path)


def _refuse_source(inputs: Sequence[Path], target: Path, kind: Kind) -> None:
    """An Enigma file may be written again from its own layers, since its backup is made. No other source may."""
    is_read = target.is_file() and any(files.is_same(target, path) for path in inputs)
    if is_read and not kinds.are_one_format(kinds.identify(target).kind, kind):
        raise EnigmaError(f"OUTPUT is {target.name}, which this run reads. Choose another file for it.")
