"""What an algorithm is handed for one run."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

from qgis.core import QgsProcessingFeedback, QgsProcessingUtils

from ..enigma_provider.card.altitude_offset import offset_for
from ..enigma_provider.card.history import names, saving
from ..enigma_provider.card.history.writing import EJECT
from ..enigma_provider.card.on_disk import warn_of_navidata
from ..enigma_provider.card.own import typed_notes
from ..enigma_provider.card.update.verdict import Verdict
from ..enigma_provider.layers import pictures, world_map
from ..enigma_provider.layers.qgis_opener import QgisOpener
from ..enigma_provider.model import Section
from ..enigma_provider.provider.data_provider import comes_from
from ..enigma_provider.provider.loading import Ahead, Layer, layers_ahead
from ..enigma_provider.provider.notices import notices
from ..enigma_provider.support import Cancelled, EnigmaError, Progress, Report, files, in_bulk
from ..enigma_provider.support.findings import ERROR, INFO, WARNING, Topic
from ..enigma_provider.support.labels import FormFeedback, shown_as
from ..enigma_provider.support.locking import locked
from ..enigma_provider.tables.parts import Settings
from ..enigma_provider.values.choices import USUAL_PICTURE_SIDE
from .arguments import Arguments
from .base import Results
from .given_layers import GivenLayers
from .loading import Loading
from .sinks import Sinks


@dataclass
class Run(Sinks):
    arguments: Arguments
    feedback: QgsProcessingFeedback
    layers: GivenLayers = field(default_factory=GivenLayers)
    replaced: list[Path] = field(default_factory=list)  # Files whose open layers must reload.
    loading: Loading = field(default_factory=Loading)
    cleanup: ExitStack = field(default_factory=ExitStack)
    is_logged: bool = False
    is_written: bool = False  # From then on it is too late to cancel.

    def attempt(self, execute: Callable[[Run], Results]) -> Results | str:
        """The results, or why there are none."""
        try:
            with in_bulk(), shown_as(self.form.labels), self.cleanup:
                self.layers.compare_with_their_files()
                return execute(self)
        except Cancelled:
            self.feedback.pushInfo("Cancelled. No Enigma file was changed.")
            return {}
        except EnigmaError as error:
            # Nothing was replaced, so nothing was lost.
            self.report.findings = [finding for finding in self.report.findings if finding.topic is not Topic.LOST]
            self.log()
            return str(error)
        except MemoryError:
            return "The computer ran out of memory, and no file was changed. Split the data into regions."

    def __post_init__(self) -> None:
        self.progress = Progress(self._notify)
        self.report = Report(self.progress)
        self.report.spots = {} if self.arguments.has("FINDINGS") else None
        self.settings = Settings(self.report, self.arguments.tolerance(), countries_at=world_map.countries_at)
        self.form = self.feedback if isinstance(self.feedback, FormFeedback) else FormFeedback()
        self.form.report = self.report
        self.cleanup.callback(self._release)

    def _release(self) -> None:
        """Or Python would search all the run's tables for cycles as it ends."""
        self.settings.ledgers.clear()
        self.report.spots = None
        if not isinstance(self.feedback, FormFeedback):
            self.form.outcome = None

    def _notify(self, fraction: float) -> None:
        self.feedback.setProgress(100 * fraction)
        if self.feedback.isCanceled() and not self.is_written:
            raise Cancelled

    def read_ahead(self, on_the_map: Sequence[Layer]) -> Ahead:
        """The layers that must reload, so that the window need not read their files."""
        self.form.read_ahead()
        ahead = layers_ahead({it for it in on_the_map if comes_from(it, self.replaced)}, Progress())
        if self.feedback.isCanceled():  # Too late for the write, but QGIS now skips the step that reloads them.
            notices.replaced.emit(self.replaced)
        return ahead

    def log(self) -> None:
        """Losses first, then errors, the rest by kind, and how the inputs were read."""
        if self.is_logged:
            return
        self.is_logged = True
        for severity, line in self.report.summary():
            (self.feedback.pushInfo if severity == INFO else self.feedback.pushWarning)(line)
        for note in self.report.notes:
            self.feedback.pushInfo(note)
        has_table = self.arguments.algorithm.parameterDefinition("REPORT")
        if self.report.findings and has_table and not self.arguments.has("REPORT"):
            self.feedback.pushInfo("The optional report table (REPORT) lists every one of these.")

    def log_verdict(self, verdict: Verdict) -> None:
        say = self.feedback.pushWarning if verdict.reasons else self.feedback.pushInfo
        for line in (verdict.words, *(str(reason) for reason in verdict.reasons if reason.topic is not Topic.HELD)):
            say(line)

    def lock(self, folder: Path) -> Path:
        """Until the run ends. A preview writes nothing, and waits for nobody."""
        if not self.arguments.boolean("PREVIEW"):
            self.cleanup.enter_context(locked(folder, self.progress))
        return folder

    def card_to_write(self) -> Path:
        return self.lock(self.arguments.card())

    def notes(self) -> list[Section]:
        """The note and the picture that were given, as the card would hold them."""
        arguments = self.arguments
        found = [typed_notes.read_note(text, self.report)] if (text := arguments.lines("TEXT")) else []
        if arguments.text("PICTURE"):
            side = int(arguments.number("SIZE")) or USUAL_PICTURE_SIDE
            found.append(pictures.section_from(arguments.path("PICTURE"), side, self.report))
        self.form.outcome = found
        return found

    def opener(self, report: Report | None = None) -> QgisOpener:
        opener = QgisOpener(report or self.report, offset_for, self.settings.tolerance)
        opener.transform_context = self.arguments.context.transformContext()
        # QGIS keeps a GeoPackage open for a while, so Windows may not remove it. QGIS clears this folder as it ends.
        opener.scratch_parent = QgsProcessingUtils.tempFolder()
        self.cleanup.enter_context(opener)
        return opener

    def settle_report(self) -> None:
        """Before anything is written."""
        self.report.fold()
        if self.arguments.boolean("STRICT") and (errors := self.report.with_severity(ERROR)):
            raise EnigmaError(
                f"STRICT is set and there are {len(errors):,} error(s), so nothing was written. The first is "
                f"{errors[0]} Run it without STRICT to get the rest, and a report of them all."
            )

    def finish_writing(self, paths: Sequence[Path], write: saving.Commit, written: int, output: Path) -> Results:
        """How every run ends that replaces Enigma files: the strict rule, the report, the files and the counts."""
        self.refuse_overwriting([], paths)
        self.settle_report()
        with self.progress.stage(0.9, 0.95):
            results = self.write_report()
        if self.arguments.boolean("PREVIEW"):
            self.report.note("This was a preview: nothing was written.")
        else:
            write(self.progress)
            self.note_written(paths)
        self.feedback.setProgress(100)
        return {"OUTPUT": str(output), **results, **self.counts(written)}

    def finish_file(self, path: Path, chunks: Iterable[bytes], written: int) -> Results:
        """For one file that is no Enigma file, and so has no backup."""

        def write(progress: Progress) -> None:
            files.make_folder(path.parent)
            files.write(path, chunks, progress)

        return self.finish_writing([path], write, written, path)

    def note_written(self, paths: Sequence[Path]) -> None:
        self.replaced += filter(Path.exists, paths)
        self.is_written = True
        if any(map(names.of_path, paths)):
            self.report.note(EJECT)

    def finish_edit(self, edit: saving.Edit | None, output: Path, written: int = 1) -> Results:
        """For what the pilot adds to a card, changes, or takes off it. With no edit, the card stays as it is."""
        if edit is None:
            return self.finish_writing([], lambda _: None, written, output)
        if written_files := [path for path, data in edit.files.items() if data is not None]:
            warn_of_navidata(written_files[0].parent, self.report)
        with self.progress.stage(0.9, 0.9):
            write = saving.of_edit(edit, self.report)
        return self.finish_writing(list(edit.files), write, written, output)

    def counts(self, written: int) -> Results:
        skipped, warnings = self.report.skipped, self.report.count(WARNING)
        self.log()
        self.feedback.pushInfo(f"Written: {written:,}. Skipped: {skipped:,}. Warnings: {warnings:,}.")
        return {"WRITTEN": written, "SKIPPED": skipped, "WARNINGS": warnings}
