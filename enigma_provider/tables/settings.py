"""What holds for all the inputs of one run."""

from __future__ import annotations

from dataclasses import dataclass, field

from ..model import Choice
from ..support import Provenance, Report
from ..values.choices import DEFAULT_TOLERANCE
from .account import Ledger


@dataclass
class Settings:
    report: Report
    tolerance: float = DEFAULT_TOLERANCE
    choice: Choice = field(default_factory=Choice)
    ledgers: list[Ledger] = field(default_factory=list)
    _taken_in: list[Report] = field(default_factory=list)

    def take_in_once(self, complaints: Report | None, source: Provenance) -> None:
        """The parts of one file share their reader's report, which joins the run's once."""
        if complaints is not None and complaints not in self._taken_in:
            self._taken_in.append(complaints)
            self.report.take_in(complaints, source)
