"""Puts a card's airfields, points and airspace into QGIS's search box."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from qgis import core

from ...chart.icons import icon
from ...support import Cancelled, Progress, packages

if TYPE_CHECKING:
    from ...model import Airspace, Site

_FEWEST_LETTERS = 2


class CardFilter(core.QgsLocatorFilter):
    """QGIS searches with a copy of it, on another thread, and then asks the original to show what was chosen."""

    def __init__(
        self,
        cards: Callable[[], Sequence[Path]],
        show: Callable[[Path, Airspace | Site | None], None],
        found: dict[str, tuple[Path, Airspace | Site | None]] | None = None,
    ) -> None:
        super().__init__()
        self._cards, self._show, self._found = cards, show, {} if found is None else found
        self._folders: Sequence[Path] = ()

    def clone(self) -> CardFilter:
        return CardFilter(self._cards, self._show, self._found)

    def name(self) -> str:
        return "enigma_card"

    def displayName(self) -> str:
        return "On the Enigma card"

    def prefix(self) -> str:
        return "efis"

    def priority(self) -> core.QgsLocatorFilter.Priority:
        return core.QgsLocatorFilter.Priority.Highest

    def prepare(self, string: str, context: core.QgsLocatorContext) -> list[str]:
        """Still on the window's thread."""
        is_worth_it = len(string.strip()) >= _FEWEST_LETTERS and not packages.problem()
        self._folders = self._cards() if is_worth_it else ()
        return []

    def fetchResults(self, string: str, context: core.QgsLocatorContext, feedback: core.QgsFeedback) -> None:
        def stop_if_cancelled(_: float) -> None:
            if feedback.isCanceled():
                raise Cancelled

        for number, folder in enumerate(self._folders):
            from ...card.lookup import atlas_of  # Here, so that QGIS starts without it.

            try:
                atlas = atlas_of(folder, Progress(stop_if_cancelled))
            except Cancelled:
                return
            for place, hit in enumerate(atlas.search(string)):
                self._offer(
                    folder, hit.record, *_described(hit.record), 1 - hit.rank[0] / 5 - place / 200 - number / 1000
                )
            if atlas.fault:
                self._offer(folder, None, atlas.fault, "", "check", 0)

    def _offer(
        self, folder: Path, record: Airspace | Site | None, title: str, words: str, picture: str, score: float
    ) -> None:
        key = str(hash((folder, record)))
        self._found[key] = folder, record
        result = core.QgsLocatorResult(self, title, key)
        result.description = f"On {folder.name or folder}: {words}" if len(self._folders) > 1 and words else words
        result.icon, result.score = icon(picture), score
        self.resultFetched.emit(result)

    def triggerResult(self, result: core.QgsLocatorResult) -> None:
        if chosen := self._found.get(result.userData):
            self._show(*chosen)


def _described(record: Airspace | Site) -> tuple[str, str, str]:
    """Its title, its description, and its icon's name."""
    from ...card import wording
    from ...model import Airfield, Airspace
    from ...values.codes import WAYPOINT_TYPES, name_of

    if isinstance(record, Airspace):
        return wording.airspace_name(record), wording.airspace_words(record), "airspace"
    words = name_of(record.type, WAYPOINT_TYPES), wording.data_words(record), wording.place_words(record.position)
    picture = "airports" if isinstance(record, Airfield) else "waypoints"
    return f"{record.ident} {record.name}".strip(), ", ".join(filter(None, words)), picture
