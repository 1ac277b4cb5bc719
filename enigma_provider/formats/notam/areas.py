"""What becomes of each NOTAM on a card: an area, a row in the report, or a count."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import datetime
from enum import Enum
from typing import NamedTuple

from ...model import Airspace
from ...model.notam import Notam, QLine
from ...support import Report, Topic, counted, listed, quoted, whole
from ...support.origins import NO_ORIGIN
from ...values import periods
from ...values.altitude import Code
from . import outlines, values
from .activations import Named, Published
from .outlines import Ground

NO_SERVICE = "The plugin is no briefing service: it draws only areas, and may misread one. Read the NOTAMs themselves."
WHOLE = whole("NOTAMs", "briefing")
# The Q code's conditions: cancelled, deactivated, completed, back to normal, and withdrawn.
_CALLED_OFF = frozenset("CN CD CC AK AW".split())
_PART_MARK = re.compile(r"(?://)?\b(?:END |BEGIN )?PART \d+ OF \d+(?://)?")
_PLAIN_LANGUAGE = "XX"
_SAYS_IT_IS_OFF = re.compile(r"\b(WITHDRAWN|SUPPRIMEE?S?|DEACTIVATED|NO\s+LONGER\s+ACT(IVE)?|CNL|CANCELLED)\b")


class Outcome(Enum):
    EXACT = "exact"
    APPROXIMATE = "approximate"
    ACTIVATION = "activation"
    NOT_DRAWN = "not drawn"


class Area(NamedTuple):
    notam: Notam
    outcome: Outcome
    airspace: Airspace  # With a shape, if it is drawn.


def is_area(notam: Notam) -> bool:
    q_line = notam.q_line
    return bool(q_line and q_line.subject[0] in "RW" and q_line.condition not in _CALLED_OFF and not notam.only_cancels)


def in_force(notams: Sequence[Notam], now: datetime, report: Report) -> list[Notam]:
    """The area NOTAMs, each once. The others are counted in the report."""
    withdrawing: dict[str, list[Notam]] = {}
    for notam in (notam for notam in notams if notam.withdraws not in ("", notam.number)):
        withdrawing.setdefault(notam.withdraws, []).append(notam)
    kept: dict[Notam, Notam] = {}
    others, repeats, withdrawn, ended = (list[Notam]() for _ in range(4))
    for notam in report.progress.each(notams):
        key = notam._replace(text=" ".join(notam.text.split()), origin=NO_ORIGIN)
        if notam.q_line is None and not notam.only_cancels:
            message = "It has no Q line that can be read, so it may be an area. It was not drawn: read it yourself."
            report.skip(Topic.DAMAGED, notam.place, message)
        elif not is_area(notam):
            others.append(notam)
        elif any(other.shares_state_with(notam.region) for other in withdrawing.get(notam.number, ())):
            withdrawn.append(notam)
        elif (end := periods.end_of(values.times_of(notam))) and end.has_passed(now):
            if end.is_estimate:
                message = f"It {end.words}, and was left out. Check whether it is still in force."
                report.skip(Topic.DOUBTFUL, notam.place, message)
            else:
                ended.append(notam)
        elif kept.setdefault(key, notam) is not notam:
            repeats.append(notam)
    for group, words in (
        (others, "that give no area, or call one off"),
        (withdrawn, "that a later one replaces or cancels"),
        (ended, f"that had ended by {now:%Y-%m-%d %H:%M} UTC"),
        (repeats, "that the briefing has more than once"),
    ):
        if group:
            numbers = listed([it.place.item for it in group], 5 if group is others else 20)
            message = f"Left out: {counted(len(group), 'NOTAM')} {words} ({numbers})."
            report.skip(Topic.NOT_NEEDED, WHOLE, message, len(group))
    return _with_parts_joined(list(kept.values()), report)


def _with_parts_joined(notams: Sequence[Notam], report: Report) -> list[Notam]:
    """A long NOTAM comes in parts under one number. One may end in the middle of a list of corners."""
    joined: dict[object, Notam] = {}
    for at, notam in enumerate(notams):
        key = (notam.number or at, notam.q_line, notam.start, notam.end)
        first = joined.setdefault(key, notam)
        if first is notam:
            continue
        if first.upper and notam.upper and (first.lower, first.upper) != (notam.lower, notam.upper):
            joined[at] = notam
            continue
        text, marks = _PART_MARK.subn(" ", f"{first.text}\n{notam.text}")
        lower, upper = first.lower or notam.lower, first.upper or notam.upper
        joined[key] = first._replace(text=text if marks else f"{first.text}.\n{notam.text}", lower=lower, upper=upper)
        report.skip(Topic.NOT_NEEDED, notam.place, f"It was read as a further part of {first.place.location}.")
    return list(joined.values())


def find(
    notams: Sequence[Notam], on_card: Sequence[Airspace], now: datetime, tolerance: float, report: Report
) -> list[Area]:
    """Takes those that are in force. Each that is not drawn exactly gets a row in the report."""
    progress, published = report.progress, Published(on_card)
    with progress.stage(0, 0.7):
        grounds = outlines.read_all(notams, tolerance, progress)
    q_lines = {at: notam.q_line for at, notam in enumerate(notams) if notam.q_line}
    rough = [at for at in q_lines if grounds[at].faults and outlines.has_small_circle(q_lines[at])]
    with progress.stage(0.7, 0.8):
        circles = dict(zip(rough, outlines.q_circles([q_lines[at] for at in rough], tolerance, progress)))
    found = []
    with progress.stage(0.8, 1):
        for at in progress.each(list(q_lines), 256):
            if area := _area(notams[at], q_lines[at], grounds[at], circles.get(at), published, report):
                found.append(area)
                if area.airspace.shape and (words := periods.past_words(area.airspace.times, now)):
                    report.add(Topic.DOUBTFUL, area.notam.place, f"{words} It stays in force until it is replaced.")
    exact, approximate, activations, undrawn = (sum(it.outcome is kind for it in found) for kind in Outcome)
    counts = (
        f"{exact:,} exact, {approximate:,} approximate, {counted(activations, 'activation')}, {undrawn:,} not drawn"
    )
    report.echo(f"Area NOTAMs in force: {counts}. {NO_SERVICE}")
    return found


def _area(
    notam: Notam, q_line: QLine, ground: Ground, circle: bytes | None, published: Published, report: Report
) -> Area | None:
    place, fault = notam.place, " ".join(ground.faults[:1])
    if not ground.parts and q_line.condition == _PLAIN_LANGUAGE and (off := _SAYS_IT_IS_OFF.search(notam.text)):
        message = f"It gives no outline and says {quoted(off[0])}, so it was taken to call something off, and left out."
        report.skip(Topic.UNUSED, place, message)
        return None
    named = Named([], []) if ground.parts else published.named_by(notam)
    is_drawn = bool(ground.parts or circle) and not named.on_card
    airspace = values.airspace_of(notam, q_line, report if is_drawn else Report())
    if named.on_card:
        return _activation(notam, airspace, named, report)
    shape = outlines.joined([*ground.parts, *filter(None, [circle])], report.progress)
    if shape and not fault:
        for caution in ground.cautions:
            report.add(Topic.DOUBTFUL, place, caution)
        return Area(notam, Outcome.EXACT, airspace._replace(shape=shape))
    if shape and circle:
        message = f"{fault} Its Q circle of {q_line.radius_nm} NM, which only encloses the area, was drawn instead."
        report.add(Topic.APPROXIMATE, place, message)
        return Area(notam, Outcome.APPROXIMATE, airspace._replace(name=f"{airspace.name} (approx)", shape=shape))
    instead = "It has no Q circle"
    if q_line.radius_nm is not None:
        instead = f"Its Q circle of {q_line.radius_nm} NM cannot stand in for it"
    message = f"{fault} {instead}, so {'a part of it' if shape else 'it'} was not drawn. Read it yourself."
    report.skip(Topic.NO_GEOMETRY, place, message, 0 if shape else 1)
    partial = airspace._replace(name=f"{airspace.name} (in part)", shape=shape)
    return Area(notam, Outcome.APPROXIMATE, partial) if shape else Area(notam, Outcome.NOT_DRAWN, airspace)


def _activation(notam: Notam, airspace: Airspace, named: Named, report: Report) -> Area:
    names = listed(list(dict.fromkeys(record.name for record in named.on_card)), 8)
    words = [
        f"It is listed as an activation of {names}, and adds no area: {airspace.limits_in_words}, {airspace.times}."
    ]
    if _reaches_beyond(airspace, named.on_card):
        words.append("Its limits reach beyond those on the card.")
    if named.lacking:
        words.append(f"It also names {listed(named.lacking, 8)}, which the card lacks there.")
    report.skip(Topic.DECIDE if len(words) > 1 else Topic.ACTIVATED, notam.place, " ".join(words))
    return Area(notam, Outcome.ACTIVATION, airspace)


def _reaches_beyond(airspace: Airspace, published: Sequence[Airspace]) -> bool:
    """Limits are compared by their figures. A published one above the ground may be at any altitude."""
    tops = [it.top_feet or 0 for it in published if it.upper.code != Code.AGL or airspace.upper.code == Code.AGL]
    floor = min(it.floor_feet or 0 for it in published)
    return bool(tops and (airspace.top_feet or 0) > max(tops) + 100) or (airspace.floor_feet or 0) < floor - 100


def airspaces_of(found: Sequence[Area]) -> list[Airspace]:
    return [area.airspace for area in found if area.airspace.shape]
