"""An area's name, type, limits, times and remark, from its NOTAM."""

from __future__ import annotations

import re
from functools import lru_cache

from ...model import Airspace
from ...model.notam import Notam, QLine
from ...support import EnigmaError, Report, Topic, quoted
from ...support.text import shortened, to_ascii
from ...values import periods
from ...values.altitude import UNDEFINED, Code, Limit, bare_figure, datum_in, inversion, parse_limit
from ...values.codes import AIRSPACE_CODES
from ...values.lengths import STRING_LENGTH
from ...values.notam import EVERYWHERE, limit_words

# By the Q code's subject: the type, and what follows the number in the name.
_SUBJECTS = {
    "RA": ("TRA", "RESERVED AIRSPACE"),
    "RD": ("DANGER", "DANGER AREA"),
    "RM": ("MOA", "MILITARY AREA"),
    "RO": ("RESTRICTED", "OVERFLYING LIMITED"),
    "RP": ("PROHIBITED", "PROHIBITED AREA"),
    "RR": ("RESTRICTED", "RESTRICTED AREA"),
    "RT": ("RESTRICTED", "RESTRICTED AREA"),
    "R": ("RESTRICTED", "RESTRICTION"),
    "WA": ("WARNING", "AIR DISPLAY"),
    "WB": ("WARNING", "AEROBATICS"),
    "WC": ("WARNING", "CAPTIVE BALLOON OR KITE"),
    "WD": ("DANGER", "EXPLOSIVES"),
    "WE": ("WARNING", "EXERCISE"),
    "WF": ("WARNING", "AIR REFUELLING"),
    "WG": ("WARNING", "GLIDING"),
    "WH": ("DANGER", "BLASTING"),
    "WJ": ("WARNING", "TOWING"),
    "WL": ("WARNING", "FREE BALLOON"),
    "WM": ("DANGER", "FIRING"),
    "WP": ("DANGER", "PARACHUTING"),
    "WR": ("DANGER", "TOXIC MATERIAL"),
    "WS": ("WARNING", "GAS"),
    "WT": ("WARNING", "MASS MOVEMENT"),
    "WU": ("WARNING", "UNMANNED AIRCRAFT"),
    "WV": ("WARNING", "FORMATION FLIGHT"),
    "WW": ("WARNING", "VOLCANO"),
    "WY": ("WARNING", "AERIAL SURVEY"),
    "WZ": ("WARNING", "MODEL FLYING"),
    "W": ("WARNING", "WARNING"),
}
_POSITIONS = re.compile(r"(?=\d)(?:(?:\b\d\d?\. ?)?\d{4,6}(?:[.,]\d+)?[NS] ?\d{5,7}(?:[.,]\d+)?[EW]\b[ ,-]*)+")
_REMARK_LENGTH, _ROUNDING_FEET = 160, 1000


def airspace_of(notam: Notam, q_line: QLine, report: Report) -> Airspace:
    """It has no outline yet. Its `icao` is the region, since other states use the same numbers."""
    kind, title = _SUBJECTS.get(q_line.subject) or _SUBJECTS[q_line.subject[0]]
    if not notam.number:
        report.add(Topic.DOUBTFUL, notam.place, "It has no number, so no later NOTAM can replace or cancel it.")
    times = times_of(notam)
    if not (periods.end_of(times) or re.search(periods.ENDLESS, notam.end)):
        report.add(Topic.UNREADABLE, notam.place, f"{periods.NOT_UNDERSTOOD} Its item C) is {quoted(notam.end)}.")
    return Airspace(
        f"{notam.number or 'NOTAM'} {title}",
        AIRSPACE_CODES[kind],
        *_limits(notam, q_line, report),
        icao=q_line.region,
        exception=shortened(to_ascii(_POSITIONS.sub("... ", " ".join(notam.text[:4000].split()))), _REMARK_LENGTH),
        times=times,
        origin=notam.origin,
    )


def times_of(notam: Notam) -> str:
    period = periods.period_words(notam.start[:40], notam.end[:40])
    if not notam.schedule:
        return to_ascii(period)
    # Half a schedule would read as the whole.
    whole = to_ascii(f"{period}; schedule {notam.schedule}")
    return whole if len(whole) <= STRING_LENGTH else to_ascii(f"{period}; schedule too long to show: read the NOTAM")


def _limits(notam: Notam, q_line: QLine, report: Report) -> tuple[Limit, Limit]:
    rounded = _of_q_line(q_line)
    stated = _limit(notam.lower, False), _limit(notam.upper, True)
    lower, upper = (own or other for own, other in zip(stated, rounded))
    if inverted := inversion(lower, upper):
        lower, upper = (UNDEFINED, UNDEFINED) if inversion(*rounded) else rounded
        message = f"{inverted} Its limits are {'undefined' if upper == UNDEFINED else 'those of the Q line'}."
        report.add(Topic.UNREADABLE, notam.place, message)
        return lower, upper
    for letter, text, own, limit in zip("FG", (notam.lower, notam.upper), stated, (lower, upper)):
        if own is None and (text or limit == UNDEFINED):
            taken = "undefined" if limit == UNDEFINED else f"the Q line's, {limit.text(letter == 'G')}"
            message = f"Its item {letter}), {quoted(text)}, is no clear limit. That limit is {taken}."
            report.add(Topic.UNREADABLE, notam.place, message)
    top, q_top = upper.feet(upper=True) or 0, rounded[1].value * 100
    if upper.code in (Code.AMSL, Code.FLIGHT_LEVEL) and top * 2 + _ROUNDING_FEET < q_top:
        message = f"Its upper limit is {upper.text(upper=True)}, but its Q line reaches FL{rounded[1].value}."
        report.add(Topic.DOUBTFUL, notam.place, message)
    if not (notam.lower and notam.upper) and upper != UNDEFINED:
        report.add(Topic.ASSUMED, notam.place, "It lacks item F) or G), so it has the Q line's rounded flight levels.")
    return lower, upper


def _of_q_line(q_line: QLine) -> tuple[Limit, Limit]:
    if q_line.levels is None:
        return UNDEFINED, UNDEFINED
    floor, top = q_line.levels
    upper = Limit(Code.OPEN) if top == EVERYWHERE else Limit(Code.FLIGHT_LEVEL, top)
    return Limit(Code.FLIGHT_LEVEL, floor) if floor else Limit(Code.OPEN), upper


@lru_cache(maxsize=4096)
def _limit(text: str, upper: bool) -> Limit | None:
    """A figure with no unit or no datum may be what is left of a line that was cut."""
    try:
        limit, remark = parse_limit(words := limit_words(text, "UPPER" if upper else "LOWER"), upper)
    except EnigmaError:
        return None
    lacks_datum = limit.code == Code.AMSL and datum_in(words) is None
    is_clear = limit != UNDEFINED and not (bare_figure(text) or lacks_datum)
    return limit if is_clear and (remark is None or remark.topic is Topic.NEAREST) else None
