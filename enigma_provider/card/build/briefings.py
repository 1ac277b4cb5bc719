"""The areas of the briefings among a card's sources."""

from __future__ import annotations

from collections.abc import Sequence

from ...formats.notam import areas
from ...formats.notam.activations import Numbered
from ...model import AIRSPACE, Airspace
from ...model.notam import Notam
from ...support import Report, Topic, on_card
from ...tables.parts import Part, Settings
from ...values import periods
from ..update.merging import HOW_TO_REMOVE
from .airspaces import as_stored, chosen


def of_briefings(parts: Sequence[Part], on_card: Sequence[Airspace], settings: Settings) -> list[list[Airspace]]:
    """Each one's areas. They are read together, since one may cancel another's NOTAM."""
    report, now = Report(settings.report.progress), periods.start_of(settings.today)
    for part in parts:
        settings.take_in_once(part.complaints, part.source)
    with report.progress.stage(0, 0.7):
        notams = [notam for part in parts for notam in part.notams]
        in_force = _not_the_pilots(notams, areas.in_force(notams, now, report), settings.own_areas, report)
        drawn = areas.airspaces_of(areas.find(in_force, on_card, now, settings.tolerance, report))
    settings.report.take_in(report)
    settings.report.echoes += report.echoes
    settings.report.records_read += len(drawn)
    with report.progress.stage(0.7, 1):
        own = ([it for it in drawn if it.origin.provenance is part.source] for part in report.progress.in_stages(parts))
        return [chosen(*as_stored(given, settings.report), settings, names_all=True) for given in own]


def _not_the_pilots(
    notams: Sequence[Notam], in_force: Sequence[Notam], own: Sequence[Airspace], report: Report
) -> list[Notam]:
    """A NOTAM that the pilot has added stays theirs, or it would leave with the next briefing for another route."""
    called = Numbered(own).called
    for notam in (notam for notam in notams if notam.withdraws != notam.number):
        for record in called(notam.withdraws, notam):
            message = f"{notam.number} replaces or cancels this area of yours, which was kept. {HOW_TO_REMOVE}"
            report.add(Topic.DECIDE, on_card(record.name, AIRSPACE, record), message)
    for notam in (notam for notam in in_force if called(notam.number, notam)):
        report.skip(Topic.NOT_NEEDED, notam.place, "The card has it already, as an item of your own.")
    return [notam for notam in in_force if not called(notam.number, notam)]
