"""When an area ends, from its times as the layouts of briefings print them.

The chart applies the same patterns in a QGIS expression, so they keep to what Python and Qt both understand.
"""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import date, datetime, timedelta, timezone
from functools import lru_cache
from typing import NamedTuple

AIRAC_DAYS = 28
_A_CYCLES_START = date(2020, 1, 2)
MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split()
ENDLESS = r"\b(PERM|PERMANENT|UFN)\b"
# A daily schedule may have dates too.
SCHEDULE = r"(SCHEDULE|\bD\))(?!.*(C\)|\bTO:|\bAU ?:)).*"
# A NOTAM with an estimated end stays in force until another replaces it, which should happen before that end.
ESTIMATE_DAYS = 28
FIRST_YEAR = 1969  # Of the hundred that two digits stand for.
# A time that starts a range, or is not plainly of the 24 hours in UTC, leaves only the day.
_NO_PLAIN_TIME = r"\s*(?:[-–]\s*\d\d?:?\d\d(?![\d-])|\+\d|(?:[AP]\.?M|LT|LOCAL|CES?T|MES?Z|BST)\b)"
_CLOCK = rf"(?:,?\s+(?:AT\s+)?(\d\d):?(\d\d)(?!{_NO_PLAIN_TIME}))?(?!T?\d)"
_MONTH = rf"({'|'.join(MONTHS)})[A-Z]{{0,6}}"
# Each has five groups. Its order gives those of the year, the month and the day; the hour and the minute come last.
_MOMENTS = (
    (r"(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)(?!\d)", (0, 1, 2)),
    (rf"(\d{{4}})-(\d\d)-(\d\d){_CLOCK}", (0, 1, 2)),
    (rf"(\d\d?)[ .](\d\d?)[ .]((?:19|20)\d\d){_CLOCK}", (2, 1, 0)),
    (rf"(\d\d?)(?:ST|ND|RD|TH)?[ -]?{_MONTH}[ ,-]{{1,3}}((?:19|20)\d\d){_CLOCK}", (2, 1, 0)),
)
ANY_MOMENT = rf"\d{{10}}|\d{{4}}-\d\d-\d\d|\d[ .]\d\d?[ .](?:19|20)\d\d|(?<![A-Z])(?:{'|'.join(MONTHS)})"
_AFTER_A_START = r"(?:\d{10}|\d{4}(?:-\d\d-\d\d)?,? \d\d:\d\d)(?: ?UTC|Z)? ?[-/ ]|(?:20\d\d|\d{4}-\d\d-\d\d) [-/] "
_MARKS_AN_END = rf"(?:C\)|\b(?:TO|TILL?|UNTIL|AU|BIS|ENDS?)\b ?:?|{_AFTER_A_START})\s*"


class Layout(NamedTuple):
    end: str  # Finds the text's last moment, if that is marked as an end. A sixth group has the sign of an estimate.
    order: tuple[int, int, int]


LAYOUTS = [
    Layout(rf"{_MARKS_AN_END}{moment}(?: ?UTC|Z)?((?:[ ,(]*EST)?)(?!.*(?:{ANY_MOMENT}|ONWARD|FURTHER))", order)
    for moment, order in _MOMENTS
]
_ENDS = [(re.compile(layout.end, re.ASCII), layout.order) for layout in LAYOUTS]
_WHOLE_MOMENTS = [(re.compile(moment, re.ASCII), order) for moment, order in _MOMENTS]
_LIKE_A_DATE = re.compile(
    rf"\d{{6}}|\d[-./]\d\d?[-./]\d|\d/\d|\b(C\)|TILL?\b|UNTIL\b)|(?<![A-Z])({'|'.join(MONTHS)}|TOMORROW)"
)
NOT_UNDERSTOOD = "Its end was not understood, so the plugin cannot tell you when it is over."


class End(NamedTuple):
    moment: datetime
    is_estimate: bool

    def has_passed(self, now: datetime) -> bool:
        return now - self.moment >= timedelta(ESTIMATE_DAYS if self.is_estimate else 0)

    @property
    def words(self) -> str:
        """For one that is in the past."""
        return f"{'was expected to end' if self.is_estimate else 'ended'} on {self.moment:%Y-%m-%d at %H:%M} UTC"


def start_of(day: date | None) -> datetime:
    """The moment by which an area counts as ended on that day. With no day, it is now."""
    return datetime(day.year, day.month, day.day, tzinfo=timezone.utc) if day else datetime.now(timezone.utc)


def _moment(match: re.Match[str], order: tuple[int, int, int]) -> datetime | None:
    """A day with no time, or with 24:00, stands for its last minute."""
    parts = match.groups("")
    year, month, day = (parts[at] for at in order)
    hour, minute = (23, 59) if parts[3] + parts[4] in ("", "2400") else map(int, parts[3:5])
    full_year = int(year) if len(year) > 2 else (int(year) - FIRST_YEAR) % 100 + FIRST_YEAR
    with suppress(ValueError):
        number = MONTHS.index(month) + 1 if month in MONTHS else int(month)
        return datetime(full_year, number, int(day), hour, minute, tzinfo=timezone.utc)
    return None


@lru_cache(maxsize=16_384)
def end_of(times: str) -> End | None:
    text = re.sub(SCHEDULE, "", times.upper())
    if not times or re.search(ENDLESS, text):
        return None
    for pattern, order in _ENDS:
        if match := pattern.search(text):
            moment = _moment(match, order)
            return End(moment, bool(match[6])) if moment else None
    return None


def has_ended(times: str, now: datetime) -> bool:
    end = end_of(times)
    return end is not None and end.has_passed(now)


def is_unclear(times: str) -> bool:
    """Whether the text seems to state an end, and none was understood."""
    text = times.upper()
    return not end_of(times) and bool(_LIKE_A_DATE.search(text)) and not re.search(ENDLESS, text)


def state_words(times: str, now: datetime) -> str:
    """What a list adds to an area's times. It is empty for one that is still to end, or has no end."""
    end = end_of(times)
    if end is None:
        return "end not understood" if is_unclear(times) else ""
    return "ENDED" if end.has_passed(now) else "past its estimated end" if end.moment <= now else ""


def past_words(times: str, now: datetime) -> str:
    """A sentence, where the end or its estimate has passed."""
    end = end_of(times)
    return f"It {end.words}." if end and end.moment <= now else ""


@lru_cache(maxsize=16_384)
def period_words(start: str, end: str) -> str:
    """A NOTAM's items B) and C) in the one spelling. What cannot be read stays as it is, and gives no end."""
    first, last = _spelled_out(start), _spelled_out(end)
    if last and last >= first:
        return f"{first or start} to {last} UTC{' EST' if 'EST' in end else ''}".strip()
    until = "PERM" if re.search(ENDLESS, end) else f'end not read: "{end}"' if end else "no end given"
    return f"from {f'{first} UTC' if first else start}, {until}" if start else until


def _spelled_out(item: str) -> str:
    """Empty where it is no moment with a time."""
    item = re.sub(r"^20(?=\d{10})|(?<=\d)T(?=\d\d:)", lambda match: " " if match[0] == "T" else "", item)
    for pattern, order in _WHOLE_MOMENTS:
        if (match := pattern.match(item)) and match[4] and (moment := _moment(match, order)):
            return moment.isoformat(" ")[:16]
    return ""


def cycle_start(year: int, number: int) -> date:
    """AIRAC cycles follow each other with no gap, and are numbered within the year that they start in."""
    new_year, length = date(year, 1, 1), timedelta(AIRAC_DAYS)
    return new_year + (_A_CYCLES_START - new_year) % length + (number - 1) * length
