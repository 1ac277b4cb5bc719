"""The line below the card's folder, with its counts and its age. Those take reading its files."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from ...card.on_disk import status_words
from ...support import EnigmaError, Progress
from ..background import Background
from . import widgets


class StatusLine(widgets.Message):
    def __init__(self) -> None:
        super().__init__("EnigmaCardStatus")
        self._card: Path | None = None
        self._reader = Background("Reading the card", can_cancel=False)
        self._reader.ended.connect(self._show)

    def describe(self, card: Path | None) -> None:
        self._reader.stop()
        if card != self._card:  # The same card keeps its line meanwhile, so that the panel does not jump.
            self.say("Reading the card…" if card else "")
        self._card = card
        if card:
            self._reader.start(partial(_status, card))

    def _show(self, status: object) -> None:
        (self.say if isinstance(status, str) else self.complain)(str(status or "The card could not be read."))


def _status(card: Path, _: Progress) -> str | EnigmaError:
    try:
        return status_words(card)
    except EnigmaError as error:
        return error
