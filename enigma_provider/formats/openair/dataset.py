"""An OpenAir file as airspaces."""

from __future__ import annotations

import re
from datetime import date
from functools import lru_cache

from ...geometry import drawing
from ...geometry.outlines import report_left_out
from ...model import Airspace, Dataset, Holds
from ...support import Origin, Place, Provenance, Remark, Report, Topic, key_of, quoted, whole
from ...support.origins import NO_ORIGIN
from ...values import airspace_types, plausibility
from ...values.airspace_types import Classified
from ...values.altitude import Limit, bare_figure, inversion, parse_limit
from ...values.codes import AIRSPACE_CODES, AIRSPACE_TYPES
from ...values.frequency import VOICE, parse_kilohertz
from ..mapping import Mapping, how_to_say
from ..probe import Probe, Reading
from . import commands
from .commands import Definition

# A file has few distinct limits and frequencies.
_parse_limit, _parse_kilohertz = lru_cache(maxsize=4096)(parse_limit), lru_cache(maxsize=4096)(parse_kilohertz)
# In OpenAir, W is a wave window and not a warning area.
_OWN_WORDS = {"w": "wave window"}
_NOUNS = {"AL": "The lower limit (AL)", "AH": "The upper limit (AH)", "AF": "The frequency (AF)"}
_FORBIDDING = (AIRSPACE_CODES["PROHIBITED"], AIRSPACE_CODES["RESTRICTED"])
_HAZARDS = (*_FORBIDDING, AIRSPACE_CODES["DANGER"])
# AI is often a database's key, which means nothing to a pilot.
_DATABASE_KEY = re.compile(r"[0-9a-f-]{20,}", re.IGNORECASE)
_END_DAY = re.compile(r"/ ?(\d{4}-\d\d-\d\d)")


def recognises(probe: Probe) -> bool:
    if probe.root:
        return False
    found = set(re.findall(r"\n[ \t]*(A[CNHL](?=[ \t]+[^,;\t])|D[PCAB](?=[ \t]*[NS]?\d))", f"\n{probe.text.upper()}"))
    return len(found) >= 2 or (found == {"AC"} and bool(re.search(r"(?im)^[ \t]*S[PB][ \t]+-?\d", probe.text)))


def dataset(reading: Reading) -> Dataset:
    unit, source = reading.mapping().unit or None, reading.source
    source.takes_unit, source.mapping_key = True, reading.path.name if reading.mappings.can_be_given else ""
    airspaces = read_airspaces(source, reading.text(), reading.tolerance, reading.report, unit, reading.today)
    return Dataset(airspaces, always_has=(Holds.AIRSPACE,))


def read_airspaces(
    source: Provenance, text: str, tolerance: float, report: Report, unit: str | None = None, today: date | None = None
) -> list[Airspace]:
    """`unit` ("m" or "ft") serves for limits that name none."""
    with report.progress.stage(0, 0.3):
        definitions = commands.read(text, report)
    with report.progress.stage(0.3, 1):
        outlines = drawing.draw_all([it.elements for it in definitions], tolerance, report.progress)
    drawn = []
    for definition, (shape, remarks, failure) in zip(definitions, outlines):
        for remark in remarks:
            report.remark(remark, definition.place)
        if shape:
            drawn.append((definition, shape))
        else:
            report_left_out(failure, definition.place, report)
    untyped: list[Place] = []
    day = today or date.today()
    airspaces = [_airspace(it, shape, source, unit, day, report, untyped) for it, shape in report.progress.each(drawn)]
    if untyped:
        # It speaks for all of them, so it has no origin with which it could be withdrawn.
        report.add(Topic.ASSUMED, untyped[0]._replace(origin=NO_ORIGIN), airspace_types.default_message(len(untyped)))
    if unit is None:
        lowers, uppers = ([it.attributes.get(command) for it, _ in drawn] for command in ("AL", "AH"))
        remedy = 'run "Import OpenAir airspace" with UNIT set to metres, and use the layer that it gives'
        remedy = f"say so {how_to_say(source.name, Mapping(unit='m'))}" if source.mapping_key else f"{remedy}."
        has_bare_figures = any(map(bare_figure, {*lowers, *uppers}))
        comments = "\n".join(line for line in text.splitlines() if "*" in line) if has_bare_figures else ""
        for doubt, likely in plausibility.limit_doubts(lowers, uppers, remedy, comments):
            if likely == "FL" and source.mapping_key:
                doubt += f" If they are feet, say so {how_to_say(source.name, Mapping(unit='ft'))}"
            report.add(Topic.IN_DOUBT, whole(source.name)._replace(origin=Origin(source)), doubt)
    return airspaces


def _airspace(
    definition: Definition,
    shape: bytes,
    source: Provenance,
    unit: str | None,
    today: date,
    report: Report,
    untyped: list[Place],
) -> Airspace:
    given, place = definition.attributes, definition.place
    lower, upper = (_limit(given.get(command, ""), command, unit, place, report) for command in ("AL", "AH"))
    if inverted := inversion(lower, upper):
        report.add(Topic.DOUBTFUL, place, f"{inverted} Both were kept.")
    kilohertz, remark = _parse_kilohertz(given.get("AF"), VOICE, None, most=2)
    report.remark(remark, place, _NOUNS["AF"], given.get("AF", ""))
    first, second, *_ = *kilohertz, 0, 0
    found = _classify(given, lower)
    report.remark(found.remark, place)
    if found.defaulted:
        untyped.append(place)
    squawk = f"Squawk {given['AX']}" if given.get("AX") else ""
    exception = airspace_types.with_source_word(squawk, found.source_word)
    airspace_class, exception = airspace_types.class_and_exception(found.code, found.airspace_class, exception)
    return Airspace(
        given.get("AN", ""),
        found.code,
        lower,
        upper,
        airspace_class,
        (first, second),
        icao="" if _DATABASE_KEY.fullmatch(given.get("AI", "")) else given.get("AI", ""),
        comm_name=given.get("AG", ""),
        exception=exception,
        times=_times(given.get("AA", ""), place, report, today),
        shape=shape,
        origin=Origin(source, definition.line),
    )


def _times(text: str, place: Place, report: Report, today: date) -> str:
    """AA holds intervals in ISO 8601. NONE stands for an open end, or alone for times that are yet to be announced."""
    intervals = [part.strip() for part in text.split(";")] if text else []
    ends = [_END_DAY.search(interval) for interval in intervals]
    if ends and all(end and end[1] < str(today) for end in ends):
        message = "Its last time of activity, {times}, has ended. It was kept: a newer file may have new times."
        report.add(Topic.DOUBTFUL, place, message, times=quoted(intervals[-1]))
    if not any("NONE" in interval.upper() for interval in intervals):
        return text
    return "; ".join(map(_interval_words, intervals))


def _interval_words(interval: str) -> str:
    start, _, end = ("" if part.strip().upper() == "NONE" else part.strip() for part in interval.partition("/"))
    if "NONE" not in interval.upper() or (start and "/" not in interval):
        return interval
    return f"from {start}" if start else f"until {end}" if end else "by announcement"


def _limit(text: str, command: str, unit: str | None, place: Place, report: Report) -> Limit:
    limit, remark = _parse_limit(text, command == "AH", unit)
    report.remark(remark, place, _NOUNS[command], text)
    if not text:
        side = "upper" if command == "AH" else "lower"
        report.add(Topic.UNREADABLE, place, f"There is no {command}, so the {side} limit is undefined.")
    return limit


def _classify(given: dict[str, str], lower: Limit) -> Classified:
    """AC holds a class or a type. AY wins over it, but never softens a prohibition by approximation."""
    first, second = (_OWN_WORDS.get(key_of(word), word) for word in (given.get("AC", ""), given.get("AY", "")))
    letter = airspace_types.class_letter(first)

    def by(word: str) -> Classified:
        return airspace_types.classify(word, letter, given.get("AN", ""), lower.is_surface, d_is_class=False)

    by_class = by("" if letter else first)
    if key_of(second) in airspace_types.NO_TYPE:
        return by_class
    by_type = by(second)
    if letter or airspace_types.type_named(first) is None:
        if letter or key_of(first) in airspace_types.NO_TYPE or by_type.remark:
            return by_type
        text = f"AC {quoted(first)} is no class and no type, and was left out. The type is that of AY."
        return by_type._replace(remark=Remark(Topic.UNREADABLE, text))
    # Both name a type. The word of the one that gives way is kept.
    as_ac_says = by_class._replace(source_word=airspace_types.with_source_word(by_class.source_word, second))
    if by_type.remark and (by_class.code in _FORBIDDING or by_type.remark.topic is Topic.UNREADABLE):
        return as_ac_says
    if by_class.code in _HAZARDS and by_type.code < AIRSPACE_CODES["ALERT"]:
        text = f"AC and AY disagree. It stayed {AIRSPACE_TYPES[by_class.code]}, which warns more than {quoted(second)}."
        return as_ac_says._replace(remark=Remark(Topic.DOUBTFUL, text))
    if by_class.code != by_type.code:
        kept = by_class.source_word or AIRSPACE_TYPES[by_class.code]
        return by_type._replace(source_word=airspace_types.with_source_word(by_type.source_word, kept))
    return by_type
