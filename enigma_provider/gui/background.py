"""Reads for a window in the background. Only the outcome of the latest reading is announced."""

from __future__ import annotations

import threading
from collections.abc import Callable

from qgis.core import QgsApplication, QgsTask
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ..support import Cancelled, Progress

_MOMENT_SECONDS = 0.1
_Work = Callable[[Progress], object]


class _Task(QgsTask):
    # A task must outlive the window that started it.
    running: set[_Task] = set()  # noqa: RUF012

    def __init__(self, title: str, flags: QgsTask.Flags, work: _Work, then: Callable[[object], None]) -> None:
        super().__init__(title, flags)
        self._work = work
        self._outcome: object = None
        self.is_done = threading.Event()
        self.then: Callable[[object], None] | None = then

    def run(self) -> bool:
        try:
            self._outcome = self._work(Progress(self._notify))
        except Cancelled:
            return False
        finally:
            self.is_done.set()
        return True

    def take_outcome(self) -> object:
        outcome, self._outcome = self._outcome, None
        return outcome

    def _notify(self, _: float) -> None:
        if self.then is None or self.isCanceled():
            raise Cancelled("Cancelled.")

    def finished(self, _: bool) -> None:
        _Task.running.discard(self)
        if self.then:
            self.then(self.take_outcome())


class Background(QObject):
    ended = pyqtSignal(object)  # What the work returned, or None if it failed.

    def __init__(self, title: str, can_cancel: bool) -> None:
        super().__init__()
        self._title = title
        self._flags = QgsTask.Flag.CanCancel | QgsTask.Flag.CancelWithoutPrompt if can_cancel else QgsTask.Flags()
        self._task: _Task | None = None

    def start(self, work: _Work) -> None:
        self.stop()
        self._task = _Task(self._title, self._flags, work, self._end)
        _Task.running.add(self._task)
        QgsApplication.taskManager().addTask(self._task)

    def wait(self) -> None:
        """Announces the outcome at once if it comes in a moment, so that nothing small appears in two steps."""
        if (task := self._task) and task.is_done.wait(_MOMENT_SECONDS):
            self.stop()
            self.ended.emit(task.take_outcome())

    def stop(self) -> None:
        if self._task:
            self._task.then, self._task = None, None

    def _end(self, outcome: object) -> None:
        self._task = None
        self.ended.emit(outcome)
