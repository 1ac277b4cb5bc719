"""What a format's writer is handed, and what the writers share."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...geometry import outlines
from ...geometry.rings import Points
from ...model import Airspace, Site, airfields_in
from ...support import Place, Report, Topic, counted, listed, quoted, whole
from ...support.text import printable
from ...values.units import PER_DEGREE

CREATOR = "Enigma EFIS for QGIS"


class NamedRoute(NamedTuple):
    name: str
    points: Sequence[Site]


@dataclass
class Cargo:
    """Chosen and joined as for a card, but with whole texts, and with no elevation where none is known."""

    title: str
    airspaces: Sequence[Airspace]
    sites: Sequence[Site]
    routes: Sequence[NamedRoute]
    tolerance: float  # In metres.
    details_of: Callable[[Site], str]  # A point's type, frequencies and runways, in words.
    report: Report

    def outlined(self) -> Iterator[tuple[Airspace, list[list[Points]]]]:
        """Each airspace with its parts, in units. A part is a closed shell, and then its holes."""
        for batch in self.report.progress.batches(len(self.airspaces), outlines.BATCH):
            rings = outlines.from_file(self.airspaces[batch], self.report.progress).rings
            yield from ((airspace, rings.parts(at)) for at, airspace in enumerate(self.airspaces[batch]))

    def report_all(self, topic: Topic, names: Sequence[str], noun: str, message: str) -> None:
        """One finding for the records that fare alike."""
        if names:
            place = whole(counted(len(names), noun), "output")
            self.report.add_for_all(topic, place, f"{message} That concerns {listed(names)}.", names)

    def report_sections(self, format_name: str) -> None:
        idents = [airfield.ident for airfield in airfields_in(self.sites) if airfield.sections]
        self.report_all(Topic.DROPPED, idents, "airport", f"{format_name} has no place for notes and pictures.")

    def place(self, record: Airspace | Site) -> Place:
        name = record.name if isinstance(record, Airspace) else record.ident
        return Place(name or "(no name)", self.title, spot=record)


def one_line(text: str) -> str:
    return " ".join(printable(text).split())


def degrees(units: int) -> str:
    """With enough decimals to give the same unit again."""
    return f"{units / PER_DEGREE:.7f}"


def without_stars(text: str, place: Place, report: Report) -> str:
    """For a format in which a star starts a comment. On a card, the wide star is a plain one again."""
    if "*" in text:
        message = "A star would start a comment, so {text} has a wide star (＊) in its place."
        report.add(Topic.DROPPED, place, message, text=quoted(text))
    return text.replace("*", "＊")
