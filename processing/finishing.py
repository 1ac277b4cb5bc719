"""How every import and export ends: the account, the strict rule, the outputs and the counts."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from ..enigma_provider.card import contents, journal, losses
from ..enigma_provider.formats import kinds
from ..enigma_provider.formats.kinds import Kind
from ..enigma_provider.intake import account
from ..enigma_provider.intake.inputs import Input
from ..enigma_provider.intake.parts import Holds
from ..enigma_provider.layers.any_file import Opener
from ..enigma_provider.layers.layer_data import LayerData
from ..enigma_provider.support import files
from ..enigma_provider.support.errors import EnigmaError
from ..enigma_provider.support.report import ERROR, INFO, WARNING, Place, Topic
from . import sinks
from .base import Results
from .current_run import Run

_REMEDIES = {
    Kind.AIRPORTS: "To keep them, choose their layers too.",
    Kind.WAYPOINTS: '"Make or update card" keeps your own points.',
    Kind.AIRSPACE: '"Make or update card" keeps your own airspace.',
}


class NewFile(NamedTuple):
    path: Path
    kind: Kind
    chunks: Iterable[bytes]


def read_inputs(run: Run, **wanted: Holds) -> dict[str, list[Input]]:
    """For each layer parameter, what it takes."""
    sinks.refuse_overwriting(run, run.layers.paths())
    opener = run.cleanup.enter_context(Opener(run.report, run.settings.tolerance))
    with run.progress.stage(0, 0.2):
        return run.layers.read(wanted, opener, run.report)


def output_file(run: Run, kind: Kind) -> Path:
    path = run.arguments.output_path()
    if kind is Kind.ROUTE and not Path(run.arguments.destination("OUTPUT")).suffix and path.suffix.upper() != ".ERT":
        path = path.with_suffix(".ERT")
    if doubt := kinds.misleading_name(path, kind):
        run.report.add(Topic.DOUBTFUL, Place(path.name, "file name"), doubt)
    return path


def require_something(run: Run, count: int, what: str) -> None:
    report = run.report
    if not count:
        reason = f" Left out: {report.skipped:,}." if report.skipped else " The input is empty."
        first = report.with_severity(ERROR) or report.with_severity(INFO)
        example = f" The first is {first[0]}" if first else ""
        if not report.skipped and (unused := [row for row in report.rows if row.topic is Topic.UNUSED]):
            reason, example = "", f" {unused[0]}"
        raise EnigmaError(f"There are no {what} to write, so no file was changed.{reason}{example}")


def finish_import(run: Run, written: int, layers: Mapping[str, LayerData]) -> Results:
    given = [
        name
        for name in ("INPUT", "WAYPOINTS")
        if run.arguments.algorithm.parameterDefinition(name) and run.arguments.has(name)
    ]
    sinks.refuse_overwriting(run, [run.arguments.path(name) for name in given if name not in layers])
    for name, data in layers.items():
        sinks.warn_of_lost_geometry(run, name, data)
    settle_report(run)
    results = {}
    total, done = sum(data.size for data in layers.values()) or 1, 0
    with run.progress.stage(0.5, 0.98):
        for name, data in layers.items():
            with run.progress.stage(done / total, (done + data.size) / total):
                results.update(sinks.write_layer(run, name, data))
            done += data.size
    return {**results, **sinks.write_report(run), **counts(run, written)}


def finish_export(run: Run, written: int, new_files: Sequence[NewFile], card: Path | None = None) -> Results:
    if run.settings.ledgers:
        account.close(run.settings.ledgers, written, run.report)
    new = {}
    for path, kind, chunks in new_files:
        _refuse_source(run, path, kind)
        new[path] = list(chunks)
        losses.report_losses(path, new[path], kind, _REMEDIES.get(kind, ""), run.report)
    if any(kinds.card_kind(item.path) in (Kind.AIRSPACE, Kind.AIRPORTS) for item in new_files):
        contents.warn_of_navidata(new_files[0].path.parent, run.report)
    sinks.refuse_overwriting(run, [], list(new))
    settle_report(run)
    with run.progress.stage(0.9, 0.95):
        results = sinks.write_report(run)
    if card is not None:
        files.make_folder(card)
    if not _is_preview(run):
        files.replace_all(new, run.progress, keep_old=True)
        run.replaced += new
    run.feedback.setProgress(100)
    return {"OUTPUT": str(card or new_files[0].path), **results, **counts(run, written)}


def finish_edit(run: Run, new: Mapping[Path, bytes], output: Path, written: int = 1) -> Results:
    """For one item that the pilot adds to a card, or takes off it."""
    contents.warn_of_navidata(next(iter(new)).parent, run.report)
    sinks.refuse_overwriting(run, [], list(new))
    settle_report(run)
    with run.progress.stage(0.8, 0.9):
        results = sinks.write_report(run)
    if not _is_preview(run):
        journal.save_edits(new, run.progress)
        run.replaced += new
    run.feedback.setProgress(100)
    return {"OUTPUT": str(output), **results, **counts(run, written)}


def finish_removal(run: Run, path: Path) -> Results:
    with run.progress.stage(0.8, 0.9):
        results = sinks.write_report(run)
    if not _is_preview(run):
        files.remove(path, run.progress)
    run.feedback.setProgress(100)
    return {**results, **counts(run, 0)}


def _is_preview(run: Run) -> bool:
    is_preview = bool(run.arguments.algorithm.parameterDefinition("PREVIEW")) and run.arguments.boolean("PREVIEW")
    if is_preview:
        run.report.note("This was a preview: nothing was written.")
    return is_preview


def _refuse_source(run: Run, target: Path, kind: Kind) -> None:
    """An Enigma file may be written again from its own layers, since its backup is made. No other source may."""
    run.layers.refuse_outdated(target)
    if target.is_file() and any(files.is_same(target, path) for path in run.layers.paths()):
        own = kinds.identify(target).kind
        if own is not kind and {own, kind} != {Kind.WAYPOINTS, Kind.ROUTE}:
            raise EnigmaError(f"OUTPUT is {target.name}, which this run reads. Choose another file for it.")


def settle_report(run: Run) -> None:
    run.report.fold()
    errors = run.report.with_severity(ERROR)
    if errors and run.arguments.algorithm.parameterDefinition("STRICT") and run.arguments.boolean("STRICT"):
        raise EnigmaError(
            f"STRICT is set and there are {len(errors):,} error(s), so nothing was written. The first is "
            f"{errors[0]} Run it without STRICT to get the rest, and a report of them all."
        )


def counts(run: Run, written: int) -> Results:
    warnings = len(run.report.with_severity(WARNING))
    run.log()
    run.feedback.pushInfo(f"Written: {written:,}. Skipped: {run.report.skipped:,}. Warnings: {warnings:,}.")
    return {"WRITTEN": written, "SKIPPED": run.report.skipped, "WARNINGS": warnings}
