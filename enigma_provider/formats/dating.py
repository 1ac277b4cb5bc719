"""How old a source is: by what its header says, or else by its file's date."""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import date
from pathlib import Path

from ..support import files
from ..support.text import glimpse

_MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split()
_SAYS_WHEN = re.compile(r"DATE|EFFECTIVE|VALID FROM|AIRAC|CREATED|GULTIG AB|STAND\b")
_SPELLINGS = [
    re.compile(pattern)
    for pattern in (
        r"(?P<year>20\d\d)[-/.](?P<month>\d\d)[-/.](?P<day>\d\d)",
        r"(?P<day>\d\d?)[-.](?P<month>\d\d?)[-.](?P<year>20\d\d)",
        rf"(?P<day>\d\d?)(?:ST|ND|RD|TH)?[ -]?(?P<month>{'|'.join(_MONTHS)})[A-Z]*[ ,-]*(?P<year>(?:20)?\d\d)\b",
    )
]
_DAYS_IN_A_CYCLE = 28


def date_of(path: Path) -> date:
    text = glimpse(files.head_of(path, 8192)).upper()
    # A simulator's cycle, such as 2013.10 or 2401, counts periods of 28 days.
    if cycle := re.match(r"[\sIA]*\d{3,4} VERSION.*?CYCLE (?:20)?(\d\d)\.?(0[1-9]|1[0-4])\b", text):
        return date.fromordinal(date(2000 + int(cycle[1]), 1, 1).toordinal() + (int(cycle[2]) - 1) * _DAYS_IN_A_CYCLE)
    comments = re.match(r"(?:[ \t]*(?:\*.*)?\n)*", text)
    lines = [line for line in (comments[0] if comments else "").split("\n") if _SAYS_WHEN.search(line)]
    dates = [found for line in lines if (found := _first_date(line))]
    with suppress(OverflowError, ValueError, OSError):
        return max(dates, default=date.fromtimestamp(path.stat().st_mtime))
    return date.min


def _first_date(line: str) -> date | None:
    for match in sorted(
        filter(None, (spelling.search(line) for spelling in _SPELLINGS)), key=lambda match: match.start()
    ):
        month = _MONTHS.index(match["month"]) + 1 if match["month"] in _MONTHS else int(match["month"])
        with suppress(ValueError):
            return date(2000 + int(match["year"]) % 100, month, int(match["day"]))
    return None
