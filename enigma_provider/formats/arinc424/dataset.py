"""A file of ARINC 424 as airspaces, airfields and points."""

from __future__ import annotations

import re
from collections.abc import Iterator
from datetime import date

from ...model import Dataset
from ...support import Ending, Topic, quoted
from ...support.streaming import text_pieces
from ...values.periods import cycle_start
from ..official import solids
from ..official.account import Account
from ..official.airspaces import airspaces_of
from ..official.sites import dataset_of
from ..probe import Probe, Reading
from . import airspaces
from .lines import WIDTH, Line
from .sites import Sites

_RECORD = re.compile(r"(?i)\n[ST][A-Z0-9 ]{3}[ADEHPRTU][A-Z ][^\n,;\t]{20,45}?[NS]\d{8}[EW]\d{9}")
_HEADER = re.compile(r"(?im)^HDR01.{30}(\d\d)(0[1-9]|1[0-4])")
_START = re.compile(r"(?i)[ST][A-Z0-9 ]{3}[ADEHPRTU][A-Z ]")
_PROCEDURES = "procedures and airways"
_OF_PROCEDURES = frozenset("PD PE PF PK PP PR PS HD HE HF HK HP HS EP ER ET EU R RA RH".split())
_MEANINGS = {"continuation": "further details of another record", "AS": "lowest safe altitudes", "PB": "gates"}
_LABELS = ("HDR", "VOL", "EOF", "EOV")
_LAST_COLUMN_OF_USE = 123


def recognises(probe: Probe) -> bool:
    return not probe.root and bool(_RECORD.search(f"\n{probe.text}") or _HEADER.match(probe.text.lstrip()))


def stated_date(text: str) -> date | None:
    """The header's cycle, such as 2004, is a year and the number of a period of 28 days that starts in it."""
    cycle = _HEADER.search(text)
    return cycle_start(2000 + int(cycle[1]), int(cycle[2])) if cycle else None


def dataset(reading: Reading) -> Dataset:
    account, report = Account(reading), reading.report
    areas, places = airspaces.Airspaces(account), Sites(account)
    last_line = 0
    with report.progress.stage(0, 0.8):
        for line in _lines(reading):
            if not _is_record(line, reading, areas):
                continue
            kind, last_line = line.kind, line.number
            if kind in _OF_PROCEDURES:
                account.pass_over(_PROCEDURES)
            elif kind in airspaces.KINDS:
                areas.read(line)
            else:
                places.read(line)
    if areas.close(last_line):
        report.ending = Ending.CUT
    with report.progress.stage(0.8, 0.85):
        sites = places.tied()
    with report.progress.stage(0.85, 0.95):
        solids.draw(areas.drafts, reading.tolerance, report.progress)
    with report.progress.stage(0.95, 1):
        found = airspaces_of(areas.drafts, account)
    account.close(_MEANINGS)
    return dataset_of(found, sites, account)


def _lines(reading: Reading) -> Iterator[Line]:
    """Padded, since editors take the spaces off a line's end. The last one is left out if it is cut short."""
    number, rest, shortest, report = 0, "", WIDTH, reading.report
    for piece in text_pieces(reading.path, report):
        *texts, rest = (rest[: 2 * WIDTH] + piece).split("\n")
        for text in texts:
            number += 1
            shortest = min(shortest, len(text)) if _START.match(text) else shortest
            yield Line(number, text.ljust(WIDTH))
    if rest.strip() and len(rest) < min(shortest, _LAST_COLUMN_OF_USE) and not rest.upper().startswith(_LABELS):
        report.ending = Ending.CUT
        report.add(Topic.DAMAGED, reading.at(number + 1).place(), "The file ends inside this line, which was left out.")
    else:
        yield Line(number + 1, rest.ljust(WIDTH))


def _is_record(line: Line, reading: Reading, areas: airspaces.Airspaces) -> bool:
    text = line.whole.rstrip()
    if _START.match(line.whole) and len(text) <= WIDTH:
        return True
    if text and not text.upper().startswith(_LABELS):
        message = f"The line {quoted(text.strip(), 40)} is no record of {WIDTH} columns, and was left out."
        reading.report.add(Topic.DAMAGED, reading.at(line.number).place(), message)
        areas.note_damage(line.number)
    return False
