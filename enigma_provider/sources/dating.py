"""How old a source is: by what its header says, or else by its file's date."""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import date
from pathlib import Path

from ..formats.registry import Format
from ..support import files
from ..support.text import glimpse

_MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split()
_SAYS_WHEN = re.compile(r"DATE|EFFECTIVE|VALID FROM|AIRAC|CREATED|GULTIG AB|STAND\b")
_SPELLINGS = (
    r"(?P<year>20\d\d)[-/.](?P<month>\d\d)[-/.](?P<day>\d\d)",
    r"(?P<day>\d\d?)[-.](?P<month>\d\d?)[-.](?P<year>20\d\d)",
    rf"(?P<day>\d\d?)(?:ST|ND|RD|TH)?[ -]?(?P<month>{'|'.join(_MONTHS)})[A-Z]*[ ,-]*(?P<year>(?:20)?\d\d)\b",
)


def date_of(path: Path, entry: Format | None) -> date:
    text = glimpse(files.head_of(path, 8192))
    stated: date | None = getattr(entry and entry.code, "stated_date", _in_comments)(text)
    with suppress(OverflowError, ValueError, OSError):
        return stated or date.fromtimestamp(path.stat().st_mtime)
    return date.min


def _in_comments(text: str) -> date | None:
    """The latest date in the lines at a file's start that begin with a star."""
    comments = re.match(r"(?:[ \t]*(?:\*.*)?\n)*", text.upper())
    lines = [line for line in (comments[0] if comments else "").split("\n") if _SAYS_WHEN.search(line)]
    return max(filter(None, map(_first_date, lines)), default=None)


def _first_date(line: str) -> date | None:
    matches = filter(None, (re.search(spelling, line) for spelling in _SPELLINGS))
    for match in sorted(matches, key=lambda match: match.start()):
        month = _MONTHS.index(match["month"]) + 1 if match["month"] in _MONTHS else int(match["month"])
        with suppress(ValueError):
            return date(2000 + int(match["year"]) % 100, month, int(match["day"]))
    return None
